//! The loads that a circuit carries, where the model looks up each node's load by its neighbour.
//!
//! If `loads[i]` differs from `loads[successors[i]]` by at least a demand, always in the same direction, then the demands
//! of consecutive nodes add up to no more than the loads can differ by.

use rustc_hash::FxHashMap;

use super::statements::Linearisation;
use crate::lp::program::Capacity;
use crate::presolve::model::{Constraint, Global};
use crate::state::{Fact, Var};

/// The nodes that look up one list, each with what it finds.
type Finds = Vec<(usize, Var)>;

impl Linearisation<'_> {
    pub(super) fn capacities(&self, successors: &[Var], first_node: i64) -> Vec<Capacity> {
        let nodes: FxHashMap<Var, usize> = successors.iter().copied().zip(0..).collect();
        let mut lookups: Vec<(&[Var], Finds)> = Vec::new();
        for global in self.model.constraints.iter().filter_map(Constraint::as_global) {
            if let Global::Element { list, index, result } = global
                && (list.len(), index.offset) == (successors.len(), -first_node)
                && let Some(&node) = nodes.get(&index.var)
            {
                match lookups.iter_mut().find(|lookup| lookup.0 == list) {
                    Some(lookup) => lookup.1.push((node, *result)),
                    None => lookups.push((list, vec![(node, *result)])),
                }
            }
        }
        let differences = if lookups.is_empty() { FxHashMap::default() } else { self.least_differences() };
        let capacity = |loads: &[Var], found: &[(usize, Var)], is_falling: bool| {
            let mut demands = vec![0; loads.len()];
            for &(node, next) in found {
                let pair = if is_falling { [loads[node], next] } else { [next, loads[node]] };
                demands[node] = differences.get(&pair).map_or(0, |&least| least.max(0));
            }
            let most = loads.iter().map(|&load| self.root.max(load)).max()?;
            let limit = most.checked_sub(loads.iter().map(|&load| self.root.min(load)).min()?)?;
            let total = demands.iter().try_fold(0_i64, |total, &demand| total.checked_add(demand))?;
            (total > limit && limit > 0).then_some(Capacity { demands, limit })
        };
        lookups
            .iter()
            .flat_map(|(loads, found)| [true, false].map(|way| capacity(loads, found, way)))
            .flatten()
            .collect()
    }

    /// For `[x, y]`, a lower bound that a row sets on `x − y`.
    fn least_differences(&self) -> FxHashMap<[Var; 2], i64> {
        let mut differences = FxHashMap::default();
        for row in self.model.constraints.iter().filter_map(Constraint::as_row).filter(|row| row.guard == Fact::TRUE) {
            if let [a, b] = row.terms[..]
                && a.coefficient * b.coefficient.signum() == -1
                && b.coefficient.abs() == 1
            {
                let (x, y) = if a.coefficient > 0 { (a.var, b.var) } else { (b.var, a.var) };
                differences.insert([y, x], -row.max);
                differences.extend((!row.is_one_sided()).then_some(([x, y], row.min)));
            }
        }
        differences
    }
}
