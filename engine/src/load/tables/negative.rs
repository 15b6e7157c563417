//! Forbidden tuples: as clauses where those lose nothing, else as the allowed tuples, else as they are.

use std::sync::Arc;

use super::form::Form;
use super::projection::Projection;
use crate::propagate::table::{ANY, Conflicts, Tuples};

/// The most rows that are compared pairwise.
const MAX_CLAUSES: usize = 128;

/// The complement may have this many times the cells of the conflicts.
const MAX_GROWTH: usize = 16;

/// Wildcards have no other arc-consistent form, so with them the complement may always have this many cells.
const MAX_STARRED_CELLS: usize = 1 << 20;

pub(super) fn form(rows: &Projection) -> Form {
    let (spans, mut codes) = (&rows.spans[..], Vec::new());
    rows.for_each(|row| codes.extend_from_slice(row));
    let conflicts: Vec<&[u32]> = codes.chunks(spans.len()).collect();
    if conflicts.len() <= MAX_CLAUSES && !have_resolvent(&conflicts) {
        return Form::Conflicts(codes.into(), None);
    }
    let room = (MAX_GROWTH * codes.len()).max(if codes.contains(&ANY) { MAX_STARRED_CELLS } else { 0 });
    if let Some(allowed) = complement(&conflicts, spans, room) {
        return Form::supports(Tuples::new(spans, |visit| allowed.chunks(spans.len()).for_each(visit)));
    }
    let (starred, plain): (Vec<&[u32]>, Vec<&[u32]>) = conflicts.into_iter().partition(|row| row.contains(&ANY));
    Form::Conflicts(starred.concat().into(), (!plain.is_empty()).then(|| Arc::new(Conflicts::new(plain, spans))))
}

/// Whether two rows disagree on exactly one variable. If none do, their clauses imply nothing together that one of
/// them does not imply alone.
fn have_resolvent(rows: &[&[u32]]) -> bool {
    let clashes = |a: &[u32], b: &[u32]| a.iter().zip(b).filter(|&(&a, &b)| a != b && a != ANY && b != ANY).count();
    rows.iter().enumerate().any(|(at, row)| rows[..at].iter().any(|earlier| clashes(row, earlier) == 1))
}

/// Tuples with wildcards that match exactly what `conflicts` do not, unless they take more than `room` cells, or
/// more work than that would be worth. They are the open branches of a decision tree on the columns in order.
fn complement(conflicts: &[&[u32]], spans: &[usize], room: usize) -> Option<Vec<u32>> {
    let (mut allowed, mut prefix, mut work) = (Vec::new(), Vec::new(), 0);
    // Each branch has its depth, the code that leads to it, and the conflicts that match so far.
    let mut branches = vec![(0_usize, ANY, conflicts.to_vec())];
    while let Some((depth, code, mut matching)) = branches.pop() {
        prefix.truncate(depth.saturating_sub(1));
        prefix.extend((depth > 0).then_some(code));
        if matching.is_empty() {
            allowed.extend(prefix.iter().copied().chain(std::iter::repeat(ANY)).take(spans.len()));
        } else if matching.iter().all(|row| row[depth..].iter().any(|&code| code != ANY)) {
            matching.sort_unstable_by_key(|row| row[depth]);
            let (mut named, starred) = matching.split_at(matching.partition_point(|row| row[depth] != ANY));
            let branch_count = if named.is_empty() { 1 } else { spans[depth] };
            work += named.len() + branch_count * (1 + starred.len());
            if work > 4 * room {
                return None;
            }
            if named.is_empty() {
                branches.push((depth + 1, ANY, matching));
                continue;
            }
            for code in (0..spans[depth] as u32).rev() {
                let alike;
                (named, alike) = named.split_at(named.partition_point(|row| row[depth] < code));
                branches.push((depth + 1, code, [alike, starred].concat()));
            }
        }
        if allowed.len() > room {
            return None;
        }
    }
    Some(allowed)
}
