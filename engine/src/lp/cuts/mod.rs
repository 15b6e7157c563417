//! Cutting planes. Floating point chooses which rows to combine and how; the cut itself is derived in integers from the
//! rows and the root's bounds, so it holds in the whole tree.
//!
//! Every column is an integer, and so is the sum of every row. There is no continuous case.

mod aggregation;
mod capacities;
mod cliques;
mod covers;
mod flow_covers;
mod gomory;
mod implications;
mod mir;
mod paths;
mod round;
mod rounding;
mod separators;
mod structure;
mod subtours;
#[cfg(test)]
mod tests;
mod zero_half;

pub use separators::Separators;
