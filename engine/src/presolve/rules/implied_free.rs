//! A variable that only carries a sum from its equation to one other row goes, and the sum takes its place.
//!
//! Its bounds must follow from those two rows, or they would be lost. The model gets smaller with each step.

use super::Pass;
use super::singletons::{Census, implied_bounds, is_expendable};
use crate::presolve::model::{Constraint, Linear, Row, Supported, WorkingModel};
use crate::presolve::postsolve::Step;
use crate::propagate::linear::Scaled;
use crate::state::Fact;

/// An equation of up to this many terms may become a table, which a longer one would not.
const MAX_TABULATED: usize = 3;

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    if !model.live().any(|(_, constraint)| constraint.as_row().is_some_and(Row::is_equation)) {
        return Ok(0);
    }
    let census = Census::of(model, pass);
    // The first two rows of each variable.
    let mut rows_of = vec![[None; 2]; model.var_count()];
    for (index, row) in model.live().filter_map(|(index, constraint)| Some((index, constraint.as_row()?))) {
        for term in row.terms.iter().filter(|term| census.counts[term.var.index()] == 2) {
            let rows = &mut rows_of[term.var.index()];
            *rows = [Some(index as u32), rows[0]];
        }
    }
    pass.spend(pass.size);
    let (mut is_touched, mut changes) = (vec![false; model.constraints.len()], 0);
    // A row's range is added up once, however many candidates it has.
    let mut ranges = vec![None; model.constraints.len()];
    for var in model.variables.all() {
        let [Some(first), Some(second)] = rows_of[var.index()].map(|row| row.map(|row| row as usize)) else { continue };
        if census.costs[var.index()] != 0 || model.variables.is_boolean(var) || is_touched[first] || is_touched[second]
        {
            continue;
        }
        let mut place = |index: usize| {
            let constraint = model.constraints[index].as_ref().expect("it is untouched");
            let row = constraint.as_row().expect("it is untouched");
            let term = row.terms[row.terms.binary_search_by_key(&var, |term| term.var).expect("it occurs")];
            Place {
                index,
                constraint,
                row,
                term,
                range: *ranges[index].get_or_insert_with(|| model.variables.range(&row.terms)),
            }
        };
        let (first, second) = (place(first), place(second));
        let Some((from, to)) =
            [(second, first), (first, second)].into_iter().find(|&(from, to)| can_carry(model, from, to))
        else {
            continue;
        };
        let definition = from.row.solved_for(from.term);
        let sum = Linear::from(&to.row.terms[..]).plus(to.term.coefficient, definition.clone().minus(var));
        pass.spend(8 * sum.terms.len());
        let (guard, sides, (terms, constant)) = (to.row.guard, to.row.sides(), model.tidy(definition)?);
        let (from, to) = (from.index, to.index);
        model.take(from);
        model.revise(to, |model, _| {
            model.origin = model.provenance.union([model.origin, model.provenance.of(from)]);
            model.between_if(guard, sum, sides)
        })?;
        model.eliminate(Step::Sum { var, terms, constant });
        (is_touched[from], is_touched[to], changes) = (true, true, changes + 1);
    }
    Ok(changes)
}

/// A term in a row, with the range of all the row's terms.
#[derive(Clone, Copy)]
struct Place<'a> {
    index: usize,
    constraint: &'a Constraint,
    row: &'a Row,
    term: Scaled,
    range: (i128, i128),
}

/// Whether the variable's definition `from` can stand for it in `to`.
fn can_carry(model: &WorkingModel, from: Place, to: Place) -> bool {
    let are_tables = to.row.is_equation() && from.row.terms.len().max(to.row.terms.len()) <= MAX_TABULATED;
    if !from.row.is_equation() || from.term.coefficient.abs() != 1 || are_tables {
        return false;
    }
    let (mut least, mut most) = implied_bounds(model, from.row, from.range, from.term);
    if to.row.guard == Fact::TRUE && to.row.is_one_sided() {
        let steps = (i128::from(to.row.max) - to.range.0).div_euclid(to.term.coefficient.abs().into());
        let bounds = model.bounds(to.term.var);
        if to.term.coefficient > 0 {
            most = most.min(i128::from(bounds.min) + steps);
        } else {
            least = least.max(i128::from(bounds.max) - steps);
        }
    }
    let bounds = model.bounds(from.term.var);
    let magnitude = |place: Place| model.variables.total_magnitude(&place.row.terms);
    least >= bounds.min.into()
        && most <= bounds.max.into()
        && is_expendable(model, from.term.var, from.constraint)
        && magnitude(from) * i128::from(to.term.coefficient).abs() + magnitude(to) < Row::MAX_MAGNITUDE
}
