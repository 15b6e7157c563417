//! The dominators of the nodes that a root reaches, by the Semi-NCA algorithm of Georgiadis.
//!
//! A node *dominates* another if it lies on every path from the root to that one. Inside, nodes go by their *ranks* in a
//! depth-first search, in which a dominator comes before all that it dominates.

use super::graph::{Graph, Link};

const UNREACHED: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Visit {
    node: u32,
    /// The parent in the search, and in the end the immediate dominator.
    dominator: u32,
    semidominator: u32,
    /// A higher node in the search, and the least semidominator on the way there.
    ancestor: u32,
    least: u32,
    /// The nodes that it dominates have the `size` places from `place` on, of which `taken` are given out.
    place: u32,
    size: u32,
    taken: u32,
}

#[derive(Clone, Default)]
pub struct Dominators {
    ranks: Vec<u32>,
    visits: Vec<Visit>,
    pending: Vec<(u32, u32)>,
    path: Vec<usize>,
}

impl Dominators {
    pub fn find(&mut self, graph: &Graph, root: usize, is_usable: impl Fn(Link) -> bool) {
        self.search(graph, root, &is_usable);
        for rank in (1..self.visits.len()).rev() {
            let mut least = self.visits[rank].dominator;
            for &link in graph.entering[self.visits[rank].node as usize].iter().filter(|&&link| is_usable(link)) {
                match self.ranks[link.neighbour as usize] {
                    UNREACHED => {}
                    tail if tail as usize <= rank => least = least.min(tail),
                    tail => least = least.min(self.least_above(tail as usize, rank)),
                }
            }
            (self.visits[rank].semidominator, self.visits[rank].least) = (least, least);
        }
        let visits = &mut self.visits;
        for rank in 1..visits.len() {
            while visits[rank].dominator > visits[rank].semidominator {
                visits[rank].dominator = visits[visits[rank].dominator as usize].dominator;
            }
        }
        for rank in (1..visits.len()).rev() {
            let Visit { dominator, size, .. } = visits[rank];
            visits[dominator as usize].size += size;
        }
        for rank in 1..visits.len() {
            let Visit { dominator, size, .. } = visits[rank];
            let Visit { place, taken, .. } = visits[dominator as usize];
            (visits[rank].place, visits[dominator as usize].taken) = (place + taken, taken + size);
        }
    }

    fn search(&mut self, graph: &Graph, root: usize, is_usable: &impl Fn(Link) -> bool) {
        self.ranks.clear();
        self.ranks.resize(graph.nodes.len(), UNREACHED);
        self.visits.clear();
        self.pending.push((root as u32, 0));
        while let Some((node, parent)) = self.pending.pop() {
            if self.is_reached(node as usize) {
                continue;
            }
            let rank = self.visits.len() as u32;
            self.ranks[node as usize] = rank;
            let (dominator, ancestor) = (parent, parent);
            self.visits.push(Visit {
                node,
                dominator,
                semidominator: 0,
                ancestor,
                least: 0,
                place: 0,
                size: 1,
                taken: 1,
            });
            let leads_on = |link: &&Link| self.ranks[link.neighbour as usize] == UNREACHED && is_usable(**link);
            self.pending
                .extend(graph.leaving[node as usize].iter().filter(leads_on).map(|link| (link.neighbour, rank)));
        }
    }

    /// The least semidominator of `rank` and of its ancestors that come after `limit`. It shortens the way there.
    fn least_above(&mut self, rank: usize, limit: usize) -> u32 {
        let mut above = rank;
        while self.visits[above].ancestor as usize > limit {
            self.path.push(above);
            above = self.visits[above].ancestor as usize;
        }
        while let Some(below) = self.path.pop() {
            let Visit { ancestor, least, .. } = self.visits[above];
            (self.visits[below].ancestor, self.visits[below].least) = (ancestor, least.min(self.visits[below].least));
            above = below;
        }
        self.visits[rank].least
    }

    #[inline]
    pub fn is_reached(&self, node: usize) -> bool {
        self.ranks[node] != UNREACHED
    }

    /// Both nodes are reached.
    #[inline]
    pub fn dominates(&self, first: usize, second: usize) -> bool {
        let [first, second] = [first, second].map(|node| self.visits[self.ranks[node] as usize]);
        (first.place..first.place + first.size).contains(&second.place)
    }

    /// Each reached node but the root with its immediate dominator, which comes later in the list.
    pub fn upwards(&self) -> impl Iterator<Item = (usize, usize)> {
        let pair = |visit: &Visit| (visit.node as usize, self.visits[visit.dominator as usize].node as usize);
        self.visits[1..].iter().rev().map(pair)
    }
}
