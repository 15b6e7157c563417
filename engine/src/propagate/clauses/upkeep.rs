//! Forgetting and replacing learned clauses, and compacting the store. The problem's own clauses are never forgotten.
//!
//! Clauses fall into three tiers by glue: the core is kept for good, the middle while it is used now and then, and of
//! the rest the worst three quarters go at each reduction. Forgetting only marks a clause, so it can be done at any
//! level: propagation drops the watchers as it meets them, and the room comes back at the next compaction.

use std::cmp::Reverse;

use super::clause_list::{ClauseRef, Header, Simplification};
use super::watches::attach;
use super::{ClauseStore, Lit};
use crate::state::{Domains, Fact, Mode, PropagationResult, State};

impl ClauseStore {
    /// The memory that clauses and their watchers take.
    pub fn bytes(&self) -> usize {
        self.list.bytes() + self.watches.pool.bytes()
    }

    /// The part of that which is held by the literals of forgotten clauses.
    pub fn garbage_bytes(&self) -> usize {
        self.garbage * size_of::<Lit>()
    }

    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        self.list.get(clause).1
    }

    pub fn learned(&self) -> impl Iterator<Item = ClauseRef> {
        self.list.refs().filter(|&clause| self.list.get(clause).0.is_learned())
    }

    /// The learned clauses on which `simplification` has yet to be tried, those of least glue first.
    pub fn untried(&self, simplification: Simplification) -> Vec<ClauseRef> {
        let mut keyed: Vec<_> = self
            .learned()
            .map(|clause| (self.list.get(clause).0, clause))
            .filter(|(header, _)| header.tried & simplification as u8 == 0)
            .map(|(header, clause)| (header.glue, header.length, clause))
            .collect();
        keyed.sort_unstable();
        keyed.into_iter().map(|key| key.2).collect()
    }

    /// Leaves in `facts` those of which `lits` are the literals.
    pub fn write_facts<'a>(&self, lits: impl IntoIterator<Item = &'a Lit>, domains: &Domains, facts: &mut Vec<Fact>) {
        facts.clear();
        facts.extend(lits.into_iter().map(|&lit| domains.unpack(self.literals.atom(lit))));
    }

    pub fn note_tried(&mut self, clause: ClauseRef, simplification: Simplification) {
        self.list.get_mut(clause).0.tried |= simplification as u8;
    }

    pub(super) fn forget(&mut self, clause: ClauseRef) {
        let header = self.list.get_mut(clause).0;
        debug_assert!(header.is_learned());
        header.glue = Header::FORGOTTEN;
        self.garbage += header.length as usize;
    }

    /// At the root, puts `facts` in the place of a learned clause that they imply.
    pub fn replace<M: Mode>(&mut self, clause: ClauseRef, facts: &[Fact], state: &mut State<M>) -> PropagationResult {
        let header = *self.list.get(clause).0;
        self.forget(clause);
        let glue = usize::from(header.glue).min(facts.len().max(2) - 1) as u16;
        self.add_at_root(facts, Header { glue, ..header }, state)
    }

    /// Forgets most of the learned clauses that have no claim to stay. When `pressed` for memory, none has a claim.
    pub fn reduce(&mut self, pressed: bool) {
        let refs: Vec<_> = self.learned().collect();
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
        candidates[..(candidates.len() * 3).div_ceil(4)].iter().for_each(|&(_, clause)| self.forget(clause));
    }

    /// At the fixpoint of the root, drops what is forgotten or settled, and reclaims the literals that no clause needs.
    pub fn compact<M: Mode>(&mut self, state: &mut State<M>) {
        debug_assert_eq!(state.level(), 0);
        state.ticks += self.bytes() as u64 / 64;
        let Self { literals, list, watches, .. } = self;
        list.compact(
            |header, lits| !header.is_forgotten() && lits.iter().all(|&lit| literals.truth(lit) <= 0),
            |lit| literals.truth(lit) == 0,
        );
        watches.clear_and_pack((Lit::NONE, 0));
        let mut is_needed = vec![false; literals.pair_count()];
        for clause in list.refs() {
            let lits = list.get(clause).1;
            attach(watches, clause, lits);
            lits.iter().for_each(|lit| is_needed[lit.pair()] = true);
        }
        literals.reclaim(&is_needed, state);
        (self.visited, self.garbage) = (self.literals.trail.len(), 0);
    }
}
