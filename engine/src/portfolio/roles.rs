//! The part that a searcher plays on its thread, and the measure of what a tick spent on it gains.
//!
//! MAC makes progress by the number of dead ends that it gets through, which is enough only while they lie close to the
//! root. Learning makes progress by cutting deep trees short, and pays for it at each dead end. So MAC gains more the
//! shallower its tree and the greater its lead in pace. A relaxation is either decisive or useless, and which of the two
//! shows in the part of the gap that it closes at the root.

use crate::load::Problem;
use crate::presolve::model::{Constraint, Global};
use crate::search::Pace;
use crate::state::Fact;
use crate::tuning::Tuning;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The thread's only complete search.
    Sole,
    /// One of a pair with `Learning`.
    Mac,
    Learning,
    /// Clause learning with a linear relaxation, which is `is_featured` on a thread that is meant for it.
    Relaxation {
        is_featured: bool,
    },
    /// Clause learning in the order of the model, until there is a solution.
    FixedOrder,
    /// The searcher of one technique on trial.
    Trial,
    /// Search in a fixed order, with a cache of dead subproblems.
    Caching,
    /// Clause learning on a copy of the problem whose symmetries are broken. Its worker makes it and keeps it.
    Apart,
    /// The searcher of a walk. Its root is not bounded by the best cost, so it stays out of the exchange.
    Unbounded,
}

/// What a tick of MAC gains for each that a tick of clause learning does.
pub fn odds(mac: Pace, learning: Pace, tuning: &Tuning) -> f64 {
    let lead = learning.ticks_per_conflict() / mac.ticks_per_conflict();
    let odds = (lead / tuning.even_lead) * (tuning.even_depth / mac.depth()).powi(2);
    odds.clamp(1.0 / tuning.max_odds, tuning.max_odds)
}

/// The gain of a relaxation that closes the part `strength` of the gap, if that is known.
pub fn relaxation_gain(strength: Option<f64>, is_linear: bool, tuning: &Tuning) -> f64 {
    if is_linear {
        // Its dives then find the best solutions too, and until they do, the gap makes it look weaker than it is.
        return strength.map_or(tuning.untried_linear_gain, |part| tuning.relaxation_gain * part.sqrt());
    }
    strength.map_or(tuning.untried_relaxation_gain, |part| {
        tuning.relaxation_gain * part.powi(tuning.relaxation_exponent) + tuning.weak_relaxation_gain * part * part
    })
}

/// Whether the problem is an integer program: its relaxation says nearly all of it, and much of that is not clauses.
pub fn is_linear(problem: &Problem) -> bool {
    let Some(model) = problem.presolved.as_ref().filter(|_| problem.minimises_sum()) else { return false };
    let are_flags = |facts: &[Fact]| facts.iter().all(|fact| model.variables.is_boolean(fact.var));
    let is_switch = |facts: &[Fact]| facts.len() == 2 && facts.chunks(1).any(are_flags);
    let (mut sums, mut logic, mut others) = (0, 0, 0);
    for constraint in &model.constraints {
        *match (constraint, constraint.as_global()) {
            (Constraint::Linear(row), _) if row.guard == Fact::TRUE && row.terms.len() > 2 => &mut sums,
            (Constraint::AtMostOne(facts), _) if are_flags(facts) => &mut sums,
            (_, Some(Global::Count { facts, .. })) if are_flags(facts) => &mut sums,
            (Constraint::Linear(row), _) if row.guard == Fact::TRUE => &mut logic,
            (Constraint::Clause(facts), _) if are_flags(facts) || is_switch(facts) => &mut logic,
            _ => &mut others,
        } += constraint.size();
    }
    3 * sums >= logic && 20 * others <= sums + logic
}

/// A relaxation waits until search has spent about what making it will cost.
pub fn relaxation_delay(problem: &Problem) -> u64 {
    let model = problem.presolved.as_ref().filter(|_| problem.objective.is_some());
    let size: usize = model.iter().flat_map(|model| &model.constraints).map(Constraint::size).sum();
    problem.tuning().min_relaxation_delay + problem.tuning().relaxation_delay_per_term * size as u64
}

/// The longer a solution from the tick `found_at` has stood, the likelier it is optimal, and the proof all that is left.
pub fn hope(found_at: u64, clock: u64, tuning: &Tuning) -> f64 {
    let half_life = tuning.hope_patience * (found_at + tuning.slice_ticks) as f64;
    (1.0 / (1.0 + (clock - found_at) as f64 / half_life)).max(tuning.least_hope)
}

/// The gain of the fixed order after `ticks` of its own. A shallow tree will soon be exhausted, whatever the order.
pub fn fixed_order_gain(ticks: u64, odds: f64, tuning: &Tuning) -> f64 {
    tuning.fixed_order_gain / odds.max(1.0) / (1.0 + ticks as f64 / tuning.fixed_order_half_life)
}
