//! What the increasing nogoods and their rules write to, besides the domains.

use super::author::Author;
use super::states::Dominance;
use crate::Statistics;
use crate::state::{Atom, Domains, Fact, Mode, PropagationResult, State, Var};

/// What the stores find out besides their removals.
pub struct Findings {
    /// The counts since they were last taken.
    pub tally: Statistics,
    /// The variables of the conflicts that a rule has avoided, since they were last taken.
    pub avoided: Vec<Var>,
    pub(super) derives: bool,
    /// Partial states, and the nogoods that rules derive.
    pub(super) dominance: Dominance,
}

impl Findings {
    /// Makes `fact` false for an increasing nogood or a rule.
    #[inline]
    pub(super) fn deny<M: Mode>(&mut self, fact: Fact, author: Author, state: &mut State<M>) -> PropagationResult {
        if state.holds(!fact) {
            return Ok(());
        }
        let outcome = state.enforce(!fact, author.payload());
        *if outcome.is_ok() { &mut self.tally.nogood_removals } else { &mut self.tally.nogood_failures } += 1;
        outcome
    }

    /// Records that `atoms` cannot all hold while `var` satisfies one of `covered`.
    pub(super) fn derive(
        &mut self,
        atoms: impl Iterator<Item = Atom>,
        covered: impl Iterator<Item = Fact>,
        var: Var,
        domains: &Domains,
    ) {
        atoms.for_each(|atom| self.dominance.push_any(atom.var(), [domains.unpack(atom)], domains));
        self.dominance.push_any(var, covered, domains);
        self.dominance.commit(None, domains);
        self.tally.derived += 1;
    }
}
