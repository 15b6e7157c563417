//! The budget of a search for symmetries.

use crate::propagate::Watchdog;

pub struct Effort<'w> {
    pub ticks: u64,
    last_tick: u64,
    watchdog: &'w Watchdog,
    next_look: u64,
}

impl<'w> Effort<'w> {
    /// The ticks between two looks at the watchdog.
    const PERIOD: u64 = 1 << 18;

    pub fn new(budget: u64, watchdog: &'w Watchdog) -> Self {
        Self { ticks: 0, last_tick: budget, watchdog, next_look: Self::PERIOD }
    }

    /// Counts work, and gives `None` once no more is allowed.
    pub(super) fn spend(&mut self, ticks: usize) -> Option<()> {
        self.ticks += ticks as u64;
        if self.ticks >= self.next_look {
            self.next_look = self.ticks + Self::PERIOD;
            self.last_tick = if self.watchdog.has_expired() { 0 } else { self.last_tick };
        }
        (self.ticks <= self.last_tick).then_some(())
    }

    pub(super) fn left(&self) -> u64 {
        self.last_tick.saturating_sub(self.ticks)
    }
}
