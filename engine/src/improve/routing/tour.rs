//! A cyclic order of all nodes in an array, changed only by reversals, which a journal can undo.

pub struct Tour {
    nodes: Vec<usize>,
    positions: Vec<usize>,
    /// The first position and the length of each reversal since the last commit.
    journal: Vec<(usize, usize)>,
    pub ticks: u64,
}

impl Tour {
    pub fn new(nodes: Vec<usize>) -> Self {
        let mut positions = vec![0; nodes.len()];
        nodes.iter().enumerate().for_each(|(position, &node)| positions[node] = position);
        Self { nodes, positions, journal: Vec::new(), ticks: 0 }
    }

    #[inline(always)]
    fn wrapped(&self, position: usize) -> usize {
        if position >= self.nodes.len() { position - self.nodes.len() } else { position }
    }

    /// The node `steps` after `node`, for less than one round.
    #[inline(always)]
    pub fn ahead(&self, node: usize, steps: usize) -> usize {
        self.nodes[self.wrapped(self.positions[node] + steps)]
    }

    #[inline(always)]
    pub fn next(&self, node: usize) -> usize {
        self.ahead(node, 1)
    }

    #[inline(always)]
    pub fn previous(&self, node: usize) -> usize {
        self.ahead(node, self.nodes.len() - 1)
    }

    /// The steps from `from` on to `to`.
    #[inline(always)]
    pub fn steps(&self, from: usize, to: usize) -> usize {
        self.wrapped(self.positions[to] + self.nodes.len() - self.positions[from])
    }

    /// Reverses the stretch from `first` to `last`, or all the rest if that is shorter: the same edges either way.
    pub fn flip(&mut self, first: usize, last: usize) {
        let (length, count) = (self.steps(first, last) + 1, self.nodes.len());
        let (first, length) = if 2 * length <= count { (first, length) } else { (self.next(last), count - length) };
        self.reverse(self.positions[first], length);
    }

    /// Cuts in front of three nodes, which come in this order, and lets two of the stretches change places.
    pub fn swap_stretches(&mut self, firsts: [usize; 3]) {
        let lengths = [0, 1, 2].map(|index| self.steps(firsts[index], firsts[(index + 1) % 3]));
        // Any two give the same cycle, so the longest stays.
        let longest = (0..3).max_by_key(|&index| lengths[index]).unwrap_or(0);
        let (start, left, right) =
            (self.positions[firsts[(longest + 1) % 3]], lengths[(longest + 1) % 3], lengths[(longest + 2) % 3]);
        self.reverse(start, left + right);
        self.reverse(start, right);
        self.reverse(self.wrapped(start + right), left);
    }

    fn reverse(&mut self, start: usize, length: usize) {
        self.journal.push((start, length));
        self.mirror(start, length);
    }

    fn mirror(&mut self, start: usize, length: usize) {
        self.ticks += 2 + length as u64 / 5;
        for offset in 0..length / 2 {
            let (left, right) = (self.wrapped(start + offset), self.wrapped(start + length - 1 - offset));
            self.nodes.swap(left, right);
            self.positions[self.nodes[left]] = left;
            self.positions[self.nodes[right]] = right;
        }
    }

    /// A moment to which it can return, until the next commit.
    pub fn mark(&self) -> usize {
        self.journal.len()
    }

    pub fn undo_to(&mut self, mark: usize) {
        while self.journal.len() > mark
            && let Some((start, length)) = self.journal.pop()
        {
            self.mirror(start, length);
        }
    }

    pub fn commit(&mut self) {
        self.journal.clear();
    }
}
