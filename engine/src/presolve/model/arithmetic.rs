//! The values of the operators, on numbers and on bounds.

use impasse_formats::model::Op;

use super::variables::Variables;
use crate::state::Var;

/// The value of an undefined expression. No defined one gets it: that counts as an overflow.
pub const UNDEFINED: i64 = i64::MIN;

/// A unary or binary step of `op` on defined values, or `None` on overflow.
#[inline(always)]
pub fn compute(op: Op, a: i64, b: i64) -> Option<i64> {
    let result = match op {
        Op::Div | Op::Mod if b == 0 => return Some(UNDEFINED),
        Op::Pow if b < 0 && a == 0 => return Some(UNDEFINED),
        Op::Pow if a.unsigned_abs() <= 1 && b != 0 => {
            if b % 2 == 0 {
                a * a
            } else {
                a
            }
        }
        Op::Pow if b < 0 => 0,
        Op::Pow => a.checked_pow(u32::try_from(b).ok()?)?,
        Op::Neg => -a,
        Op::Abs => a.abs(),
        Op::Sqr => a.checked_mul(a)?,
        Op::Add => a.checked_add(b)?,
        Op::Sub => a.checked_sub(b)?,
        Op::Mul => a.checked_mul(b)?,
        Op::Div => a / b,
        Op::Mod => a % b,
        Op::Dist => a.checked_sub(b)?.checked_abs()?,
        Op::Min => a.min(b),
        Op::Max => a.max(b),
        Op::Lt => (a < b).into(),
        Op::Le => (a <= b).into(),
        Op::Ge => (a >= b).into(),
        Op::Gt => (a > b).into(),
        Op::Eq => (a == b).into(),
        Op::Ne => (a != b).into(),
        Op::Not => (a == 0).into(),
        Op::Xor => ((a != 0) != (b != 0)).into(),
        Op::Iff => ((a != 0) == (b != 0)).into(),
        _ => return None,
    };
    (result != UNDEFINED).then_some(result)
}

impl Variables {
    /// Bounds on the result; they may be wider than any variable.
    pub fn function_range(&self, op: Op, operands: &[Var]) -> (i128, i128) {
        let ends: Vec<(i128, i128)> =
            operands.iter().map(|&var| self.bounds(var)).map(|b| (b.min.into(), b.max.into())).collect();
        let magnitude = |(min, max): (i128, i128)| min.abs().max(max.abs());
        let nearest = |(min, max): (i128, i128)| 0.clamp(min, max).abs();
        let signed_like =
            |(min, max): (i128, i128), most: i128| (if min < 0 { -most.min(-min) } else { 0 }, most.min(max.max(0)));
        let fold = |ends: &[(i128, i128)], low: fn(i128, i128) -> i128, high: fn(i128, i128) -> i128| {
            ends.iter().copied().reduce(|a, b| (low(a.0, b.0), high(a.1, b.1))).expect("there is an operand")
        };
        match (op, &ends[..]) {
            (Op::Abs, &[x]) => (nearest(x), magnitude(x)),
            (Op::Sqr, &[x]) => (nearest(x).pow(2), magnitude(x).pow(2)),
            (Op::Dist, &[x, y]) => (nearest((x.0 - y.1, x.1 - y.0)), magnitude((x.0 - y.1, x.1 - y.0))),
            (Op::Mul, &[x, y]) => {
                fold(&[x.0 * y.0, x.0 * y.1, x.1 * y.0, x.1 * y.1].map(|end| (end, end)), i128::min, i128::max)
            }
            (Op::Div, &[x, y]) if y.0 >= 0 => signed_like(x, magnitude(x) / y.0.max(1)),
            (Op::Div, &[x, _]) => (-magnitude(x), magnitude(x)),
            (Op::Mod, &[x, y]) => signed_like(x, (magnitude(y) - 1).max(0)),
            (Op::Pow, &[x, y]) => {
                let most = magnitude(x).saturating_pow(y.1.clamp(0, 128) as u32).max(1);
                (if x.0 < 0 { -most } else { 0 }, most)
            }
            (Op::Min, _) => fold(&ends, i128::min, i128::min),
            (Op::Max, _) => fold(&ends, i128::max, i128::max),
            (Op::If, _) => fold(&ends[1..], i128::min, i128::max),
            (Op::NValues, _) => (1, ends.len() as i128),
            _ => unreachable!("{op:?} is no function of {} variables", ends.len()),
        }
    }
}
