//! Subtour elimination by minimum cuts: a circuit leaves every set that has one visited node and lacks another.
//!
//! Paths of whole arcs are contracted first. Then every phase of the algorithm of Stoer and Wagner proposes a set.

use std::collections::BinaryHeap;

use super::round::{NEAR, Round};
use crate::lp::expression::Expression;
use crate::lp::program::Graph;

/// A cut must be violated by this much.
const VIOLATION: f64 = 0.01;

/// The point's arcs without their directions, between sets of nodes that grow.
struct Support {
    edges: Vec<(u32, u32, f64)>,
    /// For each node, the one that stands for its set.
    leaders: Vec<u32>,
    /// How much of each node the point leaves out.
    skips: Vec<f64>,
}

impl Support {
    fn new(graph: &Graph, point: &[f64]) -> Self {
        let (mut edges, mut skips) = (Vec::new(), vec![0.0; graph.node_count]);
        for (arc, weight) in graph.arcs.iter().map(|arc| (arc, arc.is_taken.at(point))).filter(|arc| arc.1 > NEAR) {
            if arc.from == arc.to { skips[arc.from as usize] = weight } else { edges.push((arc.from, arc.to, weight)) }
        }
        let mut support = Self { edges, leaders: (0..graph.node_count as u32).collect(), skips };
        support.merge_edges();
        support
    }

    fn contract(&mut self, first: u32, second: u32) {
        let (kept, gone) = (self.leaders[first as usize], self.leaders[second as usize]);
        self.leaders.iter_mut().for_each(|leader| *leader = if *leader == gone { kept } else { *leader });
    }

    /// Leaves one edge between two leaders.
    fn merge_edges(&mut self) {
        for (first, second, _) in &mut self.edges {
            let (a, b) = (self.leaders[*first as usize], self.leaders[*second as usize]);
            (*first, *second) = (a.min(b), a.max(b));
        }
        self.edges.retain(|edge| edge.0 != edge.1);
        self.edges.sort_unstable_by_key(|edge| (edge.0, edge.1));
        self.edges.dedup_by(|later, first| {
            let is_same = (later.0, later.1) == (first.0, first.1);
            first.2 += if is_same { later.2 } else { 0.0 };
            is_same
        });
    }

    /// Orders the sets by their attachment to those before, and gives the last two and the weight around the last.
    fn phase(&self) -> Option<(u32, u32, f64)> {
        let mut neighbours: Vec<_> =
            self.edges.iter().flat_map(|&(a, b, weight)| [(a, b, weight), (b, a, weight)]).collect();
        neighbours.sort_unstable_by_key(|edge| edge.0);
        let mut attachments = vec![Some(0.0_f64); self.leaders.len()];
        // The bits of floats that are not negative have their order.
        let mut heap: BinaryHeap<_> = (0..).zip(&self.leaders).filter(|it| it.0 == *it.1).map(|it| (0, it.0)).collect();
        let (mut before, mut last) = (None, None);
        while let Some((_, set)) = heap.pop() {
            let Some(weight) = attachments[set as usize].take() else { continue };
            (before, last) = (last, Some((set, weight)));
            let first = neighbours.partition_point(|edge| edge.0 < set);
            for &(_, other, weight) in neighbours[first..].iter().take_while(|edge| edge.0 == set) {
                if let Some(attachment) = &mut attachments[other as usize] {
                    *attachment += weight;
                    heap.push((attachment.to_bits(), other));
                }
            }
        }
        Some((before?.0, last?.0, last?.1))
    }
}

pub fn separate(round: &mut Round, graph: &Graph) {
    let mut support = Support::new(graph, round.point);
    let whole: Vec<_> = support.edges.iter().copied().filter(|edge| edge.2 > 1.0 - NEAR).collect();
    round.work += 8 * graph.arcs.len() + whole.len() * graph.node_count / 4;
    for (first, second, weight) in whole {
        if weight > 1.0 + VIOLATION {
            let is_inside: Vec<bool> =
                (0..graph.node_count as u32).map(|node| node == first || node == second).collect();
            offer(&is_inside, 0.0, &support.skips, graph, round);
        }
        support.contract(first, second);
    }
    support.merge_edges();
    while let Some((before, last, weight)) = support.phase().filter(|_| !round.is_spent()) {
        let is_inside: Vec<bool> = support.leaders.iter().map(|&leader| leader == last).collect();
        offer(&is_inside, weight / 2.0, &support.skips, graph, round);
        support.contract(before, last);
        support.merge_edges();
        round.work += 150 * support.edges.len() + 6 * graph.node_count;
    }
}

/// Offers the cut for a set that the point leaves by `outflow`, in terms of the arcs within the smaller side.
fn offer(is_inside: &[bool], outflow: f64, skips: &[f64], graph: &Graph, round: &mut Round) {
    let surest = |side: bool| {
        (0..skips.len()).filter(|&it| is_inside[it] == side).min_by(|&a, &b| skips[a].total_cmp(&skips[b]))
    };
    let (Some(inner), Some(outer)) = (surest(true), surest(false)) else { return };
    if outflow + skips[inner] + skips[outer] > 1.0 - VIOLATION {
        return;
    }
    let side = 2 * is_inside.iter().filter(|&&it| it).count() <= is_inside.len();
    let mut cut = Expression::constant(1 - is_inside.iter().filter(|&&it| it == side).count() as i128);
    for arc in &graph.arcs {
        let (from, to) = (arc.from as usize, arc.to as usize);
        let is_within = is_inside[from] == side && is_inside[to] == side;
        match i128::from(is_within) - i128::from(from == to && (from == inner || from == outer)) {
            0 => {}
            factor => cut.add(factor, &arc.is_taken),
        }
    }
    round.work += 3 * graph.arcs.len();
    round.offer(cut);
}
