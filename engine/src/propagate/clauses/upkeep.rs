//! Forgetting learned clauses, and compacting the store.
//!
//! Clauses fall into three tiers by glue: the core is kept for good, the middle while it is used now and then, and of
//! the rest the worst three quarters go at each reduction.

use std::cmp::Reverse;

use super::ClauseStore;
use super::arena::Header;

const CORE_GLUE: u16 = 2;
const MIDDLE_GLUE: u16 = 6;
const FORGOTTEN: u16 = u16::MAX;

impl Header {
    pub(super) fn learned(glue: usize) -> Header {
        let glue = glue.clamp(1, usize::from(FORGOTTEN) - 1) as u16;
        Header { length: 0, cursor: 0, glue, grace: u16::from(glue <= MIDDLE_GLUE), origins: 0 }
    }

    #[inline]
    pub(super) fn note_use(&mut self) {
        self.grace = 1 + u16::from(self.glue <= MIDDLE_GLUE);
    }
}

impl ClauseStore {
    /// The memory that clauses and their watchers take.
    pub fn bytes(&self) -> usize {
        2 * self.arena.bytes() + size_of_val(&self.watches.pool[..])
    }

    /// At the fixpoint of the root, forgets most of the learned clauses that have no claim to stay,
    /// and simplifies the rest. When `pressed` for memory, none has a claim.
    pub fn reduce(&mut self, pressed: bool) {
        let refs: Vec<_> = self.arena.refs().filter(|&clause| self.arena.get(clause).0.glue > 0).collect();
        let mut candidates = Vec::new();
        for clause in refs {
            let header = self.arena.get_mut(clause).0;
            let has_claim = header.glue <= CORE_GLUE || header.grace > 0;
            header.grace = header.grace.saturating_sub(1);
            if pressed || !has_claim {
                candidates.push((Reverse((header.glue, header.length)), clause));
            }
        }
        candidates.sort_by_key(|candidate| candidate.0);
        for &(_, clause) in &candidates[..(candidates.len() * 3).div_ceil(4)] {
            self.arena.get_mut(clause).0.glue = FORGOTTEN;
        }
        self.compact();
    }

    fn compact(&mut self) {
        let Self { literals, arena, watches, .. } = self;
        arena.compact(
            |header, lits| header.glue != FORGOTTEN && lits.iter().all(|&lit| literals.truth(lit) <= 0),
            |lit| literals.truth(lit) == 0,
        );
        watches.reset();
        // Binary clauses first, so that they lead every watch list.
        for binary in [true, false] {
            for clause in arena.refs().filter(|&clause| (arena.get(clause).1.len() == 2) == binary) {
                watches.attach(clause, arena.get(clause).1);
            }
        }
    }
}
