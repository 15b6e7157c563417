//! Linear expressions, and the choice of propagators for constraints on them.

use impasse_formats::model::Op;

use super::compiler::too_large;
use super::linear_notes::values_of;
use super::{Compiled, Compiler};
use crate::propagate::linear::{Congruence, DifferenceConstraint, LongSum, NotEqual, Scaled, Sum};
use crate::state::{Fact, VALUE_LIMIT, Var};

/// From this many terms on, keeping the slack up to date beats adding it up.
const LONG: usize = 10;

/// Sums stay below this, which leaves room for every step of propagation within 128 bits.
const SUM_LIMIT: i128 = 1 << 124;

/// `Σ terms + constant`. It remembers an overflow, which [`Compiler::tidy`] then refuses.
#[derive(Clone, Debug, Default)]
pub struct Linear {
    pub terms: Vec<(i128, Var)>,
    pub constant: i128,
    overflowed: bool,
}

impl From<Var> for Linear {
    fn from(var: Var) -> Self {
        Self::sum([(1, var)])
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

    /// `x`, `y` and the bound, if the sum is `x − y` and offsets of that size cannot overflow.
    pub fn as_difference(&self, compiler: &Compiler) -> Option<(Var, Var, i64)> {
        let [first, second] = self.terms[..] else { return None };
        let is_modest = compiler.magnitude(&self.terms) + self.bound.abs() < i128::from(VALUE_LIMIT);
        match (first.coefficient, second.coefficient) {
            (1, -1) if is_modest => Some((first.var, second.var, self.bound as i64)),
            (-1, 1) if is_modest => Some((second.var, first.var, self.bound as i64)),
            _ => None,
        }
    }
}

/// A linear constraint in lowest terms.
pub enum Normal {
    Fact(Fact),
    AtMost(Comparison),
    /// An equality if the flag is set, else a disequality. The first coefficient is positive.
    Equal(Comparison, bool),
}

/// The greatest common divisor of two numbers that are not negative.
pub fn gcd(a: i128, b: i128) -> i128 {
    match (a, b) {
        (_, 0) => a,
        (1, _) | (_, 1) => 1,
        _ => gcd(b, a % b),
    }
}

impl Compiler<'_> {
    /// Merges repeated variables and folds fixed ones. The terms, and the constant.
    pub fn tidy(&self, mut sum: Linear) -> Compiled<(Vec<Scaled>, i128)> {
        let mut raw = std::mem::take(&mut sum.terms);
        raw.sort_unstable_by_key(|term| term.1);
        let (mut terms, mut magnitude) = (Vec::with_capacity(raw.len()), 0_i128);
        for group in raw.chunk_by(|a, b| a.1 == b.1) {
            let (coefficient, var) =
                (sum.checked(group.iter().try_fold(0_i128, |all, term| all.checked_add(term.0))), group[0].1);
            if let Some(value) = self.fixed_value(var) {
                sum.add_constant(coefficient, value.into());
            } else if coefficient.unsigned_abs() > i64::MAX as u128 {
                return Err(too_large("a coefficient"));
            } else if coefficient != 0 {
                terms.push(Scaled { var, coefficient: coefficient as i64 });
                magnitude = magnitude.saturating_add(self.magnitude(&terms[terms.len() - 1..]));
            }
        }
        if sum.overflowed || magnitude.saturating_add(sum.constant.saturating_abs()) > SUM_LIMIT {
            return Err(too_large("a term of a sum"));
        }
        Ok((terms, sum.constant))
    }

    /// The least and the greatest value of a sum.
    pub fn range(&self, terms: &[Scaled]) -> (i128, i128) {
        terms.iter().fold((0, 0), |(least, most), term| {
            let bounds = self.bounds(term.var);
            let [a, b] = [bounds.min, bounds.max].map(|end| i128::from(term.coefficient) * i128::from(end));
            (least + a.min(b), most + a.max(b))
        })
    }

    /// The most that the terms add up to, signs aside.
    fn magnitude(&self, terms: &[Scaled]) -> i128 {
        terms.iter().map(|&term| self.range(&[term])).map(|(least, most)| least.abs().max(most.abs())).sum()
    }

