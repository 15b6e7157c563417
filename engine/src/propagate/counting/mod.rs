//! Constraints that count: facts that hold, occurrences of values, and distinct values.

mod at_most;
mod few_values;
mod flow;
mod many_values;
mod not_all_equal;
mod occurrences;
#[cfg(test)]
mod tests;
mod wide_values;

pub use at_most::{AtMost, Limit};
pub use few_values::FewValues;
pub use flow::Flow;
pub use many_values::ManyValues;
pub use not_all_equal::NotAllEqual;
pub use occurrences::Occurrences;
pub use wide_values::WideValues;

use crate::state::Var;

/// The bounds on a count. They are one variable when the count is that variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Quota {
    pub least: Var,
    pub most: Var,
}
