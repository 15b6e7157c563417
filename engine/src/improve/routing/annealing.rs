//! Simulated annealing over ruin and recreate, for routes of any kind.
//!
//! The time limit is not known, so it cools in *epochs*, each longer than the last. An epoch starts from the best plan,
//! with a descent. The penalty of each resource adapts, so that the search stays near the edge of what is feasible.

use fastrand::Rng;

use super::descent::Descent;
use super::geography::Geography;
use super::plan::{Penalties, Plan};
use super::recreate::{Recreate, Scratch};
use super::ruin::Ruin;
use super::step::{Best, Setting};
use crate::presolve::routing::{Instance, Routes};

/// The iterations between two changes of the penalties, and the factor of a change.
const PENALTY_PERIOD: u32 = 50;
const PENALTY_STEP: f64 = 1.15;

/// The range of a penalty, against the scale of the costs.
const PENALTY_RANGE: (f64, f64) = (1e-9, 1e4);

enum Phase {
    /// It goes round the stops, until it has passed them all without a move.
    Descent {
        next: usize,
        idle: usize,
    },
    Cooling,
}

pub struct Annealing {
    plan: Plan,
    penalties: Penalties,
    phase: Phase,
    /// The iterations of this epoch: those done, and all.
    done: u64,
    length: u64,
    /// For each resource, the iterations of this period that ended with an excess.
    exceeded: Vec<u32>,
    ruin: Ruin,
    scratch: Scratch,
}

impl Annealing {
    /// Constructs a first plan by cheapest insertion.
    pub fn new(Setting { instance, geography, tuning }: Setting, rng: &mut Rng) -> Self {
        let resources = instance.capacities.len() + instance.dimensions.len();
        let mut plan = Plan::new(&vec![Vec::new(); instance.routes], instance, geography);
        let (penalties, mut scratch) = (Penalties(vec![100.0 * geography.scale; resources]), Scratch::default());
        let mut stops: Vec<usize> = instance.stops().collect();
        let mut recreate = Recreate { instance, geography, penalties: &penalties, rng, scratch: &mut scratch };
        recreate.order(&mut stops);
        recreate.insert_all(&stops, &mut plan);
        plan.commit();
        Self {
            plan,
            penalties,
            phase: Phase::Descent { next: 0, idle: 0 },
            done: 0,
            length: tuning.first_epoch_per_stop * stops.len() as u64,
            exceeded: vec![0; resources],
            ruin: Ruin::default(),
            scratch,
        }
    }

    /// Goes on from `routes`, or from where it is under changed costs.
    pub fn restart(&mut self, routes: Option<&Routes>, instance: &Instance, geography: &Geography) {
        self.plan = Plan::new(routes.unwrap_or(&self.plan.to_routes()), instance, geography);
    }

    /// Takes one step, and gives its ticks.
    pub fn step(&mut self, setting: Setting, best: &mut Best, rng: &mut Rng) -> u64 {
        let Setting { instance, geography, tuning } = setting;
        match self.phase {
            Phase::Descent { next, idle } => {
                let mut descent = Descent { instance, geography, penalties: &self.penalties, plan: &mut self.plan };
                let idle = if descent.improve_around(instance.routes + next) { 0 } else { idle + 1 };
                self.phase = Phase::Descent { next: (next + 1) % instance.stops().len(), idle };
                if idle == instance.stops().len() {
                    self.phase = Phase::Cooling;
                    self.offer(self.plan.cost(), self.plan.penalty(&self.penalties), best);
                }
            }
            Phase::Cooling if self.done < self.length => self.iterate(setting, best, rng),
            Phase::Cooling => {
                self.restart(best.routes.as_ref(), instance, geography);
                self.phase = Phase::Descent { next: 0, idle: 0 };
                (self.done, self.length) = (0, (self.length as f64 * tuning.epoch_growth) as u64);
            }
        }
        1 + std::mem::take(&mut self.plan.ticks)
    }

    fn offer(&self, cost: i64, penalty: i64, best: &mut Best) {
        if penalty == 0 {
            best.offer(cost, || self.plan.to_routes());
        }
    }

    fn iterate(&mut self, Setting { instance, geography, tuning }: Setting, best: &mut Best, rng: &mut Rng) {
        let cooled = (tuning.last_temperature / tuning.first_temperature).powf(self.done as f64 / self.length as f64);
        let temperature = geography.scale * tuning.first_temperature * cooled;
        let tolerance = (-temperature * (1.0 - rng.f64()).ln()) as i64;
        let limit = self.plan.cost() + self.plan.penalty(&self.penalties) + tolerance;

        self.ruin.apply(&mut self.plan, instance, geography, tuning, rng);
        let mut recreate =
            Recreate { instance, geography, penalties: &self.penalties, rng, scratch: &mut self.scratch };
        recreate.order(&mut self.ruin.stops);
        recreate.insert_all(&self.ruin.stops, &mut self.plan);

        let (cost, penalty) = (self.plan.cost(), self.plan.penalty(&self.penalties));
        self.offer(cost, penalty, best);
        if cost + penalty <= limit {
            self.plan.commit()
        } else {
            self.plan.roll_back()
        }
        self.plan.ticks += 40 + 2 * instance.routes as u64;
        self.done += 1;
        self.adapt_penalties(geography.scale, tuning.infeasible_share);
    }

    fn adapt_penalties(&mut self, scale: f64, infeasible_share: f64) {
        for (resource, (exceeded, penalty)) in self.exceeded.iter_mut().zip(&mut self.penalties.0).enumerate() {
            *exceeded += u32::from(self.plan.exceeds(resource));
            if self.done.is_multiple_of(PENALTY_PERIOD.into()) {
                let share = f64::from(std::mem::take(exceeded)) / f64::from(PENALTY_PERIOD);
                let adapted = *penalty * PENALTY_STEP.powf(share - infeasible_share);
                *penalty = adapted.clamp(PENALTY_RANGE.0 * scale, PENALTY_RANGE.1 * scale);
            }
        }
    }
}
