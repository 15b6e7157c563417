//! `result = |x|ⁿ` or `result = xⁿ`, for a constant `n`: absolute values, squares and cubes. Bounds consistent.

use super::ranges::{ceiling_root, floor_root, magnitude, power};
use crate::propagate::{Context, Inequalities, On, Priority, Propagator, Reason, Subscriptions};
use crate::state::{Bounds, Cmp, Domains, Fact, Mode, Payload, PropagationResult, Var};

#[derive(Clone)]
pub struct Power {
    pub x: Var,
    /// Positive, and odd unless the sign is dropped.
    pub exponent: i64,
    pub drops_sign: bool,
    /// Never negative if the sign is dropped.
    pub result: Var,
}

const RESULT: Payload = 0;
/// `x` lies within the roots of the greatest result, or between those of both bounds if it keeps its sign.
const WITHIN: Payload = 1;
/// `x` lies outside the roots of the least result.
const OUTSIDE: Payload = 2;

impl Power {
    fn of(&self, value: i64) -> i64 {
        power(value, self.exponent)
    }

    /// For an odd exponent, the least `x` whose power is at least `value`.
    fn signed_root(&self, value: i64) -> i64 {
        if value > 0 { ceiling_root(value, self.exponent) } else { -floor_root(-value, self.exponent) }
    }

    fn propagate_signed(&self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let Bounds { min, max } = cx.bounds(self.result);
        cx.raise(self.x, self.signed_root(min), WITHIN)?;
        cx.lower(self.x, -self.signed_root(-max), WITHIN)?;
        let Bounds { min, max } = cx.bounds(self.x);
        cx.raise(self.result, self.of(min), RESULT)?;
        cx.lower(self.result, self.of(max), RESULT)
    }

    /// The fact on the other variable that implies the bound `pruned` of an odd power, as a lower bound if `sign` is 1.
    fn signed_reason(&self, payload: Payload, pruned: Fact) -> Fact {
        let sign = if pruned.cmp == Cmp::Ge { 1 } else { -1 };
        let bound = sign * pruned.value;
        let (var, least) =
            if payload == RESULT { (self.x, self.signed_root(bound)) } else { (self.result, self.of(bound - 1) + 1) };
        Fact { var, cmp: pruned.cmp, value: sign * least }
    }
}

impl Propagator for Power {
    const PRIORITY: Priority = Priority::Fast;

    fn subscribe(&self, to: &mut Subscriptions) {
        to.vars(&[self.x, self.result], On::Bounds);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        if !self.drops_sign {
            return self.propagate_signed(cx);
        }
        let (x, results) = (self.x, cx.bounds(self.result));
        let (least, most) = (ceiling_root(results.min, self.exponent), floor_root(results.max, self.exponent));
        cx.raise(x, -most, WITHIN)?;
        cx.lower(x, most, WITHIN)?;
        if cx.min(x) > -least {
            cx.raise(x, least, OUTSIDE)?;
        } else if cx.max(x) < least {
            cx.lower(x, -least, OUTSIDE)?;
        }
        let bounds = cx.bounds(x);
        cx.raise(self.result, self.of(0.clamp(bounds.min, bounds.max).abs()), RESULT)?;
        cx.lower(self.result, self.of(magnitude(bounds)), RESULT)
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let pruned = pruned.expect("it fails only by pruning");
        let Self { x, exponent, result, .. } = *self;
        match (payload, pruned.cmp) {
            _ if !self.drops_sign => why.cite(self.signed_reason(payload, pruned)),
            (RESULT, Cmp::Ge) => {
                let least = ceiling_root(pruned.value, exponent);
                why.cite(if why.min(x) > 0 { x.at_least(least) } else { x.at_most(-least) });
            }
            (RESULT, _) => {
                let most = floor_root(pruned.value, exponent);
                why.cite(x.at_least(-most));
                why.cite(x.at_most(most));
            }
            (WITHIN, cmp) => {
                let most = if cmp == Cmp::Le { pruned.value } else { -pruned.value };
                why.cite(result.at_most(self.of(most + 1) - 1));
            }
            (_, cmp) => {
                let sign = if cmp == Cmp::Ge { 1 } else { -1 };
                let near_side = if cmp == Cmp::Ge { why.min(x) } else { -why.max(x) };
                let least = (sign * pruned.value).max(1 - near_side);
                why.cite(result.at_least(self.of(least - 1) + 1));
                why.cite(Fact { var: x, cmp, value: sign * (1 - least) });
            }
        }
    }

    fn inequalities(&self, _: &Domains, found: &mut Inequalities) {
        if self.drops_sign {
            [1, -1].into_iter().for_each(|sign| found.sum_at_most([(sign, self.x), (-1, self.result)], 0));
            if self.exponent == 1 {
                found.at_most_some((1, self.result), [(1, self.x), (-1, self.x)], Var::ZERO);
            }
        }
    }
}
