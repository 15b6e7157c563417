//! The course of the search: which solution is the *centre*, and what each subproblem is asked for.
//!
//! It descends while it can. When it stalls, it forces one variable to change and takes the best that follows, if that
//! is no worse, or later only a little worse. When even that leads nowhere, it starts afresh far away. The solutions
//! at which it stalls go to the pool.

use std::sync::Arc;

use super::arms::{Arm, Arms};
use super::selection::{Points, Release, Selector};
use super::subproblem::{Answer, Question, Subproblem};
use super::surroundings::Surroundings;
use crate::improve::assumptions::assume_most;
use crate::propagate::Halt;
use crate::search::Searcher;
use crate::state::{Fact, Var};

/// The most first budgets that one subproblem gets.
const MAX_BUDGETS: f64 = 16.0;

#[derive(Clone, Copy, PartialEq, Debug)]
enum Aim {
    Better,
    /// Another solution, of at most this cost.
    Elsewhere(i64),
    /// Any solution that shares only a part with the centre.
    Afresh,
}

pub struct SubproblemSearch {
    selector: Selector,
    arms: Arms,
    centre: Option<(i64, Arc<[i64]>)>,
    /// The best cost that it has heard of, and the lowest since it last started afresh.
    best_cost: Option<i64>,
    low_cost: i64,
    /// The steps since the cost of the centre changed, since `low_cost` did, and since `best_cost` did.
    since_move: u64,
    since_low: u64,
    since_best: u64,
}

impl SubproblemSearch {
    pub fn new(around: &Surroundings) -> Self {
        let selector = Selector::new(around.problem, around.presolved, around.objective, around.source);
        let arms = Arms::new(
            selector.kinds(around.presolved, around.schedules.is_some()),
            around.problem.minimises_sum(),
            around.problem.tuning(),
        );
        Self {
            selector,
            arms,
            centre: None,
            best_cost: None,
            low_cost: i64::MAX,
            since_move: 0,
            since_low: 0,
            since_best: 0,
        }
    }

    /// Solves one subproblem, and gives a solution if it beats the best. `searcher` is at a root that no cost bounds.
    pub fn step(&mut self, around: &Surroundings, searcher: &mut dyn Searcher) -> Result<Option<Vec<Fact>>, Halt> {
        let (tuning, first_tick) = (around.problem.tuning(), searcher.ticks());
        if let Some((cost, values)) =
            around.best.clone().filter(|best| self.best_cost.is_none_or(|known| best.0 < known))
        {
            (self.best_cost, self.since_best) = (Some(cost), 0);
            self.move_to(cost, values);
        }
        let aim = self.aim(around, searcher.rng());
        let is_possible = |release| match release {
            Release::Rens => around.relaxed.is_some() && aim == Aim::Better,
            Release::Rins => around.relaxed.is_some() && self.centre.is_some(),
            _ => self.centre.is_some(),
        };
        let Some(arm) = self.arms.draw(is_possible, searcher.rng()) else {
            searcher.add_ticks(tuning.slice_ticks);
            return Ok(None);
        };
        let Answer { solution, has_finished, statistics } = self.explore(arm, aim, around, searcher)?;
        searcher.add_ticks(statistics.ticks + std::mem::take(&mut self.selector.ticks));
        let own = searcher.statistics_mut();
        (own.nodes, own.conflicts) = (own.nodes + statistics.nodes, own.conflicts + statistics.conflicts);
        own.neighbourhoods += 1;

        (self.since_move, self.since_low, self.since_best) =
            (self.since_move + 1, self.since_low + 1, self.since_best + 1);
        let gain =
            self.centre.as_ref().zip(solution.as_ref()).map_or(0, |(old, new)| old.0.saturating_sub(new.0).max(0));
        if aim != Aim::Afresh {
            self.arms.credit(arm, gain as u64, searcher.ticks() - first_tick, tuning);
        }
        if aim == Aim::Better {
            self.arms.resize(arm, has_finished, tuning);
        }
        let Some((cost, values)) = solution else { return Ok(None) };
        let is_best = self.best_cost.is_none_or(|best| cost < best);
        let proposal =
            is_best.then(|| around.presolved.variables.all().zip(&values).map(|(var, &value)| var.is(value)).collect());
        if let Some((old_cost, old)) = self.centre.as_ref().filter(|old| old.0 < cost) {
            around.pool.add(*old_cost, old);
        }
        if aim == Aim::Afresh {
            self.low_cost = i64::MAX;
        }
        self.move_to(cost, values.into());
        Ok(proposal)
    }

