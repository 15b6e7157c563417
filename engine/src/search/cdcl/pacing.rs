//! When clause learning restarts, and which of its two styles it is in.
//!
//! The *focused* style branches on active literals and restarts as soon as recent clauses are worse than usual: it is
//! the better at proofs. The *steady* style branches on variables by weight and size, with Luby restarts: it is the
//! better where domains matter. They alternate in ever longer spells, with two thirds of the time focused.

use crate::Restarts;
use crate::search::Cutoffs;

const FIRST_SPELL: u64 = 300_000;

/// An exponential moving average, unbiased from its first sample.
struct Average {
    value: f64,
    samples: f64,
    window: f64,
}

impl Average {
    fn new(window: f64) -> Self {
        Self { value: 0.0, samples: 0.0, window }
    }

    fn add(&mut self, sample: f64) {
        self.samples = (self.samples + 1.0).min(self.window);
        self.value += (sample - self.value) / self.samples;
    }
}

pub struct Pacing {
    pub is_focused: bool,
    /// The policy of the steady style, or of both if the user chose it.
    cutoffs: Cutoffs,
    is_dynamic: bool,
    cutoff: u64,
    since_restart: u64,
    recent_glue: Average,
    usual_glue: Average,
    spell: u64,
    spell_end: u64,
}

impl Pacing {
    pub fn new(policy: Option<Restarts>, starts_focused: bool) -> Self {
        let mut cutoffs = Cutoffs::new(policy.unwrap_or(Restarts::Luby(100)));
        Self {
            is_focused: starts_focused,
            cutoff: cutoffs.advance(),
            cutoffs,
            is_dynamic: policy.is_none(),
            since_restart: 0,
            recent_glue: Average::new(32.0),
            usual_glue: Average::new(4096.0),
            spell: FIRST_SPELL,
            spell_end: FIRST_SPELL,
        }
    }

    pub fn stay_steady(&mut self) {
        (self.is_focused, self.spell_end) = (false, u64::MAX);
    }

    #[inline]
    pub fn note_conflict(&mut self, glue: usize) {
        self.since_restart += 1;
        self.recent_glue.add(glue as f64);
        self.usual_glue.add(glue as f64);
    }

    /// Whether the user has left restarts to the search.
    pub fn is_dynamic(&self) -> bool {
        self.is_dynamic
    }

    /// Whether to restart now, after `ticks` of work in all.
    #[inline]
    pub fn wants_restart(&mut self, ticks: u64) -> bool {
        let follows_glue = self.is_focused && self.is_dynamic;
        let is_due = match follows_glue {
            true => {
                self.since_restart >= 1000
                    || (self.since_restart >= 20 && self.recent_glue.value > 1.1 * self.usual_glue.value)
            }
            false => self.since_restart >= self.cutoff,
        };
        if is_due {
            self.since_restart = 0;
            if !follows_glue {
                self.cutoff = self.cutoffs.advance();
            }
            if ticks >= self.spell_end {
                self.is_focused = !self.is_focused;
                self.spell += self.spell / 8;
                self.spell_end = ticks + if self.is_focused { 2 * self.spell } else { self.spell };
            }
        }
        is_due
    }
}
