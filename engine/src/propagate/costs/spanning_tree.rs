//! The least weight of edges that connect all nodes of an undirected graph, by Kruskal's algorithm.
//!
//! The reduced cost of an edge is its weight, less that at which its ends came to be joined. So the bound rests only on
//! the lost edges that would have been taken (de Uña, Gange, Schachte and Stuckey).

use std::sync::Arc;

use super::CostBound;
use crate::propagate::subgraph::{Edge, Graph, Partition};
use crate::propagate::{Context, Subscriptions};
use crate::state::{Domains, Fact, Mode, PropagationResult};

#[derive(Clone)]
pub struct SpanningTree {
    node_count: usize,
    /// With their weights, the lightest first.
    edges: Arc<[(Edge, i64)]>,
    trees: Partition,
}

impl SpanningTree {
    /// No weight is negative.
    pub fn new(graph: &Graph, weights: &[i64]) -> Self {
        let mut edges: Vec<(Edge, i64)> = graph.edges.iter().copied().zip(weights.iter().copied()).collect();
        edges.sort_by_key(|&(_, weight)| weight);
        Self { node_count: graph.nodes.len(), edges: edges.into(), trees: Partition::default() }
    }

    fn reduced_cost(&self, (edge, weight): &(Edge, i64)) -> i64 {
        weight - self.trees.level(edge).expect("all nodes are joined")
    }
}

impl CostBound for SpanningTree {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.edges.iter().flat_map(|(edge, _)| [edge.chosen, !edge.chosen]).for_each(|fact| to.fact(fact));
    }

    fn solve(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult<Option<i64>> {
        cx.add_ticks(3 * self.edges.len() as u64);
        self.trees.reset(self.node_count);
        let (mut total, mut tree_count) = (0, self.node_count);
        // A chosen edge is paid for in any case, and then joins its ends for free.
        for (edge, weight) in self.edges.iter().filter(|(edge, _)| cx.holds(edge.chosen)) {
            (total, tree_count) = (total + weight, tree_count - usize::from(self.trees.join(edge, 0)));
        }
        for (edge, weight) in self.edges.iter() {
            if tree_count > 1 && !cx.holds(!edge.chosen) && self.trees.join(edge, *weight) {
                (total, tree_count) = (total + weight, tree_count - 1);
            }
        }
        Ok((tree_count == 1).then_some(total))
    }

    fn premises(&self, domains: &Domains, mut visit: impl FnMut(Fact, i64)) {
        for weighted @ &(edge, weight) in self.edges.iter() {
            if domains.holds(edge.chosen) {
                visit(edge.chosen, weight);
            } else if domains.holds(!edge.chosen) {
                visit(!edge.chosen, (-self.reduced_cost(weighted)).max(0));
            }
        }
    }

    fn consequences(&mut self, cx: &mut Context<impl Mode>, slack: i64, found: &mut Vec<Fact>) {
        for weighted @ (edge, _) in self.edges.iter().rev().take_while(|&&(_, weight)| weight > slack) {
            if !cx.holds(edge.chosen) && !cx.holds(!edge.chosen) && self.reduced_cost(weighted) > slack {
                found.push(!edge.chosen);
            }
        }
    }
}
