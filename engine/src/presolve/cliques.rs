//! Covering the edges of a graph with cliques, each grown greedily from an edge, within a bounded effort.

use std::cmp::Reverse;

pub struct Graph {
    /// The neighbours of each node in increasing order, each with the index of the edge that leads to it.
    neighbours: Vec<Vec<(u32, u32)>>,
    is_covered: Vec<bool>,
    pub effort_left: usize,
}

impl Graph {
    /// `edges` are sorted and without repeats, and each has its lesser node first.
    pub fn new(edges: impl ExactSizeIterator<Item = (u32, u32)>, node_count: usize, effort: usize) -> Self {
        let (mut neighbours, is_covered) = (vec![Vec::new(); node_count], vec![false; edges.len()]);
        for (index, (x, y)) in (0..).zip(edges) {
            neighbours[x as usize].push((y, index));
            neighbours[y as usize].push((x, index));
        }
        Self { neighbours, is_covered, effort_left: effort }
    }

    /// Whether an edge is still worth growing a clique from.
    pub fn is_open(&self, edge: usize) -> bool {
        !self.is_covered[edge] && self.effort_left > 0
    }

    fn edge(&self, x: u32, y: u32) -> Option<usize> {
        let neighbours = &self.neighbours[x as usize];
        neighbours.binary_search_by_key(&y, |neighbour| neighbour.0).ok().map(|place| neighbours[place].1 as usize)
    }

    /// A maximal clique around an edge. It prefers the nodes that cover most new edges, then those of high degree.
    pub fn grow(&mut self, x: u32, y: u32) -> Vec<u32> {
        let degree = |node: u32| self.neighbours[node as usize].len();
        let (first, second) = if degree(x) <= degree(y) { (x, y) } else { (y, x) };
        let gain = |edge: usize| u32::from(!self.is_covered[edge]);
        let mut candidates: Vec<(u32, u32)> =
            self.neighbours[first as usize].iter().map(|&(node, edge)| (node, gain(edge as usize))).collect();
        let (mut clique, mut next) = (vec![first], Some(second));
        while let Some(member) = next {
            clique.push(member);
            self.effort_left = self.effort_left.saturating_sub(candidates.len());
            candidates.retain_mut(|(node, total)| self.edge(member, *node).map(|edge| *total += gain(edge)).is_some());
            let best = candidates.iter().max_by_key(|&&(node, total)| (total, degree(node), Reverse(node)));
            next = best.map(|candidate| candidate.0);
        }
        clique
    }

    /// The edges of `clique`, which are now covered, and the number of them that were not before.
    pub fn cover(&mut self, clique: &[u32]) -> (Vec<usize>, usize) {
        let pairs = clique.iter().enumerate().flat_map(|(place, &x)| clique[..place].iter().map(move |&y| (x, y)));
        let edges: Vec<usize> = pairs.filter_map(|(x, y)| self.edge(x, y)).collect();
        let new = edges.iter().filter(|&&edge| !std::mem::replace(&mut self.is_covered[edge], true)).count();
        (edges, new)
    }
}
