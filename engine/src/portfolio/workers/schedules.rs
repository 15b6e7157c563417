//! The worker that searches for schedules apart from the engine, and proposes its best.
//!
//! It goes first, for a first solution. Its gain then falls as its search stagnates, the sooner the smaller the
//! project, and halves with each proposal that is refused.

use crate::improve::scheduling::{Reading, ScheduleSearch, realise};
use crate::portfolio::scheduler::Prospect;
use crate::portfolio::team::WorkerPlan;
use crate::portfolio::worker::Worker;
use crate::portfolio::workspace::{Step, Workspace};
use crate::propagate::Halt;
use crate::tuning::Tuning;

pub struct ScheduleWorker {
    plan: WorkerPlan,
    stage: Stage,
}

enum Stage {
    Unread,
    Searching(Box<Progress>),
    Retired,
}

struct Progress {
    search: ScheduleSearch,
    /// The futile ticks after which its gain has halved, early in a run.
    patience: f64,
    /// The cost of the last solution that it has made or seen.
    known_cost: Option<i64>,
    has_news: bool,
    /// The ticks of search, in all and when the best schedule last changed.
    clock: u64,
    improved_at: u64,
    /// Proposals are costly, so the next waits until search has spent more than the last one did.
    next_proposal: u64,
    /// The proposals that have failed since one succeeded.
    refusals: i32,
}

impl ScheduleWorker {
    pub fn new(plan: WorkerPlan) -> Self {
        Self { plan, stage: Stage::Unread }
    }
}

impl Worker for ScheduleWorker {
    fn prospect(&self, workspace: &Workspace<'_, '_>) -> Option<Prospect> {
        let merit = match &self.stage {
            Stage::Unread => 1.0,
            Stage::Searching(progress) => progress.merit(),
            Stage::Retired => return None,
        };
        workspace.prospect(&WorkerPlan { gain: self.plan.gain * merit, ..self.plan })
    }

    fn work(&mut self, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt> {
        let tuning = workspace.shared.problem.tuning();
        let Some(reading) = workspace.schedules() else {
            self.stage = Stage::Retired;
            return Ok(());
        };
        if let Stage::Unread = self.stage {
            self.stage = Stage::Searching(Box::new(Progress::new(reading, tuning, workspace.seed(self.plan.searcher))));
        }
        let Stage::Searching(progress) = &mut self.stage else { return Ok(()) };
        progress.advance(reading, self.plan.searcher, workspace)?;
        let is_costless = !reading.project.has_cost() && workspace.has_solution();
        if is_costless || progress.refusals > tuning.most_schedule_refusals {
            self.stage = Stage::Retired;
        }
        Ok(())
    }
}

impl Progress {
    fn new(reading: &Reading, tuning: &Tuning, seed: u64) -> Self {
        let search = ScheduleSearch::new(&reading.project, tuning, seed);
        let factor = if search.is_shop() { tuning.shop_patience } else { tuning.project_patience };
        let patience = factor * (reading.project.activities.len() as f64).powi(3);
        Self {
            search,
            patience,
            known_cost: None,
            has_news: true,
            clock: 0,
            improved_at: 0,
            next_proposal: 0,
            refusals: 0,
        }
    }

    fn merit(&self) -> f64 {
        let patience = self.patience.max(self.improved_at as f64);
        0.5_f64.powi(self.refusals) / (1.0 + (self.clock - self.improved_at) as f64 / patience)
    }

    fn advance(&mut self, reading: &Reading, searcher: usize, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt> {
        let (shared, tuning) = (workspace.shared, workspace.shared.problem.tuning());
        if shared.bounds.best_cost() != self.known_cost
            && let Some((cost, values)) = shared.incumbent()
        {
            let (times, modes) = reading.view(&values);
            self.known_cost = Some(cost);
            self.search.adopt(times, modes);
        }
        if self.clock > 0 {
            let (ticks, has_improved) = self.search.run(tuning.slice_ticks, tuning);
            workspace.add_ticks(ticks);
            self.clock += ticks;
            if has_improved {
                (self.has_news, self.improved_at) = (true, self.clock);
            }
        }
        self.clock += 1;
        let best = self.search.best();
        if !self.has_news || self.clock < self.next_proposal || best.score.violation > 0 {
            return Ok(());
        }
        let (mut is_solution, mut ticks) = (false, 0);
        workspace.run_steps(searcher, |searcher| {
            let before = searcher.ticks();
            is_solution = realise(best, reading, searcher)?;
            ticks = searcher.ticks() - before + searcher.domains().var_count() as u64;
            Ok(Step { is_solution, goes_on: false })
        })?;
        (self.has_news, self.known_cost) = (false, shared.bounds.best_cost());
        self.next_proposal = self.clock + tuning.search_per_proposal * ticks;
        self.refusals = if is_solution { 0 } else { self.refusals + 1 };
        Ok(())
    }
}
