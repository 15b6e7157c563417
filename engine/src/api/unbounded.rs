//! Variables without bounds are searched within windows. Here a claim is withdrawn unless it holds beyond them too.

use impasse_formats::model::{Exhausted, Model};

use crate::explain::Finding;
use crate::portfolio::Goal;
use crate::{Error, Outcome, Status};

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
    outcome.bound = None;
    if std::mem::take(&mut outcome.complete) {
        outcome.unbounded = Some(model.var_names().swap_remove(var.index()));
    }
    outcome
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
