//! How stiff the links are, from sweep to sweep.
//!
//! While they are slack, the blocks follow the multipliers, which approach those of the relaxation in which blocks may
//! be mixed. As they stiffen, the blocks come to agree, as in Wedelin's method. A *cycle* is one such rise, and ends
//! with a descent on the true cost. Each is longer than the last, and keeps its multipliers.

use super::decomposition::Decomposition;
use crate::tuning::Tuning;

/// The sweeps of the descent.
const DESCENT_SWEEPS: u32 = 2;
/// A cycle that has found no solution goes on until its links are this many times stiffer than planned.
const MOST_OVERRUN: f64 = 30.0;

pub struct Schedule {
    /// A small difference in cost, and the largest.
    scale: (f64, f64),
    stiffness: f64,
    last_stiffness: f64,
    growth: f64,
    sweeps: f64,
    descent_left: u32,
    has_solution: bool,
}

impl Schedule {
    pub fn new(parts: &Decomposition, rng: &mut fastrand::Rng, tuning: &Tuning) -> Self {
        let mut differences: Vec<f64> = parts.links.iter().flat_map(|link| link.slopes()).collect();
        for member in &parts.members {
            let layers = member.block.starts.windows(2).map(|ends| &member.costs[ends[0]..ends[1]]);
            differences.extend(layers.flat_map(|costs| costs.windows(2)).map(|pair| pair[0].abs_diff(pair[1]) as f64));
        }
        differences.retain(|&difference| difference > 0.0);
        differences.sort_unstable_by(f64::total_cmp);
        let small = differences.get(differences.len() / 4).copied().unwrap_or(1.0);
        let mut schedule = Self {
            scale: (small, differences.last().copied().unwrap_or(small)),
            stiffness: 0.0,
            last_stiffness: 0.0,
            growth: 1.0,
            sweeps: tuning.first_cycle_sweeps,
            descent_left: 0,
            has_solution: false,
        };
        schedule.begin_cycle(rng, tuning);
        schedule
    }

    fn begin_cycle(&mut self, rng: &mut fastrand::Rng, tuning: &Tuning) {
        let (small, large) = self.scale;
        self.stiffness = small * tuning.first_stiffness * (4.0 * rng.f64() - 2.0).exp2();
        self.last_stiffness = (large * tuning.last_stiffness).max(4.0 * self.stiffness);
        self.growth = (self.last_stiffness / self.stiffness).powf(1.0 / self.sweeps);
        self.sweeps = (self.sweeps * tuning.cycle_growth).min(1e6);
        self.has_solution = false;
    }

    /// Whether the links are so stiff that only the true cost counts.
    pub fn is_descending(&self) -> bool {
        self.descent_left > 0
    }

    /// The price of the square of a link's excess, in typical terms.
    pub fn stiffness(&self) -> f64 {
        if self.is_descending() { 100.0 * self.scale.1 } else { self.stiffness }
    }

    pub fn note_solution(&mut self) {
        self.has_solution = true;
    }

    pub fn end_sweep(&mut self, rng: &mut fastrand::Rng, tuning: &Tuning) {
        if self.is_descending() {
            self.descent_left -= 1;
            if !self.is_descending() {
                self.begin_cycle(rng, tuning);
            }
        } else if self.stiffness > self.last_stiffness * if self.has_solution { 1.0 } else { MOST_OVERRUN } {
            self.descent_left = DESCENT_SWEEPS;
        } else {
            self.stiffness *= self.growth;
        }
    }
}
