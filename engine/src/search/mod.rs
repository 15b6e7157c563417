//! The searches, and what they share: a workbench, a brancher and restart policies.
//!
//! A search answers one question, a run at a time: is there a solution under these assumptions? Optimisation,
//! neighbourhoods and enumeration are written once, on top of that.

mod advice;
mod brancher;
mod candidates;
mod cdcl;
mod config;
mod context;
mod discrepancy;
mod enumeration;
mod greedy;
mod learner;
#[cfg(test)]
mod learning_tests;
mod mac;
#[cfg(test)]
mod model_checked;
mod optimise;
mod outbox;
mod pace;
mod relaxation;
mod restarts;
mod rota;
mod setup;
mod stages;
mod tally;
#[cfg(test)]
mod tests;

pub use cdcl::Cdcl;
pub use config::Configuration;
pub use context::SearchContext;
pub use enumeration::{Enumerator, Opinion, Visit};
pub use learner::Moves;
pub use mac::Mac;
pub use optimise::{Optimiser, Wanderer};
pub use pace::Pace;
pub use relaxation::probe_count;
pub use restarts::Cutoffs;
pub use rota::Rota;
pub use setup::Setup;
pub use tally::Tally;

use std::sync::atomic;

use crate::propagate::Halt;
use crate::state::Fact;

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SearchResult {
    /// Every branching variable is fixed, at a fixpoint.
    Solution,
    /// There is no solution under the assumptions.
    Refuted,
    /// Nothing is decided yet; another run goes on.
    Paused,
    /// The search has reached a bound of its own, and further runs would decide nothing.
    GaveUp,
}

/// What a run is for.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    pub assumptions: &'a [Fact],
    /// For a side trip, the conflicts after which to pause. It leaves the search's own schedule where it was.
    pub budget: Option<u64>,
}

pub trait TreeSearch<M> {
    /// Sets up for optimising, on a root that knows of no solution yet.
    fn begin(&mut self, _: &mut SearchContext<M>) -> Result<(), Halt> {
        Ok(())
    }

    /// Searches from the fixpoint of the root, and may end at any level.
    ///
    /// Between runs the caller backtracks to the root, and may narrow it and add clauses there. Repeated without a
    /// budget, runs come to a verdict. `Halt::Conflict` says that there is no solution at all.
    fn run(&mut self, context: &mut SearchContext<M>, request: Request<'_>) -> Result<SearchResult, Halt>;

    /// After `SearchResult::Refuted`, assumptions that are enough to refute; `None` from a search that cannot tell.
    fn core(&self) -> Option<&[Fact]> {
        None
    }

    /// How much of the gap to `best_cost` its linear relaxation closes, from 0 to 1; `None` until that is known.
    fn relaxation_strength(&self, _best_cost: Option<i64>) -> Option<f64> {
        Some(0.0)
    }
}
