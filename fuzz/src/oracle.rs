//! Brute force over the naive checker, and the comparison of the solver with it.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use impasse::{ErrorKind, Options, Outcome, Solver, Status};
use impasse_formats::model::{Model, Sense, VarId};

/// All that is true of a model.
pub struct Truth {
    /// The solutions, on the variables that count.
    solutions: BTreeSet<Vec<i64>>,
    optimum: Option<i64>,
}

impl Truth {
    /// Tries, for each variable in turn, the distinct `candidates` that the values before it leave.
    pub fn of(model: &Model, candidates: impl Fn(VarId, &[i64]) -> Vec<i64>) -> Self {
        // A constraint is checked as soon as its last variable has a value.
        let mut due = vec![Vec::new(); model.var_count() + 1];
        for index in 0..model.constraint_count() {
            due[model.scope(index).last().map_or(0, |var| var.index() + 1)].push(model.constraint(index));
        }
        let (mut solutions, mut costs, mut pending) = (BTreeSet::new(), Vec::new(), vec![Vec::new()]);
        while let Some(values) = pending.pop() {
            if !due[values.len()].iter().all(|&constraint| model.satisfies(constraint, &values)) {
                continue;
            }
            if values.len() < model.var_count() {
                let next = candidates(VarId(values.len() as u32), &values);
                pending.extend(next.into_iter().map(|value| [&values[..], &[value]].concat()));
            } else if model.objective().is_none() || model.cost(&values).is_some() {
                costs.extend(model.cost(&values));
                solutions.insert(counted_part(model, &values));
            }
        }
        Self { solutions, optimum: costs.into_iter().min_by_key(|&cost| badness(model, cost)) }
    }

    /// Panics if the solver says anything false of `model`, or if it gives no answer although it `must_finish`.
    pub fn judge(&self, model: &impasse::Model, options: &Options, must_finish: bool) {
        let (solver, model) = (Solver::new(model).options(options.clone()), impasse::unstable::flat(model));
        let Some(best) = unless_unsupported(solver.solve()) else { return };
        assert!(!must_finish || best.complete || best.status == Status::Satisfiable, "the search gave up");
        self.judge_best(model, &best, must_finish);
        if model.objective().is_some() {
            return;
        }
        let mut found = BTreeSet::new();
        let all = solver.for_each(|solution| {
            let part = counted_part(model, solution.values());
            assert!(self.solutions.contains(&part), "{part:?} is no solution");
            assert!(found.insert(part), "{solution:?} comes twice");
            ControlFlow::Continue(())
        });
        let all = all.expect("a model that can be solved can be enumerated");
        assert_eq!(all.count, found.len() as u64);
        assert!(!must_finish || all.complete, "the enumeration gave up");
        if all.complete {
            assert_eq!(self.solutions.difference(&found).next(), None, "a solution is missed");
        }
    }

    fn judge_best(&self, model: &Model, best: &Outcome, must_finish: bool) {
        assert!(best.solution.iter().all(|solution| model.is_solution(solution.values())), "{best:?} is no solution");
        match best.status {
            Status::Unsatisfiable => assert_eq!(self.solutions.first(), None, "there is a solution"),
            Status::Optimum => assert_eq!(best.solution.as_ref().and_then(|best| best.objective()), self.optimum),
            Status::Satisfiable => {
                assert!(best.solution.is_some() && !self.solutions.is_empty(), "there is no solution");
                assert!(!must_finish || self.optimum.is_none(), "the optimum is not proved");
            }
            _ => assert!(!best.complete, "a complete search has no verdict"),
        }
        if let Some((bound, optimum)) = best.bound.zip(self.optimum) {
            assert!(badness(model, bound) <= badness(model, optimum), "the optimum {optimum} beats the bound {bound}");
        }
    }
}

/// The solver may refuse a valid model that passes its limits, and for no other reason.
pub fn unless_unsupported<T>(result: Result<T, impl Into<impasse::Error>>) -> Option<T> {
    result.map_err(Into::into).inspect_err(|error| assert_eq!(error.kind(), ErrorKind::Unsupported, "{error}")).ok()
}

fn counted_part(model: &Model, values: &[i64]) -> Vec<i64> {
    model.vars().filter(|&var| model.counts(var)).map(|var| values[var.index()]).collect()
}

/// Lower is better, whatever the direction of the objective.
fn badness(model: &Model, cost: i64) -> i128 {
    if model.objective().is_some_and(|goal| goal.sense == Sense::Maximise) { -i128::from(cost) } else { cost.into() }
}
