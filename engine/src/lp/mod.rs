//! A linear relaxation, which bounds the cost, removes values that would pass it, and says where to branch.
//!
//! `program` states it in integers, `tableau` and `simplex` solve it in floating point, and `certificate` proves what
//! follows in integers again. No rounding error can cost a solution.

mod branching;
mod builder;
mod certificate;
mod cliques;
mod covers;
mod encoding;
mod expression;
mod probing;
mod program;
mod relaxation;
mod rounding;
mod simplex;
mod subtours;
mod tableau;
#[cfg(test)]
mod tests;

pub use probing::probe_count;
pub use relaxation::Relaxation;