    fn move_to(&mut self, cost: i64, values: Arc<[i64]>) {
        if self.centre.replace((cost, values)).is_none_or(|old| old.0 != cost) {
            self.since_move = 0;
        }
        if cost < self.low_cost {
            (self.low_cost, self.since_low) = (cost, 0);
        }
    }

    fn aim(&mut self, around: &Surroundings, rng: &mut fastrand::Rng) -> Aim {
        let (Some((cost, _)), tuning) = (&self.centre, around.problem.tuning()) else { return Aim::Better };
        if self.since_low >= tuning.subproblem_restart {
            self.since_low = 0;
            // A fresh start that has failed to catch up is followed by another spell at the best solution.
            let Some((best_cost, best)) = around.best.clone().filter(|best| best.0 < self.low_cost) else {
                return Aim::Afresh;
            };
            self.move_to(best_cost, best);
            Aim::Better
        } else if self.since_move < tuning.subproblem_patience || rng.bool() {
            Aim::Better
        } else if self.since_move < 2 * tuning.subproblem_patience {
            Aim::Elsewhere(*cost)
        } else {
            let room = self.low_cost.abs_diff(around.least_cost) as f64 * tuning.subproblem_climb;
            Aim::Elsewhere(self.low_cost.saturating_add(1 + (room * rng.f64()) as i64).max(*cost))
        }
    }

    fn explore(
        &mut self,
        arm: Arm,
        aim: Aim,
        around: &Surroundings,
        searcher: &mut dyn Searcher,
    ) -> Result<Answer, Halt> {
        const FRESH_FREEDOM: f64 = 0.6;
        let (tuning, cost_var) = (around.problem.tuning(), around.objective.var);
        let (centre, other) = (self.centre.as_ref().map(|centre| &centre.1[..]), around.pool.draw(searcher.rng()));
        let points = Points {
            centre: centre.unwrap_or_default(),
            other: other.as_deref(),
            relaxed: around.relaxed.as_deref(),
            schedules: around.schedules,
        };
        let freedom = if aim == Aim::Afresh { arm.freedom.max(FRESH_FREEDOM) } else { arm.freedom };
        let kept = self.selector.select(arm.kind, freedom, points, searcher.rng());
        let limit = match (aim, &self.centre) {
            (Aim::Better, Some((cost, _))) => cost - 1,
            (Aim::Elsewhere(limit), _) => limit,
            _ => i64::MAX,
        };
        let bound = cost_var.at_most(limit.min(searcher.domains().max(cost_var)));
        let refuted = Ok(Answer { has_finished: true, ..Answer::default() });
        if let Release::Rens = arm.kind.release {
            assume_most([bound].into_iter().chain(kept), tuning.max_refusals, &mut Vec::new(), searcher)?;
        } else if !searcher.try_assuming_all(&[&kept[..], &[bound]].concat())? {
            return refuted;
        }
        if aim != Aim::Better && !self.force_change(points.centre, searcher)? {
            return refuted;
        }
        let mut ticks = 0;
        let subproblem = Subproblem::new(
            searcher.domains(),
            &self.selector.graph.constraints_of,
            around,
            |model| self.selector.partial_order.add_orders(model),
            &mut ticks,
        );
        searcher.add_ticks(ticks);
        let Some(subproblem) = subproblem else { return refuted };
        let budgets = (1.0 + self.since_best as f64 / tuning.subproblem_thrift).min(MAX_BUDGETS);
        let question = Question {
            search: arm.search,
            limit,
            hint: centre.filter(|_| aim != Aim::Afresh),
            ticks: (budgets * tuning.subproblem_ticks as f64) as u64,
            seed: searcher.rng().u64(..),
        };
        subproblem.solve(&question, searcher.domains(), around)
    }

    /// Assumes that one released variable leaves its value, and says whether propagation accepts that. Most Booleans
    /// are false for good reason, so one that is above its least value is preferred.
    fn force_change(&self, centre: &[i64], searcher: &mut dyn Searcher) -> Result<bool, Halt> {
        let start = searcher.rng().usize(..=self.selector.released.len());
        let ((before, after), domains) = (self.selector.released.split_at(start), searcher.domains());
        let mut open = after.iter().chain(before).filter(|&&var| !domains.is_fixed(var));
        let is_telling = |&&var: &&Var| domains.size(var) > 2 || centre[var.index()] > domains.min(var);
        let Some(&var) = open.clone().find(is_telling).or(open.next()) else { return Ok(false) };
        searcher.try_assuming(var.is_not(centre[var.index()]))
    }
}
