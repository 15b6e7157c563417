//! Vilím's Θ-Λ tree: the earliest end of a set of tasks that run one at a time, alone or with one of some extra tasks.
//!
//! The leaves are tasks in order of earliest start.

/// The end of an empty set: below every time, even after all lengths are added.
const NEVER: i64 = i64::MIN / 2;

#[derive(Clone, Copy)]
struct Node {
    length: i64,
    end: i64,
    /// The greatest `length` and `end` that one extra task can give.
    extended_length: i64,
    extended_end: i64,
}

impl Node {
    const EMPTY: Node = Node { length: 0, end: NEVER, extended_length: 0, extended_end: NEVER };

    fn member(start: i64, length: i64) -> Node {
        Node { length, end: start + length, extended_length: length, extended_end: start + length }
    }

    fn set_aside(self) -> Node {
        Node { length: 0, end: NEVER, ..self }
    }

    #[inline(always)]
    fn then(self, right: Node) -> Node {
        let through_left = (self.extended_end + right.length).max(self.end + right.extended_length);
        Node {
            length: self.length + right.length,
            end: right.end.max(self.end + right.length),
            extended_length: (self.extended_length + right.length).max(self.length + right.extended_length),
            extended_end: right.extended_end.max(through_left),
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct ThetaTree {
    /// The root is at 1, and the children of `i` at `2i` and `2i + 1`.
    nodes: Vec<Node>,
    first_leaf: usize,
}

impl ThetaTree {
    pub fn clear(&mut self, leaves: usize) {
        self.first_leaf = leaves.next_power_of_two();
        self.nodes.clear();
        self.nodes.resize(2 * self.first_leaf, Node::EMPTY);
    }

    /// Fills all leaves, given their starts and lengths, and whether they are members rather than extra tasks.
    pub fn fill(&mut self, tasks: impl ExactSizeIterator<Item = (i64, i64, bool)>) {
        self.clear(tasks.len());
        for (node, (start, length, is_member)) in self.nodes[self.first_leaf..].iter_mut().zip(tasks) {
            *node = if is_member { Node::member(start, length) } else { Node::member(start, length).set_aside() };
        }
        for at in (1..self.first_leaf).rev() {
            self.nodes[at] = self.nodes[2 * at].then(self.nodes[2 * at + 1]);
        }
    }

    pub fn insert(&mut self, leaf: usize, start: i64, length: i64) {
        self.set(leaf, Node::member(start, length));
    }

    /// Turns a member into an extra task.
    pub fn set_aside(&mut self, leaf: usize) {
        self.set(leaf, self.nodes[self.first_leaf + leaf].set_aside());
    }

    pub fn remove(&mut self, leaf: usize) {
        self.set(leaf, Node::EMPTY);
    }

    #[inline]
    fn set(&mut self, leaf: usize, node: Node) {
        let mut at = self.first_leaf + leaf;
        self.nodes[at] = node;
        while at > 1 {
            at /= 2;
            self.nodes[at] = self.nodes[2 * at].then(self.nodes[2 * at + 1]);
        }
    }

    pub fn is_member(&self, leaf: usize) -> bool {
        self.nodes[self.first_leaf + leaf].length > 0
    }

    /// The first member from `leaf` on. It skips empty subtrees.
    #[inline]
    pub fn next_member(&self, leaf: usize) -> Option<usize> {
        let mut at = Some(self.first_leaf + leaf).filter(|&at| at < self.nodes.len())?;
        while self.nodes[at].length == 0 {
            // The subtree just to the right, as high as it goes. Past the last leaf, that is the root.
            at = (at + 1) >> (at + 1).trailing_zeros();
            if at == 1 {
                return None;
            }
        }
        while at < self.first_leaf {
            at = 2 * at + usize::from(self.nodes[2 * at].length == 0);
        }
        Some(at - self.first_leaf)
    }

    /// The total length of the members from `leaf` on.
    pub fn length_from(&self, leaf: usize) -> i64 {
        let ancestors = std::iter::successors(Some(self.first_leaf + leaf), |&at| (at > 1).then_some(at / 2));
        let later: i64 = ancestors.filter(|at| at % 2 == 0).map(|at| self.nodes[at + 1].length).sum();
        self.nodes[self.first_leaf + leaf].length + later
    }

    /// The earliest end of the members.
    pub fn end(&self) -> i64 {
        self.nodes[1].end
    }

    /// The greatest earliest end of the members and one extra task.
    pub fn extended_end(&self) -> i64 {
        self.nodes[1].extended_end
    }

    /// The last leaf from which the members, run back to back, reach `end`, which is at most [`ThetaTree::end`].
    pub fn critical(&self, end: i64) -> usize {
        self.critical_below(1, end)
    }

    fn critical_below(&self, mut at: usize, mut end: i64) -> usize {
        while at < self.first_leaf {
            let right = self.nodes[2 * at + 1];
            (at, end) = if right.end >= end { (2 * at + 1, end) } else { (2 * at, end - right.length) };
        }
        at - self.first_leaf
    }

    /// The first leaf of the run that gives [`ThetaTree::extended_end`], and its extra task, which it must need.
    pub fn extended_critical(&self) -> (usize, usize) {
        let mut at = 1;
        while at < self.first_leaf {
            let (end, left, right) = (self.nodes[at].extended_end, self.nodes[2 * at], self.nodes[2 * at + 1]);
            if end == right.extended_end {
                at = 2 * at + 1;
            } else if end == left.end + right.extended_length {
                return (self.critical_below(2 * at, left.end), self.longest_extra(2 * at + 1));
            } else {
                at *= 2;
            }
        }
        (at - self.first_leaf, at - self.first_leaf)
    }

    fn longest_extra(&self, mut at: usize) -> usize {
        while at < self.first_leaf {
            let (left, right) = (self.nodes[2 * at], self.nodes[2 * at + 1]);
            at = 2 * at + usize::from(self.nodes[at].extended_length == left.length + right.extended_length);
        }
        at - self.first_leaf
    }
}
