//! The two bounds of the cost, which every thread reads without a lock.
//!
//! Each moves one way only and vouches for nothing but itself, so relaxed ordering is enough: a stale reading is a
//! weaker one, never a wrong one.

use super::sync::atomic::{AtomicI64, Ordering};

pub struct SharedBounds {
    /// The cost of the best solution.
    best_cost: AtomicI64,
    /// The least cost that a better solution can have.
    least_cost: AtomicI64,
}

impl SharedBounds {
    pub fn new(least_cost: i64) -> Self {
        Self { best_cost: AtomicI64::new(i64::MAX), least_cost: AtomicI64::new(least_cost) }
    }

    pub fn best_cost(&self) -> Option<i64> {
        Some(self.best_cost.load(Ordering::Relaxed)).filter(|&cost| cost != i64::MAX)
    }

    pub fn least_cost(&self) -> i64 {
        self.least_cost.load(Ordering::Relaxed)
    }

    /// Offers the cost of a solution, and says whether it is the best so far.
    pub fn improve(&self, cost: i64) -> bool {
        self.best_cost.fetch_min(cost, Ordering::Relaxed) > cost
    }

    /// Offers a proved least cost, and says whether it is the greatest so far.
    pub fn raise(&self, cost: i64) -> bool {
        self.least_cost.fetch_max(cost, Ordering::Relaxed) < cost
    }
}
