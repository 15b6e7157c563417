//! Workers that close the gap from either end, once there is a solution.

use crate::load::Problem;
use crate::portfolio::scheduler::Prospect;
use crate::portfolio::team::WorkerPlan;
use crate::portfolio::worker::Worker;
use crate::portfolio::workspace::{Step, Workspace};
use crate::propagate::Halt;
use crate::search::{Cores, LowerBoundProbing, ObjectiveProbing};

/// It has work only just after the tree search on its searcher has improved on a solution.
pub struct ObjectiveWorker {
    plan: WorkerPlan,
    probing: ObjectiveProbing,
}

impl ObjectiveWorker {
    pub fn new(plan: WorkerPlan) -> Self {
        Self { plan, probing: ObjectiveProbing::default() }
    }
}

impl Worker for ObjectiveWorker {
    fn prospect(&self, workspace: &Workspace<'_, '_>) -> Option<Prospect> {
        let has_work = self.probing.has_work() || workspace.signals(self.plan.searcher).has_improved;
        has_work.then(|| workspace.prospect(&self.plan))?
    }

    fn work(&mut self, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt> {
        let (objective, probing) = (workspace.objective(), &mut self.probing);
        workspace.signals_mut(self.plan.searcher).has_improved = false;
        probing.resume();
        workspace.run_steps(self.plan.searcher, |searcher| {
            Ok(Step { is_solution: probing.step(objective, searcher)?, goes_on: probing.has_work() })
        })
    }
}

pub struct CoreWorker {
    plan: WorkerPlan,
    cores: Option<Cores>,
}

impl CoreWorker {
    pub fn new(plan: WorkerPlan) -> Self {
        Self { plan, cores: None }
    }
}

impl Worker for CoreWorker {
    fn prospect(&self, workspace: &Workspace<'_, '_>) -> Option<Prospect> {
        let has_work = workspace.has_solution() && !workspace.signals(self.plan.searcher).are_cores_spent;
        has_work.then(|| workspace.prospect(&self.plan))?.map(Prospect::on_trial)
    }

    fn work(&mut self, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt> {
        let objective = workspace.objective();
        workspace.run_steps(self.plan.searcher, |searcher| {
            let cores = self.cores.get_or_insert_with(|| Cores::new(objective, searcher));
            Ok(Step { is_solution: cores.step(objective, searcher)?, goes_on: cores.has_work() })
        })?;
        workspace.signals_mut(self.plan.searcher).are_cores_spent = !self.cores.as_ref().is_some_and(Cores::has_work);
        Ok(())
    }
}

pub struct LowerBoundWorker {
    plan: WorkerPlan,
    /// Whether it waits until the cores on its searcher are spent.
    follows_cores: bool,
    probing: LowerBoundProbing,
}

impl LowerBoundWorker {
    pub fn new(plan: WorkerPlan, follows_cores: bool, problem: &Problem) -> Self {
        Self { plan, follows_cores, probing: LowerBoundProbing::new(problem.tuning()) }
    }
}

impl Worker for LowerBoundWorker {
    fn prospect(&self, workspace: &Workspace<'_, '_>) -> Option<Prospect> {
        let is_due = !self.follows_cores || workspace.signals(self.plan.searcher).are_cores_spent;
        (is_due && workspace.has_solution()).then(|| workspace.prospect(&self.plan))?.map(Prospect::on_trial)
    }

    fn work(&mut self, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt> {
        let objective = workspace.objective();
        workspace.run_steps(self.plan.searcher, |searcher| {
            Ok(Step { is_solution: self.probing.step(objective, searcher)?, goes_on: true })
        })
    }
}
