//! What a rule is told of the run that it is part of.

use crate::tuning::Tuning;

/// A tick is about the work of reading one occurrence of a variable.
pub struct Pass<'a> {
    pub tuning: &'a Tuning,
    /// The occurrences of variables that the model had at the start.
    pub size: usize,
    pub ticks: u64,
    last_tick: u64,
}

impl<'a> Pass<'a> {
    pub fn new(tuning: &'a Tuning, size: usize, budget: u64) -> Self {
        Self { tuning, size, ticks: 0, last_tick: budget }
    }

    pub fn spend(&mut self, ticks: usize) {
        self.ticks += ticks as u64;
    }

    pub fn is_spent(&self) -> bool {
        self.ticks > self.last_tick
    }

    /// The ticks that a rule may take whose work is not linear by nature: some for each occurrence, a few more for a
    /// small model, and at most half of what is left.
    pub fn allowance(&self, per_occurrence: u64) -> u64 {
        const SMALL_MODEL: u64 = 2000;
        (per_occurrence * (self.size as u64 + SMALL_MODEL)).min(self.last_tick.saturating_sub(self.ticks) / 2)
    }
}
