//! Partial states that are looked up by hashing: a cache of dead subproblems, after Chu, Garcia de la Banda and Stuckey
//! (*Automatically exploiting subproblem equivalence in constraint programming*, CPAIOR 2010).
//!
//! The *subproblem* of a node is the presolved model, projected on the unfixed variables. Its key says which variables
//! those are, their domains, and what the fixed ones leave of each constraint: a partial sum, say, rather than its terms.
//! If the key of a dead node dominates that of another, a solution of the other would complete the dead one's fixed
//! variables to a solution better than the best. So the other is dead too.
//!
//! That needs every decision above both nodes to be on a variable of [`Projection::order`].

mod cache;
mod canonical;
mod frontier;
mod key;
mod node;
mod projection;
mod residuals;
mod table_residuals;
#[cfg(test)]
mod tests;

pub use cache::Cache;
pub use key::Key;
pub use projection::Projection;
pub use residuals::Projector;
