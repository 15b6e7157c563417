//! Nodes and edges that are chosen from a graph, so that all can be reached from a root.
//!
//! Trees and paths are that and some counting, which rows do. Clauses say that a chosen edge has chosen ends.

mod dominators;
mod forest;
mod graph;
mod reachability;
#[cfg(test)]
pub mod tests;

pub use forest::{Forest, Partition};
pub use graph::{Edge, Graph};
pub use reachability::Reachability;