    /// `op(sum, 0)` in lowest terms, for one of the six comparisons.
    pub fn normalise(&self, sum: Linear, op: Op) -> Compiled<Normal> {
        let (mut terms, constant) = self.tidy(match op {
            Op::Lt => sum.shifted(1),
            Op::Ge => Linear::default().minus(sum),
            Op::Gt => Linear::constant(1).minus(sum),
            _ => sum,
        })?;
        let is_order = !matches!(op, Op::Eq | Op::Ne);
        let sizes = terms.iter().map(|term| term.coefficient.unsigned_abs().into());
        let divisor = sizes.reduce(gcd).unwrap_or(1) as i64;
        let divisor =
            if !is_order && terms.first().is_some_and(|term| term.coefficient < 0) { -divisor } else { divisor };
        terms.iter_mut().for_each(|term| term.coefficient /= divisor);
        let (bound, (least, most)) = ((-constant).div_euclid(divisor.into()), self.range(&terms));
        if is_order {
            return Ok(match terms[..] {
                _ if most <= bound => Normal::Fact(Fact::TRUE),
                _ if least > bound => Normal::Fact(Fact::FALSE),
                [Scaled { var, coefficient: 1 }] => Normal::Fact(var.at_most(bound as i64)),
                [Scaled { var, .. }] => Normal::Fact(var.at_least(-bound as i64)),
                _ => Normal::AtMost(Comparison { terms, bound }),
            });
        }
        let equal = match terms[..] {
            _ if constant % i128::from(divisor) != 0 || bound < least || bound > most => Fact::FALSE,
            [] => Fact::TRUE,
            [term] => self.simplify(term.var.is(bound as i64)),
            _ => return Ok(Normal::Equal(Comparison { terms, bound }, op == Op::Eq)),
        };
        Ok(Normal::Fact(if op == Op::Eq { equal } else { !equal }))
    }

    /// Posts `op(sum, 0)`.
    pub fn linear(&mut self, sum: Linear, op: Op) -> Compiled {
        self.linear_if(Fact::TRUE, sum, op)
    }

    /// Posts `guard ⇒ op(sum, 0)`.
    pub fn linear_if(&mut self, guard: Fact, sum: Linear, op: Op) -> Compiled {
        match (self.simplify(guard), self.normalise(sum, op)?) {
            (Fact::FALSE, _) => {}
            (guard, Normal::Fact(fact)) => self.clause([!guard, fact]),
            (guard, Normal::AtMost(comparison)) => self.at_most_if(guard, comparison),
            (Fact::TRUE, Normal::Equal(comparison, true)) => self.equality(comparison)?,
            (guard, Normal::Equal(comparison, is_equal)) => match comparison.as_difference(self) {
                Some((x, y, offset)) if guard == Fact::TRUE => self.not_equal(x, y, offset),
                Some(_) => {
                    let holds = self.normal_fact(Normal::Equal(comparison, is_equal), None);
                    self.clause([!guard, holds]);
                }
                None if is_equal => self.between_if(guard, comparison),
                None => self.different_if(guard, comparison),
            },
        }
        Ok(())
    }

    /// Posts `guard ⇒ Σ = bound`, on bounds.
    pub fn between_if(&mut self, guard: Fact, comparison: Comparison) {
        if let Some(congruence) =
            Congruence::new(&comparison.terms, comparison.bound, guard, |var| self.bounds(var), &self.network.tuning)
        {
            self.post(congruence);
        }
        self.at_most_if(guard, comparison.mirrored());
        self.at_most_if(guard, comparison);
    }

    pub fn different_if(&mut self, guard: Fact, Comparison { terms, bound }: Comparison) {
        self.post(NotEqual { terms: terms.into(), excluded: bound, guard });
    }

    /// Posts `guard ⇒ Σ ≤ bound`.
    pub fn at_most_if(&mut self, guard: Fact, comparison: Comparison) {
        let (difference, Comparison { terms, bound }) = (comparison.as_difference(self), comparison);
        let (least, most) = self.range(&terms);
        if most <= bound {
            return;
        }
        if least > bound {
            return self.clause([!guard]);
        }
        // If any one term that leaves its worst value is enough, the constraint is a clause.
        let open: Vec<Scaled> = terms.iter().copied().filter(|term| self.fixed_value(term.var).is_none()).collect();
        if open.iter().all(|term| most - i128::from(term.coefficient.abs()) <= bound) {
            let leaves_worst = |&Scaled { var, coefficient }: &Scaled| {
                if coefficient > 0 {
                    var.at_most(self.bounds(var).max - 1)
                } else {
                    var.at_least(self.bounds(var).min + 1)
                }
            };
            let facts: Vec<Fact> = open.iter().map(leaves_worst).chain([!guard]).collect();
            return self.clause(facts);
        }
        self.note_at_most(guard, values_of(&terms), bound);
        if let Some((x, y, bound)) = difference {
            self.post(DifferenceConstraint { x, y, delay: -bound, guard });
        } else if self.magnitude(&terms) + bound.abs() >= i128::from(VALUE_LIMIT) {
            self.post(Sum { terms: terms.into(), bound, guard });
        } else if terms.len() < LONG {
            self.post(Sum { terms: terms.into(), bound: bound as i64, guard });
        } else {
            let reaches = terms.iter().map(|&term| (term, self.bounds(term.var))).collect();
            let sum = LongSum::new(reaches, bound as i64, guard, &mut self.network.layout);
            self.post(sum);
        }
    }
}
