//! From full reification to half: of `b ↔ c`, only `b → c` stays if nothing but `c → b` would have `b` true, or only the
//! converse if nothing else would have it false.
//!
//! The half that goes is *blocked*: wherever it is violated, flipping `b` mends it and breaks nothing, since every other
//! constraint that minds the flip is then met anyway. Postsolve makes that flip. A variable of the objective never
//! flips, so that costs stay as search found them.

use super::Pass;
use super::dual_fixing::for_each_lock;
use super::literals::{fact_of, number_of};
use crate::presolve::model::{Constraint, Row, Supported, WorkingModel};
use crate::presolve::occurrences::Occurrences;
use crate::presolve::postsolve::Step;
use crate::state::Fact;

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    // By literal, the constraints that mind its becoming true: a lock on moving up is one on the literal `2v + 1`.
    let opponents = Occurrences::new(2 * model.var_count(), |add| {
        for (index, constraint) in model.live() {
            for_each_lock(constraint, |var, direction| {
                if model.variables.is_boolean(var) {
                    add(2 * var.index() + direction, index);
                }
            });
        }
    });
    let mut may_flip: Vec<bool> = model.variables.all().map(|var| !model.variables.role(var).is_frozen).collect();
    model.objective.iter().flat_map(|objective| &objective.terms).for_each(|term| may_flip[term.var.index()] = false);
    pass.spend(4 * pass.size);
    let last_tick = pass.ticks + pass.allowance(pass.tuning.polarity_effort);
    let is_minded = |&literal: &u32| !opponents.of(literal as usize).is_empty();
    let (mut pending, mut changes): (Vec<u32>, _) = ((0..2 * model.var_count() as u32).filter(is_minded).collect(), 0);
    while let Some(number) = pending.pop().filter(|_| pass.ticks <= last_tick) {
        let (literal, against) = (fact_of(number, &model.variables), opponents.of(number as usize));
        if !may_flip[literal.var.index()] || against.len() > pass.tuning.most_opponents {
            continue;
        }
        for &index in opponents.of(number as usize ^ 1) {
            let Some(constraint) = &model.constraints[index as usize] else { continue };
            pass.spend(4);
            let mut others = against.iter().filter_map(|&other| model.constraints[other as usize].as_ref());
            if is_mended_by(constraint, literal) && others.all(|other| is_met_without(other, constraint, literal)) {
                // What it minded may now be blocked in turn.
                let facts = if let Constraint::Clause(facts) = constraint { &facts[..] } else { &[] };
                pending.extend(facts.iter().filter_map(|&fact| number_of(!fact, &model.variables)));
                let constraint = model.take(index as usize).expect("it is live");
                model.postsolve.steps.push(Step::Blocked { var: literal.var, value: literal.value, constraint });
                changes += 1;
            }
        }
    }
    Ok(changes)
}

/// Whether `literal` alone satisfies `constraint`, which names its variable nowhere else.
fn is_mended_by(constraint: &Constraint, literal: Fact) -> bool {
    let is_satisfied = match constraint {
        Constraint::Clause(facts) => facts.binary_search(&literal).is_ok(),
        Constraint::Linear(Row { guard, .. }) | Constraint::NotEqual { guard, .. } => *guard == !literal,
        _ => false,
    };
    let mut mentions = 0;
    if is_satisfied {
        constraint.for_each_var(|var, _| mentions += usize::from(var == literal.var));
    }
    mentions == 1
}

/// Whether `other` is met wherever `violated` is violated, once `literal` is made true.
fn is_met_without(other: &Constraint, violated: &Constraint, literal: Fact) -> bool {
    match (other, violated) {
        (Constraint::Clause(others), Constraint::Clause(facts)) => {
            others.iter().any(|&fact| fact.var != literal.var && facts.binary_search(&!fact).is_ok())
        }
        (Constraint::Linear(other), Constraint::Linear(row)) if other.is_one_sided() && row.is_one_sided() => {
            let opposite = row.terms.iter().map(|term| (term.var, -term.coefficient));
            other.max >= -row.max - 1 && other.terms.iter().map(|term| (term.var, term.coefficient)).eq(opposite)
        }
        (Constraint::Linear(row), Constraint::NotEqual { terms, excluded, .. })
        | (Constraint::NotEqual { terms, excluded, .. }, Constraint::Linear(row)) => {
            (row.min, row.max) == (*excluded, *excluded) && row.terms == *terms
        }
        _ => false,
    }
}
