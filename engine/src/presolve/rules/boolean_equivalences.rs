//! Literals that imply each other through binary clauses are one. They are the strongly connected components of the
//! graph of implications, found by Tarjan's algorithm.

use super::Pass;
use super::aliases::Aliases;
use super::literals::{binary_clauses, fact_of};
use crate::presolve::model::{Supported, WorkingModel};
use crate::presolve::occurrences::Occurrences;

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let clauses: Vec<[u32; 2]> = binary_clauses(model).map(|(_, clause)| clause).collect();
    if clauses.len() < 2 {
        return Ok(0);
    }
    let literal_count = 2 * model.var_count();
    let implications = Occurrences::new(literal_count, |add| {
        for &[first, second] in &clauses {
            add(first as usize ^ 1, second as usize);
            add(second as usize ^ 1, first as usize);
        }
    });
    pass.spend(4 * implications.total() + literal_count);
    let roots = strong_components(&implications, literal_count);
    let pairs = (0..literal_count as u32).map(|literal| [literal, roots[literal as usize]]);
    let pairs = pairs.filter(|&[literal, root]| literal != root);
    let pairs: Vec<_> = pairs.map(|pair| pair.map(|literal| fact_of(literal, &model.variables))).collect();
    if pairs.is_empty() {
        return Ok(0);
    }
    pass.spend(pass.size);
    let (mut aliases, before) = (Aliases::new(model), model.postsolve.steps.len());
    for [literal, root] in pairs {
        if model.contradiction.is_none() {
            aliases.equate_literals(model, literal, root)?;
        }
    }
    Ok(model.postsolve.steps.len() - before)
}

/// For each node, the one that stands for its component.
fn strong_components(arcs: &Occurrences, node_count: usize) -> Vec<u32> {
    const NONE: u32 = u32::MAX;
    let (mut order, mut low, mut roots) = (vec![NONE; node_count], vec![NONE; node_count], vec![NONE; node_count]);
    // The open nodes, and the path from the start with the arcs that each has followed.
    let (mut open, mut path, mut count) = (Vec::new(), Vec::new(), 0);
    for start in 0..node_count {
        path.extend((order[start] == NONE).then_some((start, 0)));
        while let Some((node, followed)) = path.pop() {
            if followed == 0 {
                (order[node], low[node], count) = (count, count, count + 1);
                open.push(node);
            }
            if let Some(&next) = arcs.of(node).get(followed) {
                path.push((node, followed + 1));
                if order[next as usize] == NONE {
                    path.push((next as usize, 0));
                } else if roots[next as usize] == NONE {
                    low[node] = low[node].min(order[next as usize]);
                }
            } else if low[node] == order[node] {
                let first = open.iter().rposition(|&member| member == node).expect("it is open");
                open.drain(first..).for_each(|member| roots[member] = node as u32);
            } else if let Some(&(parent, _)) = path.last() {
                low[parent] = low[parent].min(low[node]);
            }
        }
    }
    roots
}
