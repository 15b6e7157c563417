//! Interval arithmetic on terms.
//!
//! Bounds are exact up to 2⁶³ in magnitude. Past that they only get weaker, so they always hold every value.

use std::ops::{Add, Mul, Neg, Sub};

use super::{Model, Op, Run, Term, VarId, View};

/// The greatest magnitude of a finite bound. The product of any two bounds fits in 128 bits.
const FINITE: i128 = 1 << 63;
const INFINITE: i128 = FINITE + 1;

/// The integers from `min` to `max`. A `min` of `-INFINITE`, or a `max` of `INFINITE`, is no bound at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub(crate) min: i128,
    pub(crate) max: i128,
}

impl Bounds {
    pub(crate) const ALL: Self = Self { min: -INFINITE, max: INFINITE };
    pub(crate) const ZERO: Self = Self { min: 0, max: 0 };
    pub(crate) const ONE: Self = Self { min: 1, max: 1 };
    const TRUTH: Self = Self { min: 0, max: 1 };

    pub(crate) fn new(min: i128, max: i128) -> Self {
        Self { min: min.clamp(-INFINITE, FINITE), max: max.clamp(-FINITE, INFINITE) }
    }

    pub(crate) fn point(value: i64) -> Self {
        Self { min: value.into(), max: value.into() }
    }

    /// Those of the declared domain. An empty one has no value to get wrong.
    pub(crate) fn of_domain(model: &Model, var: VarId) -> Self {
        model.domain(var).bounds().map_or(Self::ZERO, |run| Self::new(run.min.into(), run.max.into()))
    }

    /// Bounds on `term` wherever it is defined, or on the members of a set, given those of each variable.
    pub(crate) fn of(model: &Model, term: Term, of_var: &impl Fn(VarId) -> Self) -> Self {
        let (op, operands) = match model.view(term) {
            View::Call(op, operands) => (op, operands),
            View::Var(var) => return of_var(var),
            View::Int(value) => return Self::point(value),
            View::Any => return Self::ALL,
        };
        let operand = |position: usize| Self::of(model, operands[position], of_var);
        let fold = |step: fn(Self, Self) -> Self| (0..operands.len()).map(operand).reduce(step);
        match op {
            Op::Neg => -operand(0),
            Op::Abs => operand(0).abs(),
            Op::Sqr => operand(0).abs().pow(2),
            Op::Add => fold(Self::add).unwrap_or(Self::ZERO),
            Op::Sub => operand(0) - operand(1),
            Op::Mul => fold(Self::mul).unwrap_or(Self::ONE),
            Op::Div => operand(0).quotient(operand(1)),
            Op::Mod => operand(0).hull(Self::ZERO).meet(operand(1).symmetric()),
            Op::Pow => {
                let base = operand(0);
                let magnitudes = base.abs().hull(Self::ONE).pow(operand(1).max).hull(Self::ZERO);
                if base.min < 0 { magnitudes.symmetric() } else { magnitudes }
            }
            Op::Dist => (operand(0) - operand(1)).abs(),
            Op::Min => fold(Self::lesser).unwrap_or(Self::ALL),
            Op::Max => fold(Self::greater).unwrap_or(Self::ALL),
            Op::If => operand(1).hull(operand(2)),
            Op::NValues => Self::new(0, operands.len() as i128),
            Op::Set => fold(Self::hull).unwrap_or(Self::ZERO),
            Op::Range => {
                // The ends of the 64-bit integers stand for infinity.
                let (min, max) = (operand(0).min, operand(1).max);
                let min = if min == i64::MIN.into() { -INFINITE } else { min };
                Self { min, max: if max == i64::MAX.into() { INFINITE } else { max } }
            }
            Op::Lt | Op::Le | Op::Ge | Op::Gt | Op::Eq | Op::Ne | Op::In | Op::NotIn => Self::TRUTH,
            Op::Not | Op::And | Op::Or | Op::Xor | Op::Iff | Op::Imp => Self::TRUTH,
        }
    }

    /// The same bounds, if both fit in 64 bits.
    pub(crate) fn to_run(self) -> Option<Run> {
        Some(Run { min: self.min.try_into().ok()?, max: self.max.try_into().ok()? })
    }

    /// The part that fits in 64 bits.
    pub(crate) fn saturated(self) -> Run {
        let saturate = |bound: i128| bound.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        Run { min: saturate(self.min), max: saturate(self.max) }
    }

    pub(crate) fn is_empty(self) -> bool {
        self.min > self.max
    }

    pub(crate) fn contains(self, value: i128) -> bool {
        (self.min..=self.max).contains(&value)
    }

    pub(crate) fn magnitude(self) -> i128 {
        self.min.abs().max(self.max.abs())
    }

    pub(crate) fn meet(self, other: Self) -> Self {
        Self { min: self.min.max(other.min), max: self.max.min(other.max) }
    }

    pub(crate) fn hull(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub(crate) fn lesser(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.min(other.max) }
    }

    pub(crate) fn greater(self, other: Self) -> Self {
        Self { min: self.min.max(other.min), max: self.max.max(other.max) }
    }

