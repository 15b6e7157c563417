//! The orderings that come from discrepancy search: min-conflict for variables and values, and the weights of YIELDS.
//!
//! Two values conflict to degree 1 if a binary relation forbids them together, and to a lesser degree if NG-YIELDS has
//! met them together in a nogood. The degrees only ever order; they prune nothing.

use std::sync::Arc;

use super::candidates::Candidates;
use super::conflict_degrees::ConflictDegrees;
use crate::load::Problem;
use crate::propagate::{Engine, Network};
use crate::search::config::Configuration;
use crate::state::{Domains, Fact, Mode, Payload, Var};
use crate::{Search, ValueOrder, VarOrder};

/// Values are compared only in a domain of at most this many.
const MAX_COMPARED: usize = 128;

pub struct MinConflict {
    network: Arc<Network>,
    var_order: VarOrder,
    /// The arcs that leave each variable.
    arcs: Vec<Vec<Payload>>,
    /// For each variable, its number of constraints plus the conflicts of its average value.
    conflicts: Vec<f32>,
    /// How often the limit on discrepancies has stopped search at each variable.
    stops: Vec<u32>,
    degrees: ConflictDegrees,
    /// The assignments that NG-YIELDS has made on the current branch.
    pub assignments: Vec<Fact>,
}

impl MinConflict {
    /// The heuristic, if these orderings need it.
    pub fn new(problem: &Problem, config: &Configuration, orders: (VarOrder, ValueOrder)) -> Option<Box<Self>> {
        let is_yields = matches!(config.search, Search::Yields | Search::NgYields);
        if !is_yields && orders.0 != VarOrder::MinConflict && orders.1 != ValueOrder::MinConflict {
            return None;
        }
        let (network, count) = (Arc::clone(&problem.network), problem.network.layout.var_count());
        let mut arcs = vec![Vec::new(); count];
        let mut conflicts: Vec<f32> = network.degrees().into_iter().map(|degree| (degree + 1) as f32).collect();
        for arc in network.binary.pairs().flat_map(|(arc, _)| [arc, arc + 1]) {
            let (from, matrix) = (network.binary.ends(arc)[0].index(), network.binary.matrix(arc));
            arcs[from].push(arc);
            if orders.0 == VarOrder::MinConflict {
                conflicts[from] += matrix.width() as f32 - matrix.count() as f32 / matrix.height() as f32;
            }
        }
        Some(Box::new(Self {
            network,
            var_order: orders.0,
            arcs,
            conflicts,
            stops: vec![0; count],
            degrees: ConflictDegrees::new(config.memory / 2),
            assignments: Vec::new(),
        }))
    }

    pub fn orders_vars(&self) -> bool {
        matches!(self.var_order, VarOrder::Dom | VarOrder::MinConflict)
    }

    /// The smallest domain, or the most conflicts per value. Ties go to the most stops, then to the first variable.
    #[inline]
    pub fn best_var<M: Mode>(&self, candidates: &mut Candidates, engine: &mut Engine<M>) -> Option<Var> {
        let state = engine.state_mut();
        state.ticks += candidates.open.members(state).len() as u64 / 8;
        let mut best = 0;
        candidates.open.retain(state, |domains, var| {
            let size = domains.size(var);
            let score = match self.var_order {
                VarOrder::MinConflict => (self.conflicts[var.index()] / size as f32).to_bits(),
                _ => !size,
            };
            let key = u128::from(score) << 64 | u128::from(self.stops[var.index()]) << 32 | u128::from(!var.0);
            best = best.max(if size > 1 { key } else { 0 });
            size > 1
        });
        (best != 0).then_some(Var(!(best as u32)))
    }

    /// The value in least conflict with the values left to other variables. Ties go to `preferred`, then to the least.
    #[inline]
    pub fn best_value(&self, var: Var, preferred: i64, domains: &Domains) -> i64 {
        let size = domains.size(var) as usize;
        if size > MAX_COMPARED {
            return preferred;
        }
        let mut buffer = [(0, 0.0); MAX_COMPARED];
        let count = buffer.iter_mut().zip(domains.values(var)).map(|(entry, value)| entry.0 = value).count();
        let (costs, base) = (&mut buffer[..count], domains.base(var));
        for &arc in &self.arcs[var.index()] {
            let (other, matrix) = (self.network.binary.ends(arc)[1], self.network.binary.matrix(arc));
            // A fixed neighbour has already removed whatever conflicts with it.
            if !domains.is_fixed(other) {
                let words = domains.words(other);
                for (value, cost) in &mut *costs {
                    *cost += count_outside(words, matrix.row((*value - base) as usize)) as f32;
                }
            }
        }
        for &assignment in &self.assignments {
            self.degrees.add_degrees(assignment, var, costs);
        }
        let best = costs.iter().min_by_key(|&&(value, cost)| (cost.to_bits(), value != preferred));
        best.map_or(preferred, |best| best.0)
    }

    /// Notes that the limit on discrepancies kept search from trying another value of `var`.
    pub fn note_stop(&mut self, var: Var) {
        self.stops[var.index()] = self.stops[var.index()].saturating_add(1);
    }

    /// Notes that `last` and the current assignments are in a nogood of `size` decisions.
    ///
    /// The pairs among those assignments can wait: each is about to be in a shorter nogood.
    pub fn note_nogood(&mut self, last: Fact, size: usize) {
        for &earlier in self.assignments.iter().filter(|_| size <= self.network.tuning.degree_nogood_size) {
            for (from, to) in [(earlier, last), (last, earlier)] {
                let rise = self.degrees.raise(from, to, size);
                self.conflicts[to.var.index()] += rise / self.network.layout.bounds(to.var).span() as f32;
            }
        }
    }
}

#[inline(always)]
fn count_outside(words: &[u64], allowed: &[u64]) -> u32 {
    match (words, allowed) {
        ([word], [allowed]) => (word & !allowed).count_ones(),
        _ => words.iter().zip(allowed).map(|(word, allowed)| (word & !allowed).count_ones()).sum(),
    }
}
