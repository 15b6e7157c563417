//! Local search on the routing problem that presolve has found in a model, and proposing its routes to the model.
//!
//! The search works on plain numbers and may be wrong about anything. Only propagation and the checker accept routes.

mod annealing;
mod arrangements;
mod descent;
mod geography;
mod lin_kernighan;
mod plan;
mod proposals;
mod recreate;
mod ruin;
mod search;
mod segment;
mod step;
#[cfg(test)]
mod tests;
mod tour;

pub use proposals::Proposals;
pub use search::LocalSearch;
