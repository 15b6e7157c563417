//! A row on Booleans that has room for any one of its terms and for no two is an at-most-one. Its other side, if it has
//! one, stays; for `Σ b = 1` that is a clause.

use super::Pass;
use super::literals::is_taken;
use crate::presolve::model::{Linear, Supported, WorkingModel};
use crate::state::Fact;

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let mut changes = 0;
    for index in 0..model.constraints.len() {
        let row = model.constraints[index].as_ref().and_then(|constraint| constraint.as_row());
        let Some(row) = row.filter(|row| row.guard == Fact::TRUE) else { continue };
        if !row.terms.iter().all(|term| model.variables.is_boolean(term.var)) {
            continue;
        }
        pass.spend(3 * row.terms.len());
        let (mut lightest, mut heaviest) = ([i64::MAX; 2], 0);
        for weight in row.terms.iter().map(|term| term.coefficient.abs()) {
            lightest = [lightest[0].min(weight), lightest[1].min(lightest[0].max(weight))];
            heaviest = heaviest.max(weight);
        }
        let admits_one = |room: i128| (heaviest.into()..(lightest[0] + lightest[1]).into()).contains(&room);
        let ((least, most), [min, max]) = (model.variables.range(&row.terms), row.sides());
        let (is_upper, other_side) = match (min, max) {
            (_, Some(max)) if admits_one(max - least) => (true, [min, None]),
            (Some(min), _) if admits_one(most - min) => (false, [None, max]),
            _ => continue,
        };
        let taken = row.terms.iter().map(|&term| is_taken(term, &model.variables));
        let facts: Vec<Fact> = taken.map(|fact| if is_upper { fact } else { !fact }).collect();
        let sum = Linear::from(&row.terms[..]);
        model.revise(index, |model, _| {
            model.at_most_one(facts);
            model.between_if(Fact::TRUE, sum, other_side)
        })?;
        changes += 1;
    }
    Ok(changes)
}
