//! A variable that occurs only in its definition goes, and postsolve computes it.
//!
//! An equation leaves the range that the variable's domain asks of the other terms. In the objective, the definition
//! takes the variable's place, unless the variable's own bound says more of the cost.

use impasse_formats::model::Op;

use super::Pass;
use crate::presolve::model::{Constraint, Global, Linear, Row, Supported, WorkingModel};
use crate::presolve::postsolve::Step;
use crate::propagate::linear::Scaled;
use crate::state::{Fact, Var};

/// How often each variable occurs, and its weight in the objective.
pub(super) struct Census {
    pub counts: Vec<u32>,
    pub costs: Vec<i128>,
}

impl Census {
    pub fn of(model: &WorkingModel, pass: &mut Pass) -> Self {
        let (mut counts, mut costs) = (vec![0; model.var_count()], vec![0; model.var_count()]);
        model.live().for_each(|(_, constraint)| constraint.for_each_var(|var, _| counts[var.index()] += 1));
        let terms = model.objective.iter().flat_map(|objective| &objective.terms);
        terms.for_each(|term| costs[term.var.index()] = term.coefficient.into());
        pass.spend(pass.size);
        Self { counts, costs }
    }
}

/// Whether `var` may go once it is a function of the other variables of `definition`: it takes any value between its
/// bounds, and the count of solutions does not need it.
pub(super) fn is_expendable(model: &WorkingModel, var: Var, definition: &Constraint) -> bool {
    let (variables, role) = (&model.variables, model.variables.role(var));
    let others_count = || {
        let mut all = true;
        definition
            .for_each_var(|other, _| all &= variables.role(other).counts || variables.fixed_value(other).is_some());
        all
    };
    !role.is_frozen
        && !variables.has_holes(var)
        && variables.fixed_value(var).is_none()
        && (!role.counts || others_count())
}

/// The bounds that an equation gives the variable of `term`, where `range` is that of all its terms.
pub(super) fn implied_bounds(model: &WorkingModel, row: &Row, range: (i128, i128), term: Scaled) -> (i128, i128) {
    let (own, bound) = (model.variables.ends(term), i128::from(row.max));
    let (least, most) = (bound - (range.1 - own.1), bound - (range.0 - own.0));
    if term.coefficient > 0 { (least, most) } else { (-most, -least) }
}

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let (mut census, mut changes) = (Census::of(model, pass), 0);
    let mut cost_change = Linear::default();
    let mut magnitude = model.objective.as_ref().map_or(0, |goal| model.variables.total_magnitude(&goal.terms));
    // Definitions mostly follow those that they use, so going backwards takes a whole nest in one pass.
    for index in (0..model.constraints.len()).rev() {
        let Some(constraint) = &model.constraints[index] else { continue };
        if let Some(step) = constraint.as_global().and_then(|global| unused_result(model, &census, global, constraint))
        {
            constraint.for_each_var(|var, _| census.counts[var.index()] -= 1);
            model.take(index);
            model.eliminate(step);
            changes += 1;
            continue;
        }
        let Some(row) = constraint.as_row().filter(|row| row.is_equation()) else { continue };
        pass.spend(row.terms.len());
        let Some(term) = singleton_of(model, &census, row, constraint) else { continue };
        let (var, definition, bounds) = (term.var, row.solved_for(term), model.bounds(term.var));
        let cost = census.costs[var.index()];
        let growth = cost.abs().saturating_mul(model.variables.total_magnitude(&row.terms));
        if cost != 0 && magnitude.saturating_add(growth) >= Row::MAX_MAGNITUDE {
            continue;
        }
        magnitude += growth;
        definition.terms.iter().for_each(|&(coefficient, other)| census.costs[other.index()] += cost * coefficient);
        if cost != 0 {
            cost_change = cost_change.plus(cost, definition.clone().minus(var));
        }
        let (terms, constant) = model.tidy(definition.clone())?;
        let sides = [Some(bounds.min.into()), Some(bounds.max.into())];
        constraint.for_each_var(|var, _| census.counts[var.index()] -= 1);
        let count = model.constraints.len();
        model.revise(index, |model, _| model.between_if(Fact::TRUE, definition, sides))?;
        let added = model.constraints[index..=index].iter().chain(&model.constraints[count..]).flatten();
        added.for_each(|constraint| constraint.for_each_var(|var, _| census.counts[var.index()] += 1));
        model.eliminate(Step::Sum { var, terms, constant });
        changes += 1;
    }
    if let Some(objective) = model.objective.as_ref().filter(|_| !cost_change.terms.is_empty()) {
        model.set_cost(cost_change.plus(1, &objective.terms[..]).shifted(objective.constant))?;
    }
    Ok(changes)
}

/// The widest variable that occurs only in the equation `row`, and can go.
fn singleton_of(model: &WorkingModel, census: &Census, row: &Row, constraint: &Constraint) -> Option<Scaled> {
    let range = model.variables.range(&row.terms);
    // Where both of its bounds cut, the row would stay as it is, and search would only lose a name for the sum.
    let is_worth_it = |term: Scaled| {
        let (bounds, (least, most)) = (model.bounds(term.var), implied_bounds(model, row, range, term));
        match census.costs[term.var.index()].signum() {
            0 => least >= bounds.min.into() || most <= bounds.max.into(),
            1 => least >= bounds.min.into(),
            _ => most <= bounds.max.into(),
        }
    };
    let alone = row.terms.iter().filter(|term| census.counts[term.var.index()] == 1 && term.coefficient.abs() == 1);
    let widest = alone.filter(|&&term| is_worth_it(term)).max_by_key(|term| model.bounds(term.var).span())?;
    is_expendable(model, widest.var, constraint).then_some(*widest)
}

/// The step that computes the result of `global`, if nothing else uses it and its domain rules nothing out.
fn unused_result(model: &WorkingModel, census: &Census, global: &Global, constraint: &Constraint) -> Option<Step> {
    let (Global::Function { result, .. } | Global::Extremum { result, .. } | Global::Element { result, .. }) = *global
    else {
        return None;
    };
    if census.counts[result.index()] > 1
        || census.costs[result.index()] != 0
        || !is_expendable(model, result, constraint)
    {
        return None;
    }
    let (step, (least, most)) = match global {
        Global::Function { op, operands, .. } | Global::Extremum { op, vars: operands, .. } => (
            Step::Function { var: result, op: *op, operands: operands.clone() },
            model.variables.function_range(*op, operands),
        ),
        Global::Element { list, index, .. } => (
            Step::Element { var: result, list: list.clone(), index: *index },
            (model.variables.function_range(Op::Min, list).0, model.variables.function_range(Op::Max, list).1),
        ),
        _ => return None,
    };
    (least >= model.bounds(result).min.into() && most <= model.bounds(result).max.into()).then_some(step)
}
