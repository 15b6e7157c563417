//! Bounded elimination of Booleans that only clauses use (Eén and Biere): the clauses on such a variable give way to
//! their resolvents, if those are no more, and not much longer in all.
//!
//! The modeller's decisions stay, since neighbourhoods and local search are made of them.

use super::Pass;
use super::literals::number_of;
use crate::presolve::model::{Constraint, Supported, WorkingModel};
use crate::presolve::postsolve::Step;
use crate::state::{Fact, Var};

/// For each variable that may go, the places of the clauses that want it low and of those that want it high.
type Sides = Vec<Option<[Vec<usize>; 2]>>;

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let may_go = |var: Var| {
        let role = model.variables.role(var);
        model.bounds(var).span() == 2 && !role.is_frozen && !role.is_decision
    };
    let mut sides: Sides = model.variables.all().map(|var| may_go(var).then(Default::default)).collect();
    model.objective.iter().flat_map(|objective| &objective.terms).for_each(|term| sides[term.var.index()] = None);
    (0..model.constraints.len()).for_each(|index| file(model, index, &mut sides));
    pass.spend(2 * pass.size);
    let cost = |var: &Var| sides[var.index()].as_ref().map(|[low, high]| low.len() * high.len());
    let mut vars: Vec<Var> = model.variables.all().filter(|var| cost(var) > Some(0)).collect();
    vars.sort_by_key(cost);
    let (last_tick, mut changes) = (pass.ticks + pass.allowance(pass.tuning.elimination_effort), 0);
    for var in vars {
        if pass.ticks > last_tick || model.contradiction.is_some() {
            break;
        }
        let Some(mut own) = sides[var.index()].take().filter(|_| model.fixed_value(var).is_none()) else { continue };
        own.iter_mut().for_each(|side| side.retain(|&index| model.constraints[index].is_some()));
        let Some(resolvents) = resolvents(model, var, &own, pass) else { continue };
        let (first_new, bounds) = (model.constraints.len(), model.bounds(var));
        for (side, value) in own.iter().zip([bounds.min, bounds.max]) {
            for &index in side {
                let constraint = model.take(index).expect("it is live");
                model.eliminate(Step::Blocked { var, value, constraint });
            }
        }
        for (parents, facts) in resolvents {
            model.origin = model.provenance.union(parents.map(|index| model.provenance.of(index)));
            model.clause(facts);
        }
        (first_new..model.constraints.len()).for_each(|index| file(model, index, &mut sides));
        changes += 1;
    }
    Ok(changes)
}

/// Notes where the constraint at `index` has a variable that may go, or that it may not after all.
fn file(model: &WorkingModel, index: usize, sides: &mut Sides) {
    match &model.constraints[index] {
        Some(Constraint::Clause(facts)) => {
            for same in facts.chunk_by(|a, b| a.var == b.var) {
                let own = &mut sides[same[0].var.index()];
                match (own.as_mut(), number_of(same[0], &model.variables)) {
                    (Some(own), Some(number)) if same.len() == 1 => own[number as usize % 2].push(index),
                    _ => *own = None,
                }
            }
        }
        other => other.iter().for_each(|constraint| constraint.for_each_var(|var, _| sides[var.index()] = None)),
    }
}

/// The resolvents on `var` that are no tautologies, each with its parents, unless they would enlarge the model.
fn resolvents(
    model: &WorkingModel,
    var: Var,
    [low, high]: &[Vec<usize>; 2],
    pass: &mut Pass,
) -> Option<Vec<([usize; 2], Vec<Fact>)>> {
    let facts_at = |index: usize| match &model.constraints[index] {
        Some(Constraint::Clause(facts)) => &facts[..],
        _ => unreachable!("only clauses are filed"),
    };
    if low.len() * high.len() > pass.tuning.most_resolutions {
        return None;
    }
    let mut room: usize =
        low.iter().chain(high).map(|&index| facts_at(index).len()).sum::<usize>() * pass.tuning.resolvent_growth;
    let mut resolvents = Vec::new();
    for parents in low.iter().flat_map(|&first| high.iter().map(move |&second| [first, second])) {
        let mut facts: Vec<Fact> =
            parents.into_iter().flat_map(facts_at).copied().filter(|fact| fact.var != var).collect();
        pass.spend(4 + facts.len());
        facts.sort_unstable();
        facts.dedup();
        if facts.iter().all(|&fact| facts.binary_search(&!fact).is_err()) {
            room = room.checked_sub(facts.len())?;
            resolvents.push((parents, facts));
        }
    }
    (resolvents.len() <= low.len() + high.len()).then_some(resolvents)
}
