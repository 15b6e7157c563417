//! The fixpoint loop: changed variables first, then the cheapest propagator that is due.

use super::{Engine, Halt};
use crate::propagate::{Context, Listener};
use crate::state::kernels::vectorised;
use crate::state::{Fact, Mode, Source};

/// The ticks between two looks at the watchdog.
const POLL_INTERVAL: u64 = 20_000;

/// The longest log, some 4 GB. Only bounds that creep across a huge domain come near it.
const MAX_EVENTS: usize = 1 << 26;

impl<M: Mode> Engine<M> {
    /// Opens a level on which `fact` holds, and says whether propagation accepts it. If not, the level is left again.
    pub fn try_assuming(&mut self, fact: Fact) -> Result<bool, Halt> {
        self.try_assuming_all(&[fact])
    }

    /// The same for several facts on one level, which are propagated together. No dead end below it can be analysed.
    pub fn try_assuming_all(&mut self, facts: &[Fact]) -> Result<bool, Halt> {
        self.push_level();
        let decided = facts.iter().try_for_each(|&fact| self.decide(fact));
        match decided.map_err(Halt::from).and_then(|()| self.propagate()) {
            Err(Halt::Conflict) => {
                self.backtrack(self.level() - 1);
                Ok(false)
            }
            outcome => outcome.map(|()| true),
        }
    }

    pub fn propagate(&mut self) -> Result<(), Halt> {
        self.propagate_with(&mut ())
    }

    pub fn propagate_with(&mut self, listener: &mut impl Listener<M>) -> Result<(), Halt> {
        vectorised(
            self.cx.isa(),
            #[inline(always)]
            || self.run_to_fixpoint(listener),
        )?;
        if cfg!(debug_assertions) {
            self.check_now_and_then();
        }
        Ok(())
    }

    #[inline(always)]
    fn run_to_fixpoint(&mut self, listener: &mut impl Listener<M>) -> Result<(), Halt> {
        let mut patience = self.patience;
        let mut runs_left = patience;
        loop {
            let (network, Context { state, queue, .. }) = (&*self.network, &mut self.cx);
            while let Some((var, change)) = state.pop_change() {
                self.clauses.on_change(var, change.author, state)?;
                self.reviser.on_change(var, &network.binary, state)?;
                network.subscribers.concerned(
                    var,
                    change.events,
                    #[inline(always)]
                    |subscribers| {
                        state.ticks += subscribers.len() as u64 / 4;
                        queue.wake(subscribers, change.author);
                    },
                );
                state.source = Source::LISTENER;
                listener.on_change(var, state)?;
                state.ticks += 1;
                if state.ticks >= self.next_poll {
                    if self.watchdog.has_expired() || (M::LOGGED && state.log().end().index() > MAX_EVENTS) {
                        return Err(Halt::Stopped);
                    }
                    self.next_poll = state.ticks + POLL_INTERVAL;
                }
            }
            let Some(propagator) = queue.pop() else { return Ok(()) };
            state.source = propagator;
            state.ticks += u64::from(network.profiles[propagator.0 as usize].ticks);
            self.propagators[propagator.0 as usize].propagate(&mut self.cx)?;
            runs_left -= 1;
            if runs_left == 0 {
                patience *= if self.take_shortcut()? { 1 } else { 4 };
                runs_left = patience;
            }
        }
    }
}

/// Hooks for the test harness.
#[cfg(test)]
impl<M: Mode> Engine<M> {
    /// Makes every propagator due, as though all its subscriptions had fired.
    pub fn wake_all(&mut self) {
        self.network.propagators().for_each(|propagator| self.cx.queue.fire_all(propagator, &self.network.profiles));
    }

    /// Whether one propagator, run alone, accepts the current domains. The level must be left afterwards.
    pub fn accepts(&mut self, propagator: Source) -> bool {
        let was_entailed = self.cx.queue.is_marked_entailed(propagator);
        self.cx.queue.fire_all(propagator, &self.network.profiles);
        self.cx.queue.pop();
        self.cx.state.source = propagator;
        was_entailed || self.propagators[propagator.0 as usize].propagate(&mut self.cx).is_ok()
    }
}
