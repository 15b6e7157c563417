//! Search with a cache of dead subproblems, on trial.
//!
//! Each entry knows the ticks that its refutation took, so the worker knows how many times faster the cache has made it.
//! That grows exponentially where subproblems recur. On most problems it stays at 1, and the worker retires.
//! It also knows how much of its tree is done, and steps back if even that speed-up will not get it through.

use std::sync::Arc;

use super::trials::resting_gain;
use crate::Statistics;
use crate::learn::Projection;
use crate::portfolio::scheduler::Prospect;
use crate::portfolio::team::WorkerPlan;
use crate::portfolio::worker::Worker;
use crate::portfolio::workspace::{Step, Workspace};
use crate::propagate::Halt;
use crate::search::{Branching, Configuration, Request, SearchResult};
use crate::tuning::Tuning;

/// The gain has halved if the effort is expected to double this often before the tree is done. The estimate errs on the
/// high side, since the cache makes the later branches of a node far cheaper than the first.
const HOPEFUL_DOUBLINGS: f64 = 16.0;

pub struct CachingWorker {
    plan: WorkerPlan,
    /// Its gain, or `None` once it has retired.
    gain: Option<f64>,
    has_searcher: bool,
}

impl CachingWorker {
    pub fn new(plan: WorkerPlan, tuning: &Tuning) -> Self {
        Self { plan, gain: Some(tuning.untried_gain), has_searcher: false }
    }

    fn judge(&self, statistics: &Statistics, tuning: &Tuning) -> Option<f64> {
        let speedup = 1.0 + statistics.saved_ticks as f64 / statistics.ticks.max(1) as f64;
        // If the cache goes on as it has, each doubling of the effort gets through this many doublings of the tree.
        let pace = 1.0 + speedup.ln() / (2.0 + statistics.conflicts as f64).ln();
        let doublings = statistics.unexplored_bits as f64 / pace;
        let merit = (speedup.ln() / tuning.full_caching_speedup.ln()).min(1.0)
            / (1.0 + (doublings / HOPEFUL_DOUBLINGS).powi(4));
        let gain = self.plan.gain * merit / (1.0 + statistics.ticks as f64 / tuning.caching_half_life);
        let haste = if statistics.state_failures == 0 { 4 } else { 1 };
        let trial_ticks = tuning.caching_delay / 4 + tuning.slice_ticks;
        if haste * statistics.conflicts < tuning.caching_trial_conflicts && haste * statistics.ticks < trial_ticks {
            return Some(gain.max(tuning.untried_gain));
        }
        (speedup >= tuning.least_caching_speedup).then(|| gain.max(resting_gain(tuning)))
    }

    fn make_searcher(&self, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt> {
        let problem = &workspace.shared.problem;
        let model = problem.presolved.as_ref().expect("it is planned only then").reopen(workspace.source());
        let projection = Projection::new(problem, &model, workspace.symmetries.as_deref());
        workspace.add_ticks(projection.ticks());
        let projection = Some(Arc::new(projection));
        workspace.make_searcher(self.plan.searcher, |config| Configuration { projection, ..config })
    }
}

impl Worker for CachingWorker {
    fn prospect(&self, workspace: &Workspace<'_, '_>) -> Option<Prospect> {
        workspace.prospect(&WorkerPlan { gain: self.gain?, ..self.plan })
    }

    fn work(&mut self, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt> {
        let tuning = workspace.shared.problem.tuning();
        if !std::mem::replace(&mut self.has_searcher, true) {
            self.make_searcher(workspace)?;
        }
        workspace.run_steps(self.plan.searcher, |searcher| {
            let result = searcher.solve(Request::WHOLE, Branching::Configured)?;
            self.gain = self.judge(&searcher.statistics(), tuning);
            Ok(Step { is_solution: result == SearchResult::Solution, goes_on: self.gain.is_some() })
        })
    }
}
