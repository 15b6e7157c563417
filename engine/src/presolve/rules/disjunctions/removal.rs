//! Taking out the disjunctions that machines stand for, with the Booleans that only they use.
//!
//! Postsolve makes the literal of a way true, and then false if one of its rows is violated. The machine has kept the
//! two tasks apart, so the other way is then open.

use super::pairs::{Disjunction, Way};
use crate::presolve::model::{Constraint, Row, WorkingModel};
use crate::presolve::occurrences::Occurrences;
use crate::presolve::postsolve::Step;
use crate::presolve::rules::Pass;
use crate::presolve::rules::conditional_copies::forget_equality;
use crate::presolve::rules::singletons::Census;
use crate::state::Var;

/// The ways whose literals postsolve sets: both for a clause, and else the one literal's first.
fn deciding_ways(disjunction: &Disjunction) -> &[Way] {
    &disjunction.ways[..1 + usize::from(disjunction.clause.is_some())]
}

/// Each way of [`deciding_ways`] with its disjunction, by variable.
fn uses(disjunctions: &[Disjunction]) -> Vec<(&Way, usize)> {
    let all = disjunctions.iter().enumerate();
    let mut uses: Vec<_> =
        all.flat_map(|(number, it)| deciding_ways(it).iter().map(move |way| (way, number))).collect();
    uses.sort_by_key(|(way, _)| way.literal.var);
    uses
}

/// For each disjunction, whether it is not covered or has a Boolean that something else depends on.
pub(super) fn must_stay(
    model: &WorkingModel,
    occurrences: &Occurrences,
    disjunctions: &[Disjunction],
    is_covered: &[bool],
) -> Vec<bool> {
    let mut is_needed = needed_by_search(model);
    for disjunction in disjunctions {
        let lags = disjunction.ways.iter().filter_map(|way| way.gap.lag).map(|lag| lag.var);
        disjunction.conditions.iter().map(|fact| fact.var).chain(lags).for_each(|var| is_needed[var.index()] = true);
    }
    let mut stays: Vec<bool> = is_covered.iter().map(|&is_covered| !is_covered).collect();
    for group in uses(disjunctions).chunk_by(|a, b| a.0.literal.var == b.0.literal.var) {
        if is_needed[group[0].0.literal.var.index()] || !is_private(model, occurrences, disjunctions, group) {
            group.iter().for_each(|&(_, number)| stays[number] = true);
        }
    }
    stays
}

fn needed_by_search(model: &WorkingModel) -> Vec<bool> {
    let roles = model.variables.all().map(|var| model.variables.role(var));
    let mut is_needed: Vec<bool> = roles.map(|role| role.is_frozen || role.counts).collect();
    model.objective.iter().flat_map(|objective| &objective.terms).for_each(|term| is_needed[term.var.index()] = true);
    is_needed
}

/// Whether the Boolean of `group` only ever says that one and the same task comes before one and the same other.
fn is_private(model: &WorkingModel, occurrences: &Occurrences, all: &[Disjunction], group: &[(&Way, usize)]) -> bool {
    let ((way, number), users) = (group[0], || group.iter().map(|&(_, number)| &all[number]));
    let is_alike = if all[number].clause.is_some() {
        users().all(|user| user.clause.is_some())
            && group.iter().all(|(it, _)| (it.literal, it.row) == (way.literal, way.row))
    } else {
        // On two machines at once, the tasks must not be able to run in opposite orders.
        let least = |side: usize| users().map(|user| user.ways[side].gap.least(model)).min().unwrap_or(0);
        let starts = |user: &Disjunction| user.ways.map(|way| way.start);
        users().all(|user| user.clause.is_none() && starts(user) == starts(&all[number])) && least(0) + least(1) > 0
    };
    let row_at = |place: usize| model.constraints[place].as_ref().and_then(Constraint::as_row);
    let is_converse = |place: usize| match (row_at(way.row), row_at(place)) {
        (Some(own), Some(other)) => all[number].clause.is_some() && own.guard == way.literal && is_converse(own, other),
        _ => false,
    };
    let is_own = |place: usize| {
        users().any(|user| {
            user.clause == Some(place)
                || user.ways.iter().any(|it| it.row == place && it.literal.var == way.literal.var)
        })
    };
    let places = occurrences.of(way.literal.var.index());
    let is_named_once = places.windows(2).all(|pair| pair[0] != pair[1]);
    is_alike && is_named_once && places.iter().all(|&place| is_own(place as usize) || is_converse(place as usize))
}

/// Whether `other` holds where the guard of `row` says exactly if the rest of `row` does.
fn is_converse(row: &Row, other: &Row) -> bool {
    let opposite = row.terms.iter().map(|term| (term.var, -term.coefficient));
    other.guard == !row.guard
        && other.is_one_sided()
        && other.max >= -row.max - 1
        && other.terms.iter().map(|term| (term.var, term.coefficient)).eq(opposite)
}

/// Makes every disjunction stay that shares a Boolean with one that does.
pub(super) fn spread(disjunctions: &[Disjunction], var_count: usize, stays: &mut [bool]) {
    let users = Occurrences::new(var_count, |add| {
        for (number, disjunction) in disjunctions.iter().enumerate() {
            deciding_ways(disjunction).iter().for_each(|way| add(way.literal.var.index(), number));
        }
    });
    let mut pending: Vec<usize> = (0..stays.len()).filter(|&number| stays[number]).collect();
    let mut is_spread = vec![false; var_count];
    while let Some(number) = pending.pop() {
        for var in disjunctions[number].ways.map(|way| way.literal.var.index()) {
            if !std::mem::replace(&mut is_spread[var], true) {
                let others = users.of(var).iter().map(|&other| other as usize);
                pending.extend(others.filter(|&other| !std::mem::replace(&mut stays[other], true)));
            }
        }
    }
}

pub(super) fn remove(
    model: &mut WorkingModel,
    occurrences: &Occurrences,
    disjunctions: &[Disjunction],
    stays: &[bool],
    pass: &mut Pass,
) {
    let mut uses = uses(disjunctions);
    uses.retain(|&(_, number)| !stays[number]);
    for &(way, _) in &uses {
        if let Some(constraint) = model.take(way.row) {
            model.enforce(way.literal);
            model.eliminate(Step::Blocked { var: way.literal.var, value: (!way.literal).value, constraint });
        }
    }
    for (way, _) in &uses {
        occurrences.of(way.literal.var.index()).iter().for_each(|&place| _ = model.take(place as usize));
    }
    // The equality of two machines goes too, if nothing else asks about it.
    let is_needed = needed_by_search(model);
    let conditions = uses.iter().flat_map(|&(_, number)| &disjunctions[number].conditions);
    let mut conditions: Vec<Var> = conditions.map(|fact| fact.var).filter(|var| !is_needed[var.index()]).collect();
    conditions.sort_unstable();
    conditions.dedup();
    let counts = Census::of(model, pass).counts;
    for var in conditions.into_iter().filter(|var| counts[var.index()] == 1) {
        let is_definition = |place: &&u32| matches!(model.constraints[**place as usize], Some(Constraint::Equal { holds, .. }) if holds.var == var);
        if let Some(&place) =
            occurrences.of(var.index()).iter().find(is_definition).filter(|_| model.variables.is_boolean(var))
        {
            forget_equality(model, place as usize);
        }
    }
}
