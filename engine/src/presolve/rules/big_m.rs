//! A row that one Boolean can switch off becomes a row with that Boolean as its guard.
//!
//! The large coefficient goes, so that `x ≤ y + M·b` propagates and is explained as the precedence that it is. The
//! relaxation gets it back, as small as the bounds allow. A row on Booleans alone is a knapsack, and stays.

use impasse_formats::model::Op;

use super::Pass;
use super::literals::is_taken;
use crate::presolve::model::{Linear, Supported, WorkingModel};
use crate::propagate::linear::Scaled;
use crate::state::Fact;

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let mut changes = 0;
    for index in 0..model.constraints.len() {
        let row = model.constraints[index].as_ref().and_then(|constraint| constraint.as_row());
        let Some(row) = row.filter(|row| row.guard == Fact::TRUE && row.is_one_sided()) else { continue };
        pass.spend(row.terms.len());
        let variables = &model.variables;
        let booleans = row.terms.iter().filter(|term| variables.is_boolean(term.var));
        let Some(&switch) = booleans.max_by_key(|term| term.coefficient.abs()) else { continue };
        let excess = variables.range(&row.terms).1 - i128::from(row.max);
        if i128::from(switch.coefficient.abs()) >= excess
            && row.terms.iter().any(|term| variables.bounds(term.var).span() > 2)
        {
            let others: Vec<Scaled> = row.terms.iter().copied().filter(|&term| term != switch).collect();
            let sum = Linear::from(&others[..]).shifted(variables.ends(switch).1 - i128::from(row.max));
            let guard = is_taken(switch, variables);
            model.revise(index, |model, _| model.linear_if(guard, sum, Op::Le))?;
            changes += 1;
        }
    }
    Ok(changes)
}
