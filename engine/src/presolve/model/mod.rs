//! The working model: few kinds of constraint in normal form, on variables whose domains still shrink.
//!
//! Lowering writes it, the rules rewrite it, and the loaders read it. All three add to it through the methods that
//! the files of this folder give it, which simplify as they go. So a stored constraint was in normal form when it was
//! added, and is again after each [`WorkingModel::rewrite`]; in between, its variables may have been narrowed.
//!
//! Variables are the engine's, and a literal is any [`Fact`](crate::state::Fact). An auxiliary variable never changes which assignments of
//! the user's variables are solutions.

mod arithmetic;
mod codings;
mod compaction;
mod constraint;
mod definitions;
mod functions;
mod linear;
mod provenance;
mod refusal;
mod reification;
mod rewrite;
mod rows;
mod sets;
mod slots;
mod tables;
mod times;
mod variables;
mod working;

pub use arithmetic::{UNDEFINED, compute};
pub use constraint::{Constraint, Demand, Global, Interval, Row};
pub use linear::{Comparison, Linear};
pub use provenance::Origin;
pub use refusal::{Supported, too_large};
pub use rows::Normal;
pub use sets::{complement, intersection, is_sparse, positions, runs_of, span};
pub use slots::Usage;
pub use tables::{Cells, Coded, Coding, Rows, STAR, Tables};
pub use variables::{Saved, Variables};
pub use working::{Objective, WorkingModel};
