//! Machines that a model spells out pair by pair.
//!
//! A *disjunction* says that one of two tasks comes first, unless one is absent or their machines differ. Its tasks are
//! joined by an edge, once for each machine that they may share, and a clique of such edges is a machine. The delays
//! give the lengths, and what is left of them the setups, so a machine says exactly what its disjunctions say.
//!
//! The disjunctions then go, with their Booleans. Where the model has another use for those, they stay, and the machine
//! only adds reasoning on sets of tasks.

mod exclusions;
mod machines;
mod orders;
mod pairs;
mod removal;
mod separation;

use self::machines::Machines;
use self::orders::Orders;
use super::Pass;
use crate::presolve::model::{Supported, WorkingModel};
use crate::presolve::occurrences::Occurrences;

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let orders = Orders::of(model, pass);
    let disjunctions = pairs::find(model, &orders, pass);
    if disjunctions.len() < 3 {
        return Ok(0);
    }
    let occurrences = Occurrences::by_var(model);
    pass.spend(2 * occurrences.total());
    let machines = Machines::of(model, &occurrences, &orders, &disjunctions, pass);
    let mut stays = removal::must_stay(model, &occurrences, &disjunctions, &machines.is_covered);
    // Two sets of literals for the same pairs would be worse than one.
    for machine in &machines.list {
        if 2 * machine.disjunctions.iter().filter(|&&number| stays[number]).count() > machine.disjunctions.len() {
            machine.disjunctions.iter().for_each(|&number| stays[number] = true);
        }
    }
    removal::spread(&disjunctions, model.var_count(), &mut stays);
    let mut changes = 0;
    for machine in &machines.list {
        let origins: Vec<_> = machine
            .disjunctions
            .iter()
            .flat_map(|&number| disjunctions[number].places())
            .map(|place| model.provenance.of(place))
            .collect();
        model.origin = model.provenance.union(origins);
        machine.post(model, machine.disjunctions.iter().all(|&number| stays[number]))?;
        changes += machine.disjunctions.len();
    }
    removal::remove(model, &occurrences, &disjunctions, &stays, pass);
    model.forget_definitions();
    Ok(changes)
}
