//! The order of the work at the root, which is done a piece at a time between runs.

use super::state::Relaxation;
use crate::lp::component::Component;
use crate::lp::navigator::Navigator;
use crate::lp::root::{self, Rounds};
use crate::propagate::{Engine, Halt};
use crate::state::Logged;
use crate::tuning::Tuning;

impl Relaxation {
    /// Says whether there was work to do.
    pub(super) fn work_at_root(
        &mut self,
        engine: &mut Engine<Logged>,
        is_whole: bool,
        tuning: &Tuning,
    ) -> Result<bool, Halt> {
        let max_cost = engine.max(self.pruning.cost);
        // One dive comes before the cuts, since a solution may fix most columns.
        let is_cutting = !self.rounds.are_over(tuning) && self.descent.is_none() && (self.dives.count > 0 || !is_whole);
        let is_outdated = self.root_solved_for.is_none_or(|old| old != max_cost && is_whole && self.descent.is_none());
        if !is_cutting && !is_outdated {
            return Ok(false);
        }
        let start = engine.ticks();
        let is_solved = self.solve(engine, tuning.lp_run_ticks)?;
        self.effort.first_solve += if self.root_solved_for.is_none() { engine.ticks() - start } else { 0 };
        let bound =
            self.pruning.offset as f64 + self.components.iter().map(|component| component.objective).sum::<f64>();
        self.rounds.ticks += if is_cutting { engine.ticks() - start } else { 0 };
        if self.rounds.ticks > self.patience(tuning) {
            self.rounds.end();
        }
        self.floor = self.floor.max(bound.min(engine.min(self.pruning.cost) as f64));
        if !is_solved {
            return Ok(true);
        }
        self.root_solved_for = Some(max_cost);
        self.values = Some(root::relaxed_values(&self.components, engine));
        self.components.iter_mut().for_each(|component| component.active.pin_tight_rows());
        self.follow(engine);
        let start = engine.ticks();
        if self.descent.is_none() && root::is_worth_shrinking(&self.components, tuning) {
            self.past_pivots = self.pivots();
            self.pruning.offset += root::shrink(&mut self.components, &mut self.rng);
            engine.state_mut().ticks +=
                self.components.iter().map(|it| 10 * it.program.term_count() as u64).sum::<u64>();
            (self.rounds, self.proof, self.root_solved_for) = (Rounds::NONE_YET, Navigator::default(), Some(i64::MAX));
        } else if is_cutting {
            self.rounds.note(bound, max_cost as f64, tuning);
            for Component { active, program, .. } in &mut self.components {
                active.age(program, tuning.row_patience.div_ceil(3), tuning.row_patience);
            }
            if !self.rounds.are_over(tuning) && !self.cut(engine)? && self.components.iter().all(|it| it.is_solved) {
                self.rounds.end();
            }
            self.rounds.ticks += engine.ticks() - start;
        }
        Ok(true)
    }
}
