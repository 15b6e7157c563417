//! Techniques on trial: each wins on few problems, so each gets a small share, measures what it prunes, and retires as
//! soon as that is too little. What it proves meanwhile goes through the exchange.

use crate::Statistics;
use crate::portfolio::scheduler::Prospect;
use crate::portfolio::team::{Trial, WorkerPlan};
use crate::portfolio::worker::Worker;
use crate::portfolio::workspace::{Step, Workspace};
use crate::propagate::Halt;
use crate::search::{Branching, Request, SearchResult};
use crate::tuning::Tuning;

/// The least gain of a technique that has passed its trial, under which it costs next to nothing and may yet recover.
pub fn resting_gain(tuning: &Tuning) -> f64 {
    tuning.untried_gain / 10.0
}

pub struct TrialWorker {
    plan: WorkerPlan,
    trial: Trial,
    /// Its gain, or `None` once it has retired.
    gain: Option<f64>,
    /// The solutions that it has found, each better than the last.
    solutions: u64,
}

impl TrialWorker {
    pub fn new(plan: WorkerPlan, trial: Trial, tuning: &Tuning) -> Self {
        Self { plan, trial, gain: Some(tuning.untried_gain), solutions: 0 }
    }

    fn request(&self, statistics: &Statistics, tuning: &Tuning) -> Request<'static> {
        match self.trial {
            // A run needs no nogoods to go on from the last: the states lead it straight back.
            Trial::States => Request::within(tuning.trial_conflicts, &[]),
            Trial::Combinations => Request::WHOLE,
            // Each run starts again from the narrowest pass, with the weights of all before it.
            Trial::Discrepancies => Request::within(tuning.trial_conflicts.max(statistics.conflicts / 2), &[]),
        }
    }

    /// How well the technique pays, from 0 to 1, or `None` if too little to go on.
    fn merit(&self, statistics: &Statistics, tuning: &Tuning) -> Option<f64> {
        let per_conflict = |count: u64| (count as f64 / statistics.conflicts as f64).min(1.0);
        match self.trial {
            // Only a rate of hits near 1 shrinks the tree enough.
            Trial::States => {
                { Some(per_conflict(statistics.state_failures)).filter(|&rate| rate >= tuning.least_state_hit_rate) }
                    .map(|rate| rate.powi(4))
            }
            Trial::Combinations => {
                let by_rules = statistics.negative_removals + statistics.alpha_removals + statistics.pivot_removals;
                Some(per_conflict(by_rules + statistics.state_failures))
                    .filter(|&rate| rate >= tuning.least_combination_rate)
            }
            // A pass proves next to nothing. What it prunes is the solutions that each of its own beats.
            Trial::Discrepancies => {
                let earned = (1 + self.solutions) * tuning.discrepancy_patience;
                (statistics.conflicts < earned).then_some(0.0)
            }
        }
    }
}

impl Worker for TrialWorker {
    fn prospect(&self, workspace: &Workspace<'_, '_>) -> Option<Prospect> {
        workspace.prospect(&WorkerPlan { gain: self.gain?, ..self.plan })
    }

    fn work(&mut self, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt> {
        let tuning = workspace.shared.problem.tuning();
        workspace.run_steps(self.plan.searcher, |searcher| {
            let result = searcher.solve(self.request(&searcher.statistics(), tuning), Branching::Configured)?;
            let (statistics, is_solution) = (searcher.statistics(), result == SearchResult::Solution);
            self.solutions += u64::from(is_solution);
            if statistics.conflicts >= tuning.trial_conflicts {
                let fading = 1.0 + statistics.ticks as f64 / tuning.trial_half_life;
                self.gain = self
                    .merit(&statistics, tuning)
                    .map(|merit| (self.plan.gain * merit).max(resting_gain(tuning)) / fading);
            }
            self.gain = self.gain.filter(|_| result != SearchResult::GaveUp);
            match result {
                SearchResult::Refuted => Err(Halt::Conflict),
                _ => Ok(Step { is_solution, goes_on: self.gain.is_some() }),
            }
        })
    }
}
