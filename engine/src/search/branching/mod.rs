//! Choosing a variable and a value.
//!
//! Every decision splits the domain of an unfixed variable into two parts, neither of them empty.

mod brancher;
mod candidates;
mod conflict_degrees;
mod failure_directed;
mod greedy;
mod min_conflict;
mod phases;
mod splitting;
mod stages;
#[cfg(test)]
mod tests;
mod values;
mod variables;
mod weights;

pub use brancher::{Brancher, Branching};
pub use candidates::Candidates;
pub use failure_directed::task_starts;
pub use splitting::half_with;
