//! A linear relaxation, which bounds the cost, removes values that would pass it, and says where to branch.
//!
//! `linearisation` says the presolved model in linear terms, and `builder` makes a `program` of that, in integers.
//! `simplex` solves it in floating point, and `certificate` proves what follows in integers again; so are the `cuts`
//! derived. No rounding error can cost a solution.

mod active_rows;
mod branching;
mod builder;
mod certificate;
mod component;
mod cuts;
mod decomposition;
mod diving;
mod encoding;
mod export;
mod expression;
mod linearisation;
mod navigator;
mod program;
mod pruning;
mod pump;
mod quantity;
mod relaxation;
mod root;
mod simplex;
#[cfg(test)]
mod tests;

pub use export::{RootRelaxation, RootSolution};
pub use relaxation::Relaxation;
