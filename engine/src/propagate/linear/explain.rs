//! The explanation shared by all linear inequalities.

use super::terms::{Scaled, VIOLATED};
use crate::propagate::Reason;
use crate::state::{Fact, Payload};

/// Explains `guard ⇒ sum ≤ bound` by the bounds that push the sum past it.
///
/// Whatever they push beyond that is spent on leaving terms out, from the last, and then on weakening one.
pub(super) fn explain(
    terms: &[Scaled],
    bound: i128,
    guard: Fact,
    payload: Payload,
    pruned: Option<Fact>,
    why: &mut Reason,
) {
    why.ticks += terms.len() as u64 / 4;
    let mut excess = -bound - 1;
    let pruned_var = terms.get(payload as usize).map(|term| term.var);
    if payload != VIOLATED {
        let denied = !pruned.expect("the payload names a pruned term");
        excess += i128::from(terms[payload as usize].coefficient) * i128::from(denied.value);
    }
    if payload != VIOLATED || pruned.is_none() {
        why.cite(guard);
    }
    let others = terms.iter().rev().filter(|term| Some(term.var) != pruned_var);
    excess += others
        .clone()
        .map(|term| i128::from(term.coefficient) * i128::from(term.ends(why.bounds(term.var)).0))
        .sum::<i128>();
    debug_assert!(excess >= 0);
    let mut weakest: Option<(Scaled, i64)> = None;
    for &term in others {
        let (now, at_root) = (term.ends(why.bounds(term.var)).0, term.ends(why.root_bounds(term.var)).0);
        let gain = i128::from(term.coefficient) * (i128::from(now) - i128::from(at_root));
        if gain <= excess {
            excess -= gain;
        } else if i128::from(term.coefficient.abs()) > excess {
            cite(term, now, why);
        } else if let Some((earlier, value)) = weakest.replace((term, now)) {
            cite(earlier, value, why);
        }
    }
    if let Some((term, now)) = weakest {
        let steps = if term.coefficient.abs() == 1 {
            excess * i128::from(term.coefficient)
        } else {
            excess / i128::from(term.coefficient)
        };
        cite(term, (i128::from(now) - steps) as i64, why);
    }
}

#[inline]
fn cite(term: Scaled, value: i64, why: &mut Reason) {
    why.cite(if term.coefficient > 0 { term.var.at_least(value) } else { term.var.at_most(value) });
}
