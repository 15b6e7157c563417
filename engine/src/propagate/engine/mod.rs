//! One thread's propagation engine. It may be sent to another thread.
//!
//! Invariant: every level below the current one is at its fixpoint, so backtracking never has to propagate.

mod causes;
mod check;
mod fixpoint;
mod growth;
mod levels;
mod shortcut;
#[cfg(test)]
mod tests;

pub use levels::{Engine, Halt};
