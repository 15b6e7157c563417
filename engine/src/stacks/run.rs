//! What the methods share during one search: the goal, the best order and the bound.

use impasse_formats::stacks::check_order;

use super::meter::{Budget, Counters, Meter};
use super::subproblem::Subproblem;
use super::{Options, Outcome};

/// How a search for an order within some number of stacks came to rest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RoundResult {
    /// There is one, which starts with these decisions.
    Found(Vec<usize>),
    /// There is none.
    Refuted,
    /// The effort or the budget ran out.
    Paused,
}

/// Which orders a search is to look for.
#[derive(Clone, Copy)]
pub struct Goal {
    /// Only orders of fewer stacks than this are of interest.
    pub ceiling: usize,
    /// The search may take this for a lower bound.
    pub bound: usize,
    /// An order of this many stacks ends the search, proved or not.
    pub enough: usize,
}

impl Goal {
    pub const OPTIMUM: Self = Self { ceiling: usize::MAX, bound: 0, enough: 0 };
}

/// The state that every method shares.
pub struct Run<'a> {
    pub problem: Subproblem<'a>,
    pub options: &'a Options,
    pub meter: Meter<'a>,
    pub random: fastrand::Rng,
    best: Outcome,
    /// The order in which customers open in the latest order that is as good as the best.
    pub opening: Vec<usize>,
    /// The ceiling of the goal, or the stacks of the best order if they are fewer.
    ceiling: usize,
    enough: usize,
    on_order: &'a mut dyn FnMut(&Outcome),
}

impl<'a> Run<'a> {
    pub fn new(
        problem: Subproblem<'a>,
        goal: Goal,
        options: &'a Options,
        budget: &'a Budget,
        on_order: &'a mut dyn FnMut(&Outcome),
    ) -> Self {
        let bound = problem.customers_of.iter().map(Vec::len).fold(goal.bound, usize::max);
        let best = Outcome { order: Vec::new(), stacks: usize::MAX, bound, counters: Counters::default() };
        let (meter, random) = (Meter::new(budget), fastrand::Rng::with_seed(options.seed));
        let Goal { ceiling, enough, .. } = goal;
        Self { problem, options, meter, random, best, opening: Vec::new(), ceiling, enough, on_order }
    }

    pub fn into_outcome(self) -> Outcome {
        Outcome { counters: self.meter.counters, ..self.best }
    }

    /// Whether a better order may exist, and the budget allows looking for it.
    pub fn is_open(&self) -> bool {
        self.best.bound.max(self.enough) < self.ceiling && !self.meter.is_stopped()
    }

    pub fn bound(&self) -> usize {
        self.best.bound
    }

    /// The most stacks that a better order may have. The run must be open.
    pub fn target(&self) -> usize {
        self.ceiling - 1
    }

    pub fn raise_bound(&mut self, bound: usize) {
        self.best.bound = self.best.bound.max(bound);
    }

    /// The threads worth starting for a round of `effort` ticks.
    pub fn threads_for(&self, effort: u64) -> usize {
        if effort > self.options.first_effort { self.meter.threads() } else { 1 }
    }

    /// Keeps the order in which customers open as in `opening`, if it is the best so far.
    pub fn offer(&mut self, opening: &[usize]) {
        let order = self.problem.production_order(opening);
        let stacks = check_order(self.problem.table, &order).expect("an opening order holds every customer").peak;
        // Counting the stacks is too quick on most tables to be metered, but not on the largest.
        self.meter.spend(order.len() * opening.len() / 8);
        if stacks <= self.best.stacks {
            opening.clone_into(&mut self.opening);
        }
        if stacks < self.best.stacks {
            self.ceiling = self.ceiling.min(stacks);
            self.best = Outcome { order, stacks, bound: self.best.bound, counters: self.meter.counters };
            (self.on_order)(&self.best);
        }
    }
}
