//! Successor variables that form one cycle. A node that is its own successor is left out; any other is *required*.

mod connectivity;
mod held_karp;
#[cfg(test)]
mod held_karp_tests;
mod one_tree;
mod subtours;
mod successors;
#[cfg(test)]
mod tests;
mod tour_graph;

pub use connectivity::Connectivity;
pub use held_karp::{HeldKarp, TourCost, WeightedCircuit};
pub use one_tree::{Edge, Effort, OneTree};
pub use subtours::Subtours;
pub use successors::Successors;
pub use tour_graph::TourGraph;
