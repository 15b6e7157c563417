//! Trying each value of the narrow variables at the root, to see what it does to the others.
//!
//! That shows the linear side of tables, lookups and channels without asking any of them.

use std::cmp::Reverse;

use super::program::MAX_COLUMNS;
use crate::load::Problem;
use crate::propagate::{Engine, Halt};
use crate::state::{Bounds, Mode, Var};

/// A variable with more values is never tried.
pub const MAX_CASES: u32 = 128;

/// What the values of one variable do.
pub struct ProbingResult {
    pub var: Var,
    /// The values that propagation accepts.
    pub cases: Vec<i64>,
    /// The variables of interest whose bounds some case moves, with their bounds in each case.
    pub effects: Vec<(Var, Vec<Bounds>)>,
    /// Whether a case removes values from within another domain: the mark of a value that is a name, not an amount.
    pub makes_holes: bool,
}

/// About how many values probing `problem` tries.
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

/// Probes all of `first`, then for a while the branching variables, the widest first. One whose value an earlier one
/// settles is left out. A value that fails is removed from the root.
pub fn probe_all<M: Mode>(
    problem: &Problem,
    first: &[Var],
    engine: &mut Engine<M>,
    is_of_interest: &[bool],
) -> Result<Vec<ProbingResult>, Halt> {
    let mut others: Vec<Var> = relevant(problem, &problem.branching).collect();
    others.sort_by_key(|&var| Reverse(engine.size(var)));
    let (mut results, mut is_settled) = (Vec::new(), vec![false; is_of_interest.len()]);
    let tuning = problem.tuning();
    let ticks =
        if probe_count(problem) <= MAX_COLUMNS as u64 { tuning.full_lp_probing_ticks } else { tuning.lp_probing_ticks };
    for (vars, ticks) in [(first, u64::MAX), (&others[..], ticks)] {
        let last_tick = engine.ticks().saturating_add(ticks);
        for &var in vars {
            if engine.ticks() > last_tick {
                break;
            } else if !is_settled[var.index()] && (2..=MAX_CASES).contains(&engine.size(var)) {
                let probed = probe(var, engine, is_of_interest)?;
                probed.effects.iter().for_each(|(other, bounds)| is_settled[other.index()] |= is_function(bounds));
                is_settled[var.index()] = true;
                results.push(probed);
            }
        }
    }
    Ok(results)
}

fn probe<M: Mode>(var: Var, engine: &mut Engine<M>, is_of_interest: &[bool]) -> Result<ProbingResult, Halt> {
    let (mut cases, mut moves, mut makes_holes) = (Vec::new(), Vec::new(), false);
    let mut changed: Vec<(Var, Bounds, u32)> = Vec::new();
    for value in engine.values(var).collect::<Vec<_>>() {
        if !engine.try_assuming(var.is(value))? {
            engine.decide(var.is_not(value))?;
            engine.propagate()?;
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
        let mut by_case = vec![engine.bounds(moves[0].0); cases.len()];
        moves.iter().for_each(|&(_, case, bounds)| by_case[case] = bounds);
        (moves[0].0, by_case)
    });
    let effects: Vec<_> = effects.collect();
    engine.state_mut().ticks += 2 * (effects.len() * cases.len()) as u64;
    Ok(ProbingResult { var, cases, effects, makes_holes })
}
