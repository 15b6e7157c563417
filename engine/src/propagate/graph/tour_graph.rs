//! The undirected graph whose tours are the circuits of a directed one.
//!
//! With symmetric costs, an edge stands for the arcs both ways. Otherwise each node is split into an exit and an
//! entrance, which a forced edge joins, and an edge stands for one arc (Jonker and Volgenant, 1983).

use super::one_tree::Edge;

pub struct TourGraph {
    pub nodes: usize,
    pub is_symmetric: bool,
    pub edges: Vec<Edge>,
}

impl TourGraph {
    /// `cost` is `None` for a missing arc. There are at least three nodes.
    pub fn new(nodes: usize, cost: impl Fn(usize, usize) -> Option<i64>) -> Self {
        let pairs = (0..nodes).flat_map(|from| (0..from).map(move |to| (from, to)));
        let is_symmetric = pairs.clone().all(|(a, b)| cost(a, b).zip(cost(b, a)).is_none_or(|(ab, ba)| ab == ba));
        let edge = |a: usize, b: usize, cost| Edge { ends: [a as u32, b as u32], cost, is_forced: false };
        let edges = if is_symmetric {
            pairs.filter_map(|(a, b)| Some(edge(a, b, cost(a, b).or(cost(b, a))?))).collect()
        } else {
            let arcs = pairs.flat_map(|(a, b)| [(a, b), (b, a)]);
            let joints = (0..nodes).map(|node| Edge { is_forced: true, ..edge(node, nodes + node, 0) });
            arcs.filter_map(|(from, to)| Some(edge(from, nodes + to, cost(from, to)?))).chain(joints).collect()
        };
        Self { nodes, is_symmetric, edges }
    }

    pub fn vertices(&self) -> usize {
        if self.is_symmetric { self.nodes } else { 2 * self.nodes }
    }

    /// The arcs for which `edge` stands.
    #[inline]
    pub fn arcs(&self, edge: &Edge) -> impl Iterator<Item = (usize, usize)> + Clone + use<> {
        let [from, to] = edge.vertices();
        let to = if self.is_symmetric { to } else { to - self.nodes };
        [(from, to), (to, from)].into_iter().take(usize::from(from != to) + usize::from(self.is_symmetric))
    }
}
