//! From the values that a model suggests to a first solution.
//!
//! The values are assumed as far as propagation accepts them, and search fills in the rest. If it cannot, the values in
//! the core are dropped, or without a core the later half, and it tries again.

use super::assumptions::assume_most;
use crate::load::Problem;
use crate::propagate::Halt;
use crate::search::{Branching, Request, SearchResult, Searcher};
use crate::state::Fact;

pub struct WarmStart {
    suggested: Vec<Fact>,
    attempts_left: u32,
}

impl WarmStart {
    pub fn new(problem: &Problem) -> Self {
        let suggested = problem.guidance.warm_start.iter().map(|&(var, value)| var.is(value)).collect();
        Self { suggested, attempts_left: problem.tuning().warm_start_attempts }
    }

    pub fn has_work(&self) -> bool {
        self.attempts_left > 0 && !self.suggested.is_empty()
    }

    /// One attempt, from the root.
    pub fn step(&mut self, searcher: &mut dyn Searcher) -> Result<bool, Halt> {
        self.attempts_left -= 1;
        let facts = std::mem::take(&mut self.suggested);
        assume_most(facts.iter().copied(), usize::MAX, &mut Vec::new(), searcher)?;
        // Values that follow from others stay on the list, in case those others are dropped.
        self.suggested.extend(facts.into_iter().filter(|&fact| searcher.domains().holds(fact)));
        let budget = searcher.problem().tuning().warm_start_budget;
        let result = searcher.solve(Request::within(budget, &self.suggested), Branching::Configured)?;
        match (result, searcher.core()) {
            (SearchResult::Solution, _) => self.suggested.clear(),
            (SearchResult::Refuted, Some(core)) => {
                let mut core = core.to_vec();
                core.sort_unstable();
                self.suggested.retain(|fact| core.binary_search(fact).is_err());
            }
            _ => self.suggested.truncate(self.suggested.len() / 2),
        }
        Ok(result == SearchResult::Solution)
    }
}
