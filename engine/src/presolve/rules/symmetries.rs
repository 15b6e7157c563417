//! Breaks the symmetries of a small satisfaction problem, so that every search and every later rule gains.
//!
//! Breaking takes solutions away, which a neighbourhood, a local search or a scheduling heuristic may need, and a large
//! model is costly to look at. In all those cases a worker breaks symmetries later, in a copy of its own.

use super::pass::Pass;
use crate::presolve::model::{Constraint, Global, Supported, WorkingModel};
use crate::presolve::symmetry::{Effort, Symmetries, break_symmetries};
use crate::propagate::Watchdog;

/// Drawing an occurrence and telling it from the others takes about this many ticks.
const TICKS_PER_OCCURRENCE: u64 = 40;

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let budget = pass.tuning.symmetry_rule_ticks;
    let has_heuristics = |(_, constraint): (usize, &Constraint)| {
        let global = constraint.as_global();
        matches!(global, Some(Global::NoOverlap { .. } | Global::Cumulative { .. } | Global::Circuit { .. }))
    };
    if model.objective.is_some() || TICKS_PER_OCCURRENCE * pass.size as u64 > budget || model.live().any(has_heuristics)
    {
        return Ok(0);
    }
    let watchdog = Watchdog::default();
    let mut effort = Effort::new(budget, &watchdog);
    let symmetries = Symmetries::of(model, |var| model.variables.role(var).is_frozen, &mut effort);
    pass.ticks += effort.ticks;
    symmetries.map_or(Ok(0), |symmetries| break_symmetries(model, &symmetries, pass.tuning))
}
