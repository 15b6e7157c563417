//! One block, and its cheapest assignment under given prices.
//!
//! Long sums would multiply the size of the diagram, and many are seldom binding. So they start outside it, and a
//! depth-first search checks them, with the diagram's distances as its bound. One that wastes much of that search is
//! then compiled too.

use super::diagram::{DEAD, Diagram, ROOT};
use super::partition::Part;
use super::rule::{Check, Layers, Rule};
use crate::improve::sums::SumModel;
use crate::tuning::Tuning;

/// A variable of more values makes too wide a layer.
const MAX_LABELS: u64 = 256;
/// The search recurses on the layers.
const MAX_LAYERS: usize = 2000;
/// A sum on more variables starts outside the diagram.
const MAX_SHORT_SUM: usize = 10;
/// The arcs that are measured in a tick, and the ticks of a node of the search.
const ARCS_PER_TICK: usize = 6;
const NODE_TICKS: u64 = 6;

/// A sum that is outside the diagram.
struct SideSum {
    rule: Rule<'static>,
    /// The branches that it has cut since the diagram last changed.
    blame: u64,
    /// Whether compiling it has been tried.
    is_too_large: bool,
}

pub struct Block {
    pub layers: Layers,
    /// Where the labels of each layer start among the prices, and at last their number.
    pub starts: Vec<usize>,
    pub diagram: Diagram,
    side_sums: Vec<SideSum>,
    /// For each layer, the side sums that read it, each with the position at which it does.
    readers: Vec<Vec<(usize, usize)>>,
    /// By how much the ticks of searching have lately exceeded their allowance.
    waste: u64,
}

impl Block {
    /// With `is_exact`, every sum is compiled. `layer_of` is scratch, by variable.
    pub fn new(
        part: &Part,
        is_exact: bool,
        layer_of: &mut [usize],
        model: &SumModel,
        tuning: &Tuning,
        ticks: &mut u64,
    ) -> Option<Self> {
        if part.vars.len() > MAX_LAYERS || part.vars.iter().any(|&var| model.domain(var).size() > MAX_LABELS) {
            return None;
        }
        let values = part.vars.iter().map(|&var| model.domain(var).values().collect()).collect();
        let layers = Layers { vars: part.vars.clone(), values };
        part.vars.iter().enumerate().for_each(|(layer, var)| layer_of[var.index()] = layer);
        let sums = part.sums.iter().map(|&index| Rule::of_sum(&model.sums[index], &layers, layer_of, model));
        let (short, long): (Vec<_>, Vec<_>) = sums.partition(|rule| is_exact || rule.layers.len() <= MAX_SHORT_SUM);
        let function = |&index: &usize| Rule::of_function(&model.functions[index], &layers, layer_of, model);
        let functions: Vec<Rule> = part.functions.iter().map(function).collect::<Option<_>>()?;
        let compiled: Vec<&Rule> = short.iter().chain(&functions).collect();
        let diagram =
            Diagram::universal(&layers).refined(&compiled, &layers, model, tuning.most_diagram_arcs, ticks)?;
        let mut starts = vec![0];
        layers.values.iter().for_each(|values| starts.push(starts[starts.len() - 1] + values.len()));
        let side_sums = long.into_iter().map(|rule| SideSum { rule, blame: 0, is_too_large: false }).collect();
        let mut block = Self { layers, starts, diagram, side_sums, readers: Vec::new(), waste: 0 };
        block.index_side_sums();
        Some(block)
    }

    fn index_side_sums(&mut self) {
        self.readers = vec![Vec::new(); self.layers.vars.len()];
        for (index, side_sum) in self.side_sums.iter_mut().enumerate() {
            side_sum.blame = 0;
            side_sum.rule.layers.iter().enumerate().for_each(|(at, &layer)| self.readers[layer].push((index, at)));
        }
    }

    pub fn price_of(&self, labels: &[usize], prices: &[f32]) -> f32 {
        labels.iter().zip(&self.starts).map(|(label, start)| prices[start + label]).sum()
    }

