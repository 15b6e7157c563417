//! Running a search on a model.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use impasse_formats::model::Escape;

use super::callbacks::PanicGuard;
use super::{places, unbounded};
use crate::explain::{Finding, explain};
use crate::load::{Keep, load};
use crate::portfolio::{self, Goal, Observer};
use crate::propagate::Watchdog;
use crate::{Error, Explanation, Model, Options, Outcome, Progress, Solution, Stopper};

/// The conflicts that one search for a ray may take.
const RAY_CONFLICTS: u64 = 1000;

type ProgressCallback = dyn Fn(&Progress) + Send + Sync;

/// A model and the way to solve it. Each call searches afresh.
#[derive(Clone)]
pub struct Solver {
    model: Model,
    options: Options,
    stoppers: Vec<Stopper>,
    on_progress: Option<Arc<ProgressCallback>>,
}

impl Solver {
    /// A solver with the default options.
    pub fn new(model: &Model) -> Self {
        Self { model: model.clone(), options: Options::new(), stoppers: Vec::new(), on_progress: None }
    }

    /// Sets the options.
    #[must_use]
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Lets `stopper` end the search from another thread.
    #[must_use]
    pub fn stopper(self, stopper: Stopper) -> Self {
        Self { stoppers: vec![stopper], ..self }
    }

    pub(super) fn also_stopped_by(mut self, stopper: Stopper) -> Self {
        self.stoppers.push(stopper);
        self
    }

    /// Calls `callback` from a searching thread now and then, at each better solution, and whenever the proved bound
    /// moves.
    #[must_use]
    pub fn on_progress(self, callback: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { on_progress: Some(Arc::new(callback)), ..self }
    }

    /// Finds a solution, or with an objective the best one.
    pub fn solve(&self) -> Result<Outcome, Error> {
        self.search(Goal::Best, &mut |_| ControlFlow::Continue(()))
    }

    /// Calls `callback` on every solution, or with an objective on each improving one, until it breaks.
    ///
    /// The calls come one at a time, from any of the searching threads. A panic in one ends the search, and goes on here.
    pub fn for_each(&self, mut callback: impl FnMut(&Solution) -> ControlFlow<()> + Send) -> Result<Outcome, Error> {
        self.search(if self.model.has_objective() { Goal::Best } else { Goal::All }, &mut callback)
    }

    /// Counts the solutions of a model without an objective.
    pub fn count(&self) -> Result<Outcome, Error> {
        if self.model.has_objective() {
            return Err(Error::usage("a problem with an objective has no count of solutions"));
        }
        self.for_each(|_| ControlFlow::Continue(()))
    }

    /// Whether the objective is proved to improve for ever, starting from a `solution` of this model.
    ///
    /// Only FlatZinc has variables without bounds. A search ends at such a solution, and sets [`Outcome::unbounded`].
    pub fn is_unbounded_from(&self, solution: &Solution) -> bool {
        let model = self.model.flat();
        model.escape().is_some_and(|escape| model.is_solution(solution.values()) && self.has_ray(&escape, solution))
    }

    /// Solves the model, and finds a minimal set of constraints that leave no solution, or none better than the
    /// optimum. The limits cover all of it; if one comes first, the set may not be minimal.
    pub fn explain(&self) -> Result<Explanation, Error> {
        self.explain_reporting(|_| {})
    }

    /// [`Solver::explain`], with each smaller set given to `report` on the way.
    pub(crate) fn explain_reporting(&self, mut report: impl FnMut(Explanation)) -> Result<Explanation, Error> {
        self.options.validate()?;
        let report = &mut |finding: &Finding| {
            if unbounded::check_core(finding).is_ok() {
                report(Explanation(finding.clone()));
            }
        };
        let finding = explain(self.model.flat(), &self.options, self.watchdog(), report);
        let finding = finding.map_err(|error| places::locate(self.model.flat(), error))?;
        unbounded::check_core(&finding).map(|()| Explanation(finding))
    }

    /// Whether a ray from `solution` improves the objective for ever. The search for one ends when this solver must.
    fn has_ray(&self, escape: &Escape<'_>, solution: &Solution) -> bool {
        let Some(rays) = escape.rays(solution.values()) else { return false };
        let mut options = Options::new().threads(1).conflict_limit(RAY_CONFLICTS);
        options.time_limit = self.options.time_limit;
        let solver =
            Self { model: Model::from_flat(rays), options, stoppers: self.stoppers.clone(), on_progress: None };
        // A model of rays that overflows only proves nothing.
        solver.solve().is_ok_and(|outcome| outcome.solution.is_some())
    }

    /// Starts the clock.
    fn watchdog(&self) -> Watchdog {
        let deadline = self.options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Watchdog { stoppers: self.stoppers.clone(), deadline }
    }

    fn search(
        &self,
        goal: Goal,
        on_solution: &mut (dyn FnMut(&Solution) -> ControlFlow<()> + Send),
    ) -> Result<Outcome, Error> {
        self.options.validate()?;
        let mut watchdog = self.watchdog();
        let (model, keep) = (self.model.flat(), if goal == Goal::All { Keep::Solutions } else { Keep::Optimum });
        let problem = load(model, &self.options, keep, &watchdog).map_err(|error| places::locate(model, error))?;
        let guard = Arc::new(PanicGuard::default());
        watchdog.stoppers.push(guard.stopper.clone());
        let on_progress = self.on_progress.clone().map(|callback| {
            let (guard, model) = (Arc::clone(&guard), self.model.clone());
            let filter = model.flat().has_unbounded_vars().then(unbounded::BoundFilter::default);
            move |progress: &Progress| {
                let bound =
                    filter.as_ref().map_or(progress.bound, |filter| filter.proved(progress.bound, model.flat()));
                let progress = Progress { bound, ..progress.clone() };
                guard.call(|| callback(&progress)).unwrap_or(())
            }
        });
        let (escape, mut count, mut origin) = (OnceLock::new(), 0_u64, None);
        let escape = || escape.get_or_init(|| model.escape()).as_ref();
        let has_ray = |solution: &Solution| escape().is_some_and(|escape| self.has_ray(escape, solution));
        let observer = Observer {
            on_solution: &mut |solution| {
                guard.call(|| on_solution(solution)).unwrap_or(ControlFlow::Break(()))?;
                // Ever more rarely, so that a bounded objective pays little.
                count += 1;
                origin = (count.is_power_of_two() && has_ray(solution)).then(|| solution.clone()).or(origin.take());
                if origin.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            },
            on_progress: on_progress.as_ref().map(|callback| callback as &ProgressCallback),
        };
        let outcome = portfolio::run(self.model.flat(), problem, goal, &self.options, watchdog, observer);
        guard.resume();
        let outcome = unbounded::without_unproved(model, goal, outcome?);
        Ok(match origin.and_then(|solution| Some((solution, escape()?))) {
            Some((solution, escape)) => unbounded::with_ray(model, escape, solution, outcome),
            None => outcome,
        })
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("model", &self.model).field("options", &self.options).finish_non_exhaustive()
    }
}
