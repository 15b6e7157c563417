//! The short clauses that a search has learned, until the exchange takes them.

use crate::state::Fact;

/// The longest clause that fits a message.
pub const MAX_SHARED_LENGTH: usize = 12;

/// Past this many facts, nobody is collecting, and more are dropped.
const CAPACITY: usize = 1 << 14;

#[derive(Default)]
pub struct Outbox {
    facts: Vec<Fact>,
    /// The length and the glue of each clause.
    clauses: Vec<(usize, usize)>,
}

impl Outbox {
    /// Keeps `clause` if it can be sent.
    pub fn push(&mut self, clause: &[Fact], glue: usize) {
        if clause.len() <= MAX_SHARED_LENGTH && self.facts.len() < CAPACITY {
            self.facts.extend_from_slice(clause);
            self.clauses.push((clause.len(), glue));
        }
    }

    /// Empties it into `visit`.
    pub fn drain(&mut self, mut visit: impl FnMut(&[Fact], usize)) {
        let mut rest = &self.facts[..];
        for (length, glue) in self.clauses.drain(..) {
            visit(&rest[..length], glue);
            rest = &rest[length..];
        }
        self.facts.clear();
    }
}
