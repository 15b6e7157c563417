//! Every chosen node is reached from the root by chosen edges.
//!
//! A node that is cut off is dropped, and a node or an edge that lies on every path to a chosen node is chosen. In an
//! undirected graph those are the cut nodes and the bridges. Each reason is a minimal cut, next to the node behind it.

use std::sync::Arc;

use super::dominators::Dominators;
use super::graph::{Graph, Link};
use crate::propagate::{Context, Priority, Propagator, Reason, Subscriptions};
use crate::state::{Fact, Mode, Payload, PropagationResult};

/// A payload is the number of a node or an edge, times `KINDS`, plus one of these.
const CUT_OFF: usize = 0;
const NEEDED_NODE: usize = 1;
const NEEDED_EDGE: usize = 2;
const CLOSES_CYCLE: usize = 3;
const KINDS: usize = 4;

fn payload(kind: usize, number: usize) -> Payload {
    (number * KINDS + kind) as Payload
}

#[derive(Clone)]
pub struct Reachability {
    graph: Arc<Graph>,
    /// Whether the chosen edges form a directed tree, so that none leads back to a dominator.
    is_arborescence: bool,
    dominators: Dominators,
    is_marked: Vec<bool>,
    is_behind: Vec<bool>,
    pending: Vec<usize>,
}

/// Marks exactly the nodes to which the links that are `open` lead from `start`.
fn flood(
    links: &[Box<[Link]>],
    start: usize,
    (is_marked, pending): (&mut [bool], &mut Vec<usize>),
    mut is_open: impl FnMut(usize, Link) -> bool,
) {
    is_marked.fill(false);
    is_marked[start] = true;
    pending.push(start);
    while let Some(node) = pending.pop() {
        for &link in &links[node] {
            if !is_marked[link.neighbour as usize] && is_open(node, link) {
                is_marked[link.neighbour as usize] = true;
                pending.push(link.neighbour as usize);
            }
        }
    }
}

impl Reachability {
    pub fn new(graph: Arc<Graph>, is_tree: bool) -> Self {
        let (marks, is_arborescence) = (vec![false; graph.nodes.len()], is_tree && graph.source.is_some());
        let (is_marked, is_behind) = (marks.clone(), marks);
        Self { graph, is_arborescence, dominators: Dominators::default(), is_marked, is_behind, pending: Vec::new() }
    }
}

impl Propagator for Reachability {
    const PRIORITY: Priority = Priority::Slow;

    fn subscribe(&self, to: &mut Subscriptions) {
        self.graph.subscribe(to);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let Self { graph, dominators, is_marked: is_needed, .. } = self;
        let Some(root) = graph.root(|node| cx.holds(graph.nodes[node])) else { return Ok(()) };
        cx.add_ticks(4 * (graph.nodes.len() + graph.edges.len()) as u64);
        dominators.find(graph, root, |link| !cx.holds(graph.exclusion(link)));
        for (node, &chosen) in graph.nodes.iter().enumerate() {
            is_needed[node] = cx.holds(chosen);
            if !dominators.is_reached(node) {
                cx.enforce(!chosen, payload(CUT_OFF, node))?;
            }
        }
        for (node, dominator) in dominators.upwards() {
            if !is_needed[node] && !self.is_arborescence {
                continue;
            }
            let (mut ways_in, mut last_way) = (0, 0);
            for &link in &graph.entering[node] {
                if !dominators.is_reached(link.neighbour as usize) || cx.holds(graph.exclusion(link)) {
                    continue;
                }
                if !dominators.dominates(node, link.neighbour as usize) {
                    (ways_in, last_way) = (ways_in + 1, link.edge());
                } else if self.is_arborescence {
                    cx.enforce(graph.exclusion(link), payload(CLOSES_CYCLE, link.edge()))?;
                }
            }
            if is_needed[node] {
                is_needed[dominator] = true;
                cx.enforce(graph.nodes[dominator], payload(NEEDED_NODE, dominator))?;
                if ways_in == 1 {
                    cx.enforce(graph.edges[last_way].chosen, payload(NEEDED_EDGE, last_way))?;
                }
            }
        }
        Ok(())
    }

    /// Supposes the opposite of the pruning, finds a chosen node that is then cut off, and cites the cut.
    fn explain(&mut self, payload: Payload, _: Option<Fact>, why: &mut Reason) {
        let Self { graph, is_marked: is_reached, is_behind, pending, .. } = self;
        let (number, none) = (payload as usize / KINDS, usize::MAX);
        let (supposed, lost_node, lost_edge) = match payload as usize % KINDS {
            CUT_OFF => (Some(number), none, none),
            NEEDED_NODE => (None, number, none),
            NEEDED_EDGE => (None, none, number),
            _ => (Some(graph.edges[number].from as usize), graph.edges[number].to as usize, none),
        };
        let is_left = |link: Link| link.neighbour as usize != lost_node && link.edge() != lost_edge;
        let is_open = |_, link: Link| is_left(link) && !why.holds(graph.exclusion(link));
        let is_chosen = |node: usize| node != lost_node && why.holds(graph.nodes[node]);
        let root = graph.root(is_chosen).expect("it has pruned from a root");
        flood(&graph.leaving, root, (is_reached, pending), is_open);
        let mut candidates = supposed.into_iter().chain((0..graph.nodes.len()).filter(|&node| is_chosen(node)));
        let target = candidates.find(|&node| !is_reached[node]).expect("edges that were lost stay lost");
        flood(&graph.entering, target, (is_behind, pending), is_open);

        why.ticks += 6 * graph.edges.len() as u64;
        why.cite(graph.nodes[root]);
        if Some(target) != supposed {
            why.cite(graph.nodes[target]);
        }
        // Going forwards through lost edges too, only those are cited that the root could otherwise get to.
        flood(&graph.leaving, root, (is_reached, pending), |tail, link| {
            let crosses = is_behind[link.neighbour as usize];
            if crosses && is_left(link) {
                // A dropped node stands for all its edges.
                let dropped = !graph.nodes[tail];
                why.cite(if why.holds(dropped) { dropped } else { graph.exclusion(link) });
            }
            !crosses && is_left(link)
        });
    }
}
