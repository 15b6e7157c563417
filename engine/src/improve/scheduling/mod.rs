//! Schedules by the methods of the specialists: list scheduling, a genetic search over lists, tabu search, and
//! neighbourhoods that keep a partial order.
//!
//! They work on a *project*, which is what can be read of the presolved model in terms of activities, modes, time lags
//! and resources. A schedule becomes a solution only through propagation.

mod lists;
mod partial_order;
mod project;
mod proposal;
mod reading;
mod schedule;
mod search;
mod shop;
#[cfg(test)]
mod tests;

pub use partial_order::{Freeing, PartialOrder};
pub use proposal::realise;
pub use reading::{Reading, prominence};
pub use search::ScheduleSearch;
