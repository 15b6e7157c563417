//! The worker that solves neighbourhoods as problems of their own.

use super::merit::Merit;
use crate::improve::{SubproblemSearch, Surroundings, complete};
use crate::portfolio::scheduler::Prospect;
use crate::portfolio::team::WorkerPlan;
use crate::portfolio::worker::Worker;
use crate::portfolio::workspace::{Step, Workspace};
use crate::propagate::Halt;

/// Its searcher is the walk's, on which it only propagates.
pub struct SubproblemWorker {
    plan: WorkerPlan,
    search: Option<SubproblemSearch>,
    merit: Merit,
}

impl SubproblemWorker {
    pub fn new(plan: WorkerPlan) -> Self {
        Self { plan, search: None, merit: Merit::default() }
    }
}

impl Worker for SubproblemWorker {
    fn prospect(&self, workspace: &Workspace<'_, '_>) -> Option<Prospect> {
        let has_start = workspace.has_solution() || workspace.shared.relaxed_values().is_some();
        let (prospect, tuning) =
            (has_start.then(|| workspace.prospect(&self.plan))??, workspace.shared.problem.tuning());
        let steady = prospect.steady + tuning.relaxed_subproblem_gain * workspace.relaxation_strength().powi(4);
        let [steady, fresh] = [steady, tuning.heuristic_result_gain].map(|gain| gain * self.merit.factor());
        Some(Prospect { steady, fresh, ..prospect }.on_trial())
    }

    fn work(&mut self, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt> {
        let (shared, objective) = (workspace.shared, workspace.objective());
        let schedules = workspace.schedules();
        self.merit.begin_slice(workspace);
        workspace.run_steps(self.plan.searcher, |searcher| {
            let around = Surroundings {
                problem: &shared.problem,
                presolved: shared.problem.presolved.as_ref().expect("it is planned only with one"),
                objective,
                source: shared.model,
                watchdog: &shared.watchdog,
                budget: &shared.budget,
                pool: &shared.pool,
                best: shared.incumbent(),
                least_cost: shared.bounds.least_cost(),
                relaxed: shared.relaxed_values(),
                schedules,
            };
            let proposal = self.search.get_or_insert_with(|| SubproblemSearch::new(&around)).step(&around, searcher)?;
            searcher.return_to_root();
            let budget = shared.problem.tuning().proposal_budget;
            let is_solution = proposal.map_or(Ok(false), |facts| complete(&facts, budget, searcher))?;
            Ok(Step { is_solution, goes_on: true })
        })?;
        self.merit.end_slice(workspace);
        Ok(())
    }
}
