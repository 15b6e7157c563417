//! An engine under the stores that listen to it, driven by hand.

use crate::learn::Stores;
use crate::propagate::Engine;
use crate::state::{Fact, Mode, Var};

pub struct Listening<M> {
    pub engine: Engine<M>,
    pub stores: Stores,
}

impl<M: Mode> Listening<M> {
    /// Opens a level on which `fact` holds, and says whether propagation accepts it.
    pub fn decide(&mut self, fact: Fact) -> bool {
        self.engine.push_level();
        self.stores.resume(self.engine.state_mut()).and_then(|()| self.engine.decide(fact)).is_ok()
            && self.engine.propagate_with(&mut self.stores).is_ok()
    }

    pub fn backtrack(&mut self, level: usize) {
        self.engine.backtrack(level);
        self.stores.backtrack(level);
    }

    pub fn values(&self, var: Var) -> Vec<i64> {
        self.engine.values(var).collect()
    }
}
