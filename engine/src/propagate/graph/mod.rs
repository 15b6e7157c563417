//! Successor variables that form one cycle. A node that is its own successor is left out; any other is *required*.

mod connectivity;
mod subtours;
mod successors;
#[cfg(test)]
mod tests;

pub use connectivity::Connectivity;
pub use subtours::Subtours;
pub use successors::Successors;
