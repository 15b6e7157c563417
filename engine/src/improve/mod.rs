//! Finding solutions near others: large-neighbourhood search, and the completion of a warm start.
//!
//! Nothing here proves anything. Each technique asks a searcher under assumptions, and a step says whether the searcher
//! now stands at a solution.

mod assumptions;
mod bandit;
mod completion;
mod neighbourhoods;
pub mod scheduling;
mod shapes;
mod walk;
mod warm_start;

pub use completion::complete;
pub use neighbourhoods::{Aim, Neighbourhoods};
pub use walk::Walk;
pub use warm_start::WarmStart;
