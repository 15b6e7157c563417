//! What a running propagator sees: the state, and its own standing in the queue.

use std::ops::{Deref, DerefMut};

use super::queue::PropagationQueue;
use crate::state::{Domains, Fact, Mode, Payload, PropagationResult, State};

pub struct Context<M> {
    pub(super) state: State<M>,
    pub(super) queue: PropagationQueue,
    pub(super) facts: Vec<Fact>,
}

impl<M> Deref for Context<M> {
    type Target = State<M>;

    #[inline(always)]
    fn deref(&self) -> &State<M> {
        &self.state
    }
}

impl<M> DerefMut for Context<M> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut State<M> {
        &mut self.state
    }
}

impl<M: Mode> Context<M> {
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
        cite(&self.state, &mut self.facts);
        self.state.stash(&self.facts)
    }
}
