//! An equation on two variables makes one a view of the other. That covers `x = y + 3`, `bool2int` and negation.

use super::Pass;
use super::aliases::Aliases;
use crate::presolve::model::{Supported, WorkingModel};

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let (mut aliases, mut changes) = (None, 0);
    for index in 0..model.constraints.len() {
        let row = model.constraints[index].as_ref().and_then(|constraint| constraint.as_row());
        let Some(row) = row.filter(|row| row.is_equation()) else { continue };
        let (&[first, second], bound) = (&row.terms[..], row.max) else { continue };
        let aliases = aliases.get_or_insert_with(|| {
            pass.spend(pass.size);
            Aliases::new(model)
        });
        model.origin = model.provenance.of(index);
        if model.contradiction.is_none() && aliases.equate(model, [first, second], bound.into())? {
            model.take(index);
            changes += 1;
        }
    }
    Ok(changes)
}
