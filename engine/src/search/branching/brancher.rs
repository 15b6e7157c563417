//! One search's decisions: which rule makes the next, and the state that those rules share.

use impasse_formats::model::ValueChoice;

use super::candidates::Candidates;
use super::failure_directed::FailureDirected;
use super::min_conflict::MinConflict;
use super::phases::Phases;
use super::splitting::{Splitter, half_with};
use super::stages::Stages;
use super::variables::VarSelector;
use super::weights::Weights;
use super::{greedy, values};
use crate::load::Problem;
use crate::propagate::Engine;
use crate::search::config::Configuration;
use crate::state::{Domains, Fact, Mode, Var};
use crate::{ValueOrder, VarOrder};

/// What comes before the search's own orderings, for the length of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branching {
    /// The model's stages, if the configuration follows them.
    Configured,
    /// The same, unless they prescribe an order.
    Free,
    /// The model's stages.
    Annotated,
    /// The terms of the cost.
    Greedy,
    /// The choices of a schedule that fail soonest.
    FailureDirected,
}

pub struct Brancher {
    pub branching: Branching,
    pub weights: Weights,
    pub phases: Phases,
    pub variables: VarSelector,
    pub splitter: Splitter,
    pub min_conflict: Option<Box<MinConflict>>,
    pub rng: fastrand::Rng,
    value_order: ValueOrder,
    stages: Stages,
    follows_stages: bool,
    failure_directed: FailureDirected,
}

impl Brancher {
    pub fn new(problem: &Problem, config: &Configuration) -> Self {
        let (mut rng, degrees) = (fastrand::Rng::with_seed(config.seed), problem.network.degrees());
        let (var_order, value_order) = config.orders(problem.objective.is_some());
        Self {
            branching: Branching::Configured,
            weights: Weights::new(problem, &degrees, (config.seed != 0).then_some(&mut rng)),
            phases: Phases::new(problem),
            variables: VarSelector::new(problem, var_order),
            splitter: Splitter::new(problem.tuning()),
            min_conflict: MinConflict::new(problem, config, (var_order, value_order)),
            rng,
            value_order,
            stages: Stages::new(problem, degrees),
            follows_stages: config.follows_stages,
            failure_directed: FailureDirected::default(),
        }
    }

    /// Takes in variables that only this search has.
    pub fn grow(&mut self, var_count: usize) {
        self.weights.grow(var_count);
        self.phases.grow(var_count);
    }

    /// Starts a run from the root, with or without last-conflict reasoning.
    pub fn begin_run(&mut self, uses_last_conflict: bool) {
        self.variables.begin_run(uses_last_conflict);
        self.stages.begin_run();
        self.failure_directed.begin_run();
    }

    /// The next decision, or `None` if every branching variable is fixed.
    #[inline]
    pub fn choose<M: Mode>(&mut self, problem: &Problem, engine: &mut Engine<M>) -> Option<Fact> {
        self.prescribed(problem, engine).or_else(|| {
            let var = self.variables.choose(&mut self.weights, self.min_conflict.as_deref(), engine)?;
            Some(self.decision(var, engine))
        })
    }

    /// The decision that [`Branching`] asks for, while it has a variable left.
    #[inline]
    pub fn prescribed<M: Mode>(&mut self, problem: &Problem, engine: &mut Engine<M>) -> Option<Fact> {
        if self.branching == Branching::Greedy {
            return greedy::decide(&problem.objective.as_ref()?.terms, engine.state_mut());
        } else if self.branching == Branching::FailureDirected {
            return self.failure_directed.decide(problem, engine.state_mut());
        }
        if self.follows_annotation() && !problem.stages.is_empty() { self.staged(problem, engine) } else { None }
    }

    /// Whether the model's stages come first in this run.
    #[inline]
    pub fn follows_annotation(&self) -> bool {
        match self.branching {
            Branching::Configured => self.follows_stages,
            Branching::Free => self.follows_stages && !self.stages.are_binding,
            Branching::Annotated => true,
            Branching::Greedy | Branching::FailureDirected => false,
        }
    }

    fn staged<M: Mode>(&mut self, problem: &Problem, engine: &mut Engine<M>) -> Option<Fact> {
        let (var, choice) = self.stages.choose(problem, &self.weights, engine.state_mut())?;
        let Some(decision) = values::annotated(choice, var, &mut self.rng, engine) else {
            return Some(self.decision(var, engine));
        };
        Some(match choice {
            ValueChoice::Split | ValueChoice::ReverseSplit => decision,
            _ => self.splitter.unless_walking(decision, engine),
        })
    }

    /// The best of some other set of variables.
    pub fn choose_among<M: Mode>(&self, candidates: &mut Candidates, engine: &mut Engine<M>) -> Option<Var> {
        self.variables.best_of(candidates, &self.weights, self.min_conflict.as_deref(), engine)
    }

    /// How to branch on the unfixed `var`.
    #[inline]
    pub fn decision(&mut self, var: Var, domains: &Domains) -> Fact {
        let value = self.choose_value(var, domains);
        if !self.splitter.is_wide(var, domains) {
            return var.is(value);
        }
        let decision = if value == domains.max(var) { var.at_least(value) } else { var.at_most(value) };
        match self.variables.order {
            _ if self.variables.has_just_failed(var) => half_with(var, value, domains),
            VarOrder::DomWdeg => decision,
            // No other ordering turns from a variable that keeps failing.
            _ => self.splitter.unless_walking(decision, domains),
        }
    }

    #[inline]
    pub fn choose_value(&mut self, var: Var, domains: &Domains) -> i64 {
        match self.value_order {
            ValueOrder::Saved => self.phases.best_value(var, domains),
            ValueOrder::Min => domains.min(var),
            ValueOrder::Max => domains.max(var),
            ValueOrder::Random => values::random(var, &mut self.rng, domains),
            ValueOrder::MinConflict => {
                let saved = self.phases.best_value(var, domains);
                self.min_conflict.as_ref().map_or(saved, |heuristic| heuristic.best_value(var, saved, domains))
            }
        }
    }

    /// Notes that a decision on `var` led straight to a dead end.
    #[inline]
    pub fn blame(&mut self, var: Var) {
        if self.variables.order == VarOrder::DomWdeg {
            self.variables.note_failure(var);
            self.weights.blame(var);
        }
    }

    /// Notes that a limit on discrepancies kept search from trying another value of `var`.
    pub fn note_stop(&mut self, var: Var) {
        self.weights.reward(var, 1.0);
        self.min_conflict.iter_mut().for_each(|heuristic| heuristic.note_stop(var));
    }
}
