//! Narrowing the domains by each constraint, to a fixpoint. Rewriting then drops what has become true.

use super::Pass;
use crate::presolve::model::{Supported, WorkingModel};
use crate::presolve::propagation::Propagation;

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let mut propagation = Propagation::default();
    let mut result = (0..model.constraints.len()).try_for_each(|index| propagation.filter(model, index));
    let first_changes = propagation.changes().len();
    let last_tick = propagation.ticks + pass.allowance(pass.tuning.root_propagation_effort);
    result = result.and_then(|()| propagation.run(model, last_tick));
    if result.is_err() {
        model.contradict();
    }
    pass.ticks += propagation.ticks + if first_changes > 0 { 2 * pass.size as u64 } else { 0 };
    // Bounds that creep are the engine's to settle, and no reason for another round.
    Ok(if propagation.ticks > last_tick { first_changes.min(1) } else { propagation.changes().len() })
}
