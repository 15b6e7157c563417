//! Binary clauses that keep each two of many literals from holding together become one at-most-one.

use super::Pass;
use super::literals::{binary_clauses, fact_of};
use crate::presolve::cliques::Graph;
use crate::presolve::model::{Supported, WorkingModel};
use crate::state::Fact;

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let exclusion = |(index, [first, second]): (usize, [u32; 2])| (first.min(second) ^ 1, first.max(second) ^ 1, index);
    let mut edges: Vec<(u32, u32, usize)> = binary_clauses(model).map(exclusion).collect();
    // A smaller clique would only be loaded as these clauses again.
    let least_size = pass.tuning.most_pairwise_exclusive + 1;
    let mut degrees = vec![0; 2 * model.var_count()];
    edges.iter().flat_map(|edge| [edge.0, edge.1]).for_each(|node| degrees[node as usize] += 1);
    edges.retain(|&(x, y, _)| x / 2 != y / 2 && degrees[x as usize].min(degrees[y as usize]) + 1 >= least_size);
    if edges.is_empty() {
        return Ok(0);
    }
    edges.sort_unstable();
    edges.dedup_by_key(|edge| (edge.0, edge.1));
    // A step of the search is a look-up in a list, and worth several ticks.
    let effort = pass.allowance(pass.tuning.clique_effort) as usize / 8;
    let mut graph = Graph::new(edges.iter().map(|edge| (edge.0, edge.1)), degrees.len(), effort);
    let mut changes = 0;
    for (edge, &(x, y, _)) in edges.iter().enumerate() {
        if !graph.is_open(edge) {
            continue;
        }
        let clique = graph.grow(x, y);
        let (inner, new) = graph.cover(&clique);
        if clique.len() >= least_size && 2 * new >= inner.len() {
            let origins: Vec<_> = inner.iter().map(|&edge| model.provenance.of(edges[edge].2)).collect();
            inner.iter().for_each(|&edge| _ = model.take(edges[edge].2));
            model.origin = model.provenance.union(origins);
            let facts: Vec<Fact> = clique.iter().map(|&literal| fact_of(literal, &model.variables)).collect();
            model.at_most_one(facts);
            changes += 1;
        }
    }
    pass.spend(24 * edges.len() + 8 * (effort - graph.effort_left));
    Ok(changes)
}
