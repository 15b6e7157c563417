//! Impasse, a constraint solver that learns from every dead end.
//!
//! [`Model::load`] reads a problem in XCSP3, XCSP 2 or FlatZinc, and a [`ModelBuilder`] makes one in code. A [`Solver`]
//! then finds a solution, the best one, or all of them. Every solution has passed a checker that shares no code with
//! the search. Open stacks have a solver of their own, in [`stacks`].
//!
//! ```
//! use impasse::{ModelBuilder, Solver};
//!
//! // Eight queens, none attacking another.
//! let mut builder = ModelBuilder::new();
//! let queens = builder.array("queen", 8, 0..=7);
//! for slope in [-1, 0, 1] {
//!     builder.all_different(queens.iter().zip(0..).map(|(&queen, row)| queen + slope * row));
//! }
//! builder.post(queens[0].equals(0) & queens[1].lt(5));
//! let solver = Solver::new(&builder.build()?);
//!
//! let solution = solver.solve()?.solution.expect("there is a placement");
//! assert_eq!(solution.value(queens[2]), 7);
//! assert_eq!(solver.count()?.count, 1);
//! # Ok::<(), impasse::Error>(())
//! ```
//!
//! [`Options`] set the limits and the search, and a [`Stopper`] ends a search from another thread. Either way, the
//! [`Outcome`] holds the best that was found.
//!
//! ```
//! use std::time::Duration;
//!
//! use impasse::{ModelBuilder, Options, Solver, Stopper};
//!
//! let mut builder = ModelBuilder::new();
//! builder.array("bit", 100, 0..=1);
//! let stopper = Stopper::new();
//! let solver = Solver::new(&builder.build()?)
//!     .options(Options::new().threads(2).time_limit(Duration::from_secs(60)))
//!     .stopper(stopper.clone());
//!
//! let counting = std::thread::spawn(move || solver.count());
//! stopper.stop();
//! assert!(!counting.join().unwrap()?.complete);
//! # Ok::<(), impasse::Error>(())
//! ```
//!
//! # Compatibility
//!
//! What this reference shows follows semantic versioning. The hidden module `unstable` and the crate `impasse-formats`
//! do not. Nor do the wording of messages, the solution found among several, and the work that finding it takes.

mod api;
mod choices;
mod error;
mod explain;
mod improve;
mod learn;
mod load;
mod lp;
mod options;
mod outcome;
mod portfolio;
mod presolve;
mod propagate;
mod read;
mod search;
pub mod stacks;
mod state;
mod statistics;
mod status;
mod stopper;
#[cfg(test)]
mod testing;
mod tuning;
#[doc(hidden)]
pub mod unstable;

pub use api::{Culprit, Explanation, Expr, Model, ModelBuilder, Solutions, Solver, Var};
pub use error::{Error, ErrorKind};
pub use options::{Combine, Nogoods, Options, Restarts, Search, States, ValueOrder, VarOrder};
pub use outcome::{Outcome, Progress, Solution};
pub use statistics::Statistics;
pub use status::Status;
pub use stopper::Stopper;
