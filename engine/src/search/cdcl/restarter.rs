//! When clause learning restarts, and which of its two modes it is in.
//!
//! The *focused* mode branches on active literals and restarts as soon as recent clauses are worse than usual: it is
//! the better at proofs. The *stable* mode branches on variables by weight and size, with Luby restarts: it is the
//! better where domains matter. They alternate at ever longer intervals, and the one whose clauses span fewer levels
//! gets more of the time.

use super::glue::{Average, glue_advantage};
use crate::Restarts;
use crate::search::restarts::Cutoffs;
use crate::tuning::Tuning;

pub struct Restarter {
    pub is_focused: bool,
    /// The policy of the stable mode, or of both if one was asked for.
    cutoffs: Cutoffs,
    is_dynamic: bool,
    cutoff: u64,
    since_restart: u64,
    recent_glue: Average,
    usual_glue: Average,
    /// That of the stable and of the focused mode, in free search on the whole problem.
    mode_glues: [Average; 2],
    /// A third of the ticks of two modes, and the tick at which the current mode ends.
    mode_interval: u64,
    mode_end: u64,
}

impl Restarter {
    pub fn new(policy: Option<Cutoffs>, starts_focused: bool, tuning: &Tuning) -> Self {
        let mut cutoffs = policy.unwrap_or(Cutoffs::new(Restarts::Luby(tuning.stable_luby_unit)));
        Self {
            is_focused: starts_focused,
            cutoff: cutoffs.advance(),
            cutoffs,
            is_dynamic: policy.is_none(),
            since_restart: 0,
            recent_glue: Average::new(tuning.recent_glue_window),
            usual_glue: Average::new(tuning.usual_glue_window),
            mode_glues: [(); 2].map(|()| Average::new(tuning.usual_glue_window)),
            mode_interval: tuning.mode_interval,
            mode_end: tuning.mode_interval,
        }
    }

    pub fn stay_stable(&mut self) {
        (self.is_focused, self.mode_end) = (false, u64::MAX);
    }

    /// Notes a learned clause, which `is_typical` of the mode unless assumptions or an annotation have shaped it.
    #[inline]
    pub fn note_conflict(&mut self, glue: usize, is_typical: bool) {
        if is_typical {
            self.mode_glues[usize::from(self.is_focused)].add(glue as f64);
        }
        self.since_restart += 1;
        self.recent_glue.add(glue as f64);
        self.usual_glue.add(glue as f64);
    }

    /// Whether restarts were left to the search.
    pub fn is_dynamic(&self) -> bool {
        self.is_dynamic
    }

    /// Whether to restart now, after `ticks` of work in all.
    #[inline]
    pub fn wants_restart(&mut self, ticks: u64, tuning: &Tuning) -> bool {
        let follows_glue = self.is_focused && self.is_dynamic;
        let is_due = if follows_glue {
            let is_worse = self.recent_glue.value > tuning.restart_margin * self.usual_glue.value;
            self.since_restart >= if is_worse { tuning.focused_min_run } else { tuning.focused_max_run }
        } else {
            self.since_restart >= self.cutoff
        };
        if is_due {
            self.since_restart = 0;
            if !follows_glue {
                self.cutoff = self.cutoffs.advance();
            }
            if ticks >= self.mode_end {
                self.is_focused = !self.is_focused;
                self.mode_interval += self.mode_interval.div_ceil(8);
                let [stable, focused] = &self.mode_glues;
                let odds = tuning.focused_ratio * glue_advantage(focused.value, stable.value, tuning);
                let part = if self.is_focused { odds } else { 1.0 } / (1.0 + odds);
                self.mode_end = ticks + (3.0 * part * self.mode_interval as f64) as u64;
            }
        }
        is_due
    }
}
