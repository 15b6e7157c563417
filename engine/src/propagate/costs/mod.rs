//! Bounds on a cost from the structure that it prices: a tree, an assignment, a flow, or a path through a diagram.
//!
//! All are redundant: other constraints enforce the structure, and a row adds the cost up.

mod assignment;
mod bound;
mod diagram;
mod dual_ascent;
mod flow;
mod frontier;
mod spanning_tree;
#[cfg(test)]
mod tests;

pub use assignment::Assignment;
pub use bound::{CostBound, MAX_COST, ReducedCosts};
pub use diagram::{Diagram, ShortestPath, Step};
pub use dual_ascent::DualAscent;
pub use flow::{FlowArc, MinCostFlow};
pub use spanning_tree::SpanningTree;
