//! From multipliers that floating point proposes to pruning that exact arithmetic proves.
//!
//! Any multiples of the rows add up to a valid inequality. So the multipliers are rounded to integers, the sum is formed
//! in 128 bits, and that one inequality is propagated and explained. A bad multiplier only makes it weak.

use super::program::Program;
use crate::load::Quantity;
use crate::state::{Bounds, Fact, Logged, Payload, PropagationResult, Source, State, Var};

/// The largest multiplier. With rows below 2⁴⁸ in magnitude, sums of 2²⁰ of them stay far within 128 bits.
const MAX_MULTIPLIER: f64 = (1_u64 << 46) as f64;

/// `floor + Σ coefficient · column ≤ scale · cost`. A scale of 0 says that there is no solution at all.
#[derive(Default)]
pub struct Certificate {
    coefficients: Vec<i128>,
    floor: i128,
    scale: i128,
    /// The columns that add more to the sum than they do at the root, with how much more.
    gains: Vec<(i128, usize)>,
    /// What follows for the columns.
    consequences: Vec<Fact>,
    reason: Vec<Fact>,
}

/// The fact that `column` is at least `value` if `is_floor`, and at most that otherwise.
fn bound_fact(column: Quantity, is_floor: bool, value: i64) -> Fact {
    match (column, is_floor) {
        (Quantity::Value(var), true) => var.at_least(value),
        (Quantity::Value(var), false) => var.at_most(value),
        (Quantity::Truth(fact), true) => fact,
        (Quantity::Truth(fact), false) => !fact,
    }
}

/// The bound at which a column with this coefficient adds least.
fn best_end(coefficient: i128, bounds: Bounds) -> i64 {
    if coefficient > 0 { bounds.min } else { bounds.max }
}

impl Certificate {
    /// Subtracts the rows, by their `multipliers`, from the cost if `counts_cost` and else from nothing. It gives the
    /// number of terms that took.
    pub fn combine(
        &mut self,
        program: &Program,
        multipliers: impl Iterator<Item = (usize, f64)> + Clone,
        counts_cost: bool,
    ) -> usize {
        let largest =
            multipliers.clone().map(|(_, multiplier)| multiplier.abs()).fold(f64::from(counts_cost), f64::max);
        let scale = (MAX_MULTIPLIER / largest.max(1e-6)).floor();
        self.scale = if counts_cost { scale as i128 } else { 0 };
        self.floor = self.scale * program.cost_offset;
        self.coefficients.clear();
        self.coefficients.resize(program.columns.len(), 0);
        for &(column, cost) in &program.cost {
            self.coefficients[column as usize] = self.scale * i128::from(cost);
        }
        let mut work = program.columns.len();
        for (row, multiplier) in multipliers {
            let multiplier = (multiplier * scale).clamp(-MAX_MULTIPLIER, MAX_MULTIPLIER) as i64;
            let (row, multiplier) = (&program.rows[row], i128::from(multiplier));
            if multiplier != 0 {
                self.floor += multiplier * i128::from(best_end(multiplier, row.bounds));
                for &(column, coefficient) in &row.terms {
                    self.coefficients[column as usize] -= multiplier * i128::from(coefficient);
                }
                work += row.terms.len();
            }
        }
        work
    }

    /// Propagates the inequality on columns that have these `bounds`, where `cost` is the objective's variable.
    pub fn enforce(
        &mut self,
        program: &Program,
        bounds: &[Bounds],
        cost: Var,
        state: &mut State<Logged>,
    ) -> PropagationResult {
        let terms = self.coefficients.iter().copied().zip(bounds.iter().copied());
        let least = terms.clone().map(|(factor, bounds)| factor * i128::from(best_end(factor, bounds))).sum::<i128>();
        let slack = self.scale * i128::from(state.max(cost)) - self.floor - least;
        state.source = Source::RELAXATION;
        if slack < 0 {
            let payload = self.explain(program, bounds, -slack - 1, cost, state);
            return state.fail(payload);
        }
        if state.level() == 0 && self.scale > 0 {
            let least_cost = i128::from(state.max(cost)) - slack / self.scale;
            state.raise(cost, least_cost.max(state.min(cost).into()) as i64, 0)?;
        }
        let mut excess = i128::MAX;
        self.consequences.clear();
        for ((factor, Bounds { min, max }), &column) in terms.zip(&program.columns) {
            if factor != 0 && factor.abs() * i128::from(max - min) > slack {
                let steps = if factor.abs() > slack { 0 } else { (slack / factor.abs()) as i64 };
                excess = excess.min(factor.abs() * i128::from(steps + 1) - slack - 1);
                self.consequences.push(bound_fact(
                    column,
                    factor < 0,
                    if factor < 0 { max - steps } else { min + steps },
                ));
            }
        }
        if self.consequences.is_empty() {
            return Ok(());
        }
        let payload = self.explain(program, bounds, excess, cost, state);
        self.consequences.iter().try_for_each(|&fact| state.enforce(fact, payload))
    }

    /// Stashes the bounds that the sum rests on, but for the least of them while they add up to at most `excess`.
    fn explain(
        &mut self,
        program: &Program,
        bounds: &[Bounds],
        mut excess: i128,
        cost: Var,
        state: &mut State<Logged>,
    ) -> Payload {
        if state.level() == 0 {
            return 0;
        }
        self.gains.clear();
        for (column, &factor) in self.coefficients.iter().enumerate().filter(|(_, factor)| **factor != 0) {
            let way = best_end(factor, bounds[column]) - best_end(factor, program.root_bounds[column]);
            self.gains.extend((way != 0).then_some((factor * i128::from(way), column)));
        }
        self.gains.sort_unstable();
        state.ticks += (self.gains.len() + bounds.len() / 8) as u64;
        self.reason.clear();
        self.reason.extend((self.scale > 0).then(|| cost.at_most(state.max(cost))));
        for &(gain, column) in &self.gains {
            if gain <= excess {
                excess -= gain;
            } else {
                let factor = self.coefficients[column];
                self.reason.push(bound_fact(program.columns[column], factor > 0, best_end(factor, bounds[column])));
            }
        }
        state.stash(&self.reason)
    }
}
