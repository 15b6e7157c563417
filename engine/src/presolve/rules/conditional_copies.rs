//! A variable that copies another while a condition holds, and is of no account otherwise, gives way to the other.
//!
//! That is what is left of an optional variable, such as the start of a task's mode. Besides in its equality, the copy
//! may occur in rows and clauses that ask something only under the condition, and in clauses that give it a default.

use super::Pass;
use crate::presolve::model::{Constraint, Linear, Row, Supported, WorkingModel, complement};
use crate::presolve::occurrences::Occurrences;
use crate::presolve::postsolve::Step;
use crate::propagate::linear::Scaled;
use crate::state::{Fact, Var, View};

/// A variable with more constraints than this is no mere copy.
const MAX_USES: usize = 8;

/// Each gap in the domain of a copy leaves a clause.
const MAX_RUNS: usize = 4;

/// A fact, and what `var` equals where it holds, if that is what `constraint` says.
pub(super) fn conditional_equality(model: &WorkingModel, constraint: &Constraint, var: Var) -> Option<(Fact, View)> {
    let (guard, (x, y, offset)) = match *constraint {
        Constraint::Equal { holds, x, y, offset } => (holds, (x, y, offset)),
        Constraint::Linear(ref row) if row.min == row.max => {
            (row.guard, model.as_difference(&row.terms, row.max.into())?)
        }
        _ => return None,
    };
    let original = if var == x { View::shifted(y, offset) } else { View::shifted(x, -offset) };
    (guard != Fact::TRUE && guard.var != var && [x, y].contains(&var)).then_some((guard, original))
}

struct Copy {
    var: Var,
    condition: Fact,
    original: View,
    default: i64,
    /// The place of the equality.
    equality: usize,
    /// The place of the clause `condition ⇒ holds`, if the equality is reified by a Boolean that has no other use.
    link: Option<usize>,
}

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let is_conditional = |constraint: &Constraint| match constraint {
        Constraint::Linear(row) => row.guard != Fact::TRUE && row.min == row.max && row.terms.len() == 2,
        _ => matches!(constraint, Constraint::Equal { .. }),
    };
    if !model.live().any(|(_, constraint)| is_conditional(constraint)) {
        return Ok(0);
    }
    let occurrences = Occurrences::by_var(model);
    pass.spend(3 * occurrences.total());
    // The lists of a variable are out of date once it has taken the place of another.
    let mut must_stay: Vec<bool> = model.variables.all().map(|var| model.variables.role(var).is_frozen).collect();
    model.objective.iter().flat_map(|objective| &objective.terms).for_each(|term| must_stay[term.var.index()] = true);
    let mut changes = 0;
    for var in model.variables.all() {
        let Some(copy) = as_copy(model, &occurrences, &must_stay, var) else { continue };
        for &index in occurrences.of(var.index()) {
            let constraint = model.constraints[index as usize].as_ref().expect("it was checked");
            constraint.for_each_var(|var, _| must_stay[var.index()] = true);
        }
        must_stay[copy.condition.var.index()] = true;
        eliminate(model, &copy, occurrences.of(var.index()))?;
        changes += 1;
    }
    Ok(changes)
}

