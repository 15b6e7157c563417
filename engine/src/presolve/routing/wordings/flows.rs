//! A load written as a flow (Gavish and Graves, 1978): it runs only on arcs that are taken, and each stop keeps some.

use rustc_hash::FxHashMap;

use crate::presolve::routing::implications::Implications;
use crate::state::{Fact, Var};

/// The demand of each of `nodes`, of which 0 is the depot, and the most that an arc carries.
pub fn capacity(
    nodes: usize,
    arc: impl Fn(usize, usize) -> Option<Fact>,
    implications: &mut Implications,
) -> Option<(Vec<i64>, i64)> {
    let (model, mut flows) = (implications.model, FxHashMap::<Var, [usize; 2]>::default());
    for (from, to) in (0..nodes).flat_map(|from| (0..nodes).map(move |to| (from, to))) {
        if let Some(literal) = arc(from, to).filter(|&literal| implications.assume(&[!literal]).is_ok()) {
            let is_stopped = |&&var: &&Var| var != literal.var && implications.value(var) == Some(0);
            flows.extend(implications.changed.iter().filter(is_stopped).map(|&var| (var, [from, to])));
        }
    }
    let (mut demands, mut limit) = (vec![0; nodes], 0);
    for row in model.live().filter_map(|(_, constraint)| constraint.as_row()).filter(|row| row.is_equation()) {
        let arcs = row.terms.iter().map(|term| flows.get(&term.var).filter(|_| term.coefficient.abs() == 1));
        let Some(arcs) = arcs.collect::<Option<Vec<_>>>() else { continue };
        let balances = |&node: &usize| {
            let sign = |at: usize| (arcs[at][0] == node) == (row.terms[at].coefficient > 0);
            node > 0 && (0..arcs.len()).all(|at| arcs[at].contains(&node) && sign(at) == sign(0))
        };
        if let Some(node) = arcs[0].iter().copied().find(balances) {
            demands[node] = row.max.abs();
            limit = row.terms.iter().map(|term| model.bounds(term.var).max).fold(limit, i64::max);
        }
    }
    (2 * demands.iter().filter(|&&demand| demand > 0).count() >= nodes).then_some((demands, limit))
}
