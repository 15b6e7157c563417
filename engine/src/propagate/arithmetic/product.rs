//! `result = x · y`. Each bound has a support among the real numbers within the other bounds.

use super::ranges::{cite_bounds, confine};
use crate::propagate::{Context, Inequalities, On, Priority, Propagator, Reason, Subscriptions};
use crate::state::{Bounds, Cmp, Domains, Fact, Mode, Payload, PropagationResult, Var};

#[derive(Clone)]
pub struct Product {
    pub factors: [Var; 2],
    pub result: Var,
}

/// Any other payload is the position of the pruned factor.
const RESULT: Payload = 2;

/// The quotient, rounded up, by a positive `divisor`.
fn ceiling(dividend: i64, divisor: i64) -> i64 {
    -(-dividend).div_euclid(divisor)
}

/// The integers within the quotients of `dividends` by the positive divisors from `least` to `most`, if there are any.
fn quotients(dividends: Bounds, least: i64, most: i64) -> Option<Bounds> {
    (least <= most)
        .then(|| Bounds {
            min: ceiling(dividends.min, if dividends.min > 0 { most } else { least }),
            max: dividends.max.div_euclid(if dividends.max > 0 { least } else { most }),
        })
        .filter(|quotients| quotients.min <= quotients.max)
}

fn products(x: Bounds, y: Bounds) -> (i128, i128) {
    let corners = [(x.min, y.min), (x.min, y.max), (x.max, y.min), (x.max, y.max)];
    let corners = corners.map(|(a, b)| i128::from(a) * i128::from(b));
    corners.into_iter().fold((corners[0], corners[0]), |(min, max), corner| (min.min(corner), max.max(corner)))
}

impl Product {
    fn divide(&self, side: usize, cx: &mut Context<impl Mode>) -> PropagationResult {
        let (var, other, results) = (self.factors[side], cx.bounds(self.factors[1 - side]), cx.bounds(self.result));
        if results.min <= 0 && results.max >= 0 && other.min <= 0 && other.max >= 0 {
            return Ok(());
        }
        // Most runs move nothing, and multiplying finds that out sooner than dividing.
        let own = cx.bounds(var);
        let times = |a: i64, b: i64| i128::from(a) * i128::from(b);
        if own.min >= 0
            && other.min >= 0
            && times(own.min, other.max) >= results.min.into()
            && times(own.max, other.min.max(1)) <= results.max.into()
        {
            return Ok(());
        }
        let positive = quotients(results, other.min.max(1), other.max);
        let negative = quotients(Bounds { min: -results.max, max: -results.min }, (-other.max).max(1), -other.min);
        let hull = |a: Bounds, b: Bounds| Bounds { min: a.min.min(b.min), max: a.max.max(b.max) };
        let Some(Bounds { min, max }) = positive.into_iter().chain(negative).reduce(hull) else {
            return cx.fail(side as Payload);
        };
        cx.raise(var, min, side as Payload)?;
        cx.lower(var, max, side as Payload)
    }

    /// The bounds of the two other variables that imply `pruned`, if neither factor was negative.
    fn natural_reason(&self, payload: Payload, pruned: Fact, why: &Reason) -> Option<[Fact; 2]> {
        let ([x, y], result, bound) = (self.factors, self.result, pruned.value);
        let other = if payload == 0 { y } else { x };
        let Bounds { min, max } = why.bounds(other);
        Some(match (payload, pruned.cmp) {
            (RESULT, Cmp::Ge) if bound <= 0 => [Fact::TRUE; 2],
            (RESULT, Cmp::Ge) => [x.at_least(min), y.at_least(ceiling(bound, min.max(1)))],
            (RESULT, _) if max == 0 => [x.at_most(0), Fact::TRUE],
            (RESULT, _) if why.max(y) == 0 => [y.at_most(0), Fact::TRUE],
            (RESULT, _) => [x.at_most(max), y.at_most(bound / max)],
            (_, Cmp::Ge) if bound == 1 => [result.at_least(1), Fact::TRUE],
            (_, Cmp::Ge) => [other.at_most(max), result.at_least((bound - 1).checked_mul(max)?.checked_add(1)?)],
            _ if min > 0 => [other.at_least(min), result.at_most((bound + 1).checked_mul(min)?.checked_sub(1)?)],
            _ => [result.at_least(1), result.at_most(bound)],
        })
    }
}

impl Propagator for Product {
    const PRIORITY: Priority = Priority::Fast;

    fn subscribe(&self, to: &mut Subscriptions) {
        to.vars(&[self.factors[0], self.factors[1], self.result], On::Bounds);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let [x, y] = self.factors;
        cx.add_ticks(2);
        confine(self.result, products(cx.bounds(x), cx.bounds(y)), RESULT, cx)?;
        self.divide(0, cx)?;
        self.divide(1, cx)
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let signs = self.factors.map(|var| var.at_least(0));
        let natural = pruned.filter(|pruned| pruned.value >= 0 && signs.iter().all(|&sign| why.holds(sign)));
        match natural.and_then(|pruned| self.natural_reason(payload, pruned, why)) {
            Some(facts) if facts.iter().all(|&fact| why.holds(fact)) => {
                signs.into_iter().chain(facts).for_each(|fact| why.cite(fact));
            }
            _ => {
                let others =
                    (0..).zip([self.factors[0], self.factors[1], self.result]).filter(|other| other.0 != payload);
                others.for_each(|(_, var)| cite_bounds(var, why));
            }
        }
    }

    fn inequalities(&self, domains: &Domains, found: &mut Inequalities) {
        for [var, other] in [self.factors, [self.factors[1], self.factors[0]]] {
            if let Some(factor) = domains.value(other).filter(|&factor| factor != 0 && other != self.result) {
                for sign in [1, -1] {
                    found.sum_at_most([(sign * factor, var), (-sign, self.result)], 0);
                }
            }
        }
    }
}
