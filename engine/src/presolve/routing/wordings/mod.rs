//! The ways in which a model says which node follows which.

mod arc_literals;
mod flows;
mod links;
mod sequences;
mod stars;
mod successors;

pub use arc_literals::ArcLiterals;
pub use sequences::Sequences;
pub use stars::Stars;
pub use successors::SuccessorVars;

use super::instance::Capacity;
use crate::state::Fact;

/// What to assume in order to see what an arc implies.
#[derive(Default)]
pub struct Question {
    pub facts: Vec<Fact>,
    /// Facts whose own usage of a sum belongs to another arc.
    pub discounted: Vec<Fact>,
    /// The *sites* of its tail and of its head, which own the variables of a dimension: nodes, or places in a sequence.
    pub sites: [Option<usize>; 2],
}

/// Nodes have the wording's own numbers here. A *tour* gives each its successor, which for one left out is itself.
pub trait Wording: Send + Sync {
    fn nodes(&self) -> usize;

    /// How many of the first nodes are depots by the wording alone.
    fn depots(&self) -> usize {
        0
    }

    /// The number of sites, if they are places in a sequence.
    fn places(&self) -> Option<usize> {
        None
    }

    /// Some ways to fill a place, each a fact on it and then one on the next place, if there is one.
    fn visits(&self, _place: usize) -> Vec<Vec<Fact>> {
        Vec::new()
    }

    /// Writes the question of an arc into an empty one, and says whether it has one. Where an arc can be chosen in
    /// several ways, each `attempt` gives another.
    fn ask(&self, from: usize, to: usize, attempt: usize, question: &mut Question) -> bool;

    /// Two facts, each of which puts `stop` on `route`, if the wording has such.
    fn assignments(&self, _stop: usize, _route: usize) -> Option<[Fact; 2]> {
        None
    }

    /// The limits that come with the wording itself.
    fn capacities(&self) -> Vec<Capacity> {
        Vec::new()
    }

    /// The facts that choose `tour`, each with the tail of the arc that it belongs to.
    fn encode(&self, tour: &[usize]) -> Vec<(usize, Fact)>;

    /// The tour that the values of the variables choose.
    fn decode(&self, values: &[i64]) -> Option<Vec<usize>>;
}
