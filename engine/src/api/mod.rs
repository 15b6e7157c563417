//! The public face of the library.

mod builder;
mod callbacks;
mod explanation;
mod expr;
mod model;
mod places;
mod scheduling;
mod solutions;
mod solver;
#[cfg(test)]
mod tests;
mod unbounded;

pub use builder::ModelBuilder;
pub use explanation::{Culprit, Explanation};
pub use expr::{Expr, Var};
pub use model::Model;
pub use solutions::Solutions;
pub use solver::Solver;
