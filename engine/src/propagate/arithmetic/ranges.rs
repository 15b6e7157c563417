//! Bounds on powers and roots, which may lie beyond any value.

use crate::propagate::{Context, Reason};
use crate::state::{Bounds, Mode, Payload, PropagationResult, VALUE_LIMIT, Var};

/// Greater than any value, yet safe to negate and to step past.
pub(super) const BEYOND: i64 = VALUE_LIMIT + 1;

/// Keeps `var` from `min` to `max`, which may lie beyond any value.
#[inline]
pub(super) fn confine<M: Mode>(
    var: Var,
    (min, max): (i128, i128),
    payload: Payload,
    cx: &mut Context<M>,
) -> PropagationResult {
    let clamp = |end: i128| end.clamp((-BEYOND).into(), BEYOND.into()) as i64;
    cx.raise(var, clamp(min), payload)?;
    cx.lower(var, clamp(max), payload)
}

pub(super) fn cite_bounds(var: Var, why: &mut Reason) {
    let Bounds { min, max } = why.bounds(var);
    why.cite(var.at_least(min));
    why.cite(var.at_most(max));
}

pub(super) fn magnitude(bounds: Bounds) -> i64 {
    bounds.max.max(-bounds.min)
}

/// `base` to the power `exponent`, which is not negative; `±BEYOND` if that is no value.
pub(super) fn power(base: i64, exponent: i64) -> i64 {
    // Past 63 only the parity of the exponent matters.
    let exponent = exponent.min(64 + exponent % 2) as u32;
    base.saturating_pow(exponent).clamp(-BEYOND, BEYOND)
}

/// The greatest natural number whose power is at most `value`, or −1 if `value` is negative. `exponent` is positive.
pub(super) fn floor_root(value: i64, exponent: i64) -> i64 {
    match exponent {
        _ if value < 0 => -1,
        1 => value,
        2 => value.isqrt(),
        _ => (0..=63 / exponent.min(64)).rev().fold(0, |root, bit| {
            if power(root | 1 << bit, exponent) <= value.min(VALUE_LIMIT) { root | 1 << bit } else { root }
        }),
    }
}

/// The least natural number whose power is at least `value`.
pub(super) fn ceiling_root(value: i64, exponent: i64) -> i64 {
    floor_root(value - 1, exponent) + 1
}
