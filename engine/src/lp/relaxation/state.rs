//! What the relaxation of one searcher holds, and what it tells of itself.

use std::sync::Arc;

use crate::load::Problem;
use crate::lp::branching::{Candidate, PseudoCosts};
use crate::lp::builder;
use crate::lp::component::Component;
use crate::lp::diving::{Dive, DiveRecords};
use crate::lp::navigator::Navigator;
use crate::lp::pruning::Pruning;
use crate::lp::pump::Pump;
use crate::lp::root::{self, Rounds};
use crate::propagate::{Engine, Halt};
use crate::state::Logged;
use crate::tuning::Tuning;

/// The parts of the gap above and below which the worth of a relaxation is clear before it has dived.
const STRONG: f64 = 0.7;
const WEAK: f64 = 0.1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Run {
    Proof,
    Dive,
    /// It has assumptions or a budget, for another worker.
    Errand,
}

/// A dive that has begun.
pub(super) struct Descent {
    pub kind: Dive,
    pub navigator: Navigator,
    /// One for each component, until the dive's rounding is ready.
    pub pumps: Vec<Pump>,
    pub ticks: u64,
    /// Whether its last decision led to an integral point.
    pub has_landed: bool,
}

/// The decision whose effect on the bound the next solve shows.
pub(super) struct Trial {
    pub component: usize,
    pub candidate: Candidate,
    pub level: usize,
    pub objective: f64,
}

/// The ticks spent on each activity.
#[derive(Default)]
pub(super) struct Effort {
    pub first_solve: u64,
    pub root: u64,
    pub proof: u64,
    pub dives: u64,
    pub tree_cuts: u64,
    pub trials: u64,
}

pub struct Relaxation {
    pub(in crate::lp) components: Vec<Component>,
    pub(in crate::lp) pruning: Pruning,
    pub(super) rounds: Rounds,
    pub(super) run: Run,
    /// The tick at which the run began and the one at which it is to pause.
    pub(super) run_ticks: [u64; 2],
    pub(super) proof: Navigator,
    pub(super) errand: Navigator,
    pub(super) descent: Option<Descent>,
    pub(super) dives: DiveRecords,
    /// The dead ends after which the proof starts afresh, with what it has learned about branching.
    pub(super) proof_length: u64,
    pub(super) incumbent: Option<Arc<[i64]>>,
    /// The greatest cost allowed when the root was last solved.
    pub(super) root_solved_for: Option<i64>,
    pub(super) trial: Option<Trial>,
    pub(super) candidates: Vec<Candidate>,
    /// The least cost by propagation alone, and by the relaxation at the root.
    pub(super) propagated_floor: i64,
    pub(super) floor: f64,
    /// Whether the first rounds of cuts, and the opening dives, are over.
    pub(super) has_been_cut: bool,
    pub(super) has_dived: bool,
    pub(super) values: Option<Arc<[f64]>>,
    pub(super) effort: Effort,
    /// Those of earlier, larger programs.
    pub(super) past_pivots: u64,
    pub(super) rng: fastrand::Rng,
}

impl Relaxation {
    /// The relaxation of an optimisation whose root knows of no solution yet.
    pub fn new(
        problem: &Problem,
        engine: &mut Engine<Logged>,
        memory: usize,
        seed: u64,
    ) -> Result<Option<Box<Self>>, Halt> {
        let (Some((program, offset)), Some(goal)) = (builder::program(problem, engine, memory)?, &problem.objective)
        else {
            return Ok(None);
        };
        let (mut rng, mut components) = (fastrand::Rng::with_seed(seed), Vec::new());
        let offset = offset + root::add_components(&program, &PseudoCosts::default(), &mut rng, &mut components);
        Ok((!components.is_empty()).then(|| {
            Box::new(Self {
                components,
                pruning: Pruning::new(goal.var, offset),
                rounds: Rounds::NONE_YET,
                run: Run::Errand,
                run_ticks: [engine.ticks(), u64::MAX],
                proof: Navigator::default(),
                errand: Navigator::default(),
                descent: None,
                dives: DiveRecords::default(),
                proof_length: problem.tuning().first_proof_length,
                incumbent: None,
                root_solved_for: None,
                trial: None,
                candidates: Vec::new(),
                propagated_floor: engine.min(goal.var),
                floor: f64::MIN,
                has_been_cut: false,
                has_dived: false,
                values: None,
                effort: Effort::default(),
                past_pivots: 0,
                rng,
            })
        }))
    }

    /// The part of the way from what propagation proves to `best_cost` that the relaxation covers at the root. Until
    /// the opening dives are over, it is told only if it is clearly large or small.
    pub fn strength(&self, best_cost: Option<i64>) -> Option<f64> {
        let gain = self.floor - self.propagated_floor as f64;
        if gain < 0.5 {
            return self.has_been_cut.then_some(0.0);
        }
        let part = (gain / best_cost?.abs_diff(self.propagated_floor).max(1) as f64).min(1.0);
        (self.has_dived || part > STRONG || (self.has_been_cut && part < WEAK)).then_some(part)
    }

    pub fn pivots(&self) -> u64 {
        self.past_pivots + self.components.iter().map(|component| component.active.simplex.pivots()).sum::<u64>()
    }

    /// The value of each variable at the last optimum at the root, if that is news.
    pub fn take_values(&mut self) -> Option<Arc<[f64]>> {
        self.values.take()
    }

    pub(super) fn navigator(&mut self) -> &mut Navigator {
        match (self.run, &mut self.descent) {
            (Run::Proof, _) => &mut self.proof,
            (Run::Dive, Some(descent)) => &mut descent.navigator,
            _ => &mut self.errand,
        }
    }

    /// The ticks that the rounds of cuts, or a dive, may take.
    pub(super) fn patience(&self, tuning: &Tuning) -> u64 {
        tuning.lp_patience + 2 * self.effort.first_solve + (self.effort.proof + self.effort.dives) / 20
    }

    pub(super) fn node_ticks(&self, tuning: &Tuning) -> u64 {
        tuning.lp_solve_ticks.max(self.effort.first_solve / 2)
    }
}
