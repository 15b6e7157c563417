//! Items in bins and in knapsacks.

mod bins;
mod items;
mod knapsack;
mod loads;
mod subset_sums;
#[cfg(test)]
mod tests;

pub use bins::BinReasoning;
pub use items::{Item, Packing};
pub use knapsack::{Knapsack, KnapsackItem};
pub use loads::BinLoads;
