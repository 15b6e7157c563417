//! Linear expressions.

use super::variables::Variables;
use crate::propagate::linear::Scaled;
use crate::state::{Var, View};

/// `Σ terms + constant`, in any order and with repeats. It remembers an overflow, which tidying then refuses.
#[derive(Clone, Debug, Default)]
pub struct Linear {
    pub terms: Vec<(i128, Var)>,
    pub constant: i128,
    pub(super) overflowed: bool,
}

impl From<Var> for Linear {
    fn from(var: Var) -> Self {
        Self::sum([(1, var)])
    }
}

impl From<View> for Linear {
    fn from(view: View) -> Self {
        Self::sum([(view.scale.into(), view.var)]).shifted(view.offset)
    }
}

impl From<&[Scaled]> for Linear {
    fn from(terms: &[Scaled]) -> Self {
        Self::sum(terms.iter().map(|term| (term.coefficient, term.var)))
    }
}

impl Linear {
    pub fn constant(constant: impl Into<i128>) -> Self {
        Self { constant: constant.into(), ..Self::default() }
    }

    pub fn sum(terms: impl IntoIterator<Item = (i64, Var)>) -> Self {
        Self {
            terms: terms.into_iter().map(|(coefficient, var)| (coefficient.into(), var)).collect(),
            ..Self::default()
        }
    }

    /// `self + factor · other`.
    pub fn plus(mut self, factor: impl Into<i128>, other: impl Into<Linear>) -> Self {
        let (factor, other) = (factor.into(), other.into());
        self.overflowed |= other.overflowed;
        other.terms.into_iter().for_each(|(coefficient, var)| self.add_term(factor, coefficient, var));
        self.add_constant(factor, other.constant);
        self
    }

    pub fn minus(self, other: impl Into<Linear>) -> Self {
        self.plus(-1, other)
    }

    pub fn times(self, factor: i64) -> Self {
        Self::default().plus(factor, self)
    }

    pub fn shifted(mut self, by: impl Into<i128>) -> Self {
        self.add_constant(1, by.into());
        self
    }

    pub fn add_term(&mut self, factor: i128, coefficient: i128, var: Var) {
        let coefficient = self.checked(factor.checked_mul(coefficient));
        self.terms.push((coefficient, var));
    }

    pub fn add_constant(&mut self, factor: i128, constant: i128) {
        self.constant = self.checked(factor.checked_mul(constant).and_then(|term| term.checked_add(self.constant)));
    }

    pub fn checked(&mut self, result: Option<i128>) -> i128 {
        self.overflowed |= result.is_none();
        result.unwrap_or(0)
    }
}

/// `Σ terms` on distinct unfixed variables in increasing order, compared with `bound`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Comparison {
    pub terms: Vec<Scaled>,
    pub bound: i128,
}

impl Comparison {
    /// For `Σ ≤ bound`, the inequality `Σ > bound`.
    pub fn negated(&self) -> Self {
        Self { bound: -self.bound - 1, ..self.mirrored() }
    }

    pub fn mirrored(&self) -> Self {
        let terms = self.terms.iter().map(|&term| Scaled { coefficient: -term.coefficient, ..term }).collect();
        Self { terms, bound: -self.bound }
    }
}

impl Variables {
    /// The least and the greatest value of a term.
    #[inline]
    pub fn ends(&self, term: Scaled) -> (i128, i128) {
        let bounds = self.bounds(term.var);
        let [a, b] = [bounds.min, bounds.max].map(|end| i128::from(term.coefficient) * i128::from(end));
        if term.coefficient > 0 { (a, b) } else { (b, a) }
    }

    /// The least and the greatest value of a sum.
    #[inline]
    pub fn range(&self, terms: &[Scaled]) -> (i128, i128) {
        terms.iter().map(|&term| self.ends(term)).fold((0, 0), |all, one| (all.0 + one.0, all.1 + one.1))
    }

    /// The most that the terms add up to, signs aside.
    pub fn total_magnitude(&self, terms: &[Scaled]) -> i128 {
        terms.iter().map(|term| i128::from(term.coefficient).abs() * i128::from(self.magnitude(term.var))).sum()
    }
}
