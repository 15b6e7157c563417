//! Which values clause learning tries first while no solution is known.
//!
//! It aims at the longest assignment that has met no dead end (the *target phases* of Biere and Fleury). That can hold
//! it in a barren region for long, so at growing intervals the target is dropped, and in turn the values are kept,
//! forgotten or drawn at random.

use crate::search::SearchContext;
use crate::state::Logged;

/// The clauses learned before the first change. The n-th interval is √n times as long.
const FIRST_INTERVAL: u64 = 1000;

pub struct Rephasing {
    /// The events on the longest branch since the last change.
    longest: usize,
    changes: u64,
    next_change: u64,
}

impl Rephasing {
    pub fn new() -> Self {
        Self { longest: 0, changes: 0, next_change: FIRST_INTERVAL }
    }

    /// At a dead end, makes the branch the target if it got further than any before.
    #[inline]
    pub fn note_dead_end(&mut self, SearchContext { engine, brancher, .. }: &mut SearchContext<Logged>) {
        let length = engine.log().start_of(engine.level()).index();
        if length > self.longest {
            self.longest = length;
            brancher.save_phases(engine);
        }
    }

    pub fn is_due(&self, context: &SearchContext<Logged>) -> bool {
        context.statistics.clauses >= self.next_change && context.brancher.guide.is_none()
    }

    /// Moves on to the next kind of values, at the root.
    pub fn change(&mut self, SearchContext { engine, brancher, problem, statistics, .. }: &mut SearchContext<Logged>) {
        (self.longest, self.changes) = (0, self.changes + 1);
        self.next_change = statistics.clauses + FIRST_INTERVAL * self.changes.isqrt();
        match self.changes % 3 {
            0 => brancher.forget_phases(problem),
            1 => brancher.draw_phases(engine),
            _ => {}
        }
    }
}
