//! Asking for a cost in some part of its range: well below the best, or just above the proved bound.

use crate::load::Objective;
use crate::propagate::Halt;
use crate::search::branching::Branching;
use crate::search::searcher::Searcher;
use crate::search::tree_search::{Request, SearchResult};
use crate::state::Fact;
use crate::tuning::Tuning;

/// After an improvement, asks for one twice as large, so that a wide range is not crossed in small steps.
#[derive(Default)]
pub struct ObjectiveProbing {
    /// How far below the best cost to aim. At 1 that is plain branch and bound, and there is nothing to do.
    stride: u64,
}

impl ObjectiveProbing {
    /// Starts again, because branch and bound has found an improvement.
    pub fn resume(&mut self) {
        self.stride = self.stride.max(2);
    }

    pub fn has_work(&self) -> bool {
        self.stride > 1
    }

    pub fn step(&mut self, objective: &Objective, searcher: &mut dyn Searcher) -> Result<bool, Halt> {
        debug_assert!(self.has_work());
        let (bounds, budget) =
            (searcher.domains().bounds(objective.var), searcher.problem().tuning().objective_probe_budget);
        self.stride = self.stride.min(bounds.span() / 2 + 1);
        let result = probe(objective.var.at_most(bounds.max - (self.stride - 1) as i64), budget, searcher)?;
        self.stride = match result {
            SearchResult::Solution => self.stride.saturating_mul(2),
            SearchResult::Refuted => self.stride / 2,
            SearchResult::Paused | SearchResult::GaveUp => self.stride / 8,
        };
        Ok(result == SearchResult::Solution)
    }
}

/// Raises the proved bound by refuting the lowest costs, for an objective that cores cannot take apart.
pub struct LowerBoundProbing {
    /// The number of costs to refute at once. It doubles while that works.
    stride: u64,
    budget: u64,
}

impl LowerBoundProbing {
    pub fn new(tuning: &Tuning) -> Self {
        Self { stride: 1, budget: tuning.bound_probe_budget }
    }

    pub fn step(&mut self, objective: &Objective, searcher: &mut dyn Searcher) -> Result<bool, Halt> {
        let bounds = searcher.domains().bounds(objective.var);
        self.stride = self.stride.min(bounds.span() / 2).max(1);
        match probe(objective.var.at_most(bounds.min + (self.stride - 1) as i64), self.budget, searcher)? {
            SearchResult::Solution => return Ok(true),
            SearchResult::Refuted => self.stride *= 2,
            SearchResult::Paused | SearchResult::GaveUp => {
                (self.stride, self.budget) = (self.stride / 4, self.budget.saturating_add(self.budget.div_ceil(4)));
            }
        }
        Ok(false)
    }
}

/// Looks for a solution within `bound`. If there is none, the root learns so.
fn probe(bound: Fact, budget: u64, searcher: &mut dyn Searcher) -> Result<SearchResult, Halt> {
    debug_assert_eq!(searcher.domains().level(), 0);
    searcher.statistics_mut().probes += 1;
    let result = searcher.solve(Request::within(budget, &[bound]), Branching::Free)?;
    if result == SearchResult::Refuted {
        searcher.narrow_root(!bound)?;
    }
    Ok(result)
}
