//! Partial states on trial: MAC in the order of the model, which meets again any subproblem that recurs.
//!
//! Its measure is the part of its dead ends that a recorded state ends. That part is near 1 where subproblems recur,
//! and near 0 on most problems, where the worker retires after its first slice.

use crate::portfolio::scheduler::Prospect;
use crate::portfolio::team::WorkerPlan;
use crate::portfolio::worker::Worker;
use crate::portfolio::workspace::{Step, Workspace};
use crate::propagate::Halt;
use crate::search::{Branching, Request, SearchResult};

pub struct StatesWorker {
    plan: WorkerPlan,
    /// Its gain as a part of that in the plan, or `None` once it has retired.
    merit: Option<f64>,
}

impl StatesWorker {
    pub fn new(plan: WorkerPlan, untried_merit: f64) -> Self {
        Self { plan, merit: Some(untried_merit) }
    }
}

impl Worker for StatesWorker {
    fn prospect(&self, workspace: &Workspace<'_, '_>) -> Option<Prospect> {
        workspace.prospect(&WorkerPlan { gain: self.plan.gain * self.merit?, ..self.plan })
    }

    fn work(&mut self, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt> {
        let tuning = workspace.shared.problem.tuning();
        workspace.run_steps(self.plan.searcher, |searcher| {
            // A run needs no nogoods to go on from the last: the states lead it straight back.
            let result = searcher.solve(Request::within(tuning.states_run_conflicts, &[]), Branching::Configured)?;
            let statistics = searcher.statistics();
            if statistics.conflicts >= tuning.states_run_conflicts {
                let hit_rate = statistics.state_failures as f64 / statistics.conflicts as f64;
                let fading = 1.0 + statistics.ticks as f64 / tuning.states_half_life;
                self.merit = (hit_rate >= tuning.least_state_hit_rate).then(|| hit_rate.powi(4) / fading);
            }
            match result {
                SearchResult::Refuted => Err(Halt::Conflict),
                _ => Ok(Step { is_solution: result == SearchResult::Solution, goes_on: self.merit.is_some() }),
            }
        })
    }
}
