//! The tree searches, how they branch and restart, and what is built on them alone.
//!
//! A search answers one question, a run at a time: is there a solution under these assumptions? Optimisation,
//! neighbourhoods and enumeration are written once, on top of that.

mod branching;
mod budget;
mod caching;
mod cdcl;
mod config;
mod context;
mod discrepancy;
mod enumeration;
#[cfg(test)]
mod learning_tests;
mod mac;
mod moves;
mod optimise;
mod outbox;
mod pace;
mod restarts;
mod searcher;
mod setup;
mod sharing;
#[cfg(test)]
mod tests;
mod tree_search;

pub use branching::{Branching, task_starts};
pub use budget::ConflictBudget;
pub use cdcl::{Average, glue_advantage};
pub use config::Configuration;
pub use context::{SearchContext, least_values};
pub use enumeration::{Enumerator, Opinion, Visit};
pub use mac::Mac;
pub use moves::Moves;
pub use optimise::{Cores, LowerBoundProbing, ObjectiveProbing, ShortestTour};
pub use pace::Pace;
pub use restarts::Cutoffs;
pub use searcher::{Searcher, new_searcher};
pub use setup::Setup;
pub use sharing::Message;
pub use tree_search::{Request, SearchResult, TreeSearch};
