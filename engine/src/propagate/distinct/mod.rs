//! `allDifferent`. Elimination enforces it; Hall sets, or Hall intervals on wide domains, prune further.

mod elimination;
mod hall_intervals;
mod hall_sets;
mod rows;
mod settled;
#[cfg(test)]
mod tests;

pub use elimination::Elimination;
pub use hall_intervals::HallIntervals;
pub use hall_sets::HallSets;
pub use rows::DistinctRows;
