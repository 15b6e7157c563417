//! Linear constraints, brought to lowest terms as they are added.

use impasse_formats::model::Op;

use super::constraint::{Constraint, Global, Row};
use super::linear::{Comparison, Linear};
use super::{Supported, WorkingModel, too_large};
use crate::propagate::integers::gcd;
use crate::propagate::linear::Scaled;
use crate::state::{Fact, VALUE_LIMIT, Var};

/// Sums stay below this, which leaves room for every step of propagation within 128 bits.
const SUM_LIMIT: i128 = 1 << 124;

/// A linear comparison in lowest terms.
pub enum Normal {
    Fact(Fact),
    AtMost(Comparison),
    /// An equality if the flag is set, else a disequality. The first coefficient is positive.
    Equal(Comparison, bool),
}

/// Divides the coefficients by their greatest common divisor, and gives that.
fn reduce(terms: &mut [Scaled]) -> i128 {
    let mut divisor = 0;
    for term in terms.iter() {
        divisor = gcd(divisor, term.coefficient.unsigned_abs().into());
        if divisor == 1 {
            return 1;
        }
    }
    terms.iter_mut().for_each(|term| term.coefficient /= divisor as i64);
    divisor.max(1)
}

fn negate(terms: &mut [Scaled]) {
    terms.iter_mut().for_each(|term| term.coefficient = -term.coefficient);
}

fn floor_quotient(value: i128, divisor: i128) -> i128 {
    if divisor == 1 { value } else { value.div_euclid(divisor) }
}

