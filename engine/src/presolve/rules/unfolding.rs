//! The objective with each variable that an equation defines replaced by its sum, to any depth.
//!
//! Cores, the relaxation and greedy dives work on terms, and should find the same ones however the sums were nested.
//! The variables and their equations stay. An equation defines its widest variable, and any whose cheap bound it
//! implies; a lone variable of the objective is unfolded regardless.

use std::collections::VecDeque;

use super::Pass;
use super::singletons::implied_bounds;
use crate::presolve::model::{Linear, Row, Supported, WorkingModel};
use crate::propagate::linear::Scaled;

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let Some(objective) = &model.objective else { return Ok(0) };
    let equations = model.live().filter_map(|(_, constraint)| constraint.as_row());
    let equations: Vec<&Row> = equations.filter(|row| row.is_equation()).collect();
    // For each variable, its longest definition where it is to be low, where it is to be high, and of any kind.
    let mut definitions = vec![[None::<(usize, Scaled)>; 3]; model.var_count()];
    for (number, row) in equations.iter().enumerate() {
        let range = model.variables.range(&row.terms);
        let reach = |term: Scaled| model.variables.ends(term).1 - model.variables.ends(term).0;
        let widest = row.terms.iter().map(|&term| reach(term)).fold(0, i128::max);
        let has_one_widest = row.terms.iter().filter(|&&term| reach(term) == widest).count() == 1;
        pass.spend(4 * row.terms.len());
        for &term in row.terms.iter().filter(|term| term.coefficient.abs() == 1) {
            let (bounds, (least, most)) = (model.bounds(term.var), implied_bounds(model, row, range, term));
            let is_result = has_one_widest && reach(term) == widest;
            let suits = [is_result || least >= bounds.min.into(), is_result || most <= bounds.max.into(), true];
            for (best, _) in definitions[term.var.index()].iter_mut().zip(suits).filter(|&(_, suits)| suits) {
                if best.is_none_or(|(other, _)| equations[other].terms.len() < row.terms.len()) {
                    *best = Some((number, term));
                }
            }
        }
    }
    let mut weights = vec![0_i128; model.var_count()];
    objective.terms.iter().for_each(|term| weights[term.var.index()] = term.coefficient.into());
    let mut pending: VecDeque<_> = objective.terms.iter().map(|term| term.var).collect();
    let (mut constant, mut magnitude) = (objective.constant, model.variables.total_magnitude(&objective.terms));
    let (mut is_used, mut is_lone, mut changes) = (vec![false; equations.len()], pending.len() == 1, 0);
    while let Some(var) = pending.pop_front() {
        let (weight, [low, high, any]) = (weights[var.index()], definitions[var.index()]);
        let definition = if weight > 0 { low } else { high }.or(any.filter(|_| is_lone));
        let Some((number, term)) = definition.filter(|&(number, _)| weight != 0 && !is_used[number]) else { continue };
        let row = equations[number];
        let growth = weight.abs().saturating_mul(model.variables.total_magnitude(&row.terms));
        if magnitude.saturating_add(growth) < Row::MAX_MAGNITUDE {
            let sum = row.solved_for(term);
            sum.terms.iter().for_each(|&(coefficient, other)| weights[other.index()] += weight * coefficient);
            pending.extend(sum.terms.iter().map(|term| term.1));
            (weights[var.index()], constant, magnitude) = (0, constant + weight * sum.constant, magnitude + growth);
            (is_used[number], is_lone, changes) = (true, is_lone && sum.terms.len() == 1, changes + 1);
        }
    }
    let mut cost = Linear::constant(constant);
    model
        .variables
        .all()
        .zip(weights)
        .filter(|term| term.1 != 0)
        .for_each(|(var, weight)| cost.add_term(1, weight, var));
    let unfolded = Some(model.tidy(cost)?).filter(|(terms, _)| changes > 0 && terms.len() > 1);
    let changes = if unfolded.is_some() { changes } else { 0 };
    model.objective.as_mut().expect("there is an objective").unfolded = unfolded;
    Ok(changes)
}
