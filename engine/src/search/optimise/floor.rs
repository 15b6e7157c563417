//! Raising the proved bound by refuting the lowest costs, for an objective that cores cannot take apart.

use crate::compile::Objective;
use crate::propagate::Halt;
use crate::search::{Request, SearchContext, SearchResult, TreeSearch};
use crate::state::Mode;

pub struct Floor {
    /// The number of costs to refute at once. It doubles while that works.
    stride: u64,
    budget: u64,
}

impl Floor {
    pub fn new() -> Self {
        Self { stride: 1, budget: 100 }
    }

    /// One attempt. It ends at the root if it has raised the bound.
    pub fn step<M: Mode>(
        &mut self,
        objective: &Objective,
        context: &mut SearchContext<M>,
        explorer: &mut dyn TreeSearch<M>,
    ) -> Result<SearchResult, Halt> {
        let bounds = context.engine.bounds(objective.var);
        self.stride = self.stride.min(bounds.span() / 2).max(1);
        let aim = objective.var.at_most(bounds.min + (self.stride - 1) as i64);
        match explorer.run(context, Request { assumptions: &[aim], budget: Some(self.budget) })? {
            SearchResult::Solution => return Ok(SearchResult::Solution),
            SearchResult::Refuted => {
                context.narrow_root(!aim)?;
                self.stride *= 2;
            }
            SearchResult::Paused | SearchResult::GaveUp => {
                (self.stride, self.budget) = (self.stride / 4, self.budget + self.budget / 4)
            }
        }
        Ok(SearchResult::Paused)
    }
}
