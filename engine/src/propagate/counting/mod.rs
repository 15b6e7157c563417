//! Constraints that count: facts that hold, occurrences of values, and distinct values.

mod at_most;
mod few_values;
mod flow;
mod many_values;
mod not_all_equal;
mod occurrences;
mod quota;
#[cfg(test)]
mod tests;
mod wide_values;

pub use at_most::AtMost;
pub use few_values::FewValues;
pub use flow::Flow;
pub use many_values::ManyValues;
pub use not_all_equal::NotAllEqual;
pub use occurrences::Occurrences;
pub use quota::Quota;
pub use wide_values::WideValues;
