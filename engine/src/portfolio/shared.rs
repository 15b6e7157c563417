//! What all the threads of a run share, and the one place where a solution or a bound is announced.
//!
//! The bounds change only under the lock of the record, so the caller hears of them in order, and a thread that has
//! read a best cost finds a solution at least that good in the record.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use impasse_formats::model::Model;

use super::bounds::SharedBounds;
use super::checking::decode_and_check;
use super::exchange::Exchange;
use super::gap::Gap;
use super::goal::{Goal, Observer};
use super::record::Record;
use super::roles::Role;
use super::team::Team;
use crate::improve::scheduling::Reading;
use crate::improve::{SolutionPool, SumModel};
use crate::load::Problem;
use crate::outcome::WorkerName;
use crate::propagate::{Halt, Instantiate, Watchdog};
use crate::search::{Configuration, ConflictBudget, Message, SearchContext, Searcher, least_values, new_searcher};
use crate::state::Domains;
use crate::{Error, Options, Outcome, Statistics, Stopper};

/// Which messages a searcher takes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Interest {
    None,
    /// It learns no clauses, and could never forget them wisely.
    Short,
    All,
}

pub struct Shared<'a> {
    pub problem: Arc<Problem>,
    pub bounds: SharedBounds,
    pub schedules: OnceLock<Option<Reading>>,
    pub model: &'a Model,
    pub pool: SolutionPool,
    /// The first worker that needs it makes it.
    pub sums: OnceLock<Option<SumModel>>,
    goal: Goal,
    gap: Gap,
    record: Mutex<Record<'a>>,
    relaxed_values: Mutex<Option<Arc<[f64]>>>,
    exchange: Exchange<Message>,
    interests: Vec<Interest>,
    pub budget: ConflictBudget,
    over: Stopper,
    pub watchdog: Watchdog,
}

impl<'a> Shared<'a> {
    pub fn new(
        model: &'a Model,
        problem: Arc<Problem>,
        goal: Goal,
        teams: &[Team],
        options: &Options,
        mut watchdog: Watchdog,
        observer: Observer<'a>,
    ) -> Self {
        let over = Stopper::new();
        watchdog.stoppers.push(over.clone());
        let searchers = || teams.iter().flat_map(|team| &team.searchers);
        let interests = searchers().map(|searcher| match searcher.config.learns_clauses() {
            _ if matches!(searcher.role, Role::Unbounded | Role::Apart) || options.exchange == Some(false) => {
                Interest::None
            }
            false => Interest::Short,
            true => Interest::All,
        });
        let least_cost = problem.objective.as_ref().map(|objective| problem.network.layout.bounds(objective.var).min);
        Self {
            bounds: SharedBounds::new(least_cost.unwrap_or(i64::MIN)),
            model,
            pool: SolutionPool::new(problem.tuning().pool_size),
            sums: OnceLock::new(),
            schedules: OnceLock::new(),
            goal,
            gap: Gap::of(options),
            record: Mutex::new(Record::new(searchers().map(|searcher| searcher.name()), observer)),
            relaxed_values: Mutex::default(),
            exchange: Exchange::new(searchers().count(), problem.tuning().inbox_capacity),
            interests: interests.collect(),
            budget: ConflictBudget::new(options.conflict_limit),
            over,
            watchdog,
            problem,
        }
    }

    fn record(&self) -> MutexGuard<'_, Record<'a>> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn new_context<M: Instantiate>(&self, config: &Configuration) -> Result<SearchContext<M>, Halt> {
        SearchContext::new(&self.problem, config, self.watchdog.clone(), self.budget.clone())
    }

    pub fn new_searcher(&self, config: &Configuration) -> Result<Box<dyn Searcher>, Halt> {
        self.new_searcher_on(&self.problem, config)
    }

    /// A searcher on another problem, within the limits of this run.
    pub fn new_searcher_on(&self, problem: &Arc<Problem>, config: &Configuration) -> Result<Box<dyn Searcher>, Halt> {
        new_searcher(problem, config, self.watchdog.clone(), self.budget.clone())
    }

    /// Sends what the searcher `number` has found, and gives it what the others have. It is at its root.
    pub fn trade(&self, number: usize, searcher: &mut dyn Searcher) -> Result<(), Halt> {
        if let Some(values) = searcher.take_relaxed_values() {
            *self.relaxed_values.lock().unwrap_or_else(PoisonError::into_inner) = Some(values);
        }
        searcher.export(&mut |message| {
            let is_for = |other: usize| match self.interests[other] {
                Interest::None => false,
                Interest::Short => message.is_for_all(),
                Interest::All => true,
            };
            self.exchange.broadcast(number, message, is_for)
        });
        let mut messages = self.exchange.receive(number);
        searcher.import(&mut || messages.next())
    }

