//! Forward subsumption and strengthening of learned clauses.
//!
//! Clauses are taken from the shortest up. Each is compared with those before it, and then filed under one of its
//! literals (Zhang, 2005), so a later one need only look under its own and their negations.

use super::clause_list::{ClauseRef, Simplification};
use super::watches::implications_of;
use super::{ClauseStore, Lit};
use crate::state::{Mode, PropagationResult, State};

/// What a shorter clause says of a longer one.
#[derive(Clone, Copy)]
enum Finding {
    Subsumed,
    /// Their resolvent is the longer one without this literal.
    Needless(Lit),
}

struct Filing {
    /// For each pair of literals, the last clause that was filed under it; and for each clause, the one before.
    heads: Vec<Option<u32>>,
    entries: Vec<(ClauseRef, Option<u32>)>,
    /// Which literals the clause at hand has.
    is_held: Vec<bool>,
}

impl Filing {
    fn compare(&self, lits: impl IntoIterator<Item = Lit>) -> Option<Finding> {
        let mut finding = Finding::Subsumed;
        for lit in lits.into_iter().filter(|lit| !self.is_held[lit.index()]) {
            if !self.is_held[(!lit).index()] || matches!(finding, Finding::Needless(_)) {
                return None;
            }
            finding = Finding::Needless(!lit);
        }
        Some(finding)
    }
}

impl ClauseStore {
    /// At the fixpoint of the root and until `last_tick`, drops or shortens learned clauses, and counts them.
    /// Propagation must follow.
    pub fn subsume<M: Mode>(&mut self, last_tick: u64, state: &mut State<M>) -> PropagationResult<u64> {
        let mut clauses: Vec<ClauseRef> = self.learned().filter(|&clause| self.lits(clause).len() > 2).collect();
        clauses.sort_by_key(|&clause| self.lits(clause).len());
        let pairs = self.literals.pair_count();
        let mut counts = vec![0_u32; pairs];
        clauses.iter().flat_map(|&clause| self.lits(clause)).for_each(|lit| counts[lit.pair()] += 1);
        state.ticks += self.list.bytes() as u64 / 32;
        let mut filing = Filing { heads: vec![None; pairs], entries: Vec::new(), is_held: vec![false; 2 * pairs] };
        let (mut subsumed, mut shortened) = (0, Vec::new());
        for clause in clauses {
            if state.ticks > last_tick {
                break;
            }
            let is_new = self.list.get(clause).0.tried & Simplification::Subsumption as u8 == 0;
            match is_new.then(|| self.find_stronger(clause, &mut filing, &mut state.ticks)).flatten() {
                Some((Finding::Subsumed, stronger)) => {
                    self.inherit(stronger, clause);
                    subsumed += 1;
                    continue;
                }
                Some((Finding::Needless(lit), _)) => shortened.push((clause, lit)),
                None => self.note_tried(clause, Simplification::Subsumption),
            }
            let rarest = self.lits(clause).iter().map(|lit| lit.pair()).min_by_key(|&pair| counts[pair]);
            let before = filing.heads[rarest.expect("it has literals")].replace(filing.entries.len() as u32);
            filing.entries.push((clause, before));
        }
        let mut facts = Vec::new();
        for &(clause, needless) in &shortened {
            self.write_facts(self.lits(clause).iter().filter(|&&lit| lit != needless), state, &mut facts);
            self.replace(clause, &facts, state)?;
        }
        Ok(subsumed + shortened.len() as u64)
    }

    fn find_stronger(&self, clause: ClauseRef, filing: &mut Filing, ticks: &mut u64) -> Option<(Finding, ClauseRef)> {
        let lits = self.lits(clause);
        lits.iter().for_each(|lit| filing.is_held[lit.index()] = true);
        let found = lits.iter().find_map(|&lit| {
            let (others, payloads) = self.watches.get(implications_of(lit));
            *ticks += 1 + others.len() as u64 / 4;
            let mut binaries = others.iter().zip(payloads);
            let entry = |at: Option<u32>| Some(filing.entries[at? as usize]);
            let mut filed = std::iter::successors(entry(filing.heads[lit.pair()]), |&(_, before)| entry(before));
            binaries
                .find_map(|(&other, &payload)| Some((filing.compare([other])?, ClauseRef::behind(payload))))
                .or_else(|| {
                    filed.find_map(|(shorter, _)| {
                        *ticks += 1;
                        Some((filing.compare(self.lits(shorter).iter().copied())?, shorter))
                    })
                })
        });
        lits.iter().for_each(|lit| filing.is_held[lit.index()] = false);
        found
    }

    /// Forgets `weaker`, and leaves its claims to the clause that subsumes it.
    fn inherit(&mut self, stronger: ClauseRef, weaker: ClauseRef) {
        let (claims, heir) = (*self.list.get(weaker).0, self.list.get_mut(stronger).0);
        if heir.is_learned() {
            (heir.glue, heir.grace) = (heir.glue.min(claims.glue), heir.grace.max(claims.grace));
        }
        self.forget(weaker);
    }
}
