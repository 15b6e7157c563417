//! Tasks in time and boxes in space.
//!
//! Each rule is written once, for earliest starts, and is run again on the mirror image of the tasks for latest ends.
//! Every time and every total length is within [`TIME_LIMIT`], so that a few of them add up without overflow.

mod block;
mod boxes;
mod disjunctive;
mod energy;
mod order;
mod precedence_graph;
mod precedences;
mod profile;
mod task;
#[cfg(test)]
mod tests;
mod theta;
mod tied;
mod timetable;

pub use boxes::Boxes;
pub use disjunctive::{Disjunctive, Role};
pub use energy::EdgeFinder;
pub use precedence_graph::Precedence;
pub use precedences::Precedences;
pub use task::Task;
pub use tied::stack_tied;
pub use timetable::Timetable;

/// The greatest magnitude of a time, a total of lengths or heights, or an energy.
pub const TIME_LIMIT: i64 = 1 << 59;
