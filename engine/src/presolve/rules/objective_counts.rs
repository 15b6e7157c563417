//! Where the heaviest weights of the objective are nearly equal, a new variable counts their terms.
//!
//! Such an objective asks first for the fewest items and then for the best. The relaxation gets a fractional count, and
//! no branch on one item makes that whole; one on the count does.

use super::Pass;
use crate::presolve::model::{Linear, Origin, Supported, WorkingModel};
use crate::propagate::linear::Scaled;

/// Weights are nearly equal if they differ by at most the heaviest over this.
const NEARNESS: i64 = 16;

/// Each other weight is at most the heaviest over this.
const GAP: i64 = 4;

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let Some(objective) = &model.objective else { return Ok(0) };
    let terms = objective.unfolded.as_ref().map_or(&objective.terms, |(terms, _)| terms);
    pass.spend(terms.len());
    let weight = |term: &Scaled| term.coefficient.saturating_abs();
    let heaviest = terms.iter().map(weight).fold(0, i64::max);
    let heavy: Vec<Scaled> = terms.iter().copied().filter(|term| weight(term) > heaviest / GAP).collect();
    let spread = heavy.iter().map(|term| heaviest - weight(term)).fold(0, i64::max);
    if heavy.len() < 3 || !(1..=heaviest / NEARNESS).contains(&spread) || !model.fits_row(&heavy) {
        return Ok(0);
    }
    model.origin = Origin::NONE;
    model.var_of(Linear::sum(heavy.iter().map(|term| (term.coefficient.signum(), term.var))))?;
    Ok(1)
}
