//! A bound on the weight of edges that lead from the root to every chosen node, by Wong's dual ascent.
//!
//! A set that holds a chosen node and not the root must be entered, so all its entering arcs can be charged alike. Each
//! chosen node in turn grows such sets, nearest nodes first, until it meets the root or a node that will do so for it.
//! With one chosen node the bound is the shortest path, and with all it is the lightest arborescence.

use std::sync::Arc;

use super::CostBound;
use super::frontier::Frontier;
use crate::propagate::subgraph::Graph;
use crate::propagate::{Context, Subscriptions};
use crate::state::{Domains, Fact, Mode, PropagationResult};

/// The ticks after which no further node has its turn. The bound is right all the same.
const MAX_TICKS: u64 = 2_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Node {
    /// It is not chosen, or it has left its turn to another.
    Passive,
    Waiting,
    /// Arcs that are fully charged lead to it from the root.
    Rooted,
}

#[derive(Clone)]
pub struct DualAscent {
    graph: Arc<Graph>,
    weights: Arc<[i64]>,
    root: usize,
    /// By arc. Lost arcs are charged too, and only theirs can be negative.
    reduced_costs: Vec<i64>,
    nodes: Vec<Node>,
    /// What the sets of each node have charged.
    charges: Vec<i64>,
    frontier: Frontier,
}

impl DualAscent {
    /// No weight is negative.
    pub fn new(graph: Arc<Graph>, weights: &[i64]) -> Self {
        let count = graph.nodes.len();
        let (reduced_costs, nodes, charges) = (vec![0; 2 * weights.len()], vec![Node::Passive; count], vec![0; count]);
        Self { graph, weights: weights.into(), root: 0, reduced_costs, nodes, charges, frontier: Frontier::new(count) }
    }

    /// Charges the sets around `start`, and gives the total, unless the node is cut off.
    fn ascend(&mut self, start: usize, domains: &Domains, ticks: &mut u64) -> Option<i64> {
        let Self { graph, reduced_costs, nodes, frontier, .. } = self;
        nodes[start] = Node::Passive;
        frontier.start_from(start);
        let (met, radius) = loop {
            let (node, distance) = frontier.nearest()?;
            if nodes[node] != Node::Passive {
                break (nodes[node], distance);
            }
            *ticks += 4 + 2 * graph.entering[node].len() as u64;
            for &link in graph.entering[node].iter().filter(|&&link| !domains.holds(graph.exclusion(link))) {
                frontier.offer(link.neighbour as usize, distance + reduced_costs[link.arc as usize]);
            }
        };
        if met == Node::Rooted {
            nodes[start] = Node::Rooted;
        }
        for &head in frontier.reached.iter().filter(|&&node| frontier.distances[node] < radius) {
            for link in &graph.entering[head] {
                let tail_joins = frontier.distances[link.neighbour as usize].min(radius);
                reduced_costs[link.arc as usize] -= (tail_joins - frontier.distances[head]).max(0);
            }
        }
        Some(radius)
    }
}

impl CostBound for DualAscent {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.graph.subscribe(to);
        self.graph.edges.iter().for_each(|edge| to.fact(edge.chosen));
    }

    fn solve(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult<Option<i64>> {
        let Some(root) = self.graph.root(|node| cx.holds(self.graph.nodes[node])) else { return Ok(None) };
        let (mut total, mut ticks) = (0, self.weights.len() as u64);
        for (number, (edge, &weight)) in self.graph.edges.iter().zip(self.weights.iter()).enumerate() {
            // A chosen edge is paid for in any case, and then is free to use.
            let paid = if cx.holds(edge.chosen) { weight } else { 0 };
            self.reduced_costs[2 * number..][..2].fill(weight - paid);
            total += paid;
        }
        for (node, &chosen) in self.nodes.iter_mut().zip(&self.graph.nodes) {
            *node = if cx.holds(chosen) { Node::Waiting } else { Node::Passive };
        }
        (self.root, self.nodes[root]) = (root, Node::Rooted);
        self.charges.fill(0);
        for node in 0..self.nodes.len() {
            if self.nodes[node] == Node::Waiting && ticks < MAX_TICKS {
                let Some(charge) = self.ascend(node, cx, &mut ticks) else { return Ok(None) };
                (self.charges[node], total) = (charge, total + charge);
            }
        }
        cx.add_ticks(ticks);
        Ok(Some(total))
    }

    fn premises(&self, domains: &Domains, mut visit: impl FnMut(Fact, i64)) {
        visit(self.graph.nodes[self.root], i64::MAX);
        self.graph.nodes.iter().zip(&self.charges).for_each(|(&chosen, &charge)| visit(chosen, charge));
        for (number, edge) in self.graph.edges.iter().enumerate() {
            if domains.holds(edge.chosen) {
                visit(edge.chosen, self.weights[number]);
            } else {
                visit(!edge.chosen, -self.reduced_costs[2 * number].min(self.reduced_costs[2 * number + 1]).min(0));
            }
        }
    }

    /// An edge costs what is left of its own weight, and of that of a path from the root.
    fn consequences(&mut self, cx: &mut Context<impl Mode>, slack: i64, found: &mut Vec<Fact>) {
        let Self { graph, reduced_costs, frontier, .. } = self;
        cx.add_ticks((4 * graph.nodes.len() + 2 * graph.edges.len()) as u64);
        frontier.start_from(self.root);
        // Paths may take the lost arcs that are no premises.
        while let Some((node, distance)) = frontier.nearest().filter(|&(_, distance)| distance <= slack) {
            for link in graph.leaving[node].iter().filter(|link| reduced_costs[link.arc as usize] >= 0) {
                frontier.offer(link.neighbour as usize, distance + reduced_costs[link.arc as usize]);
            }
        }
        let is_dear = |tail: u32, arc: usize| frontier.distances[tail as usize] > slack - reduced_costs[arc];
        for (number, edge) in graph.edges.iter().enumerate() {
            let is_open = !cx.holds(edge.chosen) && !cx.holds(!edge.chosen);
            if is_open && is_dear(edge.from, 2 * number) && (graph.source.is_some() || is_dear(edge.to, 2 * number + 1))
            {
                found.push(!edge.chosen);
            }
        }
    }
}
