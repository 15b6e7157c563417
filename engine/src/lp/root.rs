//! The work at the root: the first solve, rounds of cuts, and a smaller program once many columns are fixed.

use std::sync::Arc;

use super::branching::PseudoCosts;
use super::component::Component;
use super::decomposition::decompose;
use super::program::Program;
use super::quantity::Quantity;
use crate::state::{Cmp, Domains, Fact, Var};
use crate::tuning::Tuning;

/// A round is measured against this part of the gap, until cuts have gained more.
const GAP_WEIGHT: f64 = 0.2;

/// How the rounds of cuts are going.
pub struct Rounds {
    count: u32,
    idle_count: u32,
    /// The bound after the first solve and after the last.
    bounds: Option<[f64; 2]>,
    pub ticks: u64,
}

impl Rounds {
    pub const NONE_YET: Self = Self { count: 0, idle_count: 0, bounds: None, ticks: 0 };

    pub fn are_over(&self, tuning: &Tuning) -> bool {
        self.count > tuning.cut_rounds || self.idle_count >= tuning.idle_cut_rounds
    }

    pub fn end(&mut self) {
        self.count = u32::MAX;
    }

    /// Notes the `bound` of a finished solve. A round is idle if it adds little to what cuts have gained so far, or
    /// closes next to nothing of the gap to `max_cost`.
    pub fn note(&mut self, bound: f64, max_cost: f64, tuning: &Tuning) {
        let [first, last] = self.bounds.unwrap_or([bound; 2]);
        let gap = (max_cost - bound).min(bound.abs() + 1.0);
        let is_idle = bound - last <= tuning.idle_cut_gain * (bound - first).max(GAP_WEIGHT * gap).min(gap).max(1e-3);
        self.idle_count = if is_idle && self.count > 0 { self.idle_count + 1 } else { 0 };
        (self.count, self.bounds) = (self.count.saturating_add(1), Some([first, bound]));
    }
}

/// Appends the components of `program`, and gives what its fixed columns cost.
pub fn add_components(
    program: &Program,
    pseudo_costs: &PseudoCosts,
    rng: &mut fastrand::Rng,
    components: &mut Vec<Component>,
) -> i128 {
    let (parts, constant) = decompose(program);
    let new = parts.into_iter().map(|part| {
        let pseudo_costs = pseudo_costs.inherited(&part.program, &part.origins);
        Component::new(part.program, pseudo_costs, rng.u64(..))
    });
    components.extend(new);
    constant
}

/// Whether the root has fixed so many columns that a smaller program pays for starting again.
pub fn is_worth_shrinking(components: &[Component], tuning: &Tuning) -> bool {
    let bounds = components.iter().flat_map(|component| &component.program.root_bounds);
    let fixed = bounds.clone().filter(|bounds| bounds.min == bounds.max).count();
    fixed as f64 > tuning.shrinking_share * bounds.count() as f64
}

/// Replaces the components by smaller ones with the cuts in use, and gives what the columns that are gone cost.
pub fn shrink(components: &mut Vec<Component>, rng: &mut fastrand::Rng) -> i128 {
    let mut constant = 0;
    for Component { mut program, active, pseudo_costs, .. } in std::mem::take(components) {
        let mut is_kept = (0..).map(|row| row < program.first_cut || active.is_in_use(row));
        program.rows.retain(|_| is_kept.next() == Some(true));
        constant += add_components(&program, &pseudo_costs, rng, components);
    }
    constant
}

/// The value of each variable at the components' points, or NaN where they say nothing.
pub fn relaxed_values(components: &[Component], root: &Domains) -> Arc<[f64]> {
    let fixed_value = |var: u32| root.value(Var(var)).map_or(f64::NAN, |value| value as f64);
    let mut values: Vec<f64> = (0..root.var_count() as u32).map(fixed_value).collect();
    let columns = components.iter().flat_map(|component| component.program.columns.iter().zip(&component.active.point));
    for (&column, &value) in columns.clone().filter(|(column, _)| column.bounds(root).span() > 1) {
        let Quantity::Truth(Fact { var, cmp, value: named }) = column else { continue };
        let (mean, least) = (&mut values[var.index()], root.min(var) as f64);
        if cmp == Cmp::Eq || root.size(var) == 2 {
            let named = if cmp == Cmp::Eq { named } else { root.max(var) } as f64;
            *mean = if mean.is_nan() { least } else { *mean } + value * (named - least);
        }
    }
    for (&column, &value) in columns {
        if let Quantity::Value(var) = column {
            values[var.index()] = value;
        }
    }
    values.into()
}
