//! Clauses over atoms, with two watched literals: the problem's own, restart nogoods, and what conflicts teach.
//!
//! Literals, clauses and watch lists all lie in flat arrays in the engine's arena.

mod check;
mod clause_list;
mod literal;
mod literals;
mod propagation;
mod store;
mod subsumption;
#[cfg(test)]
mod tests;
mod upkeep;
mod watches;

pub use clause_list::{ClauseRef, Simplification};
pub use literal::Lit;
pub use literals::Literals;
pub use store::ClauseStore;
