//! Solving one model after another within the limits of a single run.

use std::ops::ControlFlow;
use std::sync::Arc;

use impasse_formats::model::Model;

use crate::load::{Keep, load};
use crate::portfolio::{self, Goal, Observer};
use crate::propagate::Watchdog;
use crate::search::{Configuration, ConflictBudget, SearchContext};
use crate::state::Logged;
use crate::tuning::Tuning;
use crate::{Error, ErrorKind, Options, Outcome, Status};

/// A search of fewer conflicts than this is over before more threads could help.
const WORTH_THREADS: u64 = 200_000;

/// The memory of a search outside the portfolio, unless an option sets it.
const DEFAULT_MEMORY: usize = 1 << 30;

pub enum Answer {
    /// With the open constraints that were enough, if the search can tell.
    Refuted(Option<Vec<u32>>),
    /// A value for each variable of the model.
    Satisfied(Vec<i64>),
    Undecided,
    /// No budget would help: a constraint that was left out kept the values within the solver's range.
    Unsupported,
}

pub struct Oracle {
    options: Options,
    pub watchdog: Watchdog,
    conflicts_left: u64,
}

impl Oracle {
    pub fn new(options: &Options, watchdog: Watchdog) -> Self {
        Self { options: options.clone(), watchdog, conflicts_left: options.conflict_limit.unwrap_or(u64::MAX) }
    }

    pub fn is_spent(&self) -> bool {
        self.conflicts_left == 0 || self.watchdog.has_expired()
    }

    /// As many of `conflicts` as the user's limit leaves.
    pub fn grant(&self, conflicts: u64) -> u64 {
        conflicts.min(self.conflicts_left)
    }

    pub fn charge(&mut self, conflicts: u64) {
        self.conflicts_left = self.conflicts_left.saturating_sub(conflicts);
    }

    pub fn tuning(&self) -> &Tuning {
        &self.options.tuning
    }

    pub fn memory(&self) -> usize {
        self.options.memory_limit.unwrap_or(DEFAULT_MEMORY)
    }

    /// A search context on `model`, unless that is refuted at the root, beyond what can be loaded, or too late.
    pub fn context(&self, model: &Model, config: &Configuration) -> Option<SearchContext<Logged>> {
        let problem = load(model, &self.options, Keep::CountedVariables, &self.watchdog).ok()??;
        SearchContext::new(&Arc::new(problem), config, self.watchdog.clone(), ConflictBudget::default()).ok()
    }

    pub fn solve(&mut self, model: &Model, options: Options) -> Result<Outcome, Error> {
        let problem = load(model, &options, Keep::Solutions, &self.watchdog)?;
        let observer = Observer { on_solution: &mut |_| ControlFlow::Continue(()), on_progress: None };
        let outcome = portfolio::run(model, problem, Goal::Best, &options, self.watchdog.clone(), observer)?;
        self.charge(outcome.statistics.conflicts);
        Ok(outcome)
    }

    /// Decides a part of the question within `budget` conflicts. The search that the model asks for suits the whole,
    /// and a bound on discrepancies would leave parts undecided for good.
    pub fn decide(&mut self, part: &Model, budget: u64) -> Result<Answer, Error> {
        let threads = if budget < WORTH_THREADS { Some(1) } else { self.options.threads };
        let options = self.options.clone().threads(threads).free_search(true).max_discrepancies(None);
        let outcome = match self.solve(part, options.conflict_limit(self.grant(budget))) {
            Err(error) if error.kind() == ErrorKind::Unsupported => return Ok(Answer::Unsupported),
            outcome => outcome?,
        };
        Ok(match outcome.solution {
            Some(solution) => Answer::Satisfied(solution.values),
            None if outcome.status == Status::Unsatisfiable => Answer::Refuted(None),
            None => Answer::Undecided,
        })
    }
}
