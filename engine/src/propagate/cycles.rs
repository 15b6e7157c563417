//! Negative cycles among inequalities on two variables.
//!
//! Each signed term `a·x` is a node, and `s + t ≤ c` gives the edges `−t → s` and `−s → t` of weight `c`.

use rustc_hash::FxHashMap;

use super::BinaryInequality;

/// The most edge relaxations that one look may cost.
const EFFORT: usize = 50_000_000;

struct Edge {
    from: usize,
    to: usize,
    weight: i128,
    difference: usize,
}

/// The indices of differences that add up to `0 < 0`, if Bellman-Ford finds some within its effort.
pub fn find_negative(differences: &[BinaryInequality]) -> Option<Vec<usize>> {
    let mut nodes = FxHashMap::default();
    let mut edges = Vec::new();
    for (difference, &BinaryInequality { terms: [s, t], bound }) in differences.iter().enumerate() {
        for (head, tail) in [(s, t), (t, s)] {
            let [to, from] = [head, (-tail.0, tail.1)].map(|term| {
                let next = nodes.len();
                *nodes.entry(term).or_insert(next)
            });
            edges.push(Edge { from, to, weight: bound, difference });
        }
    }
    let mut distances = vec![0_i128; nodes.len()];
    let mut parents: Vec<Option<&Edge>> = vec![None; nodes.len()];
    for round in 0..EFFORT / edges.len().max(1) {
        let mut improved = false;
        // Sweeping both ways settles a chain in two rounds, in whichever order it was written.
        for step in 0..edges.len() {
            let edge = &edges[if round % 2 == 0 { step } else { edges.len() - 1 - step }];
            let distance = distances[edge.from].checked_add(edge.weight)?;
            if distance < distances[edge.to] {
                (distances[edge.to], parents[edge.to], improved) = (distance, Some(edge), true);
            }
        }
        if !improved {
            return None;
        }
        if let Some(cycle) = cycle_of(&parents) {
            return Some(cycle);
        }
    }
    None
}

/// A cycle of parent edges, which Bellman-Ford makes only if its weight is negative.
fn cycle_of(parents: &[Option<&Edge>]) -> Option<Vec<usize>> {
    let mut reached_from = vec![usize::MAX; parents.len()];
    for start in 0..parents.len() {
        let mut node = start;
        while let Some(edge) = parents[node].filter(|_| reached_from[node] == usize::MAX) {
            reached_from[node] = start;
            node = edge.from;
        }
        if reached_from[node] == start {
            let edges = std::iter::successors(parents[node], |edge| parents[edge.from].filter(|_| edge.from != node));
            return Some(edges.map(|edge| edge.difference).collect());
        }
    }
    None
}