fn as_copy(model: &WorkingModel, occurrences: &Occurrences, must_stay: &[bool], var: Var) -> Option<Copy> {
    let uses = occurrences.of(var.index());
    let is_repeated = uses.windows(2).any(|pair| pair[0] == pair[1]);
    if must_stay[var.index()] || uses.len() > MAX_USES || is_repeated || model.domain(var).0.len() > MAX_RUNS {
        return None;
    }
    let at = |index: u32| model.constraints[index as usize].as_ref();
    let (equality, (holds, original)) =
        uses.iter().find_map(|&index| Some((index, conditional_equality(model, at(index)?, var)?)))?;
    let is_reified = matches!(at(equality)?, Constraint::Equal { .. });
    let holds = model.simplify(holds);
    let link = match *occurrences.of(holds.var.index()) {
        [first, second] if is_reified && !must_stay[holds.var.index()] && model.variables.is_boolean(holds.var) => {
            let index = if first == equality { second } else { first };
            match at(index)? {
                Constraint::Clause(facts) if facts.len() == 2 && facts.contains(&holds) => {
                    Some((index as usize, !facts[usize::from(facts[0] == holds)]))
                }
                _ => None,
            }
        }
        _ => None,
    };
    let condition = model.simplify(link.map_or(holds, |link| link.1));
    if [Var::ZERO, var].contains(&condition.var) {
        return None;
    }
    let mut defaults: Vec<Fact> = Vec::new();
    for &index in uses.iter().filter(|&&index| index != equality) {
        match at(index)? {
            Constraint::Linear(row) if row.guard == condition => {}
            Constraint::Clause(facts) if facts.contains(&!condition) => {}
            Constraint::Clause(facts) if facts.len() == 2 && facts.contains(&condition) => {
                defaults.extend(facts.iter().filter(|fact| fact.var == var));
            }
            _ => return None,
        }
    }
    let mut candidates = defaults.iter().map(|fact| fact.value).chain([0, model.bounds(var).min]);
    let default = candidates
        .find(|&value| model.domain(var).contains(value) && defaults.iter().all(|fact| fact.admits(value)))?;
    // Where the condition is the equality itself, the original must avoid the default, and no other may be possible.
    let is_forced = defaults.contains(&var.is(default));
    (!is_reified || link.is_some() || is_forced).then_some(Copy {
        var,
        condition,
        original,
        default,
        equality: equality as usize,
        link: link.map(|link| link.0),
    })
}

fn eliminate(model: &mut WorkingModel, copy: &Copy, uses: &[u32]) -> Supported {
    let Copy { var, condition, original, default, .. } = *copy;
    model.origin = model.provenance.of(copy.equality);
    for gap in complement(model.domain(var).0) {
        let below = (gap.min > model.bounds(var).min).then(|| original.at_most(gap.min - 1));
        let above = (gap.max < model.bounds(var).max).then(|| original.at_least(gap.max + 1));
        model.clause([!condition].into_iter().chain(below).chain(above));
    }
    if let Some(link) = copy.link {
        model.take(link);
        forget_equality(model, copy.equality);
    } else if let Some(Constraint::Equal { .. }) = model.take(copy.equality) {
        model.clause([condition, !original.is(default)]);
    }
    for &index in uses.iter().filter(|&&index| index as usize != copy.equality) {
        model.revise(index as usize, |model, constraint| match constraint {
            Constraint::Linear(row) => {
                let own = row.terms.iter().find(|term| term.var == var).map_or(0, |term| term.coefficient);
                let sum = Linear::from(&row.terms[..]).plus(own, Linear::from(original).minus(var));
                model.between_if(condition, sum, row.sides())
            }
            Constraint::Clause(facts) if facts.contains(&!condition) => {
                let copied = |&fact: &Fact| if fact.var == var { original.fact(fact.cmp, fact.value) } else { fact };
                model.clause(facts.iter().map(copied));
                Ok(())
            }
            _ => Ok(()),
        })?;
    }
    model.eliminate(Step::Choice { var, condition, then: original, otherwise: default });
    Ok(())
}

/// Takes out the reified equality at `place`, whose Boolean has no other use. That starts out true, and postsolve
/// makes it false where the two sides differ.
pub(super) fn forget_equality(model: &mut WorkingModel, place: usize) {
    let Some(Constraint::Equal { holds, x, y, offset }) = model.take(place) else { unreachable!("it is an equality") };
    let guard = model.simplify(holds);
    let terms = [Scaled { var: x, coefficient: 1 }, Scaled { var: y, coefficient: -1 }].into();
    let constraint = Constraint::Linear(Row { guard, terms, min: offset, max: offset });
    model.enforce(guard);
    model.eliminate(Step::Blocked { var: guard.var, value: (!guard).value, constraint });
}
