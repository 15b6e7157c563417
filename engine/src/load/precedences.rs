//! Gathering the rows that order the times of a schedule, so that they are propagated as one graph.
//!
//! Only an optimisation has a graph. In a satisfaction problem each row stays alone, where `explain` and partial states
//! can tell it from the others.

use std::sync::Arc;

use super::Loader;
use super::schedule::PendingPrecedences;
use crate::propagate::linear::Scaled;
use crate::propagate::scheduling::{Precedence, Precedences, TIME_LIMIT};
use crate::state::{Fact, View};

/// A payload must be able to name each direction of each arc.
const MAX_ARCS: usize = 1 << 26;

impl Loader<'_> {
    /// Keeps `guard ⇒ Σ terms ≤ bound` for the graph if it is a precedence, and says whether it is.
    pub(super) fn gather_precedence(&mut self, guard: Fact, terms: &[Scaled], bound: i128) -> bool {
        let is_time = |term: &Scaled| self.precedences.is_time.get(term.var.index()) == Some(&true);
        if terms.len() > 3 || !terms.iter().any(is_time) || self.precedences.arcs.len() >= MAX_ARCS {
            return false;
        }
        let with = |coefficient: i64| {
            let candidates = terms.iter().filter(|term| term.coefficient == coefficient);
            candidates.max_by_key(|term| (is_time(term), self.model.bounds(term.var).span())).map(|term| term.var)
        };
        let (Some(earlier), Some(later)) = (with(1), with(-1)) else { return false };
        let lag = match terms.iter().find(|term| term.var != earlier && term.var != later) {
            None => None,
            Some(&Scaled { var, coefficient }) if coefficient.abs() < i32::MAX.into() => {
                Some(View { var, scale: coefficient as i32, offset: 0 })
            }
            Some(_) => return false,
        };
        let fits = self.model.variables.total_magnitude(terms) + bound.abs() <= TIME_LIMIT.into();
        if fits {
            self.precedences.arcs.push(Precedence { guard, earlier, lag, delay: -bound as i64, later });
            self.precedences.origins.push(self.model.origin);
        }
        fits
    }

    /// Posts what was gathered, ends the gathering, and says whether there was anything.
    pub(super) fn post_precedences(&mut self) -> bool {
        let PendingPrecedences { arcs, mut origins, .. } = std::mem::take(&mut self.precedences);
        if arcs.len() >= self.network.tuning.least_graph_arcs.max(1) {
            origins.dedup();
            self.model.origin = self.model.provenance.union(origins);
            let graph = Precedences::new(&arcs, &mut self.network.layout);
            self.post(graph);
        } else {
            for (arc, origin) in arcs.iter().zip(origins) {
                let lag = arc.lag.map(|lag| (lag.scale.into(), lag.var));
                let terms = [(1, arc.earlier), (-1, arc.later)].into_iter().chain(lag);
                let terms: Arc<[Scaled]> = terms.map(|(coefficient, var)| Scaled { var, coefficient }).collect();
                self.model.origin = origin;
                self.post_at_most(arc.guard, &terms, (-arc.delay).into());
            }
        }
        !arcs.is_empty()
    }
}
