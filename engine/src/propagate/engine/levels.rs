//! The parts of an engine, and its levels.

use std::ops::Deref;
use std::sync::Arc;

use crate::propagate::binary::Reviser;
use crate::propagate::clauses::ClauseStore;
use crate::propagate::propagator::Running;
use crate::propagate::reason::Push;
use crate::propagate::{Context, Network, Watchdog};
use crate::state::{Conflict, Domains, Fact, Failure, Log, Mode, Payload, PropagationResult, Source, State};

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

/// It reads as its [`Domains`].
pub struct Engine<M> {
    pub(super) network: Arc<Network>,
    pub(super) cx: Context<M>,
    pub(super) propagators: Vec<Box<dyn Running<M>>>,
    pub(super) reviser: Reviser,
    pub(super) clauses: ClauseStore,
    /// The payload of each shortcut on the branch, with each propagator behind it.
    pub(super) shortcuts: Vec<(Payload, Source)>,
    pub(super) pushes: Vec<Push>,
    pub(super) watchdog: Watchdog,
    pub(super) next_poll: u64,
    /// The ticks at which a debug build next checks the invariants.
    pub(super) next_check: u64,
    /// The runs of propagators after which a fixpoint is suspected of creeping.
    pub(super) patience: usize,
}

impl<M: Mode> Deref for Engine<M> {
    type Target = Domains;

    #[inline(always)]
    fn deref(&self) -> &Domains {
        self.cx.state.domains()
    }
}

impl<M: Mode> Engine<M> {
    pub fn network(&self) -> &Arc<Network> {
        &self.network
    }

    /// Stops long work that does not propagate, once the watchdog has expired.
    pub fn heed_watchdog(&self) -> Result<(), Halt> {
        if self.watchdog.has_expired() { Err(Halt::Stopped) } else { Ok(()) }
    }

    /// The work done so far.
    #[inline(always)]
    pub fn ticks(&self) -> u64 {
        self.cx.state.ticks
    }

    #[inline(always)]
    pub fn log(&self) -> &Log {
        self.cx.state.log()
    }

    /// The last dead end.
    #[inline(always)]
    pub fn failure(&self) -> Failure {
        self.cx.state.failure()
    }

    /// Whether some change has not been propagated.
    #[inline(always)]
    pub fn has_changes(&self) -> bool {
        self.cx.state.has_changes()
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
}
