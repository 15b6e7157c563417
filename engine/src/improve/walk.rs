//! Neighbourhood search that is free to move sideways and uphill.
//!
//! Branch and bound sees only better solutions, so its neighbourhoods all surround the same one. A walk needs a searcher
//! of its own, whose root has no such bound. It crosses solutions of equal cost, and when nothing improves for long it
//! steps to a worse one and descends from there. It stands at the searcher's incumbent.

use std::sync::Arc;

use super::neighbourhoods::{Aim, Neighbourhoods};
use crate::load::Objective;
use crate::propagate::Halt;
use crate::search::Searcher;

pub struct Walk {
    neighbourhoods: Neighbourhoods,
    /// The cost of the solution at which it stands.
    cost: i64,
    /// The best solution that it has heard of or found.
    best: Arc<[i64]>,
    best_cost: i64,
    first_cost: i64,
    /// The neighbourhoods since the cost last changed.
    stagnation: u64,
}

impl Walk {
    pub fn new(start: Arc<[i64]>, objective: &Objective, searcher: &mut dyn Searcher) -> Self {
        let (problem, cost) = (searcher.problem(), objective.cost(&start));
        let neighbourhoods = Neighbourhoods::new(problem, problem.tuning().walk_thrift);
        searcher.set_incumbent(Arc::clone(&start));
        Self { neighbourhoods, cost, best: start, best_cost: cost, first_cost: cost, stagnation: 0 }
    }

    pub fn best_cost(&self) -> i64 {
        self.best_cost
    }

    /// Moves to `solution`, and says whether it is better than any that the walk knew.
    pub fn move_to(&mut self, solution: Arc<[i64]>, objective: &Objective, searcher: &mut dyn Searcher) -> bool {
        let cost = objective.cost(&solution);
        let is_best = cost < self.best_cost;
        if is_best {
            (self.best, self.best_cost) = (Arc::clone(&solution), cost);
        }
        if std::mem::replace(&mut self.cost, cost) != cost {
            self.stagnation = 0;
        }
        searcher.set_incumbent(solution);
        is_best
    }

    /// Searches one neighbourhood from the root, and says whether the searcher now stands at a new best solution.
    pub fn step(&mut self, objective: &Objective, searcher: &mut dyn Searcher) -> Result<bool, Halt> {
        let aim = if self.stagnation >= searcher.problem().tuning().walk_patience {
            Aim::Elsewhere(objective.var.at_most(self.climb(searcher).min(searcher.domains().max(objective.var))))
        } else if searcher.rng().bool() {
            Aim::Elsewhere(objective.var.at_most(self.cost))
        } else {
            Aim::Better(objective.var.at_most(self.cost - 1))
        };
        self.stagnation += 1;
        Ok(self.neighbourhoods.step(aim, objective, searcher)? && self.move_to(searcher.values(), objective, searcher))
    }

    /// The cost up to which to step. Now and then, or if it has strayed too far, the walk first returns to the best.
    fn climb(&mut self, searcher: &mut dyn Searcher) -> i64 {
        let tuning = searcher.problem().tuning();
        let (part, return_chance) = (tuning.walk_climb, tuning.walk_return_chance);
        let descent = self.first_cost.abs_diff(self.best_cost).max(self.best_cost.unsigned_abs() / 4);
        let height = 1 + (descent as f64 * part * searcher.rng().f64()) as i64;
        if searcher.rng().f64() < return_chance || self.cost > self.best_cost.saturating_add(height) {
            self.cost = self.best_cost;
            searcher.set_incumbent(Arc::clone(&self.best));
        }
        self.cost.saturating_add(height)
    }
}
