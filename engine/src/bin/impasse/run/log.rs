//! What `-v` tells on the standard error: each better solution and bound, with the worker behind it.

use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use impasse::{Model, Progress, unstable};

use crate::exit::tell;

pub struct Log {
    model: Model,
    start: Instant,
    /// Whether the search is for one solution or the best, rather than for all.
    tells_solutions: bool,
    /// The count of solutions and the bound that were last told.
    told: Mutex<(u64, Option<i64>)>,
}

impl Log {
    pub fn new(model: &Model, start: Instant, tells_solutions: bool) -> Self {
        Self { model: model.clone(), start, tells_solutions, told: Mutex::default() }
    }

    pub fn tell_news(&self, progress: &Progress) {
        let (count, bound) = &mut *self.told.lock().unwrap_or_else(PoisonError::into_inner);
        let seconds = self.start.elapsed().as_secs_f64();
        let number = |cost| unstable::flat(&self.model).cost_number(cost);
        let is_new = std::mem::replace(count, progress.count) != progress.count && self.tells_solutions;
        match (unstable::finder(progress).filter(|_| is_new), progress.objective.map(number)) {
            (Some(worker), Some(value)) => tell(format_args!("objective {value} after {seconds:.3} s, by {worker}")),
            (Some(worker), None) => tell(format_args!("solution after {seconds:.3} s, by {worker}")),
            (None, _) => {}
        }
        if let Some((value, worker)) = progress.bound.zip(unstable::prover(progress))
            && bound.replace(value) != Some(value)
        {
            tell(format_args!("bound {} after {seconds:.3} s, by {worker}", number(value)));
        }
    }
}
