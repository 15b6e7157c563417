//! Discrepancy searches: LDS (Harvey and Ginsberg), ILDS (Korf), DDS (Walsh), and YIELDS and NG-YIELDS (Karoui, Huguet,
//! Lopez and Naanaa).
//!
//! The tree is that of MAC, and each refuted decision is a discrepancy. Passes over it widen a limit one step at a time.
//! ILDS and DDS skip what earlier passes saw, but weights, bounds and resting propagators may have changed the tree
//! since. So the only proof is one pass that skips nothing and never meets its limit.

mod pass;
mod rules;
#[cfg(test)]
mod tests;

use pass::{Ending, Pass};
use rules::Rules;

use super::config::Configuration;
use super::context::SearchContext;
use super::tree_search::{Request, SearchResult, TreeSearch};
use crate::propagate::Halt;
use crate::state::{Fact, Mode};

pub struct Discrepancy {
    first_rules: Rules,
    /// The pass that is under way, and the assumptions that it is for.
    pass: Pass,
    assumptions: Vec<Fact>,
    /// Clauses of one or two facts that NG-YIELDS has proved, and that the root has yet to get.
    proved: Vec<[Fact; 2]>,
}

impl Discrepancy {
    pub fn new(config: &Configuration) -> Self {
        let first_rules = Rules::first(config);
        Self { first_rules, pass: Pass::new(first_rules), assumptions: Vec::new(), proved: Vec::new() }
    }

    fn record_proved<M: Mode>(&mut self, context: &mut SearchContext<M>) -> Result<(), Halt> {
        let (clauses, state) = context.engine.clauses_mut();
        for facts in self.proved.drain(..) {
            let facts = &facts[usize::from(facts[0] == Fact::FALSE)..];
            context.statistics.nogoods += 1;
            context.outbox.push(facts, facts.len());
            clauses.add_learned(facts, facts.len(), state)?;
        }
        context.engine.propagate()
    }

    /// Goes on with the pass until it ends or the conflicts reach `last_conflict`, and sets up the next one.
    fn advance<M: Mode>(
        &mut self,
        context: &mut SearchContext<M>,
        assumptions: &[Fact],
        last_conflict: u64,
    ) -> Result<SearchResult, Halt> {
        let statistics = &mut context.statistics;
        statistics.discrepancy_limit = statistics.discrepancy_limit.max(self.pass.rules().limit.into());
        let (result, rules) = match self.pass.explore(context, assumptions, last_conflict, &mut self.proved)? {
            Ending::Paused => return Ok(SearchResult::Paused),
            Ending::Solution { discrepancies } => {
                context.statistics.discrepancies = context.statistics.discrepancies.max(discrepancies.into());
                (SearchResult::Solution, self.first_rules)
            }
            Ending::Exhausted(omissions) if omissions.count() == 0 => (SearchResult::Refuted, self.first_rules),
            Ending::Exhausted(omissions) => match self.pass.rules().next(omissions) {
                Some(rules) => (SearchResult::Paused, rules),
                None => (SearchResult::GaveUp, self.first_rules),
            },
        };
        context.statistics.restarts += u64::from(result == SearchResult::Paused);
        self.pass.restart(rules);
        Ok(result)
    }

    /// Passes of its own, from the narrowest, for as long as the budget lasts.
    fn run_within_budget<M: Mode>(
        &mut self,
        context: &mut SearchContext<M>,
        assumptions: &[Fact],
        last_conflict: u64,
    ) -> Result<SearchResult, Halt> {
        let own_pass = std::mem::replace(&mut self.pass, Pass::new(self.first_rules));
        let result = loop {
            context.engine.backtrack(0);
            match self.advance(context, assumptions, last_conflict)? {
                SearchResult::Paused if context.statistics.conflicts < last_conflict => {}
                result => break result,
            }
        };
        self.pass = own_pass;
        Ok(result)
    }
}

impl<M: Mode> TreeSearch<M> for Discrepancy {
    fn run(
        &mut self,
        context: &mut SearchContext<M>,
        Request { assumptions, budget }: Request<'_>,
    ) -> Result<SearchResult, Halt> {
        self.record_proved(context)?;
        context.brancher.begin_run(false);
        let last_conflict =
            context.statistics.conflicts.saturating_add(budget.unwrap_or(context.problem.tuning().pause_conflicts));
        if budget.is_some() {
            return self.run_within_budget(context, assumptions, last_conflict);
        }
        if self.assumptions != assumptions {
            assumptions.clone_into(&mut self.assumptions);
            self.pass.restart(self.first_rules);
        }
        self.advance(context, assumptions, last_conflict)
    }
}
