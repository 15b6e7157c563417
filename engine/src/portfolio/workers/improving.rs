//! Workers that look for solutions near others.

use crate::improve::{Aim, Neighbourhoods, Walk, WarmStart};
use crate::load::Problem;
use crate::portfolio::scheduler::Prospect;
use crate::portfolio::team::WorkerPlan;
use crate::portfolio::worker::Worker;
use crate::portfolio::workspace::{Step, Workspace};
use crate::propagate::Halt;
use crate::state::Fact;

/// Neighbourhoods of the best solution, on a searcher whose root is below its cost.
pub struct LnsWorker {
    plan: WorkerPlan,
    neighbourhoods: Option<Neighbourhoods>,
}

impl LnsWorker {
    pub fn new(plan: WorkerPlan) -> Self {
        Self { plan, neighbourhoods: None }
    }
}

impl Worker for LnsWorker {
    fn prospect(&self, workspace: &Workspace<'_, '_>) -> Option<Prospect> {
        workspace.has_solution().then(|| workspace.prospect(&self.plan))?.map(Prospect::on_trial)
    }

    fn work(&mut self, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt> {
        let (problem, objective) = (&workspace.shared.problem, workspace.objective());
        let new = || Neighbourhoods::new(problem, problem.tuning().neighbourhood_thrift);
        let neighbourhoods = self.neighbourhoods.get_or_insert_with(new);
        workspace.run_steps(self.plan.searcher, |searcher| {
            Ok(Step { is_solution: neighbourhoods.step(Aim::Better(Fact::TRUE), objective, searcher)?, goes_on: true })
        })
    }
}

/// Neighbourhoods of wherever a walk stands. It moves to each better solution that another worker finds.
pub struct WalkWorker {
    plan: WorkerPlan,
    walk: Option<Walk>,
}

impl WalkWorker {
    pub fn new(plan: WorkerPlan) -> Self {
        Self { plan, walk: None }
    }
}

impl Worker for WalkWorker {
    fn prospect(&self, workspace: &Workspace<'_, '_>) -> Option<Prospect> {
        let fresh = workspace.shared.problem.tuning().walk_result_gain;
        let prospect = workspace.has_solution().then(|| workspace.prospect(&self.plan))??;
        Some(Prospect { fresh, ..prospect })
    }

    fn work(&mut self, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt> {
        let (shared, objective) = (workspace.shared, workspace.objective());
        let best = || shared.incumbent().expect("it has work only once there is a solution").1;
        workspace.run_steps(self.plan.searcher, |searcher| {
            let walk = self.walk.get_or_insert_with(|| Walk::new(best(), objective, searcher));
            if shared.bounds.best_cost().is_some_and(|cost| cost < walk.best_cost()) {
                walk.move_to(best(), objective, searcher);
            }
            Ok(Step { is_solution: walk.step(objective, searcher)?, goes_on: true })
        })
    }
}

pub struct WarmStartWorker {
    plan: WorkerPlan,
    warm_start: WarmStart,
}

impl WarmStartWorker {
    pub fn new(plan: WorkerPlan, problem: &Problem) -> Self {
        Self { plan, warm_start: WarmStart::new(problem) }
    }
}

impl Worker for WarmStartWorker {
    fn prospect(&self, workspace: &Workspace<'_, '_>) -> Option<Prospect> {
        self.warm_start.has_work().then(|| workspace.prospect(&self.plan))?
    }

    fn work(&mut self, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt> {
        workspace.run_steps(self.plan.searcher, |searcher| {
            Ok(Step { is_solution: self.warm_start.step(searcher)?, goes_on: self.warm_start.has_work() })
        })
    }
}
