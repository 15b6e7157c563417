//! Forgetting learned clauses, and compacting the store.
//!
//! Clauses fall into three tiers by glue: the core is kept for good, the middle while it is used now and then, and of
//! the rest the worst three quarters go at each reduction.

use std::cmp::Reverse;

use super::clause_list::{ClauseRef, Header};
use super::watches::{Watcher, attach};
use super::{ClauseStore, Lit};

impl ClauseStore {
    /// The memory that clauses and their watchers take.
    pub fn bytes(&self) -> usize {
        self.list.bytes() + self.watches.pool.bytes()
    }

    /// At the fixpoint of the root, forgets most of the learned clauses that have no claim to stay,
    /// and simplifies the rest. When `pressed` for memory, none has a claim.
    pub fn reduce(&mut self, pressed: bool) {
        let refs: Vec<_> = self.list.refs().filter(|&clause| self.list.get(clause).0.glue > 0).collect();
        let mut candidates = Vec::new();
        for clause in refs {
            let header = self.list.get_mut(clause).0;
            let has_claim = header.glue <= self.core_glue || header.grace > 0;
            header.grace = header.grace.saturating_sub(1);
            if pressed || !has_claim {
                candidates.push((Reverse((header.glue, header.length)), clause));
            }
        }
        candidates.sort_by_key(|candidate| candidate.0);
        for &(_, clause) in &candidates[..(candidates.len() * 3).div_ceil(4)] {
            self.list.get_mut(clause).0.glue = Header::FORGOTTEN;
        }
        self.compact();
    }

    fn compact(&mut self) {
        let Self { literals, list, watches, .. } = self;
        list.compact(
            |header, lits| header.glue != Header::FORGOTTEN && lits.iter().all(|&lit| literals.truth(lit) <= 0),
            |lit| literals.truth(lit) == 0,
        );
        watches.clear_and_pack((Lit::NONE, Watcher::long(ClauseRef(0))));
        // Binary clauses first, so that they lead every watch list.
        for binary in [true, false] {
            for clause in list.refs().filter(|&clause| (list.get(clause).1.len() == 2) == binary) {
                attach(watches, clause, list.get(clause).1);
            }
        }
    }
}
