//! For each literal, two lists side by side: what its falsity implies by binary clauses, and the watchers of longer ones.
//!
//! All lie in one pool of two columns: literals, which every visit reads, and reasons. The literal of a watcher is its
//! *blocker*, another one of the clause. While it is true, neither the clause nor the second column is read.

use super::Lit;
use super::clause_list::ClauseRef;
use crate::state::{Lists, Payload};

pub(super) type Watches = Lists<Lit, Payload>;

/// The list of the other literals of the binary clauses that hold `lit`.
#[inline(always)]
pub(super) fn implications_of(lit: Lit) -> usize {
    2 * lit.index()
}

/// The list of the longer clauses that watch `lit`.
#[inline(always)]
pub(super) fn watchers_of(lit: Lit) -> usize {
    2 * lit.index() + 1
}

/// Watches the first two of `lits`, which are those of `clause`.
#[inline]
pub(super) fn attach(watches: &mut Watches, clause: ClauseRef, lits: &[Lit]) {
    for (own, other) in [(0, 1), (1, 0)] {
        match lits.len() {
            2 => watches.push(implications_of(lits[own]), (lits[other], clause.payload(other))),
            _ => watches.push(watchers_of(lits[own]), (lits[other], clause.payload(0))),
        }
    }
}
