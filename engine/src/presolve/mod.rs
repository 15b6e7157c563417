//! The working model, the rules that simplify it, and the way back from its solutions to the user's.

pub mod annotations;
pub mod cliques;
pub mod components;
pub mod consequences;
mod export;
mod keep;
mod lower;
pub mod model;
pub mod occurrences;
pub mod postsolve;
mod propagation;
pub mod routing;
mod rules;
#[cfg(test)]
mod scheduling_tests;
pub mod symmetry;
#[cfg(test)]
mod tests;

pub use export::export;
use impasse_formats::model::Model;
pub use keep::Keep;
pub use rules::Report;

use self::model::{Supported, WorkingModel};
use crate::Options;
use crate::propagate::Watchdog;

/// The presolved and compacted model, with what the rules did; or `None` if the watchdog expires first.
pub fn presolve<'m>(
    model: &'m Model,
    options: &'m Options,
    keep: Keep,
    watchdog: &'m Watchdog,
) -> Supported<Option<(WorkingModel<'m>, Report)>> {
    let Some(mut working) = lower::lower(model, options, keep, watchdog)? else { return Ok(None) };
    let report = simplify(&mut working, options, keep, watchdog)?;
    Ok((!watchdog.has_expired()).then_some((working, report)))
}

/// Runs the rules on a working model, and compacts it.
pub fn simplify(working: &mut WorkingModel, options: &Options, keep: Keep, watchdog: &Watchdog) -> Supported<Report> {
    let report = if options.presolve.unwrap_or(true) {
        rules::run(working, options, keep, watchdog).map_err(|error| working.locate(error))?
    } else {
        Report::default()
    };
    working.compact();
    Ok(report)
}
