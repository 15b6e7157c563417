//! Summaries of the start and of the end of a route in one dimension, which join in constant time.
//!
//! A vehicle that comes late is put back to the end of the window, and that *time warp* is its excess (Nagata, Bräysy
//! and Dullaert, 2010; Vidal, Crainic, Gendreau and Prins, 2013). So one delay counts once, however many stops follow.

use crate::presolve::routing::{Dimension, Window};

/// From the start of a route until it leaves a node.
#[derive(Clone, Copy, Debug, Default)]
pub struct Prefix {
    leaves: i64,
    pub excess: i64,
}

/// From entering a node until the end of the route.
#[derive(Clone, Copy, Debug, Default)]
pub struct Suffix {
    latest: i64,
    excess: i64,
}

impl Prefix {
    pub fn start(dimension: &Dimension, depot: usize) -> Self {
        Self { leaves: dimension.windows[depot].earliest, excess: 0 }
    }

    /// Goes on from `last`, where it ends, to `next`.
    #[inline(always)]
    pub fn then(self, dimension: &Dimension, last: usize, next: usize) -> Self {
        let Window { earliest, latest, duration } = dimension.windows[next];
        let arrives = self.leaves + dimension.transits[(last, next)];
        Self { leaves: (arrives.min(latest) + duration).max(earliest), excess: self.excess + (arrives - latest).max(0) }
    }

    /// The excess of the route that goes on from `last` to `suffix`, which begins at `next`.
    #[inline(always)]
    pub fn joined(self, dimension: &Dimension, last: usize, next: usize, suffix: Suffix) -> i64 {
        self.excess + suffix.excess + (self.leaves + dimension.transits[(last, next)] - suffix.latest).max(0)
    }
}

impl Suffix {
    pub fn end(dimension: &Dimension, depot: usize) -> Self {
        Self { latest: dimension.windows[depot].latest, excess: 0 }
    }

    /// Puts `previous` in front of `first`, where it begins.
    #[inline(always)]
    pub fn after(self, dimension: &Dimension, previous: usize, first: usize) -> Self {
        let Window { earliest, latest, duration } = dimension.windows[previous];
        let leaves_by = self.latest - dimension.transits[(previous, first)];
        Self {
            latest: latest.min(leaves_by.max(earliest) - duration),
            excess: self.excess + (earliest - leaves_by).max(0),
        }
    }
}
