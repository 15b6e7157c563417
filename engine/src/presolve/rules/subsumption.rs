//! A clause that holds all the facts of a shorter one goes. Each clause is filed under its rarest variable, so a longer
//! one need only look under its own.

use super::Pass;
use crate::presolve::model::{Constraint, Supported, WorkingModel};
use crate::presolve::occurrences::Occurrences;
use crate::state::Fact;

fn facts_at<'a>(model: &'a WorkingModel, index: usize) -> Option<&'a [Fact]> {
    if let Some(Constraint::Clause(facts)) = &model.constraints[index] { Some(facts) } else { None }
}

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let clauses = || (0..model.constraints.len()).filter_map(|index| Some((index, facts_at(model, index)?)));
    let long: Vec<usize> = clauses().filter(|(_, facts)| facts.len() > 2).map(|(index, _)| index).collect();
    if long.is_empty() {
        return Ok(0);
    }
    let mut counts = vec![0_u32; model.var_count()];
    clauses().flat_map(|(_, facts)| facts).for_each(|fact| counts[fact.var.index()] += 1);
    let filed = Occurrences::new(model.var_count(), |add| {
        for (index, facts) in clauses() {
            add(facts.iter().map(|fact| fact.var.index()).min_by_key(|&var| counts[var]).expect("it has facts"), index);
        }
    });
    pass.spend(8 * filed.total());
    let (last_tick, mut changes) = (pass.ticks + pass.allowance(pass.tuning.subsumption_effort), 0);
    for index in long {
        let facts = facts_at(model, index).expect("only the clause at hand is removed");
        let mut candidates = facts.chunk_by(|a, b| a.var == b.var).flat_map(|same| filed.of(same[0].var.index()));
        let is_subsumed = candidates.any(|&other| {
            pass.spend(4);
            let other = facts_at(model, other as usize).filter(|other| other.len() < facts.len());
            other.is_some_and(|other| other.iter().all(|fact| facts.binary_search(fact).is_ok()))
        });
        if is_subsumed {
            model.take(index);
            changes += 1;
        }
        if pass.ticks > last_tick {
            break;
        }
    }
    Ok(changes)
}
