//! The path that marks how far an enumeration has come: everything to its left is done, or is another thread's.

use crate::state::Fact;

#[derive(Default)]
pub struct Path {
    facts: Vec<Fact>,
    /// Whether the negation of each fact is still to be explored.
    is_open: Vec<bool>,
    /// Under this much of the path no solution has been given and nothing has been donated.
    anchor: usize,
}

impl Path {
    /// The start of the solutions under `cube`.
    pub fn new(cube: Vec<Fact>) -> Self {
        Self { anchor: cube.len(), is_open: vec![false; cube.len()], facts: cube }
    }

    #[inline]
    pub fn facts(&self) -> &[Fact] {
        &self.facts
    }

    #[inline]
    pub fn push(&mut self, decision: Fact) {
        self.facts.push(decision);
        self.is_open.push(true);
    }

    #[inline]
    pub fn truncate(&mut self, length: usize) {
        self.facts.truncate(length);
        self.is_open.truncate(length);
    }

    /// Takes back the decisions under which nothing has been found.
    pub fn return_to_anchor(&mut self) {
        debug_assert!(self.anchor <= self.facts.len());
        self.truncate(self.anchor);
    }

    #[inline]
    pub fn note_solution(&mut self) {
        self.anchor = self.facts.len();
    }

    /// Moves past everything under the path. If anything is left, it gives the number of facts that have stayed.
    #[inline]
    pub fn advance(&mut self) -> Option<usize> {
        let last = self.is_open.iter().rposition(|&is_open| is_open)?;
        self.truncate(last + 1);
        (self.facts[last], self.is_open[last]) = (!self.facts[last], false);
        self.anchor = self.anchor.min(last + 1);
        Some(last)
    }

    /// Gives up the largest part that is still to be explored, as a cube.
    pub fn split_off(&mut self) -> Option<Vec<Fact>> {
        let first = self.is_open.iter().position(|&is_open| is_open)?;
        self.is_open[first] = false;
        self.anchor = self.anchor.max(first + 1);
        Some(self.facts[..first].iter().copied().chain([!self.facts[first]]).collect())
    }
}
