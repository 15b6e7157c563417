//! The objective feasibility pump (Fischetti, Glover and Lodi; Achterberg and Berthold).
//!
//! It rounds the point, finds the nearest point of the relaxation to that rounding, and repeats, while the cost counts
//! for less and less. It works on a copy of the simplex, and ends with a rounding for search to complete.

use super::active_rows::ActiveRows;
use super::program::Program;
use super::quantity::{Quantity, is_fractional};
use super::simplex::{Ending, Limits};

/// The weight of the cost falls by this factor in each round.
const DECAY: f64 = 0.7;
/// About so many columns are flipped when a rounding repeats.
const FLIPS: usize = 10;

pub struct Pump {
    pub active: ActiveRows,
    /// Each column that is a truth, and what it was last rounded to.
    targets: Vec<(u32, bool)>,
    cost_weight: f64,
    rounds_left: u32,
}

impl Pump {
    /// A pump that starts from the point of `active`.
    pub fn new(program: &Program, active: &ActiveRows, rounds: u32, rng: &mut fastrand::Rng) -> Self {
        let truths = (0..).zip(&program.columns).filter(|(_, column)| matches!(column, Quantity::Truth(_)));
        let targets = truths.map(|(column, _)| (column, false)).collect();
        let mut pump = Self { active: active.clone(), targets, cost_weight: 1.0, rounds_left: rounds };
        pump.aim(program, rng);
        pump
    }

    pub fn is_done(&self) -> bool {
        self.rounds_left == 0
    }

    /// Works for about `ticks`, and at most to the end of a round.
    pub fn step(&mut self, program: &Program, ticks: u64, rng: &mut fastrand::Rng) {
        match self.active.solve(program, Limits { cutoff: f64::INFINITY, ticks, pivots: u64::MAX }) {
            Ending::Unfinished => {}
            Ending::Optimal
                if self.targets.iter().any(|target| is_fractional(self.active.point[target.0 as usize])) =>
            {
                self.rounds_left -= 1;
                self.aim(program, rng);
            }
            _ => self.rounds_left = 0,
        }
    }

    /// Rounds the point, and makes the distance from that rounding the objective.
    fn aim(&mut self, program: &Program, rng: &mut fastrand::Rng) {
        let (point, threshold, mut has_moved) = (&self.active.point, 0.3 + 0.4 * rng.f64(), false);
        for (column, is_one) in &mut self.targets {
            has_moved |= std::mem::replace(is_one, point[*column as usize] > threshold) != *is_one;
        }
        if !has_moved {
            let distance = |&(column, is_one): &(u32, bool)| (point[column as usize] - f64::from(is_one)).abs();
            self.targets.sort_by(|a, b| distance(b).total_cmp(&distance(a)));
            let farthest = self.targets.iter_mut().take(rng.usize(FLIPS / 2..=3 * FLIPS / 2));
            farthest.filter(|target| is_fractional(point[target.0 as usize])).for_each(|target| target.1 ^= true);
        }
        self.cost_weight *= DECAY;
        let norm = program.cost.iter().map(|term| (term.1 as f64).powi(2)).sum::<f64>().sqrt();
        let unit = self.cost_weight * (self.targets.len() as f64).sqrt() / norm;
        let mut costs = vec![0.0; point.len()];
        program.cost.iter().for_each(|&(column, cost)| costs[column as usize] = unit * cost as f64);
        for &(column, is_one) in &self.targets {
            costs[column as usize] += (1.0 - self.cost_weight) * if is_one { -1.0 } else { 1.0 };
        }
        self.active.simplex.set_costs((0..).zip(costs));
    }
}
