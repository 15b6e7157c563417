//! Moving a variable the way that no constraint minds, and that the objective does not mind either.
//!
//! A constraint *locks* a direction if a move that way can violate it. With no lock, the variable goes to its bound.
//! With one, it goes as far as that constraint lets it: a literal becomes the negation of the other one in its binary
//! clause, and an inequality that alone holds a cost up becomes its definition.

use impasse_formats::model::Op;

use super::Pass;
use super::aliases::Aliases;
use super::literals::number_of;
use crate::presolve::model::{Constraint, Linear, Supported, Usage, WorkingModel};
use crate::presolve::postsolve::Replacement;
use crate::state::{Cmp, Fact, Var};

const DOWN: usize = 0;
const UP: usize = 1;

/// A bound this far out is most likely the edge of a window, and would be a legal but absurd value.
pub(super) const FAR: i64 = i32::MAX as i64;

#[derive(Clone, Copy, Default)]
struct Locks {
    count: u32,
    /// The place of the last constraint, or `None` for the objective.
    last: Option<u32>,
}

/// Calls `lock` on each variable and direction in which a move can violate `constraint`.
pub(super) fn for_each_lock(constraint: &Constraint, mut lock: impl FnMut(Var, usize)) {
    let mut wants = |fact: Fact| match fact.cmp {
        _ if fact.var == Var::ZERO => {}
        Cmp::Ge => lock(fact.var, DOWN),
        Cmp::Le => lock(fact.var, UP),
        Cmp::Eq | Cmp::Ne => [DOWN, UP].into_iter().for_each(|direction| lock(fact.var, direction)),
    };
    match constraint {
        Constraint::Clause(facts) => facts.iter().for_each(|&fact| wants(fact)),
        Constraint::AtMostOne(facts) => facts.iter().for_each(|&fact| wants(!fact)),
        Constraint::Linear(row) => {
            wants(!row.guard);
            for term in row.terms.iter() {
                wants(match row.is_one_sided() {
                    true if term.coefficient > 0 => term.var.at_most(0),
                    true => term.var.at_least(0),
                    false => term.var.is(0),
                });
            }
        }
        Constraint::NotEqual { guard, terms, .. } => {
            wants(!*guard);
            terms.iter().for_each(|term| wants(term.var.is(0)));
        }
        _ => constraint.for_each_var(|var, _| wants(var.is(0))),
    }
}

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let (mut locks, mut costs) = (vec![[Locks::default(); 2]; model.var_count()], vec![0; model.var_count()]);
    for (index, constraint) in model.live() {
        for_each_lock(constraint, |var, direction| {
            let locks = &mut locks[var.index()][direction];
            *locks = Locks { count: locks.count + 1, last: Some(index as u32) };
        });
    }
    for term in model.objective.iter().flat_map(|objective| &objective.terms) {
        let locks = &mut locks[term.var.index()][if term.coefficient > 0 { UP } else { DOWN }];
        (*locks, costs[term.var.index()]) = (Locks { count: locks.count + 1, last: None }, term.coefficient);
    }
    pass.spend(2 * pass.size);
    let is_movable = |&var: &Var| !model.variables.role(var).is_frozen && model.fixed_value(var).is_none();
    let is_used = |var: &Var| locks[var.index()].iter().any(|locks| locks.count > 0);
    let vars: Vec<Var> = model.variables.all().filter(is_used).filter(is_movable).collect();
    let mut changes = 0;
    for &var in &vars {
        let ends = [model.bounds(var).min, model.bounds(var).max];
        if let Some(direction) =
            [DOWN, UP].into_iter().find(|&way| locks[var.index()][way].count == 0 && ends[way].abs() < FAR)
        {
            model.enforce(var.is(ends[direction]));
            changes += 1;
        }
    }
    if changes > 0 {
        return Ok(changes);
    }
    // Each change below adds locks to the other variables of its constraint, so those wait for the next pass.
    let (mut is_touched, mut aliases) = (vec![false; model.var_count()], None);
    let mut is_moved = vec![false; model.var_count()];
    for (var, direction) in vars.into_iter().flat_map(|var| [(var, DOWN), (var, UP)]) {
        let Locks { count: 1, last: Some(index) } = locks[var.index()][direction] else { continue };
        let index = index as usize;
        if is_touched[var.index()] || model.contradiction.is_some() {
            continue;
        }
        match &model.constraints[index] {
            Some(Constraint::Clause(facts)) if facts.len() == 2 => {
                let (own, other) = if facts[0].var == var { (facts[0], facts[1]) } else { (facts[1], facts[0]) };
                if other.var != var && !is_moved[other.var.index()] {
                    let aliases = aliases.get_or_insert_with(|| Aliases::new(model));
                    if negate(model, aliases, own, other)? {
                        is_moved[var.index()] = true;
                        (is_touched[var.index()], is_touched[other.var.index()], changes) = (true, true, changes + 1);
                    }
                }
            }
            Some(Constraint::Linear(row))
                if costs[var.index()] != 0 && locks[var.index()][1 - direction].count == 1 =>
            {
                let term = row.terms.binary_search_by_key(&var, |term| term.var).map(|at| row.terms[at]);
                let is_plain = row.guard == Fact::TRUE && row.is_one_sided() && !model.variables.has_holes(var);
                let Some(term) = term.ok().filter(|term| is_plain && term.coefficient.abs() == 1) else { continue };
                pass.spend(row.terms.len());
                // Even with the other terms at their least, the variable has room to make the row tight.
                let (least, own) = (model.variables.range(&row.terms).0, model.variables.ends(term));
                if least - own.0 + own.1 >= row.max.into() && row.terms.iter().all(|term| !is_touched[term.var.index()])
                {
                    row.terms.iter().for_each(|term| is_touched[term.var.index()] = true);
                    let sum = Linear::from(&row.terms[..]).shifted(-row.max);
                    model.revise(index, |model, _| model.linear(sum, Op::Eq))?;
                    changes += 1;
                } else {
                    // One look at a row is enough for a pass, or long rows would cost their length squared.
                    row.terms.iter().for_each(|term| costs[term.var.index()] = 0);
                }
            }
            _ => {}
        }
    }
    Ok(changes)
}

/// Makes the Boolean literal `own` the negation of `other`, if their variables' slots allow it.
fn negate(model: &mut WorkingModel, aliases: &mut Aliases, own: Fact, other: Fact) -> Supported<bool> {
    // An equality locks both ways, and may not be what minds the move at hand.
    let Some(number) = number_of(own, &model.variables).filter(|_| matches!(own.cmp, Cmp::Ge | Cmp::Le)) else {
        return Ok(false);
    };
    if number_of(other, &model.variables).is_some() {
        return aliases.equate_literals(model, model.simplify(own), model.simplify(!other));
    }
    let is_replaceable = aliases.usages[own.var.index()] == Usage::Literal;
    if is_replaceable {
        let (fact, low) = (if number % 2 == 1 { !other } else { other }, model.bounds(own.var).min);
        model.replace(own.var, Replacement::Literal { fact, low });
    }
    Ok(is_replaceable)
}
