//! The chosen edges of an undirected graph form no cycle. The reason for dropping an edge is the path between its ends.

use std::sync::Arc;

use super::graph::{Edge, Graph, Link};
use crate::propagate::{Context, Propagator, Reason, Subscriptions};
use crate::state::{Fact, Mode, Payload, PropagationResult};

/// Disjoint sets of nodes that remember at what level any two were joined. Levels may only rise.
#[derive(Clone, Default)]
pub struct Partition {
    members: Vec<Member>,
}

#[derive(Clone, Copy)]
struct Member {
    parent: u32,
    size: u32,
    level: i64,
}

impl Partition {
    /// Puts each of `count` nodes in a set of its own.
    pub fn reset(&mut self, count: usize) {
        self.members.clear();
        self.members.extend((0..count as u32).map(|parent| Member { parent, size: 1, level: 0 }));
    }

    /// Climbs from the two ends of `edge` to where they meet, or else to the heads of their sets, the smaller first.
    fn climb(&self, edge: &Edge) -> Result<i64, [usize; 2]> {
        let (mut lower, mut upper, mut level) = (edge.from as usize, edge.to as usize, 0);
        while lower != upper {
            if self.members[lower].size > self.members[upper].size {
                (lower, upper) = (upper, lower);
            }
            let member = self.members[lower];
            if member.parent as usize == lower {
                while self.members[upper].parent as usize != upper {
                    upper = self.members[upper].parent as usize;
                }
                return Err([lower, upper]);
            }
            (lower, level) = (member.parent as usize, level.max(member.level));
        }
        Ok(level)
    }

    /// The level from which the ends of `edge` have been in one set.
    pub fn level(&self, edge: &Edge) -> Option<i64> {
        self.climb(edge).ok()
    }

    /// Joins the sets of the ends of `edge`, and says whether they were apart.
    pub fn join(&mut self, edge: &Edge, level: i64) -> bool {
        let Err([smaller, larger]) = self.climb(edge) else { return false };
        self.members[larger].size += self.members[smaller].size;
        (self.members[smaller].parent, self.members[smaller].level) = (larger as u32, level);
        true
    }
}

#[derive(Clone)]
pub struct Forest {
    graph: Arc<Graph>,
    trees: Partition,
    /// For each node that an explanation has reached, the link back.
    ways_back: Vec<Option<Link>>,
    pending: Vec<u32>,
}

impl Forest {
    pub fn new(graph: Arc<Graph>) -> Self {
        Self { ways_back: vec![None; graph.nodes.len()], graph, trees: Partition::default(), pending: Vec::new() }
    }
}

impl Propagator for Forest {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.graph.edges.iter().for_each(|edge| to.fact(edge.chosen));
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        cx.add_ticks(self.graph.edges.len() as u64);
        self.trees.reset(self.graph.nodes.len());
        for (number, edge) in (0..).zip(&self.graph.edges) {
            if cx.holds(edge.chosen) && !self.trees.join(edge, 0) {
                return cx.enforce(!edge.chosen, number);
            }
        }
        for (number, edge) in (0..).zip(&self.graph.edges) {
            if !cx.holds(edge.chosen) && !cx.holds(!edge.chosen) && self.trees.level(edge).is_some() {
                cx.enforce(!edge.chosen, number)?;
            }
        }
        Ok(())
    }

    fn explain(&mut self, payload: Payload, _: Option<Fact>, why: &mut Reason) {
        let Self { graph, ways_back, pending, .. } = self;
        let Edge { from, to, .. } = graph.edges[payload as usize];
        ways_back.fill(None);
        pending.clear();
        pending.push(from);
        while let Some(node) = pending.pop().filter(|_| ways_back[to as usize].is_none()) {
            why.ticks += graph.leaving[node as usize].len() as u64;
            for &link in graph.leaving[node as usize].iter().filter(|link| link.edge() != payload as usize) {
                if ways_back[link.neighbour as usize].is_none() && why.holds(!graph.exclusion(link)) {
                    ways_back[link.neighbour as usize] = Some(Link { neighbour: node, ..link });
                    pending.push(link.neighbour);
                }
            }
        }
        let mut node = to;
        while node != from {
            let link = ways_back[node as usize].expect("chosen edges joined the ends");
            why.cite(!graph.exclusion(link));
            node = link.neighbour;
        }
    }
}
