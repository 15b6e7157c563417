//! The cliques among a problem's `≠` constraints, which amount to `allDifferent`.
//!
//! Each edge that no clique covers yet grows one greedily. The effort is bounded by the size of the graph.

use impasse_formats::model::Domain;

use super::Loader;
use super::lists::unshifted;
use crate::presolve::cliques::Graph;
use crate::presolve::model::Origin;
use crate::state::Var;

type Edge = (Var, Var, Origin);

impl Loader<'_> {
    /// Posts every `x ≠ y` of the problem, given sorted and without repeats, with `x < y`.
    pub(super) fn post_disequalities(&mut self, mut edges: Vec<Edge>) {
        if edges.is_empty() {
            return;
        }
        self.eliminate_fixed(&mut edges);
        let ends = edges.iter().map(|&(x, y, _)| (x.0, y.0));
        let mut graph = Graph::new(
            ends,
            self.model.var_count(),
            self.network.tuning.disequality_effort + self.network.tuning.disequality_effort_per_edge * edges.len(),
        );
        let mut is_posted = vec![false; edges.len()];
        for (index, &(x, y, _)) in edges.iter().enumerate() {
            if !graph.is_open(index) {
                continue;
            }
            let nodes = graph.grow(x.0, y.0);
            let clique: Vec<Var> = nodes.iter().copied().map(Var).collect();
            let ((inner, new), terms) = (graph.cover(&nodes), unshifted(&clique));
            let suits_pairs = self.suits_pairs(&terms);
            let values = || Domain(&self.union_of_domains(&terms)).size();
            let is_useful = match clique.len() {
                ..3 => false,
                size if size < self.network.tuning.large_clique || 2 * new < inner.len() => values() <= size as u64,
                size => !suits_pairs || values() <= 2 * size as u64,
            };
            if !is_useful {
                continue;
            }
            self.model.origin = self.model.provenance.union(inner.iter().map(|&edge| edges[edge].2));
            if suits_pairs {
                self.strengthen_distinct(&terms, &[]);
            } else {
                self.all_different(&clique);
                inner.iter().for_each(|&edge| is_posted[edge] = true);
            }
        }
        for ((x, y, origin), _) in edges.into_iter().zip(is_posted).filter(|&(_, is_posted)| !is_posted) {
            self.model.origin = origin;
            self.post_not_equal(x, y, 0);
        }
    }

    /// Posts and drops the edges at fixed variables, so that the cliques see which values are really left.
    fn eliminate_fixed(&mut self, edges: &mut Vec<Edge>) {
        const ROUNDS: usize = 8;
        for _ in 0..ROUNDS {
            let before = edges.len();
            edges.retain(|&(x, y, origin)| {
                let is_open = self.model.fixed_value(x).is_none() && self.model.fixed_value(y).is_none();
                if !is_open {
                    self.model.origin = origin;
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
