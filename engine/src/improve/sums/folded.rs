//! What stands for the variables that are folded into others.

use crate::state::{Fact, Var};

/// The value of a folded variable, by that of its source.
#[derive(Clone)]
pub struct Image {
    pub source: Var,
    pub usual: i64,
    /// The values of the source at which it has another value, each with that one, in increasing order.
    pub exceptions: Vec<(i64, i64)>,
}

impl Image {
    pub fn of(source: Var, table: impl Iterator<Item = (i64, i64)>) -> Self {
        let mut exceptions: Vec<(i64, i64)> = table.collect();
        let mut results: Vec<i64> = exceptions.iter().map(|entry| entry.1).collect();
        results.sort_unstable();
        let usual = results.chunk_by(i64::eq).rev().max_by_key(|same| same.len()).map_or(0, |same| same[0]);
        exceptions.retain(|entry| entry.1 != usual);
        Self { source, usual, exceptions }
    }

    pub fn at(&self, value: i64) -> i64 {
        self.exceptions.binary_search_by_key(&value, |entry| entry.0).map_or(self.usual, |at| self.exceptions[at].1)
    }
}

/// A fresh variable that is the position of the one of `options` that holds, or else their number.
pub struct Choice {
    pub var: Var,
    pub options: Vec<Fact>,
}
