//! What all the searches of a run have found, and the one place where a solution is checked and announced.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use impasse_formats::model::Model;

use super::Goal;
use super::exchange::Exchange;
use super::lineup::Team;
use crate::compile::Problem;
use crate::propagate::{Halt, Instantiate, Watchdog};
use crate::search::{Configuration, SearchContext, Tally};
use crate::state::{Domains, Var};
use crate::{Error, Options, Outcome, Progress, Solution, Statistics, Status, Stopper};

/// The caller's callbacks.
pub struct Observer<'a> {
    pub on_solution: &'a mut (dyn FnMut(&Solution) -> ControlFlow<()> + Send),
    pub on_progress: Option<&'a (dyn Fn(&Progress) + Send + Sync + 'static)>,
}

struct Record<'a> {
    on_solution: &'a mut (dyn FnMut(&Solution) -> ControlFlow<()> + Send),
    solution: Option<Solution>,
    /// The best solution, on the engine's variables.
    guide: Option<Arc<[i64]>>,
    count: u64,
    /// The caller wants no more solutions.
    is_sated: bool,
    winner: Option<usize>,
    fault: Option<Error>,
    searches: Vec<(String, Statistics)>,
}

pub struct Board<'a> {
    model: &'a Model,
    goal: Goal,
    pub problem: Arc<Problem>,
    pub tally: Arc<Tally>,
    pub exchange: Exchange,
    record: Mutex<Record<'a>>,
    on_progress: Option<&'a (dyn Fn(&Progress) + Send + Sync + 'static)>,
    over: Stopper,
    watchdog: Watchdog,
}

/// The outcome of a run that never began.
pub fn undecided() -> Outcome {
    let (status, statistics) = (Status::Unknown, Statistics::default());
    Outcome {
        status,
        solution: None,
        bound: None,
        count: 0,
        complete: false,
        unbounded: None,
        statistics,
        searches: Vec::new(),
        winner: None,
    }
}

impl<'a> Board<'a> {
    /// The ticks between two reports of a search's progress.
    pub const REPORT_INTERVAL: u64 = 2_000_000;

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
        let searches =
            teams.iter().flatten().map(|member| (member.config.to_string(), Statistics::default())).collect();
        let Observer { on_solution, on_progress } = observer;
        let record = Record {
            on_solution,
            solution: None,
            guide: None,
            count: 0,
            is_sated: false,
            winner: None,
            fault: None,
            searches,
        };
        let least_cost =
            problem.objective.as_ref().map_or(i64::MIN, |objective| problem.network.layout.bounds(objective.var).min);
        let learners = teams.iter().flatten().map(|member| member.config.learns_clauses());
        let is_trading = learners.clone().count() > 1 && options.exchange != Some(false);
        Self {
            model,
            goal,
            problem,
            tally: Arc::new(Tally::new(least_cost, options.conflict_limit)),
            exchange: Exchange::new(learners.filter(|_| is_trading)),
            record: Mutex::new(record),
            on_progress,
            over,
            watchdog,
        }
    }

    fn record(&self) -> MutexGuard<'_, Record<'a>> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn context<M: Instantiate>(&self, config: &Configuration) -> Result<SearchContext<M>, Halt> {
        SearchContext::new(&self.problem, config, self.watchdog.clone(), Arc::clone(&self.tally))
    }

    pub fn is_over(&self) -> bool {
        self.watchdog.has_expired()
    }

    pub fn guide(&self) -> Option<Arc<[i64]>> {
        self.record().guide.clone()
    }

    /// Notes that every solution better than the best costs at least `cost`, and says whether that is news.
    pub fn raise_least_cost(&self, cost: i64) -> bool {
        let is_news = self.tally.raise(cost);
        if is_news {
            self.show_progress();
        }
        is_news
    }

    /// Checks and announces the solution at which `domains` stand, unless a better one is known. `values` is scratch.
    pub fn submit(&self, domains: &Domains, values: &mut Vec<i64>) -> Result<(), Halt> {
        self.problem.decode(|var| domains.min(var), values);
        let mut guide = None;
        let mut objective = None;
        if let Some(goal) = &self.problem.objective {
            let all: Arc<[i64]> = (0..domains.var_count() as u32).map(|var| domains.min(Var(var))).collect();
            objective = Some((goal.cost(&all), goal.for_user(goal.cost(&all))));
            guide = Some(all);
        }
        let violation = self.model.violations(values).next();
        let is_right = violation.is_none() && objective.is_none_or(|(_, value)| self.model.cost(values) == Some(value));
        let is_wanted =
            |count| objective.map_or(self.goal == Goal::All || count == 0, |(cost, _)| self.tally.improve(cost));
        let record = &mut *self.record();
        if !is_right {
            let cause =
                violation.map_or_else(|| "its cost is another".to_owned(), |violation| format!("{violation:?}"));
            record.fault =
                Some(Error::internal(format_args!("the checker rejects a solution that search found: {cause}")));
        } else if !record.is_sated && is_wanted(record.count) {
            let solution = record.solution.get_or_insert(Solution { values: Vec::new(), objective: None });
            std::mem::swap(&mut solution.values, values);
            solution.objective = objective.map(|(_, value)| value);
            (record.guide, record.count) = (guide, record.count + 1);
            record.is_sated = (record.on_solution)(solution).is_break();
        }
        if record.is_sated || record.fault.is_some() {
            self.over.stop();
            return Err(Halt::Stopped);
        }
        Ok(())
    }

    /// Ends the run for all. `Halt::Conflict` is a proof by the search `number` that nothing is left to find.
    pub fn end(&self, number: usize, halt: Halt) {
        if halt == Halt::Conflict {
            self.record().winner.get_or_insert(number);
        }
        self.over.stop();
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

    pub fn update(&self, number: usize, statistics: Statistics) {
        self.record().searches[number].1 = statistics;
        self.show_progress();
    }

    fn show_progress(&self) {
        if let Some(callback) = self.on_progress {
            let progress = self.progress(&self.record());
            callback(&progress);
        }
    }

    fn progress(&self, record: &Record<'_>) -> Progress {
        let mut statistics = Statistics::default();
        record.searches.iter().for_each(|search| statistics.absorb(&search.1));
        let least = self.tally.least_cost().min(self.tally.best_cost().unwrap_or(i64::MAX));
        Progress {
            count: record.count,
            objective: record.solution.as_ref().and_then(Solution::objective),
            bound: self.problem.objective.as_ref().map(|objective| objective.for_user(least)),
            statistics,
        }
    }

    pub fn into_outcome(self) -> Result<Outcome, Error> {
        let Progress { count, objective, bound, statistics } = self.progress(&self.record());
        let Record { solution, winner, fault, searches, is_sated, .. } =
            self.record.into_inner().unwrap_or_else(PoisonError::into_inner);
        let is_proved = winner.is_some() && !(is_sated && self.goal == Goal::All);
        let (status, bound) = match (&solution, is_proved) {
            (None, true) => (Status::Unsatisfiable, None),
            (None, false) => (Status::Unknown, bound),
            (Some(_), _) if objective.is_some() && (is_proved || bound == objective) => (Status::Optimum, objective),
            (Some(_), _) => (Status::Satisfiable, bound),
        };
        let complete = is_proved || status == Status::Optimum;
        fault.map_or(
            Ok(Outcome { status, solution, bound, count, complete, unbounded: None, statistics, searches, winner }),
            Err,
        )
    }
}
