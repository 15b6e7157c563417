//! The watch lists of all literals, in one pool of two columns: blockers, which every visit reads, and clauses.
//!
//! A *blocker* is another literal of the clause. While it is true, neither the clause nor its column is read.

use super::Lit;
use super::clause_list::ClauseRef;
use crate::state::Lists;

/// The clause, then whether it is binary, then for a binary clause the position of the blocker.
#[derive(Clone, Copy)]
pub(super) struct Watcher(u32);

impl Watcher {
    #[inline(always)]
    pub fn long(clause: ClauseRef) -> Self {
        Self(clause.0 << 2)
    }

    #[inline(always)]
    pub fn clause(self) -> ClauseRef {
        ClauseRef(self.0 >> 2)
    }

    #[inline(always)]
    pub fn binary_position(self) -> Option<u32> {
        (self.0 & 2 != 0).then_some(self.0 & 1)
    }
}

/// By literal, the blocker and the watcher of each clause that watches it.
pub(super) type Watches = Lists<Lit, Watcher>;

/// Watches the first two of `lits`, which are those of `clause`.
#[inline]
pub(super) fn attach(watches: &mut Watches, clause: ClauseRef, lits: &[Lit]) {
    for (own, other) in [(0, 1), (1, 0)] {
        let kind = if lits.len() == 2 { 2 | other as u32 } else { 0 };
        watches.push(lits[own].index(), (lits[other], Watcher(clause.0 << 2 | kind)));
    }
}
