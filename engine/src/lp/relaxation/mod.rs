//! The relaxation as a search uses it: work at the root between runs, and a solve and a decision at each node.

mod decisions;
mod nodes;
mod preparation;
mod runs;
mod state;

pub use state::Relaxation;
