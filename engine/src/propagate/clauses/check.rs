//! The invariants of the clause store at a fixpoint, for debug builds.

use super::watches::{implications_of, watchers_of};
use super::{ClauseRef, ClauseStore, Lit};
use crate::state::Domains;

impl ClauseStore {
    pub(in crate::propagate) fn check_invariants(&self, domains: &Domains) {
        let Self { literals, list, watches, .. } = self;
        assert_eq!(self.visited, literals.trail.len(), "some watchers were not visited");
        watches.check_invariants();
        let mut watched = Vec::new();
        for lit in (0..literals.pair_count()).map(Lit::of_pair).flat_map(|lit| [lit, !lit]) {
            assert_eq!(literals.truth(lit), -literals.truth(!lit));
            assert!(
                literals.truth(lit) <= 0 || domains.holds(domains.unpack(literals.atom(lit))),
                "{lit:?} runs ahead"
            );
            for (is_binary, which) in [(true, implications_of(lit)), (false, watchers_of(lit))] {
                let (blockers, payloads) = watches.get(which);
                for (blocker, &payload) in blockers.iter().zip(payloads) {
                    let (header, lits) = list.get(ClauseRef::behind(payload));
                    assert!(lits.contains(blocker), "a blocker is not in its clause");
                    assert_eq!(is_binary, lits.len() == 2);
                    assert!(!is_binary || lits[payload as usize & 1] == *blocker);
                    watched.extend((!header.is_forgotten()).then_some((ClauseRef::behind(payload), lit)));
                }
            }
        }
        watched.sort_unstable();
        let mut watched = watched.into_iter();
        for clause in list.refs().filter(|&clause| !list.get(clause).0.is_forgotten()) {
            let (header, lits) = list.get(clause);
            let firsts = [lits[0].min(lits[1]), lits[0].max(lits[1])].map(|lit| (clause, lit));
            assert!(watched.by_ref().take(2).eq(firsts), "a clause is not watched on its first two literals");
            assert!((2..=header.length).contains(&header.cursor));
            assert!(lits.iter().any(|&lit| literals.truth(lit) >= 0), "a false clause went unseen");
        }
        assert_eq!(watched.next(), None, "a watcher has no clause");
    }
}
