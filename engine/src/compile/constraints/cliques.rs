//! The cliques among a problem's `≠` constraints, which amount to `allDifferent`.
//!
//! Each edge that no clique covers yet grows one greedily. The effort is bounded by the size of the graph.

use std::cmp::Reverse;

use impasse_formats::model::Domain;

use super::lists::unshifted;
use crate::compile::{Compiled, Compiler};
use crate::propagate::Origins;
use crate::state::Var;

/// The steps that the search may take: this many, and `EFFORT_PER_EDGE` more for each edge.
const EFFORT: usize = 1 << 22;
const EFFORT_PER_EDGE: usize = 32;

/// Smaller cliques, and those that mostly repeat others, are worth a constraint only if they have no value to spare.
const LARGE: usize = 5;

type Edge = (Var, Var, Origins);

struct Graph {
    /// The neighbours of each variable in increasing order, each with the index of the edge that leads to it.
    neighbours: Vec<Vec<(Var, u32)>>,
    is_covered: Vec<bool>,
    effort_left: usize,
}

impl Graph {
    /// `edges` are sorted.
    fn new(edges: &[Edge], var_count: usize) -> Self {
        let mut neighbours = vec![Vec::new(); var_count];
        for (index, &(x, y, _)) in (0..).zip(edges) {
            neighbours[x.index()].push((y, index));
            neighbours[y.index()].push((x, index));
        }
        Self { neighbours, is_covered: vec![false; edges.len()], effort_left: EFFORT + EFFORT_PER_EDGE * edges.len() }
    }

    fn edge(&self, x: Var, y: Var) -> Option<usize> {
        let neighbours = &self.neighbours[x.index()];
        neighbours.binary_search_by_key(&y, |neighbour| neighbour.0).ok().map(|place| neighbours[place].1 as usize)
    }

    /// A maximal clique around an edge. It prefers the variables that cover most new edges, then those of high degree.
    fn grow(&mut self, x: Var, y: Var) -> Vec<Var> {
        let degree = |var: Var| self.neighbours[var.index()].len();
        let (first, second) = if degree(x) <= degree(y) { (x, y) } else { (y, x) };
        let gain = |edge: usize| u32::from(!self.is_covered[edge]);
        let mut candidates: Vec<(Var, u32)> =
            self.neighbours[first.index()].iter().map(|&(var, edge)| (var, gain(edge as usize))).collect();
        let (mut clique, mut next) = (vec![first], Some(second));
        while let Some(member) = next {
            clique.push(member);
            self.effort_left = self.effort_left.saturating_sub(candidates.len());
            candidates.retain_mut(|(var, total)| self.edge(member, *var).map(|edge| *total += gain(edge)).is_some());
            let best = candidates.iter().max_by_key(|&&(var, total)| (total, degree(var), Reverse(var)));
            next = best.map(|candidate| candidate.0);
        }
        clique
    }

    /// The edges of `clique`, which are now covered, and the number of them that were not before.
    fn cover(&mut self, clique: &[Var]) -> (Vec<usize>, usize) {
        let pairs = clique.iter().enumerate().flat_map(|(place, &x)| clique[..place].iter().map(move |&y| (x, y)));
        let edges: Vec<usize> = pairs.filter_map(|(x, y)| self.edge(x, y)).collect();
        let new = edges.iter().filter(|&&edge| !std::mem::replace(&mut self.is_covered[edge], true)).count();
        (edges, new)
    }
}

impl Compiler<'_> {
    /// Posts every `x ≠ y` of the problem, given sorted and without repeats, with `x < y`.
    pub fn post_disequalities(&mut self, mut edges: Vec<Edge>) -> Compiled {
        if edges.is_empty() {
            return Ok(());
        }
        self.eliminate_fixed(&mut edges);
        let mut graph = Graph::new(&edges, self.var_count());
        let mut is_posted = vec![false; edges.len()];
        for (index, &(x, y, _)) in edges.iter().enumerate() {
            if graph.is_covered[index] || graph.effort_left == 0 {
                continue;
            }
            let clique = graph.grow(x, y);
            let ((inner, new), terms) = (graph.cover(&clique), unshifted(&clique));
            let suits_pairs = self.suits_pairs(&terms);
            let values = || Domain(&self.union_of_domains(&terms)).size();
            let is_useful = match clique.len() {
                ..3 => false,
                size if size < LARGE || 2 * new < inner.len() => values() <= size as u64,
                size => !suits_pairs || values() <= 2 * size as u64,
            };
            if !is_useful {
                continue;
            }
            self.origins = self.network.merge_origins(inner.iter().map(|&edge| edges[edge].2));
            if suits_pairs {
                self.strengthen_distinct(&terms, &[]);
            } else {
                self.all_different(&clique)?;
                inner.iter().for_each(|&edge| is_posted[edge] = true);
            }
        }
        for ((x, y, origins), _) in edges.into_iter().zip(is_posted).filter(|&(_, is_posted)| !is_posted) {
            self.origins = origins;
            self.post_not_equal(x, y, 0);
        }
        Ok(())
    }

    /// Posts and drops the edges at fixed variables, so that the cliques see which values are really left.
    fn eliminate_fixed(&mut self, edges: &mut Vec<Edge>) {
        const ROUNDS: usize = 8;
        for _ in 0..ROUNDS {
            let before = edges.len();
            edges.retain(|&(x, y, origins)| {
                let is_open = self.fixed_value(x).is_none() && self.fixed_value(y).is_none();
                if !is_open {
                    self.origins = origins;
                    self.post_not_equal(x, y, 0);
                }
                is_open
            });
            if edges.len() == before {
                return;
            }
        }
    }
}
