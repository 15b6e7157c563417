//! Decisions that are known in advance, and need no solve before them.
//!
//! Search returns to the root at each restart and whenever another worker wants the thread. Taking the same decisions
//! again brings it back to where it was, so the tree is searched depth first as if it had never left.

use crate::state::{Domains, Fact};

#[derive(Default)]
pub struct Navigator {
    /// What a dive decides first, as far as propagation allows, and how much of that holds or fails on this branch.
    kept: Vec<Fact>,
    settled: usize,
    /// The other decisions of the branch, each after the level at which it was taken.
    branch: Vec<(usize, Fact)>,
    /// What to decide next, the last first. It is dropped when one of it fails.
    agenda: Vec<Fact>,
    last_level: usize,
    pub dead_ends: u64,
}

impl Navigator {
    pub fn keeping(kept: Vec<Fact>) -> Self {
        Self { kept, ..Self::default() }
    }

    /// Notes that search stands at a node of this `level`.
    pub fn arrive(&mut self, level: usize) {
        if level == 0 {
            let way_back = self.branch.drain(..).rev().map(|step| step.1);
            self.agenda.extend(way_back);
            self.settled = 0;
        } else if level <= self.last_level {
            self.agenda.clear();
            (self.settled, self.dead_ends) = (0, self.dead_ends + 1);
        }
        self.last_level = level;
    }

    pub fn plan(&mut self, facts: impl DoubleEndedIterator<Item = Fact>) {
        self.agenda.extend(facts.rev());
    }

    /// The decision that is due, if one is known.
    pub fn next(&mut self, domains: &Domains) -> Option<Fact> {
        let is_open = |fact: Fact| !domains.holds(fact) && !domains.holds(!fact);
        self.settled += self.kept[self.settled..].iter().take_while(|&&fact| !is_open(fact)).count();
        if let Some(&fact) = self.kept.get(self.settled) {
            return Some(fact);
        }
        while self.agenda.pop_if(|fact| domains.holds(*fact)).is_some() {}
        if self.agenda.last().is_some_and(|&fact| domains.holds(!fact)) {
            self.agenda.clear();
        }
        self.agenda.last().copied()
    }

    /// Notes that `fact` is decided at a node of this `level`.
    pub fn decide(&mut self, level: usize, fact: Fact) {
        self.branch.truncate(self.branch.partition_point(|step| step.0 < level));
        if self.settled == self.kept.len() {
            self.branch.push((level, fact));
        }
    }
}
