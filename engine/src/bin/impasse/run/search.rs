//! One instance through the library, with all news passed on to the session as it comes.

use std::ops::ControlFlow;

use impasse::stacks::{self, Instance};
use impasse::{Model, Progress, Solution, Solver, Status};
use impasse_formats::Error;

use super::log::Log;
use super::{Allowance, Session};
use crate::exit::tell;
use crate::input::Loaded;
use crate::output::{Answer, Assignment, Reason, Wanted};
use crate::settings::Settings;

/// Searches, and returns the ending with which to close the session's answer.
pub fn search(
    problem: &Loaded,
    settings: &Settings,
    allowance: &Allowance,
    session: &Session,
) -> Result<Option<Reason>, Error> {
    let wanted = session.printer().wanted;
    match problem {
        Loaded::Model(model) => search_model(model, wanted, settings, allowance, session)?,
        Loaded::Stacks(instance) => search_stacks(instance, wanted, settings, allowance, session)?,
    }
    let mut reason = allowance.expiry();
    session.update(|answer| reason = answer.reason.or(own_limit(answer, wanted, settings)).or(reason));
    Ok(reason.or(settings.bounds_discrepancies().then_some(Reason::Discrepancies)))
}

/// The limit that the search has reached by its own counts.
fn own_limit(answer: &Answer, wanted: Wanted, settings: &Settings) -> Option<Reason> {
    let is_spent = settings.conflict_limit.is_some_and(|limit| answer.statistic("conflicts") >= limit);
    is_sated(wanted, answer.count).then_some(Reason::Solutions).or(is_spent.then_some(Reason::Conflicts))
}

fn is_sated(wanted: Wanted, count: u64) -> bool {
    matches!(wanted, Wanted::Each(most) if count >= most)
}

fn search_model(
    model: &Model,
    wanted: Wanted,
    settings: &Settings,
    allowance: &Allowance,
    session: &Session,
) -> Result<(), Error> {
    let listener = session.clone();
    let log =
        settings.verbose.then(|| Log::new(model, allowance.start, wanted == Wanted::Best || model.has_objective()));
    let solver = Solver::new(model)
        .options(settings.options().time_limit(allowance.time_left()))
        .stopper(allowance.stopper.clone())
        .on_progress(move |progress| {
            log.iter().for_each(|log| log.tell_news(progress));
            listener.report(|answer| record_progress(answer, progress, wanted));
        });
    let mut count = 0;
    let announce = |solution: &Solution| {
        session.announce(|answer| record_solution(answer, solution));
        count += 1;
        if is_sated(wanted, count) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let outcome = match wanted {
        Wanted::Count => solver.count(),
        Wanted::Best if !model.has_objective() => solver.solve(),
        Wanted::Best | Wanted::Each(_) => solver.for_each(announce),
    }?;
    // The time limit may have passed since the search found its ray.
    let has_ray = |solution| Solver::new(model).is_unbounded_from(solution);
    let is_unbounded = outcome.unbounded.is_some() && outcome.solution.as_ref().is_some_and(has_ray);
    if let Some(name) = outcome.unbounded.as_ref().filter(|_| !is_unbounded) {
        tell(format_args!(
            "`{name}` has no bounds, and solutions beyond the range that was searched are not ruled out"
        ));
    }
    session.update(|answer| {
        let range = if is_unbounded { Reason::Unbounded } else { Reason::Range };
        answer.reason = outcome.unbounded.is_some().then_some(range).or(outcome.is_within_gap.then_some(Reason::Gap));
        if let Some(solution) = outcome.solution.as_ref().filter(|_| wanted != Wanted::Count) {
            record_solution(answer, solution);
        }
        (answer.status, answer.complete) = (outcome.status, outcome.complete);
        (answer.bound, answer.count) = (outcome.bound, outcome.count);
        answer.statistics = outcome.statistics.iter().collect();
        answer.searches = impasse::unstable::participants(outcome);
    });
    Ok(())
}

fn record_solution(answer: &mut Answer, solution: &Solution) {
    answer.objective = solution.objective();
    match &mut answer.solution {
        Some(Assignment::Values(values)) => solution.values().clone_into(values),
        slot => *slot = Some(Assignment::Values(solution.values().to_vec())),
    }
}

fn record_progress(answer: &mut Answer, progress: &Progress, wanted: Wanted) {
    answer.bound = progress.bound;
    answer.statistics.clear();
    answer.statistics.extend(progress.statistics.iter());
    // Otherwise the count is of the solutions that were announced.
    if wanted == Wanted::Count && progress.count > answer.count {
        (answer.status, answer.count) = (Status::Satisfiable, progress.count);
    }
}

fn search_stacks(
    instance: &Instance,
    wanted: Wanted,
    settings: &Settings,
    allowance: &Allowance,
    session: &Session,
) -> Result<(), Error> {
    if wanted == Wanted::Count {
        return Err(Error::usage("a problem with an objective has no count of solutions"));
    }
    let record_effort = |answer: &mut Answer, outcome: &stacks::Outcome| {
        answer.bound = Some(outcome.bound() as i64);
        answer.statistics = outcome.statistics().collect();
    };
    let options = settings.stacks_options(allowance.time_left()).stopper(allowance.stopper.clone());
    let mut count = 0;
    let outcome = instance.solve_with(&options, |outcome| {
        // The search may find another order before it notices that it was stopped.
        if is_sated(wanted, count) {
            return;
        }
        session.announce(|answer| {
            answer.solution = Some(Assignment::Order(outcome.order().to_vec()));
            answer.objective = Some(outcome.stacks() as i64);
            record_effort(answer, outcome);
        });
        count += 1;
        if is_sated(wanted, count) {
            allowance.stopper.stop();
        }
    });
    session.update(|answer| {
        record_effort(answer, &outcome);
        if answer.bound >= answer.objective {
            (answer.status, answer.complete) = (Status::Optimum, true);
        }
    });
    Ok(())
}
