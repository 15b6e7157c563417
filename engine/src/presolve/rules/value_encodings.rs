//! A Boolean that is equivalent to a fact on a wider variable, such as `b ↔ x = v`, gives way to that fact.
//!
//! A row that merely counts such Booleans becomes a count of facts. One that a sum still needs stays, but as the only
//! Boolean of its fact.

use super::Pass;
use super::aliases::Aliases;
use super::literals::{fact_of, is_taken, number_of};
use crate::presolve::model::{Constraint, Global, Supported, Usage, WorkingModel};
use crate::presolve::postsolve::Replacement;
use crate::propagate::counting::Quota;
use crate::state::{Fact, Var};

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let encodings = find(model, pass);
    if encodings.is_empty() {
        return Ok(0);
    }
    let mut changes = count_facts(model, &encodings)?;
    let mut aliases = Aliases::new(model);
    pass.spend(2 * pass.size);
    // Those that stay, each as the literal that is equivalent to a fact in one fixed sign.
    let mut indicators = Vec::new();
    for (var, fact) in encodings {
        let keeps_count = !model.variables.role(var).counts || model.variables.role(fact.var).counts;
        if aliases.usages[var.index()] == Usage::Literal && keeps_count {
            model.replace(var, Replacement::Literal { fact, low: model.bounds(var).min });
            changes += 1;
        } else {
            let is_high = fact_of(2 * var.0 + 1, &model.variables);
            indicators.push((fact, is_high).min((!fact, !is_high)));
        }
    }
    indicators.sort_unstable();
    for pair in indicators.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        changes += usize::from(model.contradiction.is_none() && aliases.equate_literals(model, pair[0].1, pair[1].1)?);
    }
    Ok(changes)
}

/// Booleans in increasing order, each with a fact that holds exactly when it has its greater value.
fn find(model: &WorkingModel, pass: &mut Pass) -> Vec<(Var, Fact)> {
    // `(b, fact, true)` says that `b` implies the fact, and `(b, fact, false)` that the fact implies `b`.
    let mut halves = Vec::new();
    for (_, constraint) in model.live() {
        let Constraint::Clause(facts) = constraint else { continue };
        let &[first, second] = &facts[..] else { continue };
        for (literal, fact) in [(first, second), (second, first)] {
            if let Some(number) = number_of(literal, &model.variables).filter(|_| model.bounds(fact.var).span() > 2) {
                halves.push(if number % 2 == 0 { (literal.var, fact, true) } else { (literal.var, !fact, false) });
            }
        }
    }
    pass.spend(16 * halves.len());
    halves.sort_unstable();
    let are_converse = |pair: &&[(Var, Fact, bool)]| (pair[0].0, pair[0].1, !pair[0].2) == pair[1];
    let mut encodings: Vec<(Var, Fact)> =
        halves.windows(2).filter(are_converse).map(|pair| (pair[0].0, pair[0].1)).collect();
    encodings.dedup_by_key(|encoding| encoding.0);
    encodings
}

/// Turns the rows that count Booleans, most of them among `encodings`, into counts of their literals.
fn count_facts(model: &mut WorkingModel, encodings: &[(Var, Fact)]) -> Supported<usize> {
    let mut is_encoding = vec![false; model.var_count()];
    encodings.iter().for_each(|encoding| is_encoding[encoding.0.index()] = true);
    let mut changes = 0;
    for index in 0..model.constraints.len() {
        let row = model.constraints[index].as_ref().and_then(|constraint| constraint.as_row());
        let Some(row) = row.filter(|row| row.guard == Fact::TRUE) else { continue };
        let counts = row.terms.iter().all(|term| term.coefficient.abs() == 1 && model.variables.is_boolean(term.var));
        if !counts || 2 * row.terms.iter().filter(|term| is_encoding[term.var.index()]).count() <= row.terms.len() {
            continue;
        }
        let facts: Vec<Fact> = row.terms.iter().map(|&term| is_taken(term, &model.variables)).collect();
        let none_taken = model.variables.range(&row.terms).0;
        let [least, most] = row.sides().map(|side| side.map_or(0, |side| (side - none_taken) as i64));
        model.revise(index, |model, _| {
            let quota = Quota { least: model.constant(least)?, most: model.constant(most)? };
            model.global(Global::Count { facts, quota });
            Ok(())
        })?;
        changes += 1;
    }
    Ok(changes)
}
