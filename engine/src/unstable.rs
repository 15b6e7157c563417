//! The doors between the library and the `impasse-formats` crate, for the command line, the benchmarks and the fuzzers.
//!
//! Nothing here is covered by the compatibility promise, and no other public item names a type of another crate.

use std::fmt::Display;

use impasse_formats::model as flat;
use impasse_formats::stacks::Table;

pub use crate::lp::{RootRelaxation, RootSolution};
pub use crate::presolve::Report as PresolveReport;
use crate::presolve::{Keep, export};
use crate::propagate::Watchdog;
use crate::stacks::Instance;
use crate::{Error, Explanation, Model, Options, Outcome, Progress, Solver, Statistics};

/// The model that wraps `flat`, which must be valid.
pub fn model_of(flat: flat::Model) -> Model {
    Model::from_flat(flat)
}

/// What `model` wraps.
pub fn flat(model: &Model) -> &flat::Model {
    model.flat()
}

/// The linear relaxation of `model`, unless it has none or propagation refutes it.
pub fn root_relaxation(model: &Model) -> Result<Option<RootRelaxation>, Error> {
    let problem = crate::load::load(model.flat(), &Options::new(), Keep::CountedVariables, &Watchdog::default())?;
    Ok(problem.as_ref().and_then(RootRelaxation::of))
}

/// The instance that wraps `table`.
pub fn instance_of(table: Table) -> Instance {
    Instance::from_table(table)
}

/// What `instance` wraps.
pub fn table(instance: &Instance) -> &Table {
    instance.table()
}

/// [`Solver::explain`], with each smaller set given to `report` on the way.
pub fn explain_reporting(solver: &Solver, report: impl FnMut(Explanation)) -> Result<Explanation, Error> {
    solver.explain_reporting(report)
}

/// `options`, with one tunable number set by `assignment`, which is written `name=value`.
pub fn tuned(mut options: Options, assignment: &str) -> Result<Options, Error> {
    let malformed = || Error::usage(format_args!("`{assignment}` is not of the form name=value"));
    let (name, value) = assignment.split_once('=').ok_or_else(malformed)?;
    options.tuning.set(name.trim(), value.trim()).map(|()| options)
}

/// The worker that found the last solution.
pub fn finder(progress: &Progress) -> Option<impl Display + use<>> {
    progress.finder
}

/// The worker that last moved the bound.
pub fn prover(progress: &Progress) -> Option<impl Display + use<>> {
    progress.prover
}

/// What presolve does to `model`, and if `exports` the model that it leaves.
pub fn presolve(
    model: &flat::Model,
    keeps_all: bool,
    exports: bool,
) -> Result<(PresolveReport, Option<flat::Model>), Error> {
    let (keep, watchdog) = (if keeps_all { Keep::Solutions } else { Keep::Optimum }, Watchdog::default());
    let options = Options::new();
    let (working, report) = crate::presolve::presolve(model, &options, keep, &watchdog)?.expect("nothing stops it");
    Ok((report, exports.then(|| export(&working)).transpose()?))
}

/// One of the searches that took part in a run.
#[derive(Clone, Debug)]
pub struct Participant {
    /// Its kind and its settings.
    pub name: String,
    /// Its own counts.
    pub statistics: Statistics,
    /// Whether it ended the run.
    pub won: bool,
}

/// The searches that took part in `outcome`.
pub fn participants(outcome: Outcome) -> Vec<Participant> {
    let searches = outcome.searches.into_iter().enumerate();
    searches
        .map(|(number, (name, statistics))| Participant { name, statistics, won: outcome.winner == Some(number) })
        .collect()
}

#[doc(hidden)]
impl From<impasse_formats::Error> for Error {
    fn from(error: impasse_formats::Error) -> Self {
        Self(error)
    }
}

#[doc(hidden)]
impl From<Error> for impasse_formats::Error {
    fn from(error: Error) -> Self {
        error.0
    }
}
