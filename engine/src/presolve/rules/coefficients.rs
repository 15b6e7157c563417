//! A coefficient that is larger than its row can be violated by shrinks to that.
//!
//! The row keeps its integer solutions and loses fractional ones. Adding it anew divides by the new common divisor.

use impasse_formats::model::Op;

use super::Pass;
use crate::presolve::model::{Linear, Supported, WorkingModel};
use crate::propagate::linear::Scaled;

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let mut changes = 0;
    for index in 0..model.constraints.len() {
        let row = model.constraints[index].as_ref().and_then(|constraint| constraint.as_row());
        let Some(row) = row.filter(|row| row.is_one_sided()) else { continue };
        pass.spend(row.terms.len());
        let heaviest = row.terms.iter().map(|term| term.coefficient.abs()).fold(1, i64::max);
        if heaviest == 1 {
            continue;
        }
        let excess = (model.variables.range(&row.terms).1 - i128::from(row.max)) as i64;
        if (1..heaviest).contains(&excess) {
            let shrink = |&term: &Scaled| Scaled { coefficient: term.coefficient.clamp(-excess, excess), ..term };
            let (guard, terms): (_, Vec<Scaled>) = (row.guard, row.terms.iter().map(shrink).collect());
            let bound = model.variables.range(&terms).1 - i128::from(excess);
            model.revise(index, |model, _| model.linear_if(guard, Linear::from(&terms[..]).shifted(-bound), Op::Le))?;
            changes += 1;
        }
    }
    Ok(changes)
}