impl WorkingModel<'_> {
    /// Merges repeated variables and folds fixed ones. The terms, and the constant.
    pub fn tidy(&self, mut sum: Linear) -> Supported<(Vec<Scaled>, i128)> {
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
                magnitude = magnitude.saturating_add(self.variables.total_magnitude(&terms[terms.len() - 1..]));
            }
        }
        if sum.overflowed || magnitude.saturating_add(sum.constant.saturating_abs()) > SUM_LIMIT {
            return Err(too_large("a term of a sum"));
        }
        Ok((terms, sum.constant))
    }

    /// The least and the greatest value of `sum`.
    pub fn range_of(&self, sum: Linear) -> Supported<(i128, i128)> {
        let (terms, constant) = self.tidy(sum)?;
        let (least, most) = self.variables.range(&terms);
        Ok((least + constant, most + constant))
    }

    /// `x`, `y` and the bound, if the sum is `x − y` and offsets of that size cannot overflow.
    pub fn as_difference(&self, terms: &[Scaled], bound: i128) -> Option<(Var, Var, i64)> {
        let &[first, second] = terms else { return None };
        let is_modest = self.variables.total_magnitude(terms) + bound.abs() < i128::from(VALUE_LIMIT);
        match (first.coefficient, second.coefficient) {
            (1, -1) if is_modest => Some((first.var, second.var, bound as i64)),
            (-1, 1) if is_modest => Some((second.var, first.var, bound as i64)),
            _ => None,
        }
    }

    /// `op(sum, 0)` in lowest terms, for one of the six comparisons.
    pub fn normalise(&self, sum: Linear, op: Op) -> Supported<Normal> {
        let (mut terms, mut constant) = self.tidy(sum)?;
        let is_order = !matches!(op, Op::Eq | Op::Ne);
        if matches!(op, Op::Ge | Op::Gt) || (!is_order && terms.first().is_some_and(|term| term.coefficient < 0)) {
            negate(&mut terms);
            constant = -constant;
        }
        let (divisor, limit) = (reduce(&mut terms), -constant - i128::from(matches!(op, Op::Lt | Op::Gt)));
        let (bound, (least, most)) = (floor_quotient(limit, divisor), self.variables.range(&terms));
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
            _ if bound * divisor != limit || bound < least || bound > most => Fact::FALSE,
            [] => Fact::TRUE,
            [term] => self.simplify(term.var.is(bound as i64)),
            _ => return Ok(Normal::Equal(Comparison { terms, bound }, op == Op::Eq)),
        };
        Ok(Normal::Fact(if op == Op::Eq { equal } else { !equal }))
    }

    /// Adds `op(sum, 0)`.
    pub fn linear(&mut self, sum: Linear, op: Op) -> Supported {
        self.linear_if(Fact::TRUE, sum, op)
    }

    /// Adds `guard ⇒ op(sum, 0)`.
    pub fn linear_if(&mut self, guard: Fact, sum: Linear, op: Op) -> Supported {
        let normal = self.normalise(sum, op)?;
        self.normal_if(guard, normal);
        Ok(())
    }

    pub(super) fn normal_if(&mut self, guard: Fact, normal: Normal) {
        match (self.simplify(guard), normal) {
            (Fact::FALSE, _) => {}
            (guard, Normal::Fact(fact)) => self.clause([!guard, fact]),
            (guard, Normal::AtMost(sum)) => match self.as_clause(&sum.terms, sum.bound) {
                Some(facts) => self.clause(facts.into_iter().chain([!guard])),
                None => self.store(guard, sum, Op::Le),
            },
            (guard, Normal::Equal(sum, is_equal)) => self.store(guard, sum, if is_equal { Op::Eq } else { Op::Ne }),
        }
    }

    /// Adds `guard ⇒ min ≤ sum ≤ max`, for the sides that are given.
    pub fn between_if(&mut self, guard: Fact, sum: Linear, [min, max]: [Option<i128>; 2]) -> Supported {
        let (Some(min), Some(max)) = (min, max) else {
            let side = min.map(|min| (min, Op::Ge)).or(max.map(|max| (max, Op::Le)));
            return side.map_or(Ok(()), |(bound, op)| self.linear_if(guard, sum.shifted(-bound), op));
        };
        if min == max {
            return self.linear_if(guard, sum.shifted(-min), Op::Eq);
        }
        let upper = self.normalise(sum.clone().shifted(-max), Op::Le)?;
        match (self.simplify(guard), self.normalise(sum.shifted(-min), Op::Ge)?, upper) {
            (Fact::FALSE, ..) => {}
            (guard, Normal::AtMost(lower), Normal::AtMost(upper)) if self.fits_row(&upper.terms) => {
                let (sum, other) = if upper.terms[0].coefficient > 0 { (upper, lower) } else { (lower, upper) };
                let (min, max) = (-other.bound as i64, sum.bound as i64);
                if min > max {
                    self.clause([!guard]);
                } else {
                    self.push(Constraint::Linear(Row { guard, terms: sum.terms.into(), min, max }));
                }
            }
            (guard, lower, upper) => [lower, upper].into_iter().for_each(|side| self.normal_if(guard, side)),
        }
        Ok(())
    }

    /// The clause that says `Σ terms ≤ bound`, if any one term that leaves its worst value is enough and one must.
    pub fn as_clause(&self, terms: &[Scaled], bound: i128) -> Option<Vec<Fact>> {
        let excess = self.variables.range(terms).1 - bound;
        let leaves_worst = |&Scaled { var, coefficient }: &Scaled| {
            let bounds = self.bounds(var);
            if coefficient > 0 { var.at_most(bounds.max - 1) } else { var.at_least(bounds.min + 1) }
        };
        let is_enough = |term: &Scaled| i128::from(term.coefficient.abs()) >= excess;
        (excess > 0 && terms.iter().all(is_enough)).then(|| terms.iter().map(leaves_worst).collect())
    }

    pub fn fits_row(&self, terms: &[Scaled]) -> bool {
        self.variables.total_magnitude(terms) < Row::MAX_MAGNITUDE
    }

    /// Stores a comparison whose bound lies within the range of its terms.
    fn store(&mut self, guard: Fact, sum: Comparison, op: Op) {
        if !self.fits_row(&sum.terms) {
            return self.global(Global::WideSum { guard, sum, op });
        }
        let (terms, bound) = (sum.terms.into(), sum.bound as i64);
        self.push(match op {
            Op::Ne => Constraint::NotEqual { guard, terms, excluded: bound },
            _ => Constraint::Linear(Row {
                guard,
                terms,
                min: if op == Op::Eq { bound } else { Row::NO_MIN },
                max: bound,
            }),
        });
    }
}
