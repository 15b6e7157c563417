//! What the caller of a run wants, and how it hears of it.

use std::ops::ControlFlow;

use crate::{Progress, Solution};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// One solution, or the optimum.
    Best,
    /// Every solution of a problem without an objective.
    All,
}

/// The caller's callbacks. No two calls overlap.
pub struct Observer<'a> {
    pub on_solution: &'a mut (dyn FnMut(&Solution) -> ControlFlow<()> + Send),
    pub on_progress: Option<&'a (dyn Fn(&Progress) + Send + Sync + 'static)>,
}
