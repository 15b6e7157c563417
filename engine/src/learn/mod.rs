//! What dead ends teach: nogoods from restarts, partial states, dead subproblems, and conflict analysis.

mod analysis;
mod author;
mod branch;
mod findings;
mod increasing;
mod minimise;
mod states;
mod stores;
mod subproblems;
#[cfg(test)]
mod tests;
mod trail;
mod values;
mod watches;

pub use analysis::Analysis;
pub use branch::{Branch, Sign};
pub use minimise::Minimiser;
pub use states::Reducer;
pub use stores::Stores;
pub use subproblems::{Cache, Key, Projection, Projector};
