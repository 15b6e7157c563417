//! A small part of the model that shares no variable with the rest is solved on its own, and its variables are fixed.
//!
//! So it neither slows search on the rest nor multiplies its tree. A part that a short backtracking search cannot
//! settle stays, and so does the largest.

use super::Pass;
use super::dual_fixing::FAR;
use crate::presolve::components::components;
use crate::presolve::model::{Constraint, Supported, WorkingModel};
use crate::presolve::occurrences::Occurrences;
use crate::presolve::propagation::{Propagation, is_decided};
use crate::propagate::linear::Scaled;
use crate::state::{Fact, Var};

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let roots = components(model);
    pass.spend(3 * pass.size);
    // By root: the occurrences in the part, its constraints, and whether the search here can take it.
    let (mut sizes, mut is_suitable) = (vec![0; roots.len()], vec![true; roots.len()]);
    let root_of = |constraint: &Constraint| {
        let mut root = Var::ZERO;
        constraint
            .for_each_var(|var, _| root = if model.fixed_value(var).is_none() { roots[var.index()] } else { root });
        root.index()
    };
    for (_, constraint) in model.live() {
        let root = root_of(constraint);
        (sizes[root], is_suitable[root]) =
            (sizes[root] + constraint.size(), is_suitable[root] && is_decided(constraint));
    }
    for var in model.variables.all() {
        is_suitable[roots[var.index()].index()] &=
            !model.variables.role(var).is_frozen && model.variables.magnitude(var) < FAR;
    }
    let mut costs = vec![0; roots.len()];
    let terms = model.objective.iter().flat_map(|objective| &objective.terms);
    terms.clone().for_each(|term| costs[term.var.index()] = term.coefficient);
    // The main part is the largest that the objective names, or else the largest of all.
    let size_of = |&root: &usize| sizes[root];
    let main = terms.map(|term| roots[term.var.index()].index()).max_by_key(size_of);
    let main = main.or((1..roots.len()).max_by_key(size_of));
    let is_part = |&root: &usize| sizes[root] > 0 && is_suitable[root] && Some(root) != main;
    let parts: Vec<usize> = (1..roots.len()).filter(is_part).collect();
    if parts.is_empty() {
        return Ok(0);
    }
    let members =
        Occurrences::new(roots.len(), |add| roots.iter().enumerate().for_each(|(var, root)| add(root.index(), var)));
    let constraints = Occurrences::new(roots.len(), |add| {
        model.live().for_each(|(index, constraint)| add(root_of(constraint), index))
    });
    let (mut propagation, mut changes) = (Propagation::default(), 0);
    let (effort, allowance) = (pass.tuning.component_effort, pass.allowance(pass.tuning.component_effort));
    for root in parts {
        let terms: Vec<Scaled> =
            members.of(root).iter().map(|&var| Scaled { var: Var(var), coefficient: costs[var as usize] }).collect();
        let last_tick = allowance.min(propagation.ticks + effort * (sizes[root] as u64 + 16));
        match solve(model, &mut propagation, &terms, constraints.of(root), last_tick) {
            Answer::Best(values) => {
                terms.iter().zip(values).for_each(|(term, value)| model.enforce(term.var.is(value)))
            }
            Answer::Infeasible => model.contradict(),
            Answer::Unknown => continue,
        }
        changes += terms.len();
    }
    pass.ticks += propagation.ticks + 6 * pass.size as u64;
    Ok(changes)
}

enum Answer {
    Best(Vec<i64>),
    Infeasible,
    Unknown,
}

/// Branch and bound over the variables of `terms`, each at its cheapest value first. It leaves the domains as they were.
fn solve(
    model: &mut WorkingModel,
    propagation: &mut Propagation,
    terms: &[Scaled],
    constraints: &[u32],
    last_tick: u64,
) -> Answer {
    let priced: Vec<Scaled> = terms.iter().copied().filter(|term| term.coefficient != 0).collect();
    let mut best: Option<(i128, Vec<i64>)> = None;
    // The open alternatives: the length of the trail, the first variable that may be unfixed, and the other branch.
    let mut alternatives: Vec<(usize, usize, Fact)> = Vec::new();
    let (mut next, mut result) =
        (0, constraints.iter().try_for_each(|&index| propagation.filter(model, index as usize)));
    let answer = loop {
        result = result.and_then(|()| propagation.run(model, last_tick));
        propagation.ticks += 1 + priced.len() as u64;
        if propagation.ticks > last_tick {
            break Answer::Unknown;
        }
        let cost = model.variables.range(&priced).0;
        if result.is_ok() && best.as_ref().is_none_or(|best| cost < best.0) {
            next += terms[next..].iter().take_while(|term| model.fixed_value(term.var).is_some()).count();
            if let Some(&Scaled { var, coefficient }) = terms.get(next) {
                let decision = if coefficient < 0 {
                    var.at_least(model.bounds(var).max)
                } else {
                    var.at_most(model.bounds(var).min)
                };
                alternatives.push((propagation.changes().len(), next, !decision));
                result = propagation.assume(&mut model.variables, decision);
                continue;
            }
            best = Some((cost, terms.iter().map(|term| model.bounds(term.var).min).collect()));
            propagation.ticks += terms.len() as u64;
        }
        let Some((length, first_open, other)) = alternatives.pop().filter(|_| best.is_none() || !priced.is_empty())
        else {
            break best.map_or(Answer::Infeasible, |best| Answer::Best(best.1));
        };
        propagation.backtrack(&mut model.variables, length);
        (next, result) = (first_open, propagation.assume(&mut model.variables, other));
    };
    propagation.backtrack(&mut model.variables, 0);
    answer
}
