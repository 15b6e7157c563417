//! A graph whose nodes and edges are each chosen by a fact.

use crate::propagate::Subscriptions;
use crate::state::Fact;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    pub from: u32,
    pub to: u32,
    pub chosen: Fact,
}

/// One way along an edge, as one of its ends sees it.
#[derive(Clone, Copy)]
pub struct Link {
    pub neighbour: u32,
    /// Twice the number of the edge, and one more against its direction.
    pub arc: u32,
}

impl Link {
    pub fn edge(self) -> usize {
        self.arc as usize / 2
    }
}

pub struct Graph {
    pub nodes: Vec<Fact>,
    pub edges: Vec<Edge>,
    /// The root of a directed graph, which is always chosen. Without one, the graph is undirected.
    pub source: Option<usize>,
    pub leaving: Vec<Box<[Link]>>,
    pub entering: Vec<Box<[Link]>>,
}

impl Graph {
    pub fn new(nodes: Vec<Fact>, edges: Vec<Edge>, source: Option<usize>) -> Self {
        let (mut leaving, mut entering) = (vec![Vec::new(); nodes.len()], vec![Vec::new(); nodes.len()]);
        for (number, &Edge { from, to, .. }) in (0..).zip(&edges).filter(|(_, edge)| edge.chosen != Fact::FALSE) {
            let backwards = source.is_none().then_some((to, from, 2 * number + 1));
            for (tail, head, arc) in [(from, to, 2 * number)].into_iter().chain(backwards) {
                leaving[tail as usize].push(Link { neighbour: head, arc });
                entering[head as usize].push(Link { neighbour: tail, arc });
            }
        }
        let [leaving, entering] = [leaving, entering].map(|lists| lists.into_iter().map(Box::from).collect());
        Self { nodes, edges, source, leaving, entering }
    }

    /// A node from which every chosen one is reached. In an undirected graph any that `is_chosen` will do.
    pub fn root(&self, is_chosen: impl FnMut(usize) -> bool) -> Option<usize> {
        self.source.or_else(|| (0..self.nodes.len()).position(is_chosen))
    }

    /// The fact that rules `link` out.
    #[inline]
    pub fn exclusion(&self, link: Link) -> Fact {
        !self.edges[link.edge()].chosen
    }

    /// Subscribes to what makes the nodes harder to reach: one more of them, or one edge fewer.
    pub fn subscribe(&self, to: &mut Subscriptions) {
        self.nodes.iter().for_each(|&node| to.fact(node));
        self.edges.iter().for_each(|edge| to.fact(!edge.chosen));
    }
}