    /// These values and every lower one.
    pub(crate) fn or_less(self) -> Self {
        Self { min: -INFINITE, ..self }
    }

    /// These values and every greater one.
    pub(crate) fn or_more(self) -> Self {
        Self { max: INFINITE, ..self }
    }

    /// Every value of no greater magnitude.
    pub(crate) fn symmetric(self) -> Self {
        self.hull(-self)
    }

    pub(crate) fn abs(self) -> Self {
        Self::new(self.min.max(-self.max).max(0), self.magnitude())
    }

    /// Bounds on the truncated quotient.
    pub(crate) fn quotient(self, divisor: Self) -> Self {
        if divisor.max < 0 {
            return -self.quotient(-divisor);
        }
        if divisor.min < 0 {
            return self.symmetric();
        }
        // A bound moves towards zero: by the least divisor if it is on its own side of zero, else by the greatest.
        let greatest = |bound: i128| match bound {
            INFINITE => INFINITE,
            0.. => bound / divisor.min.max(1),
            _ => bound / divisor.max.max(1),
        };
        Self { min: -greatest(-self.min), max: greatest(self.max) }
    }

    /// Bounds on the exponents that raise one of `bases` to one of these values.
    pub(crate) fn logarithm(self, bases: Self) -> Self {
        let (powers, bases) = (self.abs(), bases.abs());
        // Only a base beyond ±1 gives a power beyond ±1, and under a negative exponent it gives 0.
        let least_base = if powers.min > 1 { bases.min.max(2) } else { bases.min };
        if least_base < 2 {
            return Self::ALL;
        }
        let min = if powers.min == 0 { -INFINITE } else { i128::from(powers.min > 1) };
        let max =
            if powers.max == INFINITE { INFINITE } else { powers.max.checked_ilog(least_base).map_or(-1, i128::from) };
        Self { min, max }
    }

    /// For values that are not negative.
    fn pow(self, exponent: i128) -> Self {
        // Any base above 1 is infinite by then.
        let exponent = exponent.clamp(0, i64::BITS.into()) as u32;
        Self::new(self.min.saturating_pow(exponent), self.max.saturating_pow(exponent))
    }
}

impl Neg for Bounds {
    type Output = Self;

    fn neg(self) -> Self {
        Self { min: -self.max, max: -self.min }
    }
}

impl Add for Bounds {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let min = if self.min.min(other.min) == -INFINITE { -INFINITE } else { self.min + other.min };
        let max = if self.max.max(other.max) == INFINITE { INFINITE } else { self.max + other.max };
        Self::new(min, max)
    }
}

impl Sub for Bounds {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(other.neg())
    }
}

impl Mul for Bounds {
    type Output = Self;

    /// An infinite bound stays past the finite ones under any factor but 0.
    fn mul(self, other: Self) -> Self {
        let corners = [self.min * other.min, self.min * other.max, self.max * other.min, self.max * other.max];
        Self::new(corners.into_iter().fold(i128::MAX, i128::min), corners.into_iter().fold(i128::MIN, i128::max))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Builder;
    use crate::model::specimen::random_term;

    #[test]
    fn logarithms_hold_every_exponent() {
        for (base, exponent) in (-5..=5_i64).flat_map(|base| (-3..=9_i64).map(move |exponent| (base, exponent))) {
            let mut builder = Builder::default();
            let operands = [builder.int(base), builder.int(exponent)];
            let term = builder.call(Op::Pow, &operands);
            let Some(power) = builder.model().evaluate(term, &[]) else { continue };
            let around = |value: i128| [Bounds::new(value, value), Bounds::new(value - 1, value + 2), Bounds::ALL];
            for (powers, bases) in around(power).into_iter().flat_map(|p| around(base.into()).map(|b| (p, b))) {
                assert!(powers.logarithm(bases).contains(exponent.into()), "{base} to the {exponent}");
            }
        }
    }

    #[test]
    fn bounds_hold_every_value() {
        const POINTS: [i64; 11] = [i64::MIN + 1, -(1 << 62), -70, -3, -1, 0, 1, 2, 7, 1 << 32, i64::MAX - 1];
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..20_000 {
            let mut builder = Builder::default();
            let term = random_term(&mut builder, &mut random, 2, Op::ALL);
            let mut around = || {
                let mut points = [(); 3].map(|()| POINTS[random.usize(..POINTS.len())]);
                points.sort_unstable();
                let bounds = Bounds::point(points[0]).hull(Bounds::point(points[2]));
                (points[1], [bounds, bounds, bounds.or_less(), bounds.or_more()][random.usize(..4)])
            };
            let (values, of_vars): (Vec<i64>, Vec<Bounds>) = (0..3).map(|_| around()).unzip();
            let bounds = Bounds::of(builder.model(), term, &|var| of_vars[var.index()]);
            if let Some(value) = builder.model().evaluate(term, &values) {
                assert!(bounds.contains(value.clamp(-INFINITE, INFINITE)), "{value} is outside {bounds:?}");
            }
        }
    }
}
