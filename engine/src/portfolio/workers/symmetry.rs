//! Clause learning on a copy of the problem whose symmetries are broken.
//!
//! The copy has a solution as good as any, so its bounds and its refutation hold for the problem. What else it learns does
//! not, so it stays out of the exchange; and every other worker keeps all the solutions and all the structure.

use std::sync::Arc;

use super::trials::resting_gain;
use crate::Options;
use crate::load::{Problem, load_working};
use crate::portfolio::scheduler::Prospect;
use crate::portfolio::team::WorkerPlan;
use crate::portfolio::worker::Worker;
use crate::portfolio::workspace::Workspace;
use crate::presolve::symmetry::{Effort, Symmetries, break_symmetries};
use crate::propagate::Halt;
use crate::search::{Branching, Request, SearchResult, Searcher};
use crate::state::Fact;

/// What copying and loading cost for each constraint and variable, about.
const LOADING_TICKS: u64 = 50;

/// The conflicts within which the problem's own searcher must complete a solution of the copy.
const COMPLETION_BUDGET: u64 = 1000;

enum Stage {
    Untried,
    /// With the part of its gain that the symmetries are worth.
    Searching(Box<dyn Searcher>, f64),
    Retired,
}

pub struct SymmetryWorker {
    plan: WorkerPlan,
    /// A searcher on the problem itself, through which solutions are submitted.
    completer: usize,
    stage: Stage,
}

impl SymmetryWorker {
    pub fn new(plan: WorkerPlan, completer: usize) -> Self {
        Self { plan, completer, stage: Stage::Untried }
    }

    /// Looks for symmetries, and loads the copy if they are worth it.
    fn start(&self, workspace: &mut Workspace<'_, '_>) -> Result<Stage, Halt> {
        let (shared, tuning) = (workspace.shared, workspace.shared.problem.tuning());
        let mut model = shared.problem.presolved.as_ref().expect("it is planned only then").reopen(workspace.source());
        let size = (model.var_count() + model.constraints.len()) as u64;
        let mut effort =
            Effort::new(tuning.symmetry_ticks + tuning.symmetry_ticks_per_constraint * size, &shared.watchdog);
        let symmetries = Symmetries::of(&model, |_| false, &mut effort);
        workspace.add_ticks(effort.ticks + 4 * size);
        let Some(symmetries) = symmetries.map(Arc::new) else { return Ok(Stage::Retired) };
        workspace.symmetries = Some(Arc::clone(&symmetries));
        let merit = merit(&symmetries, &shared.problem);
        if merit < tuning.least_symmetry_merit {
            return Ok(Stage::Retired);
        }
        let options = Options { tuning: tuning.clone(), ..Options::new() };
        workspace.add_ticks(LOADING_TICKS * size);
        // A copy that cannot be loaded only costs the run this worker.
        let copy = break_symmetries(&mut model, &symmetries, tuning)
            .and_then(|_| load_working(model, &options, &shared.watchdog));
        let Ok(Some(copy)) = copy else { return Ok(Stage::Retired) };
        let mut searcher = shared.new_searcher_on(&Arc::new(copy), workspace.configuration(self.plan.searcher))?;
        searcher.statistics_mut().symmetries = symmetries.generators.len() as u64;
        workspace.add_ticks(searcher.ticks());
        Ok(Stage::Searching(searcher, merit))
    }
}

/// From 0 to 1: the part of the decisions that symmetries move, and less for a group too small to pay for a second search.
fn merit(symmetries: &Symmetries, problem: &Problem) -> f64 {
    let variables = &problem.presolved.as_ref().expect("they were found on it").variables;
    let is_decision = |&var: &_| variables.role(var).is_decision && variables.fixed_value(var).is_none();
    let moved = symmetries.moved_vars().into_iter().filter(is_decision).count();
    moved as f64 / variables.all().filter(is_decision).count().max(1) as f64 * (1.0 - 1.0 / symmetries.bits().max(1.0))
}

/// Exchanges bounds with the problem, and searches for about a slice. At a solution, it gives the values.
fn search(searcher: &mut dyn Searcher, workspace: &mut Workspace<'_, '_>) -> Result<Option<Vec<Fact>>, Halt> {
    let (shared, copy) = (workspace.shared, Arc::clone(searcher.problem()));
    searcher.return_to_root();
    if let Some((own, original)) = copy.objective.as_ref().zip(shared.problem.objective.as_ref()) {
        if let Some(best) = shared.bounds.best_cost() {
            searcher.narrow_root(own.var.at_most(own.restate(best, original) - 1))?;
        }
        workspace.raise_least_cost(original.restate(searcher.domains().min(own.var), own))?;
    }
    match searcher.solve(Request::WHOLE, Branching::Configured)? {
        SearchResult::Refuted => Err(Halt::Conflict),
        SearchResult::Solution => {
            searcher.set_incumbent(searcher.values());
            let vars = shared.problem.presolved.iter().flat_map(|presolved| presolved.variables.all());
            Ok(Some(vars.filter_map(|var| Some(var.is(searcher.domains().value(var)?))).collect()))
        }
        _ => Ok(None),
    }
}

impl Worker for SymmetryWorker {
    fn prospect(&self, workspace: &Workspace<'_, '_>) -> Option<Prospect> {
        let tuning = workspace.shared.problem.tuning();
        let gain = match &self.stage {
            Stage::Untried => tuning.untried_gain,
            Stage::Searching(searcher, merit) => {
                let gain = self.plan.gain * merit / (1.0 + searcher.ticks() as f64 / tuning.symmetry_half_life);
                gain.max(resting_gain(tuning))
            }
            Stage::Retired => return None,
        };
        workspace.prospect(&WorkerPlan { gain, ..self.plan })
    }

    fn work(&mut self, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt> {
        let Stage::Searching(searcher, _) = &mut self.stage else {
            self.stage = self.start(workspace)?;
            return Ok(());
        };
        let (start, best) = (searcher.ticks(), workspace.shared.bounds.best_cost());
        let solution = search(&mut **searcher, workspace);
        workspace.add_ticks(searcher.ticks() - start);
        workspace.report_apart(self.plan.searcher, searcher.statistics());
        if let Some(facts) = solution? {
            workspace.propose(self.completer, &facts, COMPLETION_BUDGET)?;
            // It would only find that solution again.
            if workspace.shared.bounds.best_cost() == best {
                self.stage = Stage::Retired;
            }
        }
        Ok(())
    }
}
