//! The course of a local search: a series of *rounds*, each in one style.
//!
//! A round lasts while it makes progress, which is fewer violated rows until it has a solution, and then a lower cost.
//! Most rounds start from the best solution, or where there is none from where the last one ended. The rest start from
//! nothing, and descend by their own solutions, so that they may end up elsewhere.

use super::step::Walker;
use super::style::STYLES;
use crate::improve::sums::SumModel;
use crate::state::{Fact, Var};
use crate::tuning::Tuning;

pub struct LocalSearch {
    walker: Walker,
    rounds: u64,
    /// The style of the last round that found a best solution.
    favourite: Option<usize>,
    style: usize,
    /// The cost of this round's last solution.
    round_cost: Option<i64>,
    fewest_violated: usize,
    /// The tick at which the round ends unless it makes progress.
    deadline: u64,
}

/// A solution of the sum model.
pub struct Find {
    pub cost: i64,
    values: Vec<i64>,
}

impl Find {
    /// It leaves open the variables of the constraints that the model lacks.
    pub fn proposal(&self, model: &SumModel) -> Vec<Fact> {
        let mut is_known = model.occurring();
        model.unmodelled.iter().for_each(|var| is_known[var.index()] = false);
        model.facts(|var| (is_known[var.index()] || model.is_fixed(var)).then(|| self.values[var.index()]))
    }
}

impl LocalSearch {
    pub fn new(model: &SumModel, seed: u64) -> Self {
        let walker = Walker::new(model, seed);
        Self { walker, rounds: 0, favourite: None, style: 0, round_cost: None, fewest_violated: 0, deadline: 0 }
    }

    pub fn ticks(&self) -> u64 {
        self.walker.assignment.ticks
    }

    /// Searches for about `ticks`, and gives the cheapest solution that it met, if that beats `best`. That is the
    /// engine's best solution, after its cost.
    pub fn run(&mut self, ticks: u64, best: Option<(i64, &[i64])>, model: &SumModel, tuning: &Tuning) -> Option<Find> {
        let (last_tick, mut found) = (self.ticks() + ticks, None::<Find>);
        while self.ticks() < last_tick {
            if self.ticks() >= self.deadline {
                self.begin_round(best, model, tuning);
            }
            let (cost, violated) = (self.walker.cost() + model.cost_offset, self.walker.violated.list().len());
            let excess = self.round_cost.map_or(0, |last| cost - last + 1);
            if violated == 0 && excess <= 0 {
                if found.as_ref().map(|find| find.cost).or(best.map(|best| best.0)).is_none_or(|least| cost < least) {
                    self.walker.assignment.ticks += model.var_count() as u64 / 8;
                    found = Some(Find { cost, values: self.walker.assignment.values.clone() });
                    self.favourite = Some(self.style);
                }
                self.note_solution(cost, model, tuning);
                continue;
            }
            if self.round_cost.is_none() && violated < self.fewest_violated {
                self.fewest_violated = violated;
                self.extend_round(model, tuning);
            }
            self.walker.step(excess, model, tuning);
        }
        found
    }

    fn note_solution(&mut self, cost: i64, model: &SumModel, tuning: &Tuning) {
        if self.round_cost.replace(cost).is_none() {
            self.walker.reset(self.walker.assignment.values.clone(), model);
        }
        self.extend_round(model, tuning);
        if model.cost.is_empty() {
            self.deadline = 0;
        }
    }

    /// Patience grows with the model and with the rounds, so that any length of plateau is crossed in the end.
    fn extend_round(&mut self, model: &SumModel, tuning: &Tuning) {
        const TICKS_PER_VAR: u64 = 100;
        let patience = tuning.local_patience + TICKS_PER_VAR * model.var_count() as u64;
        self.deadline = self.ticks() + patience + patience * self.rounds / STYLES.len() as u64;
    }

    fn begin_round(&mut self, best: Option<(i64, &[i64])>, model: &SumModel, tuning: &Tuning) {
        let next = self.rounds as usize % STYLES.len();
        self.style = self.favourite.filter(|_| self.walker.rng.bool()).unwrap_or(next);
        self.walker.style = STYLES[self.style];
        let is_fresh = self.rounds == 0 || self.walker.rng.u8(..4) == 0;
        let start = best.filter(|_| !is_fresh);
        let values = match start {
            Some((_, solution)) => model.assignment(solution),
            None if !is_fresh && self.round_cost.is_none() => self.walker.assignment.values.clone(),
            None => model.vars().map(|var| self.first_value(var, model)).collect(),
        };
        self.walker.reset(values, model);
        if start.is_none() {
            self.walker.disregard_cost();
        }
        (self.round_cost, self.fewest_violated) = (start.map(|start| start.0), usize::MAX);
        self.extend_round(model, tuning);
        self.rounds += 1;
    }

    /// The cheapest value; else for a choice any, and for a flag or an amount the one nearest to 0.
    fn first_value(&mut self, var: Var, model: &SumModel) -> i64 {
        const MAX_CHOICES: u64 = 2000;
        let (bounds, is_choice) = (model.bounds(var), (3..=MAX_CHOICES).contains(&model.domain(var).size()));
        let value = if is_choice { self.walker.rng.i64(bounds.min..=bounds.max) } else { 0 };
        self.walker.costs.cheapest_value(var).unwrap_or_else(|| model.nearest(var, value))
    }
}
