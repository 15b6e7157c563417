//! Workers on the routing problem in a model: its local search, and the bound on a single tour.

use crate::improve::routing::{LocalSearch, Proposals};
use crate::portfolio::scheduler::Prospect;
use crate::portfolio::team::WorkerPlan;
use crate::portfolio::worker::Worker;
use crate::portfolio::workspace::{Step, Workspace};
use crate::presolve::routing::{Routes, Routing};
use crate::propagate::Halt;
use crate::search::ShortestTour;
use crate::state::Fact;

/// How much the last proposal weighs in the rate of success.
const TRUST_STEP: f64 = 0.15;

/// The least part of its gain that the local search keeps.
const LEAST_SHARE: f64 = 0.002;

/// It is at least as patient as this many times the ticks that its last success took.
const PATIENCE_FACTOR: u64 = 2;

fn routing<'t>(workspace: &Workspace<'t, '_>) -> &'t Routing {
    workspace.shared.problem.routing.as_ref().expect("this worker is planned only for routes")
}

/// The routes of the best solution, if its cost is not `seen` yet.
fn news(seen: &mut Option<i64>, workspace: &Workspace<'_, '_>) -> Option<Routes> {
    let (cost, values) = (workspace.shared.bounds.best_cost() != *seen).then(|| workspace.shared.incumbent())??;
    *seen = Some(cost);
    routing(workspace).routes(&values)
}

pub struct RoutingWorker {
    plan: WorkerPlan,
    search: Option<LocalSearch>,
    proposals: Proposals,
    seen_cost: Option<i64>,
    /// By the instance's costs, the routes of the best solution or the best that the model has accepted.
    cost_to_beat: i64,
    /// By the search's own costs, its best routes when it last thought of proposing them.
    considered: i64,
    /// The recent rate at which proposals have improved the best solution.
    trust: f64,
    /// Its ticks on local search, on proposals, and on both when one last succeeded.
    searching: u64,
    proposing: u64,
    success_at: u64,
    /// The ticks of local search that its proposals so far call for.
    owed: u64,
}

impl RoutingWorker {
    pub fn new(plan: WorkerPlan) -> Self {
        Self {
            plan,
            search: None,
            proposals: Proposals::new(),
            seen_cost: None,
            cost_to_beat: i64::MAX,
            considered: i64::MAX,
            trust: 1.0,
            searching: 0,
            proposing: 0,
            success_at: 0,
            owed: 0,
        }
    }

    fn propose(
        &mut self,
        routes: &Routes,
        search: &mut LocalSearch,
        workspace: &mut Workspace<'_, '_>,
    ) -> Result<(), Halt> {
        let (shared, routing, mut blamed) = (workspace.shared, routing(workspace), None);
        let (best_cost, mut ticks) = (shared.bounds.best_cost(), 0);
        let goal = shared
            .problem
            .objective
            .as_ref()
            .zip(best_cost)
            .map_or(Fact::TRUE, |(goal, cost)| goal.var.at_most(cost - 1));
        workspace.run_steps(self.plan.searcher, |searcher| {
            let start = searcher.ticks();
            let reception = self.proposals.make(routes, goal, routing, search, searcher)?;
            (ticks, blamed) = (searcher.ticks() - start, reception.blamed);
            Ok(Step { is_solution: reception.is_solution, goes_on: false })
        })?;
        self.proposing += ticks;
        // Where routes are refused, proposing is how the search learns, and no mere overhead.
        self.owed += ticks * if blamed.is_some() { 1 } else { shared.problem.tuning().route_search_per_proposal };
        let has_improved = shared.bounds.best_cost() != best_cost;
        self.trust += TRUST_STEP * (f64::from(has_improved) - self.trust);
        if has_improved {
            self.success_at = self.searching + self.proposing;
        }
        match blamed {
            Some(arc) => {
                search.avoid(arc);
                self.considered = i64::MAX;
            }
            None => self.cost_to_beat = routing.instance.cost_of(routes),
        }
        Ok(())
    }
}

impl Worker for RoutingWorker {
    fn prospect(&self, workspace: &Workspace<'_, '_>) -> Option<Prospect> {
        let (instance, tuning) = (&routing(workspace).instance, workspace.shared.problem.tuning());

        let per_pair = if instance.is_tour() { tuning.tour_patience } else { tuning.routes_patience };
        let patience = (per_pair * (instance.nodes() as u64).pow(2)).max(PATIENCE_FACTOR * self.success_at);
        let hope = (patience as f64 / (self.searching + self.proposing - self.success_at + 1) as f64).min(1.0).powi(2);
        let prospect = workspace.prospect(&self.plan)?;
        Some(Prospect { steady: prospect.steady * (self.trust * hope).max(LEAST_SHARE), ..prospect })
    }

    fn work(&mut self, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt> {
        let (instance, tuning) = (&routing(workspace).instance, workspace.shared.problem.tuning());
        let new = || LocalSearch::new(instance, tuning, workspace.seed(self.plan.searcher));
        let mut search = self.search.take().unwrap_or_else(new);
        if let Some(routes) = news(&mut self.seen_cost, workspace) {
            self.cost_to_beat = self.cost_to_beat.min(instance.cost_of(&routes));
            search.adopt(routes);
        }
        let ticks = search.run(tuning.slice_ticks);
        workspace.add_ticks(ticks);
        self.searching += ticks;
        // Savings build up, so once improvements are rare each is proposed at once, and no time limit can lose it.
        if search.best.cost < self.considered && self.owed <= self.searching {
            self.considered = search.best.cost;
            if let Some(routes) =
                search.best.routes.clone().filter(|routes| instance.cost_of(routes) < self.cost_to_beat)
            {
                self.propose(&routes, &mut search, workspace)?;
            }
        }
        self.search = Some(search);
        Ok(())
    }
}

/// Finds the cost of the shortest tour, which bounds the objective.
pub struct TourBoundWorker {
    plan: WorkerPlan,
    search: Option<ShortestTour>,
    seen_cost: Option<i64>,
}

impl TourBoundWorker {
    pub fn new(plan: WorkerPlan) -> Self {
        Self { plan, search: None, seen_cost: None }
    }
}

impl Worker for TourBoundWorker {
    fn prospect(&self, workspace: &Workspace<'_, '_>) -> Option<Prospect> {
        let has_news = workspace.shared.bounds.best_cost() != self.seen_cost;
        let has_work = self
            .search
            .as_ref()
            .map_or(has_news, |search| search.has_work() || (has_news && search.answer().is_none()));
        has_work.then(|| workspace.prospect(&self.plan))?
    }

    fn work(&mut self, workspace: &mut Workspace<'_, '_>) -> Result<(), Halt> {
        let problem = &workspace.shared.problem;
        let circuit = problem.weighted_circuit.as_ref().expect("this worker is planned only for a weighted circuit");
        // A shorter tour lets the root remove more edges, which is worth starting again for.
        if let Some(known) =
            news(&mut self.seen_cost, workspace).map(|routes| routing(workspace).instance.cost_of(&routes))
            && self.search.as_ref().is_none_or(|search| known < search.known())
        {
            self.search = Some(ShortestTour::new(&circuit.graph, known));
        }
        let (Some(search), mut ticks) = (&mut self.search, 0) else { return Ok(()) };
        while search.has_work() && ticks < problem.tuning().slice_ticks {
            ticks += search.step();
        }
        workspace.add_ticks(ticks);
        search.answer().map_or(Ok(()), |cost| workspace.raise_least_cost(circuit.cost.least_for(cost)))
    }
}
