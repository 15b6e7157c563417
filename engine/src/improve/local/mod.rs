//! Weighted local search on a sum model, after feasibility jump (Luteberget and Sartor) and ViolationLS (Davies, Didier
//! and Perron).
//!
//! It keeps a full assignment, and lowers the weighted violation of the sums, of which the cost is one. Only *decisions*
//! move. Every other variable has a definition, and follows its inputs within the same move.

mod assignment;
mod columns;
mod costs;
mod definitions;
mod members;
mod moves;
mod search;
mod step;
mod style;

pub use search::LocalSearch;
