//! The one question that every tree search answers.

use std::sync::Arc;

use super::context::SearchContext;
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
    /// The conflicts after which to pause. A run with a budget leaves the search's own restarts where they were.
    pub budget: Option<u64>,
}

impl<'a> Request<'a> {
    /// The next run on the whole problem.
    pub const WHOLE: Self = Self { assumptions: &[], budget: None };

    pub fn within(budget: u64, assumptions: &'a [Fact]) -> Self {
        Self { assumptions, budget: Some(budget) }
    }
}

pub trait TreeSearch<M> {
    /// Sets up for optimising, on a root that knows of no solution yet.
    fn begin(&mut self, _: &mut SearchContext<M>) -> Result<(), Halt> {
        Ok(())
    }

    /// Searches from the fixpoint of the root, and may end at any level.
    ///
    /// Between runs the caller backtracks to the root, and may narrow it and add clauses there. Repeated without a
    /// budget, runs come to an answer. `Halt::Conflict` says that there is no solution at all.
    fn run(&mut self, context: &mut SearchContext<M>, request: Request<'_>) -> Result<SearchResult, Halt>;

    /// After `SearchResult::Refuted`, assumptions that are enough to refute; `None` from a search that cannot tell.
    fn core(&self) -> Option<&[Fact]> {
        None
    }

    /// How much of the gap to `best_cost` its linear relaxation closes, from 0 to 1; `None` until that is known.
    fn relaxation_strength(&self, _best_cost: Option<i64>) -> Option<f64> {
        Some(0.0)
    }

    /// The value of each variable at the last optimum of its relaxation at the root, if that is news.
    fn take_relaxed_values(&mut self) -> Option<Arc<[f64]>> {
        None
    }
}
