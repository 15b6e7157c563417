//! Neighbourhood search that is free to move sideways and uphill.
//!
//! Branch and bound sees only better solutions, so its neighbourhoods all surround the same one. This search has a
//! root of its own, without that bound. It walks across solutions of equal cost, and when nothing improves for long it
//! steps to a worse one and descends from there. It proves nothing.

use std::sync::Arc;

use super::neighbourhoods::{Aim, Neighbourhoods};
use crate::compile::{Objective, Problem};
use crate::propagate::Halt;
use crate::search::{SearchContext, SearchResult, TreeSearch};
use crate::state::Mode;

/// The neighbourhoods without a descent after which it steps uphill.
const PATIENCE: u64 = 200;

/// The longest step uphill, as a part of the way that the best cost has come down.
const CLIMB: f64 = 0.05;

pub struct Wanderer {
    neighbourhoods: Neighbourhoods,
    /// The cost of the brancher's guide, which is where the walk stands.
    cost: i64,
    /// The best solution that it has heard of or found, and the cost of the first.
    best: Option<(i64, Arc<[i64]>)>,
    first_cost: i64,
    barren: u64,
}

impl Wanderer {
    pub fn new(problem: &Problem) -> Self {
        Self { neighbourhoods: Neighbourhoods::new(problem, 32), cost: i64::MAX, best: None, first_cost: 0, barren: 0 }
    }

    pub fn best_cost(&self) -> Option<i64> {
        self.best.as_ref().map(|best| best.0)
    }

    /// Moves to a solution that is better than any it knows.
    pub fn adopt<M>(&mut self, cost: i64, solution: Arc<[i64]>, context: &mut SearchContext<M>) {
        if self.best.is_none() {
            self.first_cost = cost;
        }
        (self.cost, self.barren, context.brancher.guide) = (cost, 0, Some(Arc::clone(&solution)));
        self.best = Some((cost, solution));
    }

    /// Searches one neighbourhood from the root, and says whether the engine now stands at a new best solution.
    pub fn step<M: Mode>(
        &mut self,
        objective: &Objective,
        context: &mut SearchContext<M>,
        explorer: &mut dyn TreeSearch<M>,
    ) -> Result<bool, Halt> {
        let (best_cost, best) = self.best.clone().expect("it has adopted a solution");
        let rng = &mut context.brancher.rng;
        let aim = if self.barren >= PATIENCE {
            let climb = 1
                + (self.first_cost.abs_diff(best_cost).max(best_cost.unsigned_abs() / 4) as f64 * CLIMB * rng.f64())
                    as i64;
            if rng.u8(..4) == 0 || self.cost > best_cost.saturating_add(climb) {
                (self.cost, context.brancher.guide) = (best_cost, Some(best));
            }
            Aim::Elsewhere(
                objective.var.at_most(self.cost.saturating_add(climb).min(context.engine.max(objective.var))),
            )
        } else if rng.bool() {
            Aim::Elsewhere(objective.var.at_most(self.cost))
        } else {
            Aim::Better(objective.var.at_most(self.cost - 1))
        };
        self.barren += 1;
        if self.neighbourhoods.visit(aim, context, explorer)? != SearchResult::Solution {
            return Ok(false);
        }
        let solution: Arc<[i64]> = context.values().into();
        let cost = objective.cost(&solution);
        if cost != self.cost {
            self.barren = 0;
        }
        if cost < best_cost {
            self.adopt(cost, solution, context);
        } else {
            (self.cost, context.brancher.guide) = (cost, Some(solution));
        }
        Ok(cost < best_cost)
    }
}
