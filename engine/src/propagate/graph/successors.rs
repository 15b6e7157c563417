//! A graph given by the successor of each node.

use std::sync::Arc;

use crate::state::{Fact, Var};

/// The successor of each node. They can only name nodes, and another constraint keeps them all different.
#[derive(Clone)]
pub struct Successors {
    pub vars: Arc<[Var]>,
    /// The value that stands for the first node.
    pub first_node: i64,
}

impl Successors {
    #[inline(always)]
    pub fn arc(&self, from: usize, to: usize) -> Fact {
        self.vars[from].is(self.first_node + to as i64)
    }

    #[inline(always)]
    pub fn required(&self, node: usize) -> Fact {
        !self.arc(node, node)
    }

    #[inline(always)]
    pub(super) fn node_of(&self, value: i64) -> usize {
        (value - self.first_node) as usize
    }
}
