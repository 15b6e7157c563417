//! What the search of subproblems reads of the run that it is part of.

use std::sync::Arc;

use impasse_formats::model::Model;

use crate::improve::SolutionPool;
use crate::improve::scheduling::Reading;
use crate::load::{Objective, Presolved, Problem};
use crate::propagate::Watchdog;
use crate::search::ConflictBudget;

pub struct Surroundings<'a> {
    pub problem: &'a Problem,
    pub presolved: &'a Presolved,
    pub objective: &'a Objective,
    pub source: &'a Model,
    pub watchdog: &'a Watchdog,
    pub budget: &'a ConflictBudget,
    pub pool: &'a SolutionPool,
    /// The best solution, after its cost.
    pub best: Option<(i64, Arc<[i64]>)>,
    pub least_cost: i64,
    pub relaxed: Option<Arc<[f64]>>,
    pub schedules: Option<&'a Reading>,
}
