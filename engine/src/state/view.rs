//! A variable seen through an affine map.

use super::{Bounds, Cmp, Domains, Fact, Var};

/// `scale · var + offset`, for a scale other than 0. A constant is a view of [`Var::ZERO`].
///
/// Whoever makes a view sees to it that its values, and those that it is asked about, cannot overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct View {
    pub var: Var,
    pub scale: i32,
    pub offset: i64,
}

impl From<Var> for View {
    fn from(var: Var) -> Self {
        Self::shifted(var, 0)
    }
}

impl View {
    /// `var + offset`.
    #[inline(always)]
    pub const fn shifted(var: Var, offset: i64) -> Self {
        Self { var, scale: 1, offset }
    }

    pub fn is_constant(self) -> bool {
        self.var == Var::ZERO
    }

    #[inline(always)]
    pub fn negated(self) -> Self {
        Self { var: self.var, scale: -self.scale, offset: -self.offset }
    }

    /// This view, with `inner` in the place of its variable.
    pub fn of(self, inner: View) -> Self {
        Self { var: inner.var, scale: self.scale * inner.scale, offset: self.value_at(inner.offset) }
    }

    /// Its value when its variable has `value`.
    #[inline(always)]
    pub fn value_at(self, value: i64) -> i64 {
        i64::from(self.scale) * value + self.offset
    }

    /// Its bounds, given those of its variable.
    #[inline(always)]
    pub fn within(self, bounds: Bounds) -> Bounds {
        let (first, last) = (self.value_at(bounds.min), self.value_at(bounds.max));
        if self.scale > 0 { Bounds { min: first, max: last } } else { Bounds { min: last, max: first } }
    }

    /// [`View::within`] for a scale of 1, with no multiplication and no branch.
    #[inline(always)]
    pub fn shift(self, bounds: Bounds) -> Bounds {
        debug_assert_eq!(self.scale, 1);
        Bounds { min: bounds.min + self.offset, max: bounds.max + self.offset }
    }

    /// Its bounds in `domains`.
    #[inline(always)]
    pub fn bounds(self, domains: &Domains) -> Bounds {
        self.within(domains.bounds(self.var))
    }

    #[inline(always)]
    pub fn at_least(self, value: i64) -> Fact {
        match self.scale {
            1 => self.var.at_least(value - self.offset),
            -1 => self.var.at_most(self.offset - value),
            _ => self.scaled_at_least(value),
        }
    }

    /// Out of line, so that the views of propagators, whose scale is ±1, carry no division.
    #[inline(never)]
    fn scaled_at_least(self, value: i64) -> Fact {
        let quotient = (self.offset - value).div_euclid(i64::from(self.scale).abs());
        if self.scale > 0 { self.var.at_least(-quotient) } else { self.var.at_most(quotient) }
    }

    #[inline(always)]
    pub fn at_most(self, value: i64) -> Fact {
        !self.at_least(value + 1)
    }

    pub fn is(self, value: i64) -> Fact {
        let (distance, scale) = (value - self.offset, i64::from(self.scale));
        if distance % scale == 0 { self.var.is(distance / scale) } else { Fact::FALSE }
    }

    /// The fact that the view compares so with `value`.
    pub fn fact(self, cmp: Cmp, value: i64) -> Fact {
        match cmp {
            Cmp::Eq => self.is(value),
            Cmp::Ne => !self.is(value),
            Cmp::Ge => self.at_least(value),
            Cmp::Le => self.at_most(value),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fact_on_a_view_holds_exactly_when_its_value_compares_so() {
        for (scale, offset) in [-3, -2, -1, 1, 2, 3].into_iter().flat_map(|scale| [(scale, -4), (scale, 1)]) {
            let view = View { var: Var(1), scale, offset };
            for (cmp, bound) in
                [Cmp::Eq, Cmp::Ne, Cmp::Ge, Cmp::Le].into_iter().flat_map(|cmp| (-9..9).map(move |b| (cmp, b)))
            {
                let (fact, plain) = (view.fact(cmp, bound), Fact { var: Var(1), cmp, value: bound });
                for value in -5..5 {
                    let holds = fact.admits(if fact.var == Var::ZERO { 0 } else { value });
                    assert_eq!(holds, plain.admits(view.value_at(value)), "{view:?} {cmp:?} {bound} at {value}");
                }
            }
        }
    }
}