    /// The value of each variable at the latest optimum of a relaxation at its root. It is NaN where that says nothing.
    pub fn relaxed_values(&self) -> Option<Arc<[f64]>> {
        self.relaxed_values.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// The best solution on the engine's variables, after its cost.
    pub fn incumbent(&self) -> Option<(i64, Arc<[i64]>)> {
        self.record().incumbent.clone()
    }

    /// Notes that every solution better than the best costs at least `cost`, and says whether that is news.
    pub fn raise_least_cost(&self, cost: i64, worker: WorkerName) -> bool {
        cost > self.bounds.least_cost() && self.raise_in(&mut self.record(), cost, worker)
    }

    fn raise_in(&self, record: &mut Record<'_>, cost: i64, worker: WorkerName) -> bool {
        let is_news = self.bounds.raise(cost);
        if is_news {
            record.prover = Some(worker);
            record.show_progress(self.bound());
            self.stop_within_gap(record);
        }
        is_news
    }

    fn stop_within_gap(&self, record: &mut Record<'_>) {
        if record.objective().zip(self.bound()).is_some_and(|(best, bound)| self.gap.admits(best, bound, self.model)) {
            record.is_within_gap = true;
            self.over.stop();
        }
    }

    /// The value that the user's objective is proved not to beat.
    fn bound(&self) -> Option<i64> {
        let least = self.bounds.least_cost().min(self.bounds.best_cost().unwrap_or(i64::MAX));
        self.problem.objective.as_ref().map(|objective| objective.for_user(least))
    }

    /// Checks the solution at which `domains` stand, announces it unless a better one is known, and says whether it
    /// did. `values` is scratch.
    pub fn submit(&self, domains: &Domains, worker: WorkerName, values: &mut Vec<i64>) -> Result<bool, Halt> {
        let goal = self.problem.objective.as_ref();
        let incumbent =
            goal.map(|goal| (goal, least_values(&self.problem, domains))).map(|(goal, all)| (goal.cost(&all), all));
        let cost = incumbent.as_ref().map(|incumbent| incumbent.0);
        let objective = goal.zip(cost).map(|(goal, cost)| goal.for_user(cost));
        let checked = decode_and_check(self.model, &self.problem, domains, objective, values);
        let record = &mut *self.record();
        record.fault = record.fault.take().or(checked.err());
        let is_wanted = record.is_open()
            && cost.map_or(self.goal == Goal::All || record.count() == 0, |cost| self.bounds.improve(cost));
        if is_wanted {
            debug_assert!(cost.is_none_or(|cost| cost >= self.bounds.least_cost()), "a solution beats the bound");
            incumbent.iter().for_each(|(cost, values)| self.pool.add(*cost, values));
            record.incumbent = incumbent;
            record.add_solution(values, objective, worker);
            if self.goal == Goal::Best {
                record.show_progress(self.bound());
            }
            record.announce();
            self.stop_within_gap(record);
        }
        if !record.is_open() {
            self.over.stop();
            return Err(Halt::Stopped);
        }
        Ok(is_wanted)
    }

    pub fn update(&self, number: usize, statistics: Statistics) {
        let record = &mut *self.record();
        record.searches[number].1 = statistics;
        record.show_progress(self.bound());
    }

    pub fn is_over(&self) -> bool {
        self.watchdog.has_expired()
    }

    /// Ends the run for all. `Halt::Conflict` is a proof by `worker`, on the searcher `number`, that nothing is left.
    pub fn end(&self, number: usize, worker: WorkerName, halt: Halt) {
        self.over.stop();
        let record = &mut *self.record();
        if halt == Halt::Conflict && record.winner.is_none() {
            record.winner = Some(number);
            if let Some(cost) = self.bounds.best_cost() {
                self.raise_in(record, cost, worker);
            }
        }
    }

    /// Ends the run for all if this thread unwinds, since the others might wait for it for ever.
    pub fn guard(&self) -> impl Drop {
        struct Guard<'s>(&'s Stopper);
        impl Drop for Guard<'_> {
            fn drop(&mut self) {
                if std::thread::panicking() {
                    self.0.stop();
                }
            }
        }
        Guard(&self.over)
    }

    pub fn into_outcome(self) -> Result<Outcome, Error> {
        let bound = self.bound();
        self.record.into_inner().unwrap_or_else(PoisonError::into_inner).into_outcome(self.goal, bound)
    }
}
