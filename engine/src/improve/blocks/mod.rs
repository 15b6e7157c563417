//! Search by decomposition, for models whose variables fall into *blocks* that only some sums, the *links*, join: the
//! staff of a roster, say, and its cover.
//!
//! The assignments of each block are compiled into a decision diagram, in which the cheapest is a shortest path. The
//! blocks take turns to answer the prices of an augmented Lagrangian of the links. Every step therefore re-optimises a
//! whole block exactly, and no step ever breaks one.

mod block;
mod coordination;
mod decomposition;
mod diagram;
mod link;
mod partition;
mod path_search;
mod rule;
mod schedule;
mod side_sum;

pub use coordination::Coordination;