    /// Replaces `labels`, which are an assignment or empty, by the cheapest that a bounded search finds.
    pub fn optimise(&mut self, labels: &mut Vec<usize>, prices: &[f32], scratch: &mut Scratch, tuning: &Tuning) -> u64 {
        self.diagram.measure(prices, &mut scratch.distances);
        let measuring = (self.diagram.arc_count() / ARCS_PER_TICK + prices.len()) as u64;
        let bound = if labels.is_empty() { f32::INFINITY } else { self.price_of(labels, prices) };
        let dive = NODE_TICKS * self.readers.len() as u64;
        let allowance = 2 * dive + measuring * tuning.side_search_effort;
        scratch.totals.clear();
        scratch.totals.resize(self.side_sums.len(), 0);
        let mut search = PathSearch { block: self, prices, scratch, best: labels, bound, ticks_left: allowance };
        search.visit(ROOT, 0.0);
        let searching = allowance - search.ticks_left;
        self.waste = (self.waste + searching).saturating_sub(2 * dive + measuring);
        measuring + searching
    }

    /// Whether a side sum has wasted more than compiling it would cost.
    pub fn is_wasteful(&self, tuning: &Tuning) -> bool {
        self.waste > tuning.refinement_patience * self.diagram.arc_count() as u64
    }

    /// Tries to compile the side sum that has cut most, and says whether there was one to try.
    pub fn refine(&mut self, model: &SumModel, tuning: &Tuning, ticks: &mut u64) -> bool {
        self.waste = 0;
        let candidates = self.side_sums.iter().enumerate().filter(|(_, sum)| !sum.is_too_large && sum.blame > 0);
        let Some((index, worst)) = candidates.max_by_key(|(_, sum)| sum.blame) else { return false };
        match self.diagram.refined(&[&worst.rule], &self.layers, model, tuning.most_diagram_arcs, ticks) {
            Some(diagram) => {
                self.diagram = diagram;
                self.side_sums.swap_remove(index);
                self.index_side_sums();
            }
            None => self.side_sums[index].is_too_large = true,
        }
        true
    }
}

/// What the searches of all blocks reuse.
#[derive(Default)]
pub struct Scratch {
    distances: Vec<f32>,
    /// Those of the side sums along the path.
    totals: Vec<i64>,
    path: Vec<usize>,
    /// The branches of the nodes on the path: a bound, and a label.
    branches: Vec<(f32, usize)>,
}

struct PathSearch<'a> {
    block: &'a mut Block,
    prices: &'a [f32],
    scratch: &'a mut Scratch,
    best: &'a mut Vec<usize>,
    /// A path must cost less.
    bound: f32,
    ticks_left: u64,
}

impl PathSearch<'_> {
    fn visit(&mut self, node: u32, price: f32) {
        /// Sums in another order round otherwise, and paths that are equal but for that would all be searched.
        const TOLERANCE: f32 = 1e-5;
        let layer = self.scratch.path.len();
        if layer == self.block.readers.len() {
            self.bound = price - price.abs() * TOLERANCE;
            return self.best.clone_from(&self.scratch.path);
        }
        self.ticks_left = self.ticks_left.saturating_sub(NODE_TICKS);
        let (first, prices) = (self.scratch.branches.len(), &self.prices[self.block.starts[layer]..]);
        for (label, own) in prices[..self.block.layers.values[layer].len()].iter().enumerate() {
            let child = self.block.diagram.child(layer, node, label);
            let least = price + own + self.scratch.distances[self.block.diagram.place(layer + 1, child)];
            self.scratch.branches.extend((child != DEAD && least < self.bound).then_some((least, label)));
        }
        self.scratch.branches[first..].sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for branch in first..self.scratch.branches.len() {
            let (least, label) = self.scratch.branches[branch];
            if least >= self.bound || self.ticks_left == 0 {
                break;
            }
            if self.add(layer, label, 1) {
                self.scratch.path.push(label);
                self.visit(self.block.diagram.child(layer, node, label), price + prices[label]);
                self.scratch.path.pop();
            }
            self.add(layer, label, -1);
        }
        self.scratch.branches.truncate(first);
    }

    /// Adds a label to the side sums, or with the `sign` −1 takes it back, and says whether they can still be met.
    fn add(&mut self, layer: usize, label: usize, sign: i64) -> bool {
        let mut is_viable = true;
        for &(index, position) in &self.block.readers[layer] {
            let (side_sum, total) = (&mut self.block.side_sums[index], &mut self.scratch.totals[index]);
            let Check::Sum(addends) = &side_sum.rule.check else { continue };
            *total += sign * addends[position].amounts[label];
            if sign > 0 && !addends[position].is_viable(*total) {
                (side_sum.blame, is_viable) = (side_sum.blame + 1, false);
            }
        }
        is_viable
    }
}
