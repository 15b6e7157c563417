//! One thread's propagation engine: its levels and its fixpoint loop.

mod causes;
mod shortcut;

use std::sync::Arc;

use super::binary::Reviser;
use super::clauses::ClauseStore;
use super::propagator::Running;
use super::queue::PropagationQueue;
use super::{Context, Instantiate, Listener, Network, Watchdog};
use crate::state::kernels::vectorised;
use crate::state::{Arena, Conflict, Fact, Mode, Payload, PropagationResult, Source, State};

/// The ticks between two looks at the watchdog.
const POLL_INTERVAL: u64 = 20_000;

/// The longest log, some 3 GB. Only bounds that creep across a huge domain come near it.
const MAX_EVENTS: usize = 1 << 26;

/// Why propagation did not reach a fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// A dead end.
    Conflict,
    /// The watchdog expired, or the log is full. Nothing is known, and the engine must not be used again.
    Stopped,
}

impl From<Conflict> for Halt {
    fn from(_: Conflict) -> Halt {
        Halt::Conflict
    }
}

pub struct Engine<M> {
    network: Arc<Network>,
    cx: Context<M>,
    propagators: Vec<Box<dyn Running<M>>>,
    reviser: Reviser,
    clauses: ClauseStore,
    /// The payload of each shortcut on the branch, with each propagator behind it.
    shortcuts: Vec<(Payload, Source)>,
    watchdog: Watchdog,
    next_poll: u64,
    /// The runs of propagators after which a fixpoint is suspected of creeping.
    patience: usize,
}

impl<M> std::ops::Deref for Engine<M> {
    type Target = State<M>;

    #[inline(always)]
    fn deref(&self) -> &State<M> {
        &self.cx.state
    }
}

impl<M: Instantiate> Engine<M> {
    /// An engine at the fixpoint of the root.
    pub fn new(network: &Arc<Network>, watchdog: Watchdog) -> Result<Self, Halt> {
        let arena = Arena::new();
        let state = State::new(&network.layout, &arena);
        let mut engine = Self {
            clauses: ClauseStore::new(&network.layout, &arena),
            cx: Context { state, queue: PropagationQueue::new(network, &arena), facts: Vec::new() },
            propagators: network.templates.iter().map(|template| M::instantiate(&**template)).collect(),
            reviser: Reviser::new(&network.binary, &arena),
            network: Arc::clone(network),
            shortcuts: Vec::new(),
            watchdog,
            next_poll: 0,
            patience: network.tuning.shortcut_patience * (125 + network.templates.len()) / 125,
        };
        engine.reviser.revise_all(&network.binary, &mut engine.cx.state)?;
        for (facts, origins) in network.clauses() {
            engine.clauses.add_given(facts, origins, &mut engine.cx.state)?;
        }
        engine.propagate()?;
        Ok(engine)
    }
}

impl<M: Mode> Engine<M> {
    pub fn network(&self) -> &Arc<Network> {
        &self.network
    }

    /// The state, for cells, atoms and ticks. Levels change through the engine alone.
    #[inline(always)]
    pub fn state_mut(&mut self) -> &mut State<M> {
        &mut self.cx.state
    }

    #[inline(always)]
    pub fn clauses(&self) -> &ClauseStore {
        &self.clauses
    }

    #[inline(always)]
    pub fn clauses_mut(&mut self) -> (&mut ClauseStore, &mut State<M>) {
        (&mut self.clauses, &mut self.cx.state)
    }

    /// Opens a level. The current one must be at its fixpoint, since backtracking returns to it without propagating.
    #[inline]
    pub fn push_level(&mut self) {
        debug_assert!(!self.has_changes());
        self.cx.state.push_level();
        self.cx.queue.push_level();
        self.clauses.push_level();
    }

    /// Goes back to `level`, unless it is there or below already.
    #[inline]
    pub fn backtrack(&mut self, level: usize) {
        if level < self.level() {
            self.cx.state.backtrack(level);
            self.cx.queue.backtrack(level);
            self.clauses.backtrack(level);
        }
    }

    /// Makes `fact` hold at the current level on the authority of search, without propagating.
    #[inline]
    pub fn decide(&mut self, fact: Fact) -> PropagationResult {
        self.cx.state.source = Source::DECISION;
        self.cx.state.enforce(fact, 0)
    }

    /// Opens a level on which `fact` holds, and says whether propagation accepts it. If not, the level is left again.
    pub fn try_assuming(&mut self, fact: Fact) -> Result<bool, Halt> {
        self.push_level();
        match self.decide(fact).map_err(Halt::from).and_then(|()| self.propagate()) {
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
            self.isa,
            #[inline(always)]
            || self.run_to_fixpoint(listener),
        )
    }

    #[inline(always)]
    fn run_to_fixpoint(&mut self, listener: &mut impl Listener<M>) -> Result<(), Halt> {
        let mut patience = self.patience;
        let mut runs_left = patience;
        loop {
            let (network, Context { state, queue, .. }) = (&*self.network, &mut self.cx);
            while let Some((var, change)) = state.pop_change() {
                self.clauses.on_change(var, state)?;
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
        self.cx.queue.wake_all(&self.network);
    }

    /// Whether one propagator, run alone, accepts the current domains. The level must be left afterwards.
    pub fn accepts(&mut self, propagator: Source) -> bool {
        let was_entailed = self.cx.queue.is_marked_entailed(propagator);
        self.cx.queue.run_alone(propagator, &self.network);
        self.cx.state.source = propagator;
        was_entailed || self.propagators[propagator.0 as usize].propagate(&mut self.cx).is_ok()
    }
}
