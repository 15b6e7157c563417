//! Rows on the same terms, up to their sign.
//!
//! Those with one guard become one row. A row that always holds makes a guarded one needless, or its guard false. And
//! where a literal is equivalent to a row, another guard of that row just implies the literal.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Pass;
use crate::presolve::model::{Linear, Row, Supported, WorkingModel};
use crate::propagate::linear::Scaled;
use crate::state::Fact;

/// A row, read with a positive first coefficient. A missing side is the end of `i64`.
#[derive(Clone, Copy)]
struct Member {
    guard: Fact,
    min: i64,
    max: i64,
    index: usize,
}

fn oriented(row: &Row) -> impl Iterator<Item = Scaled> {
    let sign = row.terms[0].coefficient.signum();
    row.terms.iter().map(move |&term| Scaled { coefficient: sign * term.coefficient, ..term })
}

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let hash = |row: &Row| oriented(row).fold(0, |hash, term| FxBuildHasher.hash_one((hash, term)));
    let mut keyed: Vec<(u64, usize)> =
        model.live().filter_map(|(index, constraint)| Some((hash(constraint.as_row()?), index))).collect();
    keyed.sort_unstable();
    pass.spend(pass.size + 8 * keyed.len());
    let (mut members, mut changes) = (Vec::new(), 0);
    for group in keyed.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1) {
        let row_at =
            |index: usize| model.constraints[index].as_ref().and_then(|row| row.as_row()).expect("it is a row");
        let first = row_at(group[0].1);
        let member = |index: usize| match row_at(index) {
            row if !oriented(row).eq(oriented(first)) => None,
            row if row.terms[0].coefficient > 0 => Some(Member { guard: row.guard, min: row.min, max: row.max, index }),
            row => Some(Member { guard: row.guard, min: -row.max, max: i64::MAX, index }),
        };
        members.clear();
        members.extend(group.iter().filter_map(|&(_, index)| member(index)));
        members.sort_unstable_by_key(|member| (member.guard, member.index));
        // Most groups are the two halves of one reification.
        if !matches!(members[..], [first, second] if first.guard == !second.guard) {
            let terms: Vec<Scaled> = oriented(first).collect();
            changes += match merge_alike(model, &terms, &members)? {
                0 => drop_dominated(model, &members) + share_reifications(model, &members),
                merged => merged,
            };
        }
    }
    Ok(changes)
}

fn merge_alike(model: &mut WorkingModel, terms: &[Scaled], members: &[Member]) -> Supported<usize> {
    let mut changes = 0;
    for alike in members.chunk_by(|a, b| a.guard == b.guard).filter(|alike| alike.len() > 1) {
        let min = alike.iter().map(|member| member.min).max().filter(|&min| min != i64::MIN);
        let max = alike.iter().map(|member| member.max).min().filter(|&max| max != i64::MAX);
        let origins: Vec<_> = alike.iter().map(|member| model.provenance.of(member.index)).collect();
        alike[1..].iter().for_each(|member| _ = model.take(member.index));
        model.revise(alike[0].index, |model, _| {
            model.origin = model.provenance.union(origins);
            model.between_if(alike[0].guard, Linear::from(terms), [min, max].map(|side| side.map(i128::from)))
        })?;
        changes += alike.len() - 1;
    }
    Ok(changes)
}

fn drop_dominated(model: &mut WorkingModel, members: &[Member]) -> usize {
    let Some(sure) = members.iter().find(|member| member.guard == Fact::TRUE) else { return 0 };
    let mut changes = 0;
    for member in members.iter().filter(|member| member.guard != Fact::TRUE) {
        let is_impossible = member.max < sure.min || sure.max < member.min;
        if is_impossible || (member.min <= sure.min && sure.max <= member.max) {
            model.take(member.index);
            model.enforce(if is_impossible { !member.guard } else { Fact::TRUE });
            changes += 1;
        }
    }
    changes
}

/// `members` have distinct guards, in increasing order.
fn share_reifications(model: &mut WorkingModel, members: &[Member]) -> usize {
    let mut by_range = members.to_vec();
    by_range.sort_unstable_by_key(|member| (member.min, member.max, member.index));
    let mut changes = 0;
    for same in by_range.chunk_by(|a, b| (a.min, a.max) == (b.min, b.max)).filter(|same| same.len() > 1) {
        let is_live = |member: &Member| model.constraints[member.index].is_some();
        let are_complementary =
            |low: &Member, high: &Member| low.min == i64::MIN && high.max == i64::MAX && low.max + 1 == high.min;
        let is_equivalence = |member: &&Member| {
            let other = members.binary_search_by_key(&!member.guard, |other| other.guard).map(|at| &members[at]);
            other.is_ok_and(|other| {
                is_live(member)
                    && is_live(other)
                    && (are_complementary(member, other) || are_complementary(other, member))
            })
        };
        let Some(kept) = same.iter().find(is_equivalence) else { continue };
        for member in same.iter().filter(|member| member.index != kept.index) {
            if model.take(member.index).is_some() {
                model.clause([!member.guard, kept.guard]);
                changes += 1;
            }
        }
    }
    changes
}
