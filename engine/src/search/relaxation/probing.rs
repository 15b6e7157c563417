//! Trying each value of the narrow variables at the root, to see what it does to the others.
//!
//! That shows the linear side of tables, lookups and channels without asking any of them.

use std::cmp::Reverse;

use super::program::MAX_COLUMNS;
use crate::load::Problem;
use crate::propagate::Halt;
use crate::search::SearchContext;
use crate::state::{Bounds, Mode, Var};

/// A variable with more values is never tried.
pub const MAX_CASES: u32 = 128;

/// The ticks that a survey may take, and those if every value that it would try can have a column.
const TICKS: u64 = 3_000_000;
const HOPEFUL_TICKS: u64 = 20_000_000;

/// What the values of one variable do.
pub struct Survey {
    pub var: Var,
    /// The values that propagation accepts.
    pub cases: Vec<i64>,
    /// The variables of interest whose bounds some case moves, with their bounds in each case.
    pub effects: Vec<(Var, Vec<Bounds>)>,
    /// Whether a case removes values from within another domain: the mark of a value that is a name, not an amount.
    pub makes_holes: bool,
}

/// About how many values a survey of `problem` tries.
pub fn probe_count(problem: &Problem) -> u64 {
    let spans = relevant(problem, &problem.primary).map(|var| problem.network.layout.bounds(var).span());
    spans.filter(|&span| span <= MAX_CASES.into()).sum()
}

/// Those of `vars` that bear on the objective.
fn relevant<'a>(problem: &'a Problem, vars: &'a [Var]) -> impl Iterator<Item = Var> {
    vars.iter()
        .copied()
        .filter(|&var| problem.linearisation.as_ref().is_some_and(|linearisation| linearisation.concerns(var)))
}

pub fn is_function(bounds: &[Bounds]) -> bool {
    bounds.iter().all(|bounds| bounds.min == bounds.max)
}

/// Surveys all of `first`, then for a while the branching variables, the widest first. One whose value an earlier one
/// settles is left out. A value that fails is removed from the root.
pub fn survey<M: Mode>(
    first: &[Var],
    context: &mut SearchContext<M>,
    is_of_interest: &[bool],
) -> Result<Vec<Survey>, Halt> {
    let mut others: Vec<Var> = relevant(&context.problem, &context.problem.branching).collect();
    others.sort_by_key(|&var| Reverse(context.engine.size(var)));
    let (mut surveys, mut is_settled) = (Vec::new(), vec![false; is_of_interest.len()]);
    let ticks = if probe_count(&context.problem) <= MAX_COLUMNS as u64 { HOPEFUL_TICKS } else { TICKS };
    for (vars, ticks) in [(first, u64::MAX), (&others[..], ticks)] {
        let last_tick = context.engine.ticks().saturating_add(ticks);
        for &var in vars {
            if context.engine.ticks() > last_tick {
                break;
            } else if !is_settled[var.index()] && (2..=MAX_CASES).contains(&context.engine.size(var)) {
                let survey = survey_one(var, context, is_of_interest)?;
                survey.effects.iter().for_each(|(other, bounds)| is_settled[other.index()] |= is_function(bounds));
                is_settled[var.index()] = true;
                surveys.push(survey);
            }
        }
    }
    Ok(surveys)
}

fn survey_one<M: Mode>(var: Var, context: &mut SearchContext<M>, is_of_interest: &[bool]) -> Result<Survey, Halt> {
    let (mut cases, mut moves, mut makes_holes) = (Vec::new(), Vec::new(), false);
    let mut changed: Vec<(Var, Bounds, u32)> = Vec::new();
    for value in context.engine.values(var).collect::<Vec<_>>() {
        let engine = &mut context.engine;
        if !engine.try_assuming(var.is(value))? {
            context.narrow_root(var.is_not(value))?;
            continue;
        }
        changed.clear();
        let others = engine.changed_above(0).filter(|&other| other != var);
        changed.extend(others.map(|other| (other, engine.bounds(other), engine.size(other))));
        engine.backtrack(0);
        engine.state_mut().ticks += 4 + changed.len() as u64;
        for &(other, bounds, size) in &changed {
            let narrowing = engine.bounds(other).span() - bounds.span();
            makes_holes |= u64::from(engine.size(other) - size) > narrowing;
            if narrowing > 0 && is_of_interest[other.index()] {
                moves.push((other, cases.len(), bounds));
            }
        }
        cases.push(value);
    }
    moves.sort_unstable_by_key(|&(other, ..)| other);
    let effects = moves.chunk_by(|a, b| a.0 == b.0).map(|moves| {
        let mut by_case = vec![context.engine.bounds(moves[0].0); cases.len()];
        moves.iter().for_each(|&(_, case, bounds)| by_case[case] = bounds);
        (moves[0].0, by_case)
    });
    let effects: Vec<_> = effects.collect();
    context.engine.state_mut().ticks += 2 * (effects.len() * cases.len()) as u64;
    Ok(Survey { var, cases, effects, makes_holes })
}
