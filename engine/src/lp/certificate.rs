//! From multipliers that floating point proposes to an inequality that exact arithmetic proves.
//!
//! Any multiples of the rows add up to a valid inequality. So the multipliers are rounded to integers, the sum is formed
//! in 128 bits, and that one inequality is propagated and explained. A bad multiplier only makes it weak.

use super::program::Program;
use crate::state::{Bounds, Fact};

/// The largest multiplier, and the largest scale.
const MAX_MULTIPLIER: f64 = (1_u64 << 58) as f64;
/// The most that the rows add up to by their multipliers, signs aside. The cost adds less than 2¹¹⁹.
const MAX_MAGNITUDE: f64 = (1_u128 << 118) as f64;

/// `floor + Σ coefficient · column ≤ scale · cost`. With a scale of 0 it can only say that there is no solution.
#[derive(Default)]
pub struct Certificate {
    coefficients: Vec<i128>,
    floor: i128,
    scale: i128,
    /// The least value of the left side on the bounds last seen, and the most that one column can add to it.
    least: i128,
    widest: i128,
    /// The columns that add more to the sum than they do at the root, with how much more.
    gains: Vec<(i128, u32)>,
    pub work: usize,
}

/// The bound at which a column with this coefficient adds least.
#[inline(always)]
fn best_end(coefficient: i128, bounds: Bounds) -> i64 {
    if coefficient > 0 { bounds.min } else { bounds.max }
}

impl Certificate {
    /// Subtracts the rows, by their `multipliers`, from the cost if `counts_cost` and else from nothing.
    pub fn combine(
        &mut self,
        program: &Program,
        multipliers: impl Iterator<Item = (u32, f64)> + Clone,
        counts_cost: bool,
    ) {
        let multipliers = multipliers.filter(|entry| entry.1.is_finite());
        let (mut largest, mut magnitude) = (if counts_cost { 1.0 } else { 1e-30 }, 1.0);
        for (row, multiplier) in multipliers.clone() {
            largest = multiplier.abs().max(largest);
            magnitude += multiplier.abs() * program.rows[row as usize].magnitude;
        }
        let scale = (MAX_MULTIPLIER / largest).min(MAX_MAGNITUDE / magnitude).floor();
        self.scale = if counts_cost { scale.max(1.0) as i128 } else { 0 };
        self.floor = 0;
        self.coefficients.clear();
        self.coefficients.resize(program.columns.len(), 0);
        for &(column, cost) in &program.cost {
            self.coefficients[column as usize] = i128::from(self.scale as i64) * i128::from(cost);
        }
        self.work += program.columns.len() + 2 * program.cost.len();
        for (row, multiplier) in multipliers {
            let (row, multiplier) = (&program.rows[row as usize], i128::from((multiplier * scale) as i64));
            self.floor += multiplier * i128::from(best_end(multiplier, row.bounds));
            for &(column, coefficient) in &row.terms {
                self.coefficients[column as usize] -= multiplier * i128::from(coefficient);
            }
            self.work += 10 + 2 * row.terms.len();
        }
    }

    /// Takes these to be the bounds of the columns.
    pub fn evaluate(&mut self, bounds: &[Bounds]) {
        (self.least, self.widest) = (self.floor, 0);
        for (&factor, &Bounds { min, max }) in self.coefficients.iter().zip(bounds) {
            if min == max {
                self.least += if min == 0 { 0 } else { factor * i128::from(min) };
            } else {
                let (a, b) = (factor * i128::from(min), factor * i128::from(max));
                (self.least, self.widest) = (self.least + a.min(b), self.widest.max((a - b).abs()));
            }
        }
        self.work += 3 * bounds.len();
    }

    /// Whether it says that there is no solution.
    pub fn refutes(&self) -> bool {
        self.scale == 0 && self.least > 0
    }

    /// The least cost, for a certificate that counts it.
    pub fn least_cost(&self) -> i128 {
        -(-self.least).div_euclid(self.scale)
    }

    /// How much the left side may still grow if the cost is at most `max_cost`.
    pub fn slack(&self, max_cost: i128) -> i128 {
        self.scale * max_cost - self.least
    }

    /// Appends the bounds that follow from `slack`, and gives how much larger it could be with the same result.
    pub fn tighten(&mut self, program: &Program, bounds: &[Bounds], slack: i128, facts: &mut Vec<Fact>) -> i128 {
        let mut excess = i128::MAX;
        if self.widest <= slack {
            return excess;
        }
        for ((&factor, &Bounds { min, max }), column) in self.coefficients.iter().zip(bounds).zip(&program.columns) {
            if min < max && factor.abs() * i128::from(max - min) > slack {
                let steps = if factor.abs() > slack { 0 } else { (slack / factor.abs()) as i64 };
                // A small step on a wide domain would only burden the reasons to come.
                let is_worthwhile = steps <= (max - min) / 2;
                let fact = if factor < 0 { column.at_least(max - steps) } else { column.at_most(min + steps) };
                if let Some(fact) = fact.filter(|_| is_worthwhile) {
                    excess = excess.min(factor.abs() * i128::from(steps + 1) - slack - 1);
                    facts.push(fact);
                }
            }
        }
        self.work += 3 * bounds.len();
        excess
    }

    /// Appends the bounds that the sum rests on, but for the least of them while they add up to at most `excess`.
    pub fn explain(&mut self, program: &Program, bounds: &[Bounds], mut excess: i128, reason: &mut Vec<Fact>) {
        self.gains.clear();
        let mut name = |column: usize| {
            let (factor, quantity) = (self.coefficients[column], program.columns[column]);
            let Bounds { min, max } = bounds[column];
            reason.extend(if factor > 0 { quantity.at_least(min) } else { quantity.at_most(max) });
        };
        for (column, (&now, &root)) in bounds.iter().zip(&program.root_bounds).enumerate() {
            let factor = self.coefficients[column];
            if now != root {
                match factor * i128::from(best_end(factor, now) - best_end(factor, root)) {
                    0 => {}
                    gain if gain > excess => name(column),
                    gain => self.gains.push((gain, column as u32)),
                }
            }
        }
        self.gains.sort_unstable();
        for &(gain, column) in &self.gains {
            if gain <= excess { excess -= gain } else { name(column as usize) }
        }
        self.work += 30 * self.gains.len() + 3 * bounds.len();
    }
}
