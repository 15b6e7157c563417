//! Many workers on one problem: which ones, how they share threads, and what they tell each other.
//!
//! `plan` gives each thread a team. On each, one `scheduler` hands out slices to the `workers`, which borrow the
//! thread's searchers from its `workspace`. Solutions and bounds meet in `shared`, and clauses cross the `exchange`.

mod bounds;
mod checking;
mod configurations;
mod cubes;
mod enumeration;
mod exchange;
mod gap;
mod goal;
#[cfg(test)]
mod model_checked;
mod plan;
mod record;
mod roles;
mod run;
mod scheduler;
mod shared;
mod sync;
mod team;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod trial_tests;
mod worker;
mod workers;
mod workspace;

pub use goal::{Goal, Observer};
pub use run::run;
