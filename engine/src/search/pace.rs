//! What dead ends have lately cost a search, and how deep they lay.

#[derive(Clone, Copy, Debug)]
pub struct Pace {
    /// The dead ends after which older ones count for half.
    memory: f64,
    conflicts: f64,
    ticks: f64,
    levels: f64,
}

impl Pace {
    pub fn new(memory: f64) -> Self {
        Self { memory, conflicts: 0.0, ticks: 0.0, levels: 0.0 }
    }

    /// Adds a run, in which the dead ends had `levels` in all.
    pub fn add(&mut self, conflicts: u64, ticks: u64, levels: u64) {
        let kept = self.memory / (self.memory + conflicts as f64);
        self.conflicts = self.conflicts * kept + conflicts as f64;
        self.ticks = self.ticks * kept + ticks as f64;
        self.levels = self.levels * kept + levels as f64;
    }

    pub fn ticks_per_conflict(self) -> f64 {
        (self.ticks + 1.0) / (self.conflicts + 1.0)
    }

    pub fn depth(self) -> f64 {
        (self.levels + 1.0) / self.conflicts.max(1.0)
    }
}
