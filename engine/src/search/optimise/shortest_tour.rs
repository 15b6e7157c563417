//! Branch and bound on one-trees (after Volgenant and Jonker, 1982), for the cost of the shortest tour of a graph.
//!
//! It knows of no other constraint, so its answer is a bound on any model that has the circuit. It branches on edges,
//! where a search on successors would have to refute each edge once in each direction.

use crate::propagate::graph::{Edge, Effort, OneTree, TourGraph};

/// The root is worth several ascents, between which its edges thin out.
const ROOT_ASCENTS: usize = 12;
const ROOT_EFFORT: Effort = Effort { steps: 40, patience: 6 };
const EFFORT: Effort = Effort { steps: 20, patience: 3 };

/// With more edges than this for each vertex left at the root, the known tour is too long for a search to end.
const MAX_DENSITY: usize = 30;

struct Subproblem {
    edges: Vec<Edge>,
    multipliers: Vec<i64>,
    ascents_left: usize,
}

pub struct ShortestTour {
    tree: OneTree,
    /// Every tour that costs less than `shortest` lies in one of these.
    open: Vec<Subproblem>,
    shortest: i64,
    margins: Vec<(bool, i64)>,
}

impl ShortestTour {
    /// `known` is the cost of some tour.
    pub fn new(graph: &TourGraph, known: i64) -> Self {
        let tree = OneTree::new(graph.vertices());
        let root = Subproblem {
            edges: graph.edges.clone(),
            multipliers: tree.multipliers.clone(),
            ascents_left: ROOT_ASCENTS,
        };
        Self { tree, open: vec![root], shortest: known, margins: Vec::new() }
    }

    /// The cost of the shortest tour so far.
    pub fn known(&self) -> i64 {
        self.shortest
    }

    /// Whether further steps may lead to an answer.
    pub fn has_work(&self) -> bool {
        let is_sparse = |problem: &Subproblem| problem.edges.len() <= MAX_DENSITY * problem.multipliers.len();
        self.open.last().is_some_and(|problem| problem.ascents_left > 0 || is_sparse(problem))
    }

    /// The cost of the shortest tour, once the search is over.
    pub fn answer(&self) -> Option<i64> {
        self.open.is_empty().then_some(self.shortest)
    }

    /// Bounds one subproblem, and gives the ticks of that.
    pub fn step(&mut self) -> u64 {
        let Some(mut problem) = self.open.pop() else { return 0 };
        let (limit, effort) = (self.shortest - 1, if problem.ascents_left > 0 { ROOT_EFFORT } else { EFFORT });
        self.tree.ticks += 2 * problem.edges.len() as u64;
        self.tree.multipliers.clone_from(&problem.multipliers);
        let is_possible = keep_degrees(&mut problem.edges, problem.multipliers.len())
            && self.tree.ascend(&problem.edges, limit, effort)
            && self.tree.bound() <= limit;
        if is_possible && self.tree.is_tour() {
            self.shortest = self.tree.bound();
        } else if is_possible {
            problem.multipliers.clone_from(&self.tree.multipliers);
            self.divide(problem, limit);
        }
        std::mem::take(&mut self.tree.ticks)
    }

    /// Settles the edges that the bound decides, and branches on another.
    fn divide(&mut self, mut problem: Subproblem, limit: i64) {
        self.tree.margins(&problem.edges, &mut self.margins);
        let (slack, mut margins, mut kept) = (self.tree.slack(limit), self.margins.iter(), 0);
        let mut choice = None;
        problem.edges.retain_mut(|edge| {
            let &(is_in_tree, margin) = margins.next().expect("each edge has a margin");
            edge.is_forced |= is_in_tree && margin > slack;
            if is_in_tree && !edge.is_forced {
                // The heaviest edge at a vertex of too high a degree.
                let is_crowded = edge.vertices().iter().any(|&vertex| self.tree.degrees[vertex] > 2);
                choice = choice.max(Some(((is_crowded, self.tree.weight_of(edge)), kept)));
            }
            let stays = is_in_tree || margin <= slack;
            kept += usize::from(stays);
            stays
        });
        if let Some((_, edge)) = choice.filter(|_| problem.ascents_left == 0) {
            let mut edges = problem.edges.clone();
            edges.swap_remove(edge);
            self.open.push(Subproblem { edges, multipliers: problem.multipliers.clone(), ascents_left: 0 });
            problem.edges[edge].is_forced = true;
        }
        // If all of a tree is forced and it is no tour, there is none.
        if choice.is_some() {
            self.open.push(Subproblem { ascents_left: problem.ascents_left.saturating_sub(1), ..problem });
        }
    }
}

/// Forces and removes edges until each vertex can have exactly two, and says whether all can.
fn keep_degrees(edges: &mut Vec<Edge>, vertices: usize) -> bool {
    loop {
        // For each vertex, its forced edges and all its edges.
        let mut counts = vec![(0, 0); vertices];
        for edge in edges.iter() {
            for vertex in edge.vertices() {
                counts[vertex] = (counts[vertex].0 + u32::from(edge.is_forced), counts[vertex].1 + 1);
            }
        }
        if counts.iter().any(|&(forced, all)| forced > 2 || all < 2) {
            return false;
        }
        if counts.iter().all(|&(forced, all)| (forced == 2) == (all == 2)) {
            return true;
        }
        edges.retain_mut(|edge| {
            let counts = edge.vertices().map(|vertex| counts[vertex]);
            edge.is_forced |= counts.iter().any(|count| count.1 == 2);
            edge.is_forced || counts.iter().all(|count| count.0 < 2)
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NO_TOUR: i64 = 10_000;

    #[test]
    fn branching_on_one_trees_finds_the_shortest_tour() {
        for seed in 0..120 {
            let (mut rng, nodes) = (fastrand::Rng::with_seed(seed), 4 + seed as usize % 8);
            let drawn: Vec<Option<i64>> =
                (0..nodes * nodes).map(|_| (rng.u8(..6) > 0).then(|| rng.i64(-20..100))).collect();
            let cost = |from: usize, to: usize| {
                drawn[if seed % 3 > 0 { from.min(to) * nodes + from.max(to) } else { from * nodes + to }]
            };
            // The shortest path from node 0 through each set of nodes to each of them.
            let mut paths = vec![vec![NO_TOUR; nodes]; 1 << nodes];
            paths[1][0] = 0;
            for (set, last) in (1..1 << nodes).flat_map(|set| (0..nodes).map(move |last| (set, last))) {
                for (next, leg) in
                    (0..nodes).filter(|next| set >> next & 1 == 0).filter_map(|next| Some((next, cost(last, next)?)))
                {
                    if paths[set][last] < NO_TOUR {
                        paths[set | 1 << next][next] = paths[set | 1 << next][next].min(paths[set][last] + leg);
                    }
                }
            }
            let whole = &paths[(1 << nodes) - 1];
            let tours =
                (1..nodes).filter(|&last| whole[last] < NO_TOUR).filter_map(|last| Some(whole[last] + cost(last, 0)?));
            let mut search = ShortestTour::new(&TourGraph::new(nodes, cost), NO_TOUR);
            while search.has_work() {
                search.step();
            }
            assert_eq!(search.answer(), Some(tours.min().unwrap_or(NO_TOUR)), "seed {seed}");
        }
    }
}
