//! A store of learned constraints that lives outside the engine and takes part in its fixpoint.

use crate::state::{PropagationResult, State, Var};

/// Its changes have the source `Source::LISTENER`. The unit type is the listener that does nothing.
pub trait Listener<M> {
    /// Hears that `var` has changed.
    fn on_change(&mut self, var: Var, state: &mut State<M>) -> PropagationResult;
}

impl<M> Listener<M> for () {
    #[inline(always)]
    fn on_change(&mut self, _: Var, _: &mut State<M>) -> PropagationResult {
        Ok(())
    }
}
