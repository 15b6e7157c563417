//! A sparse dual simplex method for programs in which every column and row has two finite bounds.
//!
//! With such bounds every basis is dual feasible once its nonbasic variables stand at the right ends. So there is no
//! first phase, and after any change of bounds, rows or costs the method goes on from the basis that it has.
//! It knows nothing of integers, and nothing relies on its accuracy.

mod basis;
mod dual;
mod elimination;
mod factors;
mod lists;
mod ratio_test;
mod scaling;
mod solver;
mod sparse;
#[cfg(test)]
mod tests;

pub use dual::{Ending, Limits};
pub use scaling::column_scales;
pub use solver::Simplex;
