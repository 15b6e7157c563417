//! The distance between a solution and a bound at which the caller is content.

use impasse_formats::model::{Exhausted, Model};

use crate::Options;

#[derive(Clone, Copy)]
pub struct Gap {
    relative: f64,
    absolute: f64,
}

impl Gap {
    pub fn of(options: &Options) -> Self {
        Self { relative: options.gap.unwrap_or(0.0), absolute: options.absolute_gap.unwrap_or(0.0) }
    }

    /// Whether `bound` is near `objective` without reaching it, and holds beyond the windows of unbounded variables too.
    pub fn admits(self, objective: i64, bound: i64, model: &Model) -> bool {
        let unit = model.cost_number(objective).denominator.unwrap_or(1) as f64;
        let distance = objective.abs_diff(bound) as f64;
        let is_near = distance / unit <= self.absolute || distance / objective.unsigned_abs() as f64 <= self.relative;
        objective != bound && is_near && model.loophole(Exhausted::Cost(bound)).is_none()
    }
}
