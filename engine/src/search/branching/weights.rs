//! The weight of each variable in past failures, for dom/wdeg.
//!
//! It is the ca.cd refinement of Wattez, Lecoutre, Paparrizou and Tabary: a failed constraint gives more weight to a
//! variable the fewer unfixed variables it has and the fewer values that one has. Old failures fade. Weights are
//! always positive, so their bits compare as they do.

use crate::load::Problem;
use crate::propagate::Engine;
use crate::state::{Fact, Mode, Var, Violation};

/// The increment at which all weights are scaled down, well before an `f32` overflows.
const RESCALE_AT: f32 = 1e20;

pub struct Weights {
    weights: Vec<f32>,
    /// What a failure adds. It grows, which makes old failures fade.
    increment: f32,
    ageing: f32,
    blame: f32,
}

impl Weights {
    /// Small weights by degree, which decide until there are failures. `rng` breaks their ties.
    pub fn new(problem: &Problem, degrees: &[u32], mut rng: Option<&mut fastrand::Rng>) -> Self {
        let tuning = problem.tuning();
        let mut noise = || rng.as_mut().map_or(1.0, |rng| 1.0 + rng.f32() * tuning.weight_noise);
        let mut weights: Vec<f32> =
            degrees.iter().map(|degree| (degree + 1) as f32 * noise() / tuning.degrees_per_failure).collect();
        problem.guidance.defined.iter().for_each(|var| weights[var.index()] *= tuning.defined_weight);
        Self { weights, increment: 1.0, ageing: tuning.failure_ageing, blame: tuning.blame_weight }
    }

    pub fn grow(&mut self, var_count: usize) {
        self.weights.resize(var_count, f32::MIN_POSITIVE);
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[f32] {
        &self.weights
    }

    /// Adds weight to the variables of the constraint that has just failed.
    #[inline]
    pub fn weigh_failure<M: Mode>(&mut self, engine: &Engine<M>) {
        let failure = engine.failure();
        let wiped = match failure.violation {
            Violation::Wipes(var) | Violation::Contradicts(Fact { var, .. }) => Some(var),
            Violation::Declared => None,
        };
        let is_open = |var: Var| !engine.is_fixed(var) || wiped == Some(var);
        let (mut arity, mut open) = (0, 0);
        engine.for_each_in_scope(failure.cause, |var| (arity, open) = (arity + 1, open + u32::from(is_open(var))));
        engine.for_each_in_scope(failure.cause, |var| {
            let share = if is_open(var) && arity > 2 { open as f32 } else { arity as f32 };
            let size = if wiped == Some(var) { 0.5 } else { engine.size(var) as f32 };
            self.weights[var.index()] += self.increment / (share * size);
        });
        self.age(self.ageing);
    }

    /// Adds to the weight of `var`, in units of one failure.
    #[inline]
    pub fn reward(&mut self, var: Var, amount: f32) {
        self.weights[var.index()] += self.increment * amount;
    }

    /// Adds to the variable of a decision that failed at once.
    #[inline]
    pub fn blame(&mut self, var: Var) {
        self.reward(var, self.blame);
    }

    /// Adds one failure's weight to each of `vars`, however often it occurs among them.
    pub fn reward_each_once(&mut self, vars: impl Iterator<Item = Var> + Clone) {
        // For a moment, the sign of a weight marks that it has had its reward.
        for var in vars.clone() {
            let weight = &mut self.weights[var.index()];
            *weight = if *weight > 0.0 { -(*weight + self.increment) } else { *weight };
        }
        vars.for_each(|var| self.weights[var.index()] = self.weights[var.index()].abs());
    }

    /// Gives `var` the least weight of all.
    #[inline]
    pub fn clear(&mut self, var: Var) {
        self.weights[var.index()] = f32::MIN_POSITIVE;
    }

    /// Makes all failures so far count for less, by `factor`.
    pub fn age(&mut self, factor: f32) {
        self.increment *= factor;
        if self.increment > RESCALE_AT {
            self.weights.iter_mut().for_each(|weight| *weight = (*weight / self.increment).max(f32::MIN_POSITIVE));
            self.increment = 1.0;
        }
    }
}
