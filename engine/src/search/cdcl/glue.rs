//! The mean glue of learned clauses, as a measure of how well a way of branching suits a problem.
//!
//! Clauses that span fewer levels apply more often, so the branching that gives them tends to finish a proof sooner.

use crate::tuning::Tuning;

/// An exponential moving average, unbiased from its first sample.
pub struct Average {
    pub value: f64,
    samples: f64,
    window: f64,
}

impl Average {
    pub fn new(window: f64) -> Self {
        Self { value: 0.0, samples: 0.0, window }
    }

    pub fn add(&mut self, sample: f64) {
        self.samples = (self.samples + 1.0).min(self.window);
        self.value += (sample - self.value) / self.samples;
    }
}

/// How many times as fast a way of branching is taken to prove as its rival, by the mean glue of each; 0 is unknown.
pub fn glue_advantage(own: f64, rival: f64, tuning: &Tuning) -> f64 {
    let ratio = if own > 0.0 && rival > 0.0 { rival / own } else { 1.0 };
    ratio.powi(tuning.glue_exponent).clamp(1.0 / tuning.max_glue_advantage, tuning.max_glue_advantage)
}
