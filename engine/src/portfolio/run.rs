//! A run from its plan to its outcome, and the loop of each of its threads.

use std::sync::Arc;

use impasse_formats::model::Model;

use super::cubes::Cubes;
use super::goal::{Goal, Observer};
use super::scheduler::Scheduler;
use super::shared::Shared;
use super::team::Team;
use super::workspace::Workspace;
use super::{enumeration, plan, workers};
use crate::load::Problem;
use crate::propagate::Watchdog;
use crate::{Error, Options, Outcome};

/// The stack of a searching thread; the checker recurses over expressions.
const STACK: usize = 16 << 20;

/// Solves `problem`, which is `None` if loading it was cut short.
pub fn run<'a>(
    model: &'a Model,
    problem: Option<Problem>,
    goal: Goal,
    options: &Options,
    watchdog: Watchdog,
    observer: Observer<'a>,
) -> Result<Outcome, Error> {
    let Some(problem) = problem.map(Arc::new) else { return Ok(Outcome::undecided()) };
    let teams = plan::teams(&problem, goal, options);
    let shared = Shared::new(model, problem, goal, &teams, options, watchdog, observer);
    let cubes = Cubes::new();
    let work = |team| {
        let _guard = shared.guard();
        match goal {
            Goal::Best => schedule(team, &shared),
            Goal::All => enumeration::enumerate(team, &cubes, &shared),
        }
    };
    std::thread::scope(|scope| {
        for team in &teams[1..] {
            // No thread depends on another, so the run goes on without those that the system refuses.
            let _ = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, move || work(team));
        }
        work(&teams[0]);
    });
    shared.into_outcome()
}

/// Gives slices to the workers of one thread until the run ends, or none of them has anything left to do.
fn schedule(team: &Team, shared: &Shared<'_>) {
    let mut workspace = Workspace::new(team, shared);
    let mut workers: Vec<_> = team.workers.iter().map(|plan| workers::new(plan, &shared.problem)).collect();
    let mut scheduler = Scheduler::new(workers.len(), shared.problem.tuning());
    while !shared.is_over()
        && let Some(next) = scheduler.next(|worker| workers[worker].prospect(&workspace))
    {
        let plan = &team.workers[next];
        workspace.begin_slice(team.name_of(plan));
        match workers[next].work(&mut workspace) {
            Ok(()) => scheduler.record(next, workspace.end_slice()),
            Err(halt) => shared.end(team.searchers[plan.searcher].number, team.name_of(plan), halt),
        }
    }
    workspace.report_statistics();
}
