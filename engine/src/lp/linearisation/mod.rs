//! What the presolved model says in linear terms, on quantities that are not yet columns.
//!
//! Every solution, with suitable values of the auxiliaries, satisfies every statement. A constraint with no linear side
//! worth having says nothing.

mod arithmetic;
mod constraints;
mod loads;
mod statements;
mod tables;
mod values;

pub use statements::{Circuit, Linearisation, Lookup, Statement};
