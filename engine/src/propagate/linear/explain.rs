//! The explanation shared by all linear inequalities.

use std::cmp::Reverse;

use super::terms::{Scaled, VIOLATED};
use crate::propagate::Reason;
use crate::propagate::reason::Push;
use crate::state::{Cmp, Fact, Payload, Position};

/// Explains `guard ⇒ sum ≤ bound` by the bounds that push the sum past it.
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
    if payload != VIOLATED {
        let denied = !pruned.expect("the payload names a pruned term");
        excess += i128::from(terms[payload as usize].coefficient) * i128::from(denied.value);
    }
    if payload != VIOLATED || pruned.is_none() {
        why.cite(guard);
    }
    let mut pushes = std::mem::take(why.pushes);
    pushes.clear();
    for (_, &term) in (0..).zip(terms).filter(|&(position, _)| position != payload) {
        let now = term.ends(why.bounds(term.var)).0;
        excess += i128::from(term.coefficient) * i128::from(now);
        let steps = now.abs_diff(term.ends(why.root_bounds(term.var)).0);
        if steps > 0 {
            let fact = if term.coefficient > 0 { term.var.at_least(now) } else { term.var.at_most(now) };
            let weight = term.coefficient.unsigned_abs();
            let gain = u128::from(weight) * u128::from(steps);
            pushes.push(Push { fact, weight, gain, position: Position::ROOT, is_involved: false });
        }
    }
    debug_assert!(excess >= 0);
    cite_weakened(&mut pushes, excess as u128, why);
    *why.pushes = pushes;
}

/// Cites `pushes`, but for what `excess` can do without.
///
/// It goes first to leaving out as many as possible of those that would be new to the conflict, and then to weakening.
fn cite_weakened(pushes: &mut Vec<Push>, mut excess: u128, why: &mut Reason) {
    pushes.retain(|push| {
        let is_rigid = u128::from(push.weight) > excess;
        if is_rigid {
            why.cite(push.fact);
        }
        !is_rigid
    });
    for push in pushes.iter_mut() {
        push.position = why.position(push.fact);
        push.is_involved = (why.involved)(push.position);
    }
    pushes.sort_unstable_by_key(|push| (push.is_involved, push.gain, Reverse(push.position)));
    pushes.retain(|push| {
        let is_needed = push.gain > excess;
        excess -= if is_needed { 0 } else { push.gain };
        is_needed
    });
    for &Push { fact, weight, .. } in pushes.iter() {
        let steps = if u128::from(weight) > excess { 0 } else { excess / u128::from(weight) };
        excess -= steps * u128::from(weight);
        let step = if fact.cmp == Cmp::Ge { -1 } else { 1 };
        why.cite(Fact { value: (i128::from(fact.value) + step * steps as i128) as i64, ..fact });
    }
}
