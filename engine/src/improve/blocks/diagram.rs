//! A reduced multi-valued decision diagram, whose paths are assignments of a block.
//!
//! The nodes of each layer are numbered from 1. Node 0 is a dead end, and from every other a path leads to the end.

use rustc_hash::FxHashMap;

use super::rule::{Layers, Rule};
use crate::improve::sums::SumModel;

pub const DEAD: u32 = 0;
/// The only live node of the first layer, and of the one past the last.
pub const ROOT: u32 = 1;

struct Layer {
    /// Its nodes, with the dead one.
    width: usize,
    /// For each label in turn, the child of each node.
    children: Vec<u32>,
    /// Where its nodes start among those of all layers.
    start: usize,
}

pub struct Diagram {
    layers: Vec<Layer>,
    node_count: usize,
}

impl Diagram {
    /// The diagram of all assignments.
    pub fn universal(layers: &Layers) -> Self {
        Self::of(layers.values.iter().map(|values| (2, [DEAD, ROOT].repeat(values.len()))))
    }

    fn of(layers: impl Iterator<Item = (usize, Vec<u32>)>) -> Self {
        let mut node_count = 0;
        let layer = |(width, children)| {
            node_count += width;
            Layer { width, children, start: node_count - width }
        };
        Self { layers: layers.map(layer).collect(), node_count }
    }

    pub fn arc_count(&self) -> usize {
        self.layers.iter().map(|layer| layer.children.len()).sum()
    }

    #[inline]
    pub fn child(&self, layer: usize, node: u32, label: usize) -> u32 {
        let layer = &self.layers[layer];
        layer.children[label * layer.width + node as usize]
    }

    /// The place of a node among the distances. `layer` may be the one past the last.
    #[inline]
    pub fn place(&self, layer: usize, node: u32) -> usize {
        self.layers.get(layer).map_or(self.node_count, |layer| layer.start) + node as usize
    }

    /// Finds the distance from each node to the end. `prices` has those of the labels, layer after layer.
    pub fn measure(&self, prices: &[f32], distances: &mut Vec<f32>) {
        distances.clear();
        distances.resize(self.node_count + 2, f32::INFINITY);
        distances[self.node_count + ROOT as usize] = 0.0;
        let mut prices = prices.iter().rev();
        for layer in self.layers.iter().rev() {
            let (own, below) = distances[layer.start..].split_at_mut(layer.width);
            for (children, &price) in layer.children.chunks_exact(layer.width).rev().zip(&mut prices) {
                for (distance, &child) in own.iter_mut().zip(children) {
                    let through = price + below[child as usize];
                    *distance = if through < *distance { through } else { *distance };
                }
            }
        }
    }

