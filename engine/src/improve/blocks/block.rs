//! One block, and its cheapest assignment under given prices.
//!
//! Long sums would multiply the size of the diagram, and many are seldom binding. So they start outside it, and a
//! depth-first search checks them, with the diagram's distances as its bound. One that wastes much of that search is
//! then compiled too, if there is room.

use super::diagram::{Diagram, ROOT};
use super::partition::Part;
use super::path_search::{NODE_TICKS, PathSearch, Scratch};
use super::rule::{Layers, Rule};
use super::side_sum::SideSum;
use crate::improve::sums::SumModel;
use crate::tuning::Tuning;

/// A variable of more values makes too wide a layer.
const MAX_LABELS: u64 = 256;
/// The search recurses on the layers.
const MAX_LAYERS: usize = 2000;
/// A sum on more variables starts outside the diagram.
const MAX_SHORT_SUM: usize = 10;
/// The arcs that are measured in a tick.
const ARCS_PER_TICK: usize = 6;
/// A sum multiplies the arcs by at least this part of its breadth, as a rule.
const BREADTH_PER_GROWTH: usize = 3;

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
        let sums = part.sums.iter().map(|&index| &model.sums[index]);
        let sums = sums.map(|sum| (Rule::of_sum(sum, &layers, layer_of, model), sum));
        let (short, long): (Vec<_>, Vec<_>) = sums.partition(|own| is_exact || own.0.layers.len() <= MAX_SHORT_SUM);
        let function = |&index: &usize| Rule::of_function(&model.functions[index], &layers, layer_of, model);
        let functions: Vec<Rule> = part.functions.iter().map(function).collect::<Option<_>>()?;
        let compiled: Vec<&Rule> = short.iter().map(|own| &own.0).chain(&functions).collect();
        let diagram =
            Diagram::universal(&layers).refined(&compiled, &layers, model, tuning.most_diagram_arcs, ticks)?;
        let mut starts = vec![0];
        layers.values.iter().for_each(|values| starts.push(starts[starts.len() - 1] + values.len()));
        let side_sums = long.into_iter().map(|(rule, sum)| SideSum::new(rule, sum)).collect();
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

    fn price_of(&self, labels: &[usize], prices: &[f32]) -> f32 {
        labels.iter().zip(&self.starts).map(|(label, start)| prices[start + label]).sum()
    }

    /// Replaces `labels`, which are an assignment or empty, by the cheapest that a bounded search finds.
    pub fn optimise(&mut self, labels: &mut Vec<usize>, prices: &[f32], scratch: &mut Scratch, tuning: &Tuning) -> u64 {
        let measuring = self.measure(prices, scratch);
        let surcharge: f32 = self.side_sums.iter().map(SideSum::most_surcharge).sum();
        let bound = if labels.is_empty() { f32::INFINITY } else { self.price_of(labels, prices) + surcharge };
        let dive = NODE_TICKS * self.readers.len() as u64;
        let allowance = 2 * dive + measuring * tuning.side_search_effort;
        scratch.totals.clear();
        scratch.totals.resize(self.side_sums.len(), 0);
        let Self { diagram, starts, side_sums, readers, .. } = self;
        let mut search =
            PathSearch { diagram, starts, side_sums, readers, scratch, best: labels, bound, ticks_left: allowance };
        search.visit(ROOT, 0.0);
        let searching = allowance - search.ticks_left;
        self.waste = (self.waste + searching).saturating_sub(2 * dive + measuring);
        measuring + searching
    }

    /// Finds the distances under `prices` and the multipliers, which first move once. It gives its ticks.
    fn measure(&mut self, prices: &[f32], scratch: &mut Scratch) -> u64 {
        let rounds = if self.side_sums.iter().any(|sum| sum.is_too_large) { 2 } else { 1 };
        for round in 0..rounds {
            if round > 0 {
                let path = self.diagram.shortest_path(&scratch.prices, &scratch.distances);
                let typical = prices.iter().map(|price| price.abs()).sum::<f32>() / prices.len() as f32;
                self.side_sums.iter_mut().filter(|sum| sum.is_too_large).for_each(|sum| sum.reprice(&path, typical));
            }
            prices.clone_into(&mut scratch.prices);
            for sum in self.side_sums.iter().filter(|sum| sum.multiplier != 0.0) {
                for (addend, &layer) in sum.addends().iter().zip(&sum.rule.layers) {
                    let own = scratch.prices[self.starts[layer]..].iter_mut().zip(&addend.amounts);
                    own.for_each(|(price, &amount)| *price += sum.multiplier * amount as f32);
                }
            }
            self.diagram.measure(&scratch.prices, &mut scratch.distances);
        }
        (rounds * (self.diagram.arc_count() / ARCS_PER_TICK + prices.len())) as u64
    }

    /// Whether a side sum has wasted more than compiling it would cost.
    pub fn is_wasteful(&self, tuning: &Tuning) -> bool {
        self.waste > tuning.refinement_patience * self.diagram.arc_count() as u64
    }

    /// Tries to compile the side sum that has cut most.
    pub fn refine(&mut self, model: &SumModel, tuning: &Tuning, ticks: &mut u64) {
        self.waste = 0;
        let candidates = self.side_sums.iter().enumerate().filter(|(_, sum)| !sum.is_too_large && sum.blame > 0);
        let Some((index, worst)) = candidates.max_by_key(|(_, sum)| sum.blame) else { return };
        let most = tuning.most_diagram_arcs;
        let may_fit = worst.breadth() <= tuning.most_compiled_breadth
            && self.diagram.arc_count().saturating_mul(worst.breadth()) / BREADTH_PER_GROWTH <= most;
        match may_fit.then(|| self.diagram.refined(&[&worst.rule], &self.layers, model, most, ticks)).flatten() {
            Some(diagram) => {
                self.diagram = diagram;
                self.side_sums.swap_remove(index);
                self.index_side_sums();
            }
            None => self.side_sums[index].is_too_large = true,
        }
    }
}
