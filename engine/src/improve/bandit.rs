//! Choosing how to branch within a neighbourhood, by what each way has lately gained.

use crate::load::Problem;
use crate::search::Branching;
use crate::tuning::Tuning;

/// No gain fades below this, so that all arms end up even when nothing improves.
const LEAST_GAIN: f64 = 1e-3;

pub struct BranchingBandit {
    arms: Vec<(Branching, f64)>,
}

impl BranchingBandit {
    pub fn new(problem: &Problem) -> Self {
        let arms = [
            Some(Branching::Free),
            problem.minimises_sum().then_some(Branching::Greedy),
            problem.has_binding_stages().then_some(Branching::Annotated),
        ];
        Self { arms: arms.into_iter().flatten().map(|arm| (arm, 1.0)).collect() }
    }

    /// Every arm keeps a chance, since what pays changes as the cost falls.
    pub fn draw(&self, rng: &mut fastrand::Rng, tuning: &Tuning) -> Branching {
        let least = tuning.branching_exploration * self.arms.iter().map(|arm| arm.1).sum::<f64>();
        self.arms[roulette(self.arms.iter().map(|arm| arm.1.max(least)), rng)].0
    }

    pub fn credit(&mut self, branching: Branching, gain: u64, tuning: &Tuning) {
        for (arm, total) in &mut self.arms {
            *total =
                (*total * tuning.branching_decay).max(LEAST_GAIN) + if *arm == branching { gain as f64 } else { 0.0 };
        }
    }
}

/// The position of one of `weights`, drawn in proportion to it.
pub fn roulette(mut weights: impl Iterator<Item = f64> + Clone, rng: &mut fastrand::Rng) -> usize {
    let mut left = rng.f64() * weights.clone().sum::<f64>();
    let is_drawn = |weight| {
        left -= weight;
        left < 0.0
    };
    weights.position(is_drawn).unwrap_or(0)
}
