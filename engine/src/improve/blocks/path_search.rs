//! Branch and bound over the paths of a block's diagram, for the cheapest that meets its side sums.

use super::diagram::{DEAD, Diagram};
use super::side_sum::SideSum;

/// The work of a node.
pub const NODE_TICKS: u64 = 10;

/// What the searches of all blocks reuse.
#[derive(Default)]
pub struct Scratch {
    /// Those of the labels, with the multipliers of the side sums; and the distances under them.
    pub prices: Vec<f32>,
    pub distances: Vec<f32>,
    /// Those of the side sums along the path.
    pub totals: Vec<i64>,
    pub path: Vec<usize>,
    /// The branches of the nodes on the path: a bound, and a label.
    branches: Vec<(f32, usize)>,
}

pub struct PathSearch<'a> {
    pub diagram: &'a Diagram,
    /// Where the labels of each layer start among the prices.
    pub starts: &'a [usize],
    pub side_sums: &'a mut [SideSum],
    /// For each layer, the side sums that read it, each with the position at which it does.
    pub readers: &'a [Vec<(usize, usize)>],
    pub scratch: &'a mut Scratch,
    pub best: &'a mut Vec<usize>,
    /// A path must cost less, with the multipliers.
    pub bound: f32,
    pub ticks_left: u64,
}

impl PathSearch<'_> {
    pub fn visit(&mut self, node: u32, price: f32) {
        /// Sums in another order round otherwise, and paths that are equal but for that would all be searched.
        const TOLERANCE: f32 = 1e-5;
        let layer = self.scratch.path.len();
        if layer == self.readers.len() {
            let unused = |(sum, &total): (&SideSum, &i64)| sum.most_surcharge() - sum.multiplier * total as f32;
            let most = price + self.side_sums.iter().zip(&self.scratch.totals).map(unused).sum::<f32>();
            if most < self.bound {
                self.bound = most - most.abs() * TOLERANCE;
                self.best.clone_from(&self.scratch.path);
            }
            return;
        }
        self.ticks_left = self.ticks_left.saturating_sub(NODE_TICKS);
        let (Scratch { prices, distances, branches, .. }, start) = (&mut *self.scratch, self.starts[layer]);
        let first = branches.len();
        for (label, own) in prices[start..self.starts[layer + 1]].iter().enumerate() {
            let child = self.diagram.child(layer, node, label);
            let least = price + own + distances[self.diagram.place(layer + 1, child)];
            branches.extend((child != DEAD && least < self.bound).then_some((least, label)));
        }
        branches[first..].sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for branch in first..branches.len() {
            let (least, label) = self.scratch.branches[branch];
            if least >= self.bound || self.ticks_left == 0 {
                break;
            }
            if self.add(layer, label, 1) {
                self.scratch.path.push(label);
                self.visit(self.diagram.child(layer, node, label), price + self.scratch.prices[start + label]);
                self.scratch.path.pop();
            }
            self.add(layer, label, -1);
        }
        self.scratch.branches.truncate(first);
    }

    /// Adds a label to the side sums, or with the `sign` −1 takes it back, and says whether they can still be met.
    fn add(&mut self, layer: usize, label: usize, sign: i64) -> bool {
        let mut is_viable = true;
        for &(index, position) in &self.readers[layer] {
            let (side_sum, total) = (&mut self.side_sums[index], &mut self.scratch.totals[index]);
            let addend = &side_sum.addends()[position];
            *total += sign * addend.amounts[label];
            if sign > 0 && !addend.is_viable(*total) {
                (side_sum.blame, is_viable) = (side_sum.blame + 1, false);
            }
        }
        is_viable
    }
}
