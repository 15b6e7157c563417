//! Finding solutions without a proof: neighbourhood search, local search, decomposition, and warm starts.
//!
//! A technique either asks a searcher under assumptions, or works on a model of its own and *proposes* what it finds.
//! Either way a solution counts only once a searcher stands at it.

mod assumptions;
mod bandit;
mod blocks;
mod completion;
mod local;
mod neighbourhoods;
mod pool;
pub mod routing;
pub mod scheduling;
mod shapes;
mod subproblems;
mod sums;
#[cfg(test)]
mod tests;
mod walk;
mod warm_start;

pub use blocks::Coordination;
pub use completion::complete;
pub use local::LocalSearch;
pub use neighbourhoods::{Aim, Neighbourhoods};
pub use pool::SolutionPool;
pub use subproblems::{SubproblemSearch, Surroundings};
pub use sums::SumModel;
pub use walk::Walk;
pub use warm_start::WarmStart;
