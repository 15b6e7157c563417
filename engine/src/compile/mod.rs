//! From a model to a network: presolve, recognition, and the choice of each representation.
//!
//! [`Compiler`] is the toolbox; each file adds the methods of one job, and `constraints/` has one file for each family
//! of constraints. An auxiliary variable never changes which assignments of the model's variables are solutions.

mod arithmetic;
mod compiler;
mod conditions;
mod congruence;
mod constraints;
mod definedness;
mod faces;
mod finish;
mod guidance;
mod intension;
mod linear;
mod linear_notes;
mod objective;
mod predicates;
mod problem;
mod reification;
mod relations;
mod tabulate;
mod terms;
mod variables;

pub use linear::gcd;
pub use linear_notes::{Circuit, Inequality, LinearNotes, Quantity, values_of};
pub use problem::{Objective, Problem, Stage};

use compiler::{Compiled, Compiler};
use impasse_formats::model::{Constraint, Model};

use crate::propagate::Watchdog;
use crate::{Error, Options};

/// Compiles `model`, or gives `None` if the watchdog expires first.
pub fn compile(model: &Model, options: &Options, watchdog: &Watchdog) -> Result<Option<Problem>, Error> {
    let mut compiler = Compiler::new(model, options.presolve.unwrap_or(true), watchdog)?;
    compiler.network.tuning = options.tuning.clone();
    // Constraints on one variable go first, so that the others see the smallest domains.
    let is_unary = |index: &usize| match model.constraint(*index) {
        Constraint::Intension { predicate } => compiler::has_one_var(model, predicate),
        constraint => matches!(constraint, Constraint::Instantiation { .. }),
    };
    let (unary, others): (Vec<usize>, Vec<usize>) = (0..model.constraint_count()).partition(is_unary);
    for (step, index) in unary.into_iter().chain(others).enumerate() {
        if step % 32 == 0 && watchdog.has_expired() {
            return Ok(None);
        }
        compiler.begin_constraint(Some(index));
        compiler.post_constraint(model.constraint(index)).map_err(|error| match model.origin(index).line {
            0 => error,
            line => error.at(line.into(), 1),
        })?;
    }
    compiler.begin_constraint(None);
    let problem = compiler.finish()?;
    Ok((!watchdog.has_expired()).then_some(problem))
}
