//! Reachability and trees.

use std::sync::Arc;

use super::Loader;
use crate::propagate::subgraph::{Edge, Forest, Graph, Reachability};
use crate::state::{Fact, View};

impl Loader<'_> {
    /// The graph, directed if it has a `root`. One more node then has an edge to each that may be the root.
    pub(super) fn graph_of(&self, nodes: &[Fact], edges: &[Edge], root: Option<View>) -> Graph {
        let source = nodes.len() as u32;
        let to_roots =
            root.iter().flat_map(|root| (0..source).map(|to| Edge { from: source, to, chosen: root.is(to.into()) }));
        let simplified = |edge: Edge| Edge { chosen: self.model.simplify(edge.chosen), ..edge };
        let edges = edges.iter().copied().chain(to_roots).map(simplified).filter(|edge| edge.chosen != Fact::FALSE);
        let nodes = nodes.iter().map(|&node| self.model.simplify(node)).chain(root.map(|_| Fact::TRUE));
        Graph::new(nodes.collect(), edges.collect(), root.map(|_| source as usize))
    }

    pub(super) fn load_reachable(&mut self, graph: Graph, is_tree: bool) {
        let graph = Arc::new(graph);
        if is_tree && graph.source.is_none() {
            self.post(Forest::new(Arc::clone(&graph)));
        }
        self.post(Reachability::new(graph, is_tree));
    }
}
