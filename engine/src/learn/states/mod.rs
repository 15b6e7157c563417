//! Inconsistent partial states, after Lecoutre, Tabary and Vidal.
//!
//! A partial state is a set of *membership decisions* `x ∈ S` that no solution satisfies together. The domains at any
//! dead end make one; the reduction operators leave out variables, so that it also dominates other nodes.

mod dominance;
mod entailment;
mod index_set;
mod proof;
mod reduce;
#[cfg(test)]
mod tests;

pub use dominance::Dominance;
pub use index_set::IndexSet;
pub use reduce::Reducer;
