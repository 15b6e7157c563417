//! What each run is for. Those on the whole problem alternate between the *proof*, which is one depth-first search
//! however often it is interrupted, and short dives.

use std::sync::Arc;

use super::state::{Descent, Relaxation, Run};
use crate::lp::component::Component;
use crate::lp::diving::Dive;
use crate::lp::navigator::Navigator;
use crate::lp::pump::Pump;
use crate::propagate::{Engine, Halt};
use crate::state::Logged;
use crate::tuning::Tuning;

/// The dives that come before the proof begins.
const OPENING_DIVES: u32 = 3;

impl Relaxation {
    /// Begins a run, which `is_whole` if it has neither assumptions nor a budget. If work at the root is due, this does
    /// some of it instead, and says so.
    pub fn prepare(
        &mut self,
        engine: &mut Engine<Logged>,
        is_whole: bool,
        incumbent: Option<&Arc<[i64]>>,
    ) -> Result<bool, Halt> {
        let network = Arc::clone(engine.network());
        let has_improved = incumbent.map(Arc::as_ptr) != self.incumbent.as_ref().map(Arc::as_ptr);
        self.incumbent = incumbent.cloned();
        self.review_dive(has_improved, &network.tuning);
        (self.run, self.errand, self.trial) = (Run::Errand, Navigator::default(), None);
        let start = engine.ticks();
        let is_busy = self.work_at_root(engine, is_whole, &network.tuning)?;
        self.effort.root += engine.ticks() - start;
        self.has_been_cut |= self.rounds.are_over(&network.tuning);
        if is_busy {
            return Ok(true);
        }
        let start = engine.ticks();
        let length = network.tuning.lp_run_ticks.max(start / if is_whole { 64 } else { 16 });
        self.run_ticks = [start, start + length];
        if is_whole {
            return self.choose_run(engine, &network.tuning);
        }
        Ok(false)
    }

    /// Ends the account of a run.
    pub fn finish(&mut self, ticks: u64) {
        let spent = ticks - std::mem::replace(&mut self.run_ticks[0], ticks);
        match (self.run, &mut self.descent) {
            (Run::Proof, _) => self.effort.proof += spent,
            (Run::Dive, Some(descent)) => {
                (descent.ticks, self.effort.dives) = (descent.ticks + spent, self.effort.dives + spent)
            }
            _ => {}
        }
    }

    pub fn wants_pause(&self, engine: &Engine<Logged>) -> bool {
        engine.ticks() > self.run_ticks[1] || (self.run == Run::Dive && self.is_dive_spent(&engine.network().tuning))
    }

    fn is_dive_spent(&self, tuning: &Tuning) -> bool {
        self.descent.as_ref().is_some_and(|Descent { kind, navigator, ticks, .. }| {
            let budget = if kind.keeps_truths() { tuning.fixing_dive_budget } else { tuning.lp_dive_budget };
            let allowance =
                self.patience(tuning) * if self.dives.count == 0 || self.incumbent.is_none() { 4 } else { 1 };
            navigator.dead_ends > budget || *ticks > allowance
        })
    }

    /// Ends the dive if it has found a solution or spent its dead ends.
    fn review_dive(&mut self, has_improved: bool, tuning: &Tuning) {
        let has_succeeded =
            has_improved && self.run == Run::Dive && self.descent.as_ref().is_some_and(|it| it.has_landed);
        if (has_succeeded || self.is_dive_spent(tuning))
            && let Some(descent) = self.descent.take()
        {
            self.dives.note(descent.kind, descent.ticks, has_succeeded);
            self.has_dived |= self.dives.count >= OPENING_DIVES;
        }
    }

    /// Chooses between the proof and a dive, and says whether the dive has work to do first.
    fn choose_run(&mut self, engine: &mut Engine<Logged>, tuning: &Tuning) -> Result<bool, Halt> {
        let share = tuning.lp_dive_share * (1.0 + tuning.lp_dive_reward * self.dives.recent_successes());
        let is_due = self.dives.count < OPENING_DIVES || (self.effort.dives as f64) < share * self.effort.proof as f64;
        if self.descent.is_none() && is_due {
            self.descent = Some(self.begin_dive(engine, tuning)?);
        }
        let Some(descent) = self.descent.as_mut().filter(|_| is_due) else {
            if self.proof.dead_ends > self.proof_length {
                (self.proof, self.proof_length) = (Navigator::default(), self.proof_length.saturating_mul(4));
            }
            self.run = Run::Proof;
            return Ok(false);
        };
        self.run = Run::Dive;
        let mut pumps = descent.pumps.iter_mut().zip(&self.components);
        if let Some((pump, component)) = pumps.find(|(pump, _)| !pump.is_done()) {
            pump.step(&component.program, tuning.lp_run_ticks, &mut self.rng);
            engine.state_mut().ticks += pump.active.take_ticks() + component.bounds.len() as u64;
            return engine.heed_watchdog().map(|()| true);
        }
        if !descent.pumps.is_empty() {
            let points = std::mem::take(&mut descent.pumps).into_iter().map(|pump| pump.active.point);
            descent.navigator = keeping(descent.kind, &self.components, points, None, &mut self.rng);
        }
        Ok(false)
    }

    fn begin_dive(&mut self, engine: &mut Engine<Logged>, tuning: &Tuning) -> Result<Descent, Halt> {
        let kind = self.dives.choose(self.incumbent.is_some());
        let mut descent =
            Descent { kind, navigator: Navigator::default(), pumps: Vec::new(), ticks: 0, has_landed: false };
        if kind == Dive::Pumped {
            self.solve(engine, self.node_ticks(tuning))?;
            let pump = |it: &Component| Pump::new(&it.program, &it.active, tuning.pump_rounds, &mut self.rng);
            descent.pumps = self.components.iter().map(pump).collect();
        } else {
            // Wherever the last solve was, its point is as good a guide as the root's, and differs from time to time.
            let points = self.components.iter().map(|component| &component.active.point);
            descent.navigator = keeping(kind, &self.components, points, self.incumbent.as_deref(), &mut self.rng);
        }
        Ok(descent)
    }
}

/// A navigator that begins with what `dive` keeps of the components' `points`, the truths that hold first.
fn keeping(
    dive: Dive,
    components: &[Component],
    points: impl Iterator<Item = impl AsRef<[f64]>>,
    best: Option<&[i64]>,
    rng: &mut fastrand::Rng,
) -> Navigator {
    let mut kept = Vec::new();
    components.iter().zip(points).for_each(|(it, point)| dive.keep(&it.program, point.as_ref(), best, &mut kept));
    rng.shuffle(&mut kept);
    kept.sort_by_key(|&(holds, _)| !holds);
    Navigator::keeping(kept.into_iter().map(|(_, fact)| fact).collect())
}
