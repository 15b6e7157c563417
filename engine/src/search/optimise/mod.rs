//! Ways to close the gap of an optimisation faster than branch and bound, each through assumptions to any searcher.
//!
//! The caller keeps the root below the best cost. A step of each says whether the searcher now stands at a solution;
//! what it proves, it leaves at the root.

mod cores;
mod probing;
mod shortest_tour;
#[cfg(test)]
mod tests;

pub use cores::Cores;
pub use probing::{LowerBoundProbing, ObjectiveProbing};
pub use shortest_tour::ShortestTour;
