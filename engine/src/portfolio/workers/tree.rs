//! Workers that search the whole tree. With an objective that is branch and bound, since the root stays below the best
//! cost; they give the proof.

use crate::portfolio::scheduler::Prospect;
use crate::portfolio::team::WorkerPlan;
use crate::portfolio::worker::Worker;
use crate::portfolio::workspace::{Step, Workspace};
use crate::propagate::Halt;
use crate::search::{Average, Branching, Request, SearchResult, Searcher, glue_advantage};

/// The runs over which the glue of a worker is averaged.
const GLUE_RUNS: f64 = 32.0;

/// A search as it is configured.
pub struct TreeWorker {
    plan: WorkerPlan,
    /// Whether the greedy dive with which it opens is still to come.
    will_dive: bool,
    has_given_up: bool,
    glue: Average,
}

impl TreeWorker {
    pub fn new(plan: WorkerPlan, will_dive: bool) -> Self {
        Self { plan, will_dive, has_given_up: false, glue: Average::new(GLUE_RUNS) }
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
            let step = measured_run(Branching::Configured, &mut self.glue, searcher)?;
            has_improved |= step.is_solution && searcher.incumbent().is_some();
            self.has_given_up = !step.goes_on;
            Ok(step)
        })?;
        let signals = workspace.signals_mut(self.plan.searcher);
        (signals.has_improved, signals.tree_glue) = (signals.has_improved || has_improved, self.glue.value);
        Ok(())
    }
}

/// Another branching, such as the model's, on a searcher that otherwise disregards it. The two share what they learn,
/// and the one that learns the better clauses gets more of the time.
pub struct BranchingWorker {
    plan: WorkerPlan,
    branching: Branching,
    glue: Average,
}

impl BranchingWorker {
    pub fn new(plan: WorkerPlan, branching: Branching) -> Self {
        Self { plan, branching, glue: Average::new(GLUE_RUNS) }
    }
}

impl Worker for BranchingWorker {
    fn prospect(&self, workspace: &Workspace<'_, '_>) -> Option<Prospect> {
        let (rival, tuning) = (workspace.signals(self.plan.searcher).tree_glue, workspace.shared.problem.tuning());
        let gain = self.plan.gain * glue_advantage(self.glue.value, rival, tuning);
        let prospect = workspace.prospect(&WorkerPlan { gain, ..self.plan })?;
        Some(if self.branching == Branching::Annotated { prospect.on_trial() } else { prospect })
    }

    fn work(&mut self, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt> {
        workspace.run_steps(self.plan.searcher, |searcher| measured_run(self.branching, &mut self.glue, searcher))
    }
}

/// A run on the whole problem, the mean glue of whose clauses goes to `glue`.
fn measured_run(branching: Branching, glue: &mut Average, searcher: &mut dyn Searcher) -> Result<Step, Halt> {
    let before = searcher.statistics();
    let step = run(Request::WHOLE, branching, searcher)?;
    let after = searcher.statistics();
    if after.clauses > before.clauses {
        glue.add((after.glue - before.glue) as f64 / (after.clauses - before.clauses) as f64);
    }
    Ok(step)
}

fn run(request: Request<'_>, branching: Branching, searcher: &mut dyn Searcher) -> Result<Step, Halt> {
    debug_assert!(request.assumptions.is_empty());
    match searcher.solve(request, branching)? {
        SearchResult::Refuted => Err(Halt::Conflict),
        result => Ok(Step { is_solution: result == SearchResult::Solution, goes_on: result != SearchResult::GaveUp }),
    }
}
