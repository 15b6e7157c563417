//! What a search hands back.

use super::meter::Counters;
use crate::Status;

/// The best order found, and how far it is from being proved the best.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(super) order: Vec<usize>,
    pub(super) stacks: usize,
    pub(super) bound: usize,
    pub(super) counters: Counters,
}

impl Outcome {
    /// [`Status::Optimum`] once the bound meets the order, else [`Status::Satisfiable`].
    pub fn status(&self) -> Status {
        if self.bound >= self.stacks { Status::Optimum } else { Status::Satisfiable }
    }

    /// Every product, in the order of production.
    pub fn order(&self) -> &[usize] {
        &self.order
    }

    /// The most stacks that the order keeps open at once.
    pub fn stacks(&self) -> usize {
        self.stacks
    }

    /// The proved lower bound: no order needs fewer stacks.
    pub fn bound(&self) -> usize {
        self.bound
    }

    /// Counts of the work done, by name: `nodes`, `conflicts`, `restarts` and `nogoods`, then the counts of
    /// particular techniques, which later releases may add, rename or drop.
    pub fn statistics(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
        self.counters.named().into_iter()
    }
}

/// Products that alone need as many stacks as the whole table.
#[derive(Clone, Debug)]
pub struct Explanation {
    pub(super) outcome: Outcome,
    pub(super) products: Vec<usize>,
    pub(super) is_minimal: bool,
    /// The number of products before any was tried for removal.
    pub(super) candidates: usize,
}

impl Explanation {
    /// The outcome for the whole table.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// The products, in increasing order. They have the optimum of the whole table, even if a limit cut the work short.
    pub fn products(&self) -> &[usize] {
        &self.products
    }

    /// Whether leaving out any one of the products is proved to lower the optimum. Only a limit makes this false.
    pub fn is_minimal(&self) -> bool {
        self.is_minimal
    }

    /// The statistics of the outcome, which cover all the work, and `candidates`: the number of products before any
    /// was tried for removal.
    pub fn statistics(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
        self.outcome.statistics().chain([("candidates", self.candidates as u64)])
    }
}
