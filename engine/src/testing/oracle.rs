//! Brute force over the naive checker.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use impasse_formats::model::{Model, Sense};

use crate::{Options, Outcome, Solver, Status};

/// Every assignment that satisfies the model, in lexicographic order.
pub fn solutions(model: &Model) -> Vec<Vec<i64>> {
    // Each constraint is checked as soon as its last variable has a value.
    let mut due = vec![Vec::new(); model.var_count() + 1];
    for index in 0..model.constraint_count() {
        due[model.scope(index).last().map_or(0, |var| var.index() + 1)].push(model.constraint(index));
    }
    let (mut found, mut pending) = (Vec::new(), vec![Vec::new()]);
    while let Some(values) = pending.pop() {
        if !due[values.len()].iter().all(|&constraint| model.satisfies(constraint, &values)) {
            continue;
        }
        match model.vars().nth(values.len()) {
            Some(var) => pending.extend(model.domain(var).values().rev().map(|value| [&values[..], &[value]].concat())),
            None if model.is_solution(&values) => found.push(values),
            None => {}
        }
    }
    found
}

pub(super) fn counted_part(model: &Model, values: &[i64]) -> Vec<i64> {
    model.vars().filter(|&var| model.counts(var)).map(|var| values[var.index()]).collect()
}

/// The distinct solutions, and the optimum.
pub fn brute_force(model: &Model) -> (BTreeSet<Vec<i64>>, Option<i64>) {
    let all = solutions(model);
    let costs = all.iter().filter_map(|values| model.cost(values));
    let optimum =
        model.objective().and_then(|goal| if goal.sense == Sense::Minimise { costs.min() } else { costs.max() });
    (all.iter().map(|values| counted_part(model, values)).collect(), optimum)
}

/// Asserts that solving with `options` gives the verdict of brute force, and its optimum or its set of solutions.
pub fn check_search(model: &Model, options: &Options, context: &str) -> Vec<Outcome> {
    let (expected, optimum) = brute_force(model);
    let mut options = options.clone().threads(options.threads.unwrap_or(1));
    // On problems this small, clause learning would otherwise hardly take part in the enumeration.
    options.tuning.learning_enumeration_patience = 0;
    let solver = Solver::new(&crate::Model::from_flat(model.clone())).options(options.clone());
    let best = solver.solve().unwrap_or_else(|error| panic!("{context}: {error}"));
    let status = match optimum {
        _ if expected.is_empty() => Status::Unsatisfiable,
        Some(_) => Status::Optimum,
        None => Status::Satisfiable,
    };
    assert_eq!(
        (best.status, best.solution.as_ref().and_then(|solution| solution.objective)),
        (status, optimum),
        "{context}, {options:?}"
    );
    if model.objective().is_some() {
        return vec![best];
    }
    let mut found = Vec::new();
    let all = solver.for_each(|solution| {
        found.push(counted_part(model, solution.values()));
        ControlFlow::Continue(())
    });
    let all = all.unwrap_or_else(|error| panic!("{context}: {error}"));
    found.sort();
    assert!(
        all.complete && found.iter().eq(&expected),
        "{context}, {options:?}: {} solutions, not {}",
        found.len(),
        expected.len()
    );
    vec![best, all]
}
