//! Which values clause learning aims at.
//!
//! While no solution is known, that is the longest assignment that has met no dead end (the *target phases* of Biere and Fleury). That can hold
//! it in a region without solutions for long, so at growing intervals the target is dropped, and in turn the values are kept,
//! forgotten or drawn at random. At the same intervals the held values return to the aim, which is the incumbent once
//! there is one.

use crate::search::context::SearchContext;
use crate::state::Logged;
use crate::tuning::Tuning;

pub struct Rephasing {
    /// The events on the longest branch since the last change.
    longest: usize,
    changes: u64,
    next_change: u64,
}

impl Rephasing {
    pub fn new(tuning: &Tuning) -> Self {
        Self { longest: 0, changes: 0, next_change: tuning.rephase_interval }
    }

    /// At a dead end, makes the branch the target if it got further than any before.
    #[inline]
    pub fn note_dead_end(&mut self, SearchContext { engine, brancher, .. }: &mut SearchContext<Logged>) {
        let length = engine.log().start_of(engine.level()).index();
        if length > self.longest {
            self.longest = length;
            brancher.phases.save(engine);
        }
    }

    pub fn is_due(&self, context: &SearchContext<Logged>) -> bool {
        context.statistics.clauses >= self.next_change
    }

    /// Moves on to the next kind of values, at the root.
    pub fn change(&mut self, SearchContext { engine, brancher, problem, statistics, .. }: &mut SearchContext<Logged>) {
        (self.longest, self.changes) = (0, self.changes + 1);
        self.next_change = statistics.clauses + problem.tuning().rephase_interval * self.changes.isqrt();
        match self.changes % 3 {
            _ if brancher.phases.incumbent.is_some() => {}
            0 => brancher.phases.reset(problem),
            1 => brancher.phases.randomise(&mut brancher.rng, engine),
            _ => {}
        }
        brancher.phases.hold_aims();
    }
}
