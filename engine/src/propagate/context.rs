//! What a running propagator may do: read the domains, update them, and speak of its own place in the queue.
//!
//! It cannot open a level, read the log or sign a change with another's name. [`State`] documents each update.

use std::ops::Deref;

use super::queue::PropagationQueue;
use crate::state::kernels::Isa;
use crate::state::{Cell, Domains, Fact, Mode, Payload, PropagationResult, SparseSet, State, Var};

/// It reads as the [`Domains`].
pub struct Context<M> {
    pub(super) state: State<M>,
    pub(super) queue: PropagationQueue,
    pub(super) facts: Vec<Fact>,
}

impl<M: Mode> Deref for Context<M> {
    type Target = Domains;

    #[inline(always)]
    fn deref(&self) -> &Domains {
        self.state.domains()
    }
}

/// Domain updates.
impl<M: Mode> Context<M> {
    #[inline(always)]
    pub fn raise(&mut self, var: Var, min: i64, payload: Payload) -> PropagationResult {
        self.state.raise(var, min, payload)
    }

    #[inline(always)]
    pub fn lower(&mut self, var: Var, max: i64, payload: Payload) -> PropagationResult {
        self.state.lower(var, max, payload)
    }

    #[inline(always)]
    pub fn fix(&mut self, var: Var, value: i64, payload: Payload) -> PropagationResult {
        self.state.fix(var, value, payload)
    }

    #[inline(always)]
    pub fn remove(&mut self, var: Var, value: i64, payload: Payload) -> PropagationResult {
        self.state.remove(var, value, payload)
    }

    #[inline(always)]
    pub fn enforce(&mut self, fact: Fact, payload: Payload) -> PropagationResult {
        self.state.enforce(fact, payload)
    }

    #[inline(always)]
    pub fn keep_word(&mut self, var: Var, mask: u64, payload: Payload) -> PropagationResult {
        self.state.keep_word(var, mask, payload)
    }

    #[inline(always)]
    pub fn shrink_word(&mut self, var: Var, mask: u64, payload: Payload) -> PropagationResult {
        self.state.shrink_word(var, mask, payload)
    }

    #[inline(always)]
    pub fn keep_words(&mut self, var: Var, mask: &[u64], payload: Payload) -> PropagationResult {
        self.state.keep_words(var, mask, payload)
    }

    #[inline(always)]
    pub fn remove_window(&mut self, var: Var, first: i64, mask: u64, payload: Payload) -> PropagationResult {
        self.state.remove_window(var, first, mask, payload)
    }

    #[inline(always)]
    pub fn retain(&mut self, var: Var, payload: Payload, keep: impl FnMut(&Domains, i64) -> bool) -> PropagationResult {
        self.state.retain(var, payload, keep)
    }

    #[inline(always)]
    pub fn fail<T>(&mut self, payload: Payload) -> PropagationResult<T> {
        self.state.fail(payload)
    }
}

/// The propagator's own state.
impl<M: Mode> Context<M> {
    /// Changes a reversible cell.
    #[inline(always)]
    pub fn set(&mut self, cell: Cell, value: i64) {
        self.state.set(cell, value);
    }

    /// Removes from a reversible set the members that `keep` rejects.
    #[inline(always)]
    pub fn retain_members<T: Copy>(&mut self, set: &mut SparseSet<T>, keep: impl FnMut(&Domains, T) -> bool) {
        set.retain(&mut self.state, keep);
    }

    /// Counts work beyond a pass over the scope.
    #[inline(always)]
    pub fn add_ticks(&mut self, ticks: u64) {
        self.state.ticks += ticks;
    }

    /// The count of ticks, for a loop that adds to it as it goes.
    #[inline(always)]
    pub fn ticks_mut(&mut self) -> &mut u64 {
        &mut self.state.ticks
    }

    /// The instruction set for kernels.
    #[inline(always)]
    pub fn isa(&self) -> Isa {
        self.state.isa
    }

    /// Whether this run has changed a domain so far.
    #[inline(always)]
    pub fn has_changes(&self) -> bool {
        self.state.has_changes()
    }

    /// The next tracked subscription that has fired, numbered in the order of `Subscriptions::track`.
    ///
    /// The first run gets all of them. A run that succeeds must take them all, unless it marks itself entailed. An idempotent
    /// propagator does not hear of changes that it alone made.
    #[inline(always)]
    pub fn next_fired(&mut self) -> Option<usize> {
        self.queue.next_fired(self.state.source)
    }

    /// Says that the constraint is entailed: it does not run again until search backtracks past this level.
    #[inline]
    pub fn mark_entailed(&mut self) -> PropagationResult {
        self.queue.mark_entailed(self.state.source);
        Ok(())
    }

    /// Gives a reason now, where it would be hard to find again later, and returns the payload that stands for it.
    ///
    /// `cite` pushes facts that hold. It is not even compiled without the log, so it must have no other effect.
    #[inline(always)]
    pub fn because(&mut self, cite: impl FnOnce(&Domains, &mut Vec<Fact>)) -> Payload {
        if !M::LOGGED || self.level() == 0 {
            return 0;
        }
        self.facts.clear();
        cite(self.state.domains(), &mut self.facts);
        self.state.stash(&self.facts)
    }
}
