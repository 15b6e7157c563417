//! The invariants of a fixpoint, which debug builds assert as often as that stays cheap.

use super::Engine;
use crate::state::Mode;

impl<M: Mode> Engine<M> {
    /// Panics if the state, the queue or the clause store is not as a fixpoint leaves it.
    pub fn check_invariants(&self) {
        assert!(!self.has_changes(), "a change was not propagated");
        self.cx.state.check_invariants();
        self.cx.queue.check_invariants(self.level());
        self.clauses.check_invariants(self);
    }

    pub(super) fn check_now_and_then(&mut self) {
        if self.ticks() >= self.next_check {
            self.check_invariants();
            let cost = self.cx.state.check_cost() + self.propagators.len() + self.clauses.bytes() / 4;
            self.next_check =
                self.ticks().saturating_add(self.network().tuning.invariant_price.saturating_mul(cost as u64));
        }
    }
}
