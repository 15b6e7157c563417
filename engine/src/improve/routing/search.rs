//! The local search of an instance, by the method that suits it, and the best routes that it has found.

use std::sync::Arc;

use fastrand::Rng;

use super::annealing::Annealing;
use super::geography::Geography;
use super::lin_kernighan::LinKernighan;
use super::plan::Plan;
use super::step::{Best, Setting};
use crate::presolve::routing::{FORBIDDEN, Instance, Routes};
use crate::tuning::Tuning;

/// A kick needs four stretches.
const FEWEST_KICKED_NODES: usize = 4;

enum Method {
    Tour(LinKernighan),
    Routes(Annealing),
}

pub struct LocalSearch {
    pub instance: Arc<Instance>,
    pub geography: Geography,
    pub best: Best,
    tuning: Tuning,
    method: Method,
    rng: Rng,
}

impl LocalSearch {
    pub fn new(instance: &Arc<Instance>, tuning: &Tuning, seed: u64) -> Self {
        let (geography, mut rng) = (Geography::new(instance), Rng::with_seed(seed));
        let method = if instance.is_tour() && instance.nodes() >= FEWEST_KICKED_NODES {
            Method::Tour(LinKernighan::new(&geography.costs))
        } else {
            Method::Routes(Annealing::new(Setting { instance, geography: &geography, tuning }, &mut rng))
        };
        Self { instance: Arc::clone(instance), geography, best: Best::NONE, tuning: tuning.clone(), method, rng }
    }

    /// Searches for about `budget` ticks, and gives those that it took.
    pub fn run(&mut self, budget: u64) -> u64 {
        let (setting, mut ticks) =
            (Setting { instance: &self.instance, geography: &self.geography, tuning: &self.tuning }, 0);
        while ticks < budget {
            ticks += match &mut self.method {
                Method::Tour(search) => search.step(setting, &mut self.best, &mut self.rng),
                Method::Routes(search) => search.step(setting, &mut self.best, &mut self.rng),
            };
        }
        ticks
    }

    /// The cost of `routes`, if they keep to all that the instance says.
    pub fn cost_of(&self, routes: &Routes) -> Option<i64> {
        let plan = Plan::new(routes, &self.instance, &self.geography);
        let is_feasible = |route: usize| {
            plan.routes[route].excesses.iter().all(|&excess| excess == 0)
                && plan.keeps_rules(route, &self.instance, &self.geography)
        };
        Some(plan.cost()).filter(|&cost| cost < Best::NONE.cost && (0..routes.len()).all(is_feasible))
    }

    /// Moves to `routes` if they beat its best, and says whether they do.
    pub fn adopt(&mut self, routes: Routes) -> bool {
        let Some(cost) = self.cost_of(&routes).filter(|&cost| cost < self.best.cost) else { return false };
        self.restart(Some(&routes));
        self.best = Best { routes: Some(routes), cost };
        true
    }

    /// Forgets its best routes, which the model has refused, and steers away from an arc that had a part in that.
    pub fn avoid(&mut self, arc: (usize, usize)) {
        // The surcharge doubles each time, as long as no tour can come to look forbidden.
        let paid = self.geography.costs[arc] - self.instance.costs[arc];
        let amount = paid.max(1 + (self.geography.scale / 2.0) as i64);
        if paid + amount < FORBIDDEN / 16 / self.instance.nodes() as i64 {
            self.geography.surcharge(arc.0, arc.1, amount);
        }
        self.best = Best::NONE;
        self.restart(None);
    }

    fn restart(&mut self, routes: Option<&Routes>) {
        match &mut self.method {
            Method::Tour(search) => search.restart(routes.map(|routes| &routes[0][..]), &self.geography.costs),
            Method::Routes(search) => search.restart(routes, &self.instance, &self.geography),
        }
    }
}