    /// The labels of a path that has the distance of the root.
    pub fn shortest_path(&self, prices: &[f32], distances: &[f32]) -> Vec<usize> {
        let (mut node, mut prices) = (ROOT, prices.iter());
        let step = |(number, layer): (usize, &Layer)| {
            let labels = (0..layer.children.len() / layer.width).zip(&mut prices);
            let through = |label| distances[self.place(number + 1, self.child(number, node, label))];
            let lengths = labels.map(|(label, price)| (price + through(label), label));
            let label = lengths.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |best| best.1);
            node = self.child(number, node, label);
            label
        };
        self.layers.iter().enumerate().map(step).collect()
    }

    /// The diagram of the paths that also meet `rules`; or `None` if there is none, or if more than `most_arcs` are
    /// needed on the way.
    pub fn refined(
        &self,
        rules: &[&Rule],
        layers: &Layers,
        model: &SumModel,
        most_arcs: usize,
        ticks: &mut u64,
    ) -> Option<Self> {
        // A node of the product is known by its old node, and the states of the rules that have begun and not ended.
        let (mut open, mut keys): (Vec<&Rule>, Vec<i64>) = (Vec::new(), vec![ROOT.into()]);
        let (mut unreduced, mut arc_count) = (Vec::new(), 0);
        for (layer, values) in layers.values.iter().enumerate() {
            let key_length = open.len() + 1;
            arc_count += keys.len() / key_length * values.len();
            if arc_count > most_arcs {
                return None;
            }
            open.extend(rules.iter().filter(|rule| rule.layers[0] == layer));
            let positions: Vec<_> = open.iter().map(|rule| rule.layers.binary_search(&layer).ok()).collect();
            let goes_on = |rule: &Rule| rule.layers[rule.layers.len() - 1] > layer;
            let mut next = Interner::default();
            let mut child_of = |key: &[i64], label| {
                let old = Some(self.child(layer, key[0] as u32, label)).filter(|&old| old != DEAD)?;
                next.begin().push(old.into());
                for (index, (rule, position)) in open.iter().zip(&positions).enumerate() {
                    let state = key.get(index + 1).copied().unwrap_or(0);
                    let state = position.map_or(Some(state), |at| rule.next(state, at, label, layers, model))?;
                    next.draft.extend(goes_on(rule).then_some(state));
                }
                Some(next.finish())
            };
            let arcs = keys.chunks_exact(key_length).flat_map(|key| (0..values.len()).map(move |label| (key, label)));
            let children: Vec<u32> = arcs.map(|(key, label)| child_of(key, label).unwrap_or(DEAD)).collect();
            *ticks += (children.len() * (5 + open.len()) + rules.len() / 4) as u64;
            unreduced.push(children);
            open.retain(|rule| goes_on(rule));
            keys = next.keys;
        }
        Self::reduced(&unreduced, layers).filter(|_| !keys.is_empty())
    }

    /// Merges the nodes that have the same children, from the last layer up. `unreduced` lists those node by node.
    fn reduced(unreduced: &[Vec<u32>], layers: &Layers) -> Option<Self> {
        let (mut numbers, mut reduced) = (vec![DEAD, ROOT], Vec::new());
        for (children, values) in unreduced.iter().zip(&layers.values).rev() {
            let mut nodes = Interner::default();
            let number = |children: &[u32]| {
                nodes.begin().extend(children.iter().map(|&child| i64::from(numbers[child as usize])));
                if nodes.draft.iter().all(|&child| child == DEAD.into()) { DEAD } else { nodes.finish() }
            };
            numbers = [DEAD].into_iter().chain(children.chunks_exact(values.len()).map(number)).collect();
            let column = |label| nodes.keys.iter().skip(label).step_by(values.len()).map(|&child| child as u32);
            let by_label = (0..values.len()).flat_map(|label| [DEAD].into_iter().chain(column(label)));
            reduced.push((nodes.keys.len() / values.len() + 1, by_label.collect()));
        }
        (numbers.get(ROOT as usize) == Some(&ROOT)).then(|| Self::of(reduced.into_iter().rev()))
    }
}

/// Numbers keys of one length from 1, and keeps them back to back.
#[derive(Default)]
struct Interner {
    keys: Vec<i64>,
    /// By hash, or by the next number that was free.
    numbers: FxHashMap<u64, u32>,
    draft: Vec<i64>,
}

impl Interner {
    fn begin(&mut self) -> &mut Vec<i64> {
        self.draft.clear();
        &mut self.draft
    }

    fn finish(&mut self) -> u32 {
        let (length, fresh) = (self.draft.len(), self.numbers.len() as u32 + 1);
        let mut hash = std::hash::BuildHasher::hash_one(self.numbers.hasher(), &self.draft);
        loop {
            let number = *self.numbers.entry(hash).or_insert(fresh);
            if number == fresh {
                self.keys.extend_from_slice(&self.draft);
            }
            if self.keys[(number as usize - 1) * length..][..length] == self.draft {
                return number;
            }
            hash = hash.wrapping_add(1);
        }
    }
}
