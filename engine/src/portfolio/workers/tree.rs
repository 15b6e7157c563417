//! Workers that search the whole tree. With an objective that is branch and bound, since the root stays below the best
//! cost; they give the proof.

use crate::portfolio::scheduler::Prospect;
use crate::portfolio::team::WorkerPlan;
use crate::portfolio::worker::Worker;
use crate::portfolio::workspace::{Step, Workspace};
use crate::propagate::Halt;
use crate::search::{Branching, Request, SearchResult, Searcher};

/// A search as it is configured.
pub struct TreeWorker {
    plan: WorkerPlan,
    /// Whether the greedy dive with which it opens is still to come.
    will_dive: bool,
    has_given_up: bool,
}

impl TreeWorker {
    pub fn new(plan: WorkerPlan, will_dive: bool) -> Self {
        Self { plan, will_dive, has_given_up: false }
    }
}

impl Worker for TreeWorker {
    fn prospect(&self, workspace: &Workspace<'_, '_>) -> Option<Prospect> {
        workspace.prospect(&self.plan).filter(|_| !self.has_given_up)
    }

    fn work(&mut self, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt> {
        let mut has_improved = false;
        workspace.run_steps(self.plan.searcher, |searcher| {
            if std::mem::take(&mut self.will_dive) {
                let request = Request::within(searcher.problem().tuning().dive_budget, &[]);
                return run(request, Branching::Greedy, searcher);
            }
            let step = run(Request::WHOLE, Branching::Configured, searcher)?;
            has_improved |= step.is_solution && searcher.incumbent().is_some();
            self.has_given_up = !step.goes_on;
            Ok(step)
        })?;
        workspace.signals_mut(self.plan.searcher).has_improved |= has_improved;
        Ok(())
    }
}

/// The search that the model asks for, on a searcher that otherwise disregards it. The two share what they learn.
pub struct AnnotatedWorker {
    plan: WorkerPlan,
}

impl AnnotatedWorker {
    pub fn new(plan: WorkerPlan) -> Self {
        Self { plan }
    }
}

impl Worker for AnnotatedWorker {
    fn prospect(&self, workspace: &Workspace<'_, '_>) -> Option<Prospect> {
        workspace.prospect(&self.plan).map(Prospect::on_trial)
    }

    fn work(&mut self, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt> {
        workspace.run_steps(self.plan.searcher, |searcher| run(Request::WHOLE, Branching::Annotated, searcher))
    }
}

fn run(request: Request<'_>, branching: Branching, searcher: &mut dyn Searcher) -> Result<Step, Halt> {
    debug_assert!(request.assumptions.is_empty());
    match searcher.solve(request, branching)? {
        SearchResult::Refuted => Err(Halt::Conflict),
        result => Ok(Step { is_solution: result == SearchResult::Solution, goes_on: result != SearchResult::GaveUp }),
    }
}
