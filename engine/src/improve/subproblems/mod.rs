//! Large-neighbourhood search in which each neighbourhood is copied out, presolved, and solved as a problem of its own.
//!
//! One propagation on the whole model says what the kept values leave open. All further work is in the size of that,
//! so a step can afford clause learning or a relaxation where the whole model could not.

mod arms;
mod arrays;
mod graph;
mod search;
mod selection;
mod subproblem;
mod surroundings;

pub use search::SubproblemSearch;
pub use surroundings::Surroundings;
