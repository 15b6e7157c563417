//! Asking a model what the arcs of one wording imply.

use super::implications::Implications;
use super::sums::Sums;
use super::wordings::{Question, Wording};
use crate::propagate::Watchdog;

/// The arcs out of a node, or into it, that stand for all of them.
const SAMPLED_ARCS: usize = 12;

/// A prime above any number of nodes, by which a sample strides through them all.
const STRIDE: usize = 7919;

pub struct Inquiry<'a, 'm> {
    pub wording: &'a dyn Wording,
    pub implications: &'a mut Implications<'m>,
    pub sums: &'a Sums,
    pub watchdog: &'a Watchdog,
    /// That of the arc that was last assumed.
    pub question: Question,
}

impl Inquiry<'_, '_> {
    /// Assumes an arc, and says whether it is possible.
    pub fn assume(&mut self, from: usize, to: usize) -> bool {
        for attempt in 0.. {
            self.question.facts.clear();
            self.question.discounted.clear();
            if !self.wording.ask(from, to, attempt, &mut self.question) {
                break;
            } else if self.implications.assume(&self.question.facts).is_ok() {
                return true;
            }
        }
        false
    }

    /// Calls `visit` under each of some possible arcs that leave `node`, or that enter it, and gives their number.
    pub fn sample(&mut self, node: usize, leaves: bool, mut visit: impl FnMut(&Self)) -> usize {
        let (nodes, mut count) = (self.wording.nodes(), 0);
        for other in (1..nodes).map(|step| (node + step * STRIDE) % nodes) {
            if count < SAMPLED_ARCS && if leaves { self.assume(node, other) } else { self.assume(other, node) } {
                visit(self);
                count += 1;
            }
        }
        count
    }
}
