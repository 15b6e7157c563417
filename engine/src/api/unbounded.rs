//! Variables without bounds are searched within windows. Here a claim is withdrawn unless it holds beyond them too,
//! and one that an objective improves for ever is made.

use std::sync::{Mutex, PoisonError};

use impasse_formats::model::{Escape, Exhausted, Model};

use crate::explain::Finding;
use crate::portfolio::Goal;
use crate::{Error, Outcome, Solution, Status};

/// The `outcome` of a search that was ended by a ray from `solution`.
pub(super) fn with_ray(model: &Model, escape: &Escape<'_>, solution: Solution, outcome: Outcome) -> Outcome {
    let (solution, unbounded) = (Some(solution), Some(model.var_names().swap_remove(escape.var.index())));
    Outcome { status: Status::Satisfiable, solution, bound: None, complete: false, unbounded, ..outcome }
}

/// That part of the `outcome` of a search for `goal` which is true of all integers.
pub(super) fn without_unproved(model: &Model, goal: Goal, mut outcome: Outcome) -> Outcome {
    let shown = match (outcome.status, outcome.bound) {
        (Status::Unsatisfiable, _) => Exhausted::Solutions(0),
        (_, Some(bound)) => Exhausted::Cost(bound),
        _ if goal == Goal::All && outcome.complete => Exhausted::Solutions(outcome.count),
        _ => return outcome,
    };
    let Some(var) = model.loophole(shown) else { return outcome };
    outcome.status =
        if outcome.solution.is_some() || outcome.count > 0 { Status::Satisfiable } else { Status::Unknown };
    (outcome.bound, outcome.is_within_gap) = (None, false);
    if std::mem::take(&mut outcome.complete) {
        outcome.unbounded = Some(model.var_names().swap_remove(var.index()));
    }
    outcome
}

/// Passes on the bounds of a running search that hold of all integers.
#[derive(Default)]
pub(super) struct BoundFilter(Mutex<Filtered>);

#[derive(Default)]
struct Filtered {
    seen: Option<i64>,
    changes: u64,
    proved: Option<i64>,
}

impl BoundFilter {
    /// The best bound that is known to hold. Looking costs a pass over the model, so it is done ever more rarely.
    pub(super) fn proved(&self, bound: Option<i64>, model: &Model) -> Option<i64> {
        let state = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if std::mem::replace(&mut state.seen, bound) != bound {
            state.changes += 1;
            let holds =
                |&bound: &i64| state.changes.is_power_of_two() && model.loophole(Exhausted::Cost(bound)).is_none();
            state.proved = bound.filter(holds).or(state.proved);
        }
        state.proved
    }
}

/// Refuses a core that may conflict only within the windows.
pub(super) fn check_core(finding: &Finding) -> Result<(), Error> {
    let Some((question, core)) = finding.core.as_ref().filter(|core| core.0.model.has_unbounded_vars()) else {
        return Ok(());
    };
    let part = question.part(core);
    part.model().loophole(Exhausted::Solutions(0)).map_or(Ok(()), |var| {
        let name = &part.model().var_names()[var.index()];
        Err(Error::unsupported(format_args!("no conflict can be proved while `{name}` has no bounds")))
    })
}

#[cfg(test)]
mod tests {
    use crate::{ErrorKind, Model, Options, Solver, Status};

    fn solver(items: &str) -> Solver {
        let model = Model::from_bytes(format!("var int: x :: output_var; var int: y; {items};")).unwrap();
        Solver::new(&model).options(Options::new().threads(1))
    }

    #[test]
    fn a_solution_beyond_32_bits_is_found() {
        let best = solver("constraint set_in(y, 100000..100001); constraint int_times(y, y, x); solve maximize x");
        let best = best.solve().unwrap();
        assert_eq!((best.status, best.bound), (Status::Optimum, Some(10_000_200_001)));
    }

    #[test]
    fn what_holds_of_all_integers_is_claimed() {
        let cycle = solver("constraint int_lt(x, y); constraint int_lt(y, x); solve satisfy");
        assert_eq!(cycle.solve().unwrap().status, Status::Unsatisfiable);
        assert_eq!(cycle.explain().unwrap().constraints().len(), 2);
        let least = solver("constraint int_le(3, y); constraint int_lt(y, x); solve minimize x").solve().unwrap();
        assert_eq!((least.status, least.bound), (Status::Optimum, Some(4)));
        let all = solver("constraint set_in(x, 1..3); constraint int_lt(x, y); solve satisfy").count().unwrap();
        assert_eq!((all.count, all.complete), (3, true));
    }

    #[test]
    fn an_objective_is_unbounded_only_along_a_ray() {
        for (items, is_unbounded) in [
            ("constraint int_le(0, x); solve maximize x", true),
            ("constraint int_lin_eq([3, -7], [x, y], 1); solve minimize x", true),
            ("constraint int_mod(x, 4, 1); constraint int_abs(x, y); solve maximize y", true),
            ("constraint int_max(x, 5, y); solve maximize y", true),
            ("var 1..3: k; constraint int_times(x, k, y); constraint int_ne(x, 7); solve maximize y", true),
            ("var bool: b; constraint int_le_reif(x, 5, b); solve maximize x", true),
            (
                "var float: f; var float: g; constraint int2float(x, f); constraint float_times(f, 0.25, g); solve maximize g",
                true,
            ),
            ("constraint int_le(0, x); solve minimize x", false),
            ("constraint int_le(x, y); constraint int_lin_le([2, -1], [y, x], 9); solve maximize x", false),
            ("var bool: b; constraint int_le_reif(x, 50, b); constraint bool_clause([b], []); solve maximize x", false),
        ] {
            let solver = solver(items).options(Options::new().threads(1).conflict_limit(200));
            let outcome = solver.solve().unwrap();
            assert_eq!(solver.is_unbounded_from(outcome.solution.as_ref().unwrap()), is_unbounded, "{items}");
            assert!(!is_unbounded || (outcome.unbounded.is_some() && outcome.status == Status::Satisfiable), "{items}");
        }
    }

    #[test]
    fn what_holds_only_in_the_windows_is_withdrawn() {
        // The only solutions have x = 10¹⁰.
        let far = solver(
            "var bool: b; constraint int_eq_reif(y, 100000, b); constraint bool_clause([b], []); \
             constraint int_times(y, y, x); solve satisfy",
        );
        let outcome = far.solve().unwrap();
        assert_eq!(
            (outcome.status, outcome.complete, outcome.unbounded.as_deref()),
            (Status::Unknown, false, Some("x"))
        );
        assert_eq!(far.explain().unwrap_err().kind(), ErrorKind::Unsupported);
        let endless = solver("constraint int_le(x, y); solve :: int_search([x], input_order, indomain_min) minimize x");
        let outcome = endless.solve().unwrap();
        assert_eq!((outcome.status, outcome.bound, outcome.complete), (Status::Satisfiable, None, false));
    }
}
