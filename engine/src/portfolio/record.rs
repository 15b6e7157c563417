//! What a run has found so far, as the caller hears of it, and the outcome that follows.

use std::sync::Arc;

use super::goal::{Goal, Observer};
use crate::outcome::WorkerName;
use crate::{Error, Outcome, Progress, Solution, Statistics, Status};

pub struct Record<'a> {
    /// The best solution on the engine's variables, after its cost.
    pub incumbent: Option<(i64, Arc<[i64]>)>,
    /// The worker that last raised the bound.
    pub prover: Option<WorkerName>,
    /// The searcher that showed that nothing is left to find.
    pub winner: Option<usize>,
    pub fault: Option<Error>,
    pub is_within_gap: bool,
    /// The name and the statistics of each searcher.
    pub searches: Vec<(String, Statistics)>,
    observer: Observer<'a>,
    solution: Option<Solution>,
    finder: Option<WorkerName>,
    count: u64,
    /// The caller wants no more solutions.
    is_sated: bool,
}

impl<'a> Record<'a> {
    pub fn new(searchers: impl Iterator<Item = String>, observer: Observer<'a>) -> Self {
        Self {
            incumbent: None,
            prover: None,
            winner: None,
            fault: None,
            is_within_gap: false,
            searches: searchers.map(|name| (name, Statistics::default())).collect(),
            observer,
            solution: None,
            finder: None,
            count: 0,
            is_sated: false,
        }
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    /// Whether it takes more solutions.
    pub fn is_open(&self) -> bool {
        !self.is_sated && self.fault.is_none()
    }

    /// Takes `values`, and leaves the buffer of the solution before in their place.
    pub fn add_solution(&mut self, values: &mut Vec<i64>, objective: Option<i64>, finder: WorkerName) {
        let solution = self.solution.get_or_insert(Solution { values: Vec::new(), objective: None });
        std::mem::swap(&mut solution.values, values);
        (solution.objective, self.finder) = (objective, Some(finder));
        self.count += 1;
    }

    /// Gives the last solution to the caller.
    pub fn announce(&mut self) {
        self.is_sated = self.solution.as_ref().is_some_and(|solution| (self.observer.on_solution)(solution).is_break());
    }

    pub fn show_progress(&self, bound: Option<i64>) {
        if let Some(callback) = self.observer.on_progress {
            let (objective, statistics) = (self.objective(), self.statistics());
            let Self { count, finder, prover, .. } = *self;
            callback(&Progress { count, objective, bound, statistics, finder, prover });
        }
    }

    pub fn objective(&self) -> Option<i64> {
        self.solution.as_ref().and_then(Solution::objective)
    }

    fn statistics(&self) -> Statistics {
        let mut total = Statistics::default();
        self.searches.iter().for_each(|search| total.absorb(&search.1));
        total
    }

    pub fn into_outcome(self, goal: Goal, bound: Option<i64>) -> Result<Outcome, Error> {
        let (objective, statistics) = (self.objective(), self.statistics());
        let Self { solution, count, winner, fault, searches, is_sated, is_within_gap, .. } = self;
        let is_proved = winner.is_some() && !(is_sated && goal == Goal::All);
        let (status, bound) = match (&solution, is_proved) {
            (None, true) => (Status::Unsatisfiable, None),
            (None, false) => (Status::Unknown, bound),
            (Some(_), _) if objective.is_some() && (is_proved || bound == objective) => (Status::Optimum, objective),
            (Some(_), _) => (Status::Satisfiable, bound),
        };
        let complete = is_proved || status == Status::Optimum;
        let is_within_gap = is_within_gap && !complete;
        let outcome = Outcome {
            status,
            solution,
            bound,
            count,
            complete,
            is_within_gap,
            unbounded: None,
            statistics,
            searches,
            winner,
        };
        fault.map_or(Ok(outcome), Err)
    }
}
