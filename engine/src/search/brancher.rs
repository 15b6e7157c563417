//! Choosing a variable and a value.
//!
//! The default is dom/wdeg with the ca.cd refinement of Wattez, Lecoutre, Paparrizou and Tabary: a failed constraint
//! gives more weight to a variable the fewer unfixed variables it has and the fewer values that one has. A decision
//! that fails at once adds to its own variable, and old failures fade. Under last-conflict reasoning, that variable
//! also stays first until it is given a value without failing.

use super::advice::Advice;
use super::candidates::Candidates;
use super::{Configuration, greedy, stages};
use crate::compile::Problem;
use crate::propagate::Engine;
use crate::state::{Domains, Fact, Mode, Var, Violation};
use crate::{ValueOrder, VarOrder};

/// With more values than this, a variable that has just failed is split in two rather than tried value by value.
pub const WIDE: u32 = 128;

/// The weight for the variable of a decision that fails at once, in units of one failure.
const BLAME: f32 = 0.5;

/// Each failure counts this many times the one before.
const AGEING: f32 = 1.0005;

const NO_PHASE: i64 = i64::MIN;

pub struct Brancher {
    var_order: VarOrder,
    value_order: ValueOrder,
    follows_stages: bool,
    /// Whether the terms of the cost come before all else, for the length of a side trip.
    pub is_greedy: bool,
    candidates: Candidates,
    degrees: Vec<u32>,
    weights: Vec<f32>,
    /// What a failure adds. It grows, which makes old failures fade.
    increment: f32,
    /// The objective, if it is one variable. It goes last: fixed first, it would have search refute each cost that is
    /// too good before finding any solution.
    pub postponed: Option<Var>,
    last_conflict: Option<Var>,
    /// Whether last-conflict reasoning is on. A wide variable has it in any case, to be split until it is narrow.
    insists: bool,
    /// The value to try first: the one last held, or before that the one that favours the objective.
    phases: Vec<i64>,
    /// The best solution, which overrides the phases.
    pub guide: Option<std::sync::Arc<[i64]>>,
    pub rng: fastrand::Rng,
    /// What the min-conflict orderings and YIELDS go by.
    pub advice: Option<Box<Advice>>,
}

impl Brancher {
    pub fn new(problem: &Problem, config: &Configuration) -> Self {
        let mut rng = fastrand::Rng::with_seed(config.seed);
        let mut noise = || if config.seed == 0 { 1.0 } else { 1.0 + rng.f32() / 8.0 };
        let degrees = problem.network.degrees();
        let weights = degrees.iter().map(|degree| (degree + 1) as f32 * noise() / 1024.0).collect();
        let mut phases = vec![NO_PHASE; degrees.len()];
        lean_to_objective(&mut phases, problem);
        let (var_order, value_order) = config.orders(problem.objective.is_some());
        Self {
            var_order,
            value_order,
            follows_stages: config.follows_stages,
            is_greedy: false,
            candidates: Candidates::new(&problem.branching, problem.branching_size, degrees.len()),
            degrees,
            weights,
            increment: 1.0,
            postponed: problem.objective.as_ref().and_then(|objective| objective.sole_var),
            last_conflict: None,
            insists: false,
            phases,
            guide: None,
            rng,
            advice: Advice::new(problem, config, (var_order, value_order)),
        }
    }

    /// The next decision, or `None` if every branching variable is fixed.
    #[inline]
    pub fn choose<M: Mode>(&mut self, problem: &Problem, engine: &mut Engine<M>) -> Option<Fact> {
        self.staged(problem, engine).or_else(|| {
            let var = self.choose_var(engine)?;
            Some(self.decision(var, engine))
        })
    }

    /// The decision that greed or the model's own search asks for, if either is followed and has a variable left.
    #[inline]
    pub fn staged<M: Mode>(&mut self, problem: &Problem, engine: &mut Engine<M>) -> Option<Fact> {
        if let (true, Some(objective)) = (self.is_greedy, &problem.objective) {
            return greedy::decide(&objective.terms, engine.state_mut());
        }
        let stages = if self.follows_stages { &problem.stages[..] } else { &[] };
        stages.iter().find_map(|stage| stages::decide(stage, self, engine))
    }

    #[inline]
    pub fn choose_var<M: Mode>(&mut self, engine: &mut Engine<M>) -> Option<Var> {
        if let Some(var) = self.postponed {
            self.weights[var.index()] = f32::MIN_POSITIVE;
        }
        let urgent = self.urgent(engine);
        urgent.or_else(|| best_of(&mut self.candidates, self.var_order, &self.weights, self.advice.as_deref(), engine))
    }

    /// The best of some other set of variables.
    pub fn choose_among<M: Mode>(&self, candidates: &mut Candidates, engine: &mut Engine<M>) -> Option<Var> {
        best_of(candidates, self.var_order, &self.weights, self.advice.as_deref(), engine)
    }

    /// The branching variables that are not fixed, and perhaps some that are.
    pub fn candidates(&self, domains: &Domains) -> &[Var] {
        self.candidates.open.members(domains)
    }

    #[inline]
    fn urgent(&mut self, domains: &Domains) -> Option<Var> {
        self.last_conflict = self.last_conflict.filter(|&var| !domains.is_fixed(var));
        self.last_conflict.filter(|&var| self.insists || domains.size(var) > WIDE)
    }

    pub fn degree(&self, var: Var) -> u32 {
        self.degrees[var.index()]
    }

    pub fn weight(&self, var: Var) -> f32 {
        self.weights[var.index()]
    }

    /// How to branch on the unfixed `var`.
    #[inline]
    pub fn decision(&mut self, var: Var, domains: &Domains) -> Fact {
        let (value, bounds) = (self.choose_value(var, domains), domains.bounds(var));
        if domains.size(var) <= WIDE {
            return var.is(value);
        }
        match bounds.min + (bounds.span() / 2 - 1) as i64 {
            middle if self.last_conflict == Some(var) => {
                if value <= middle {
                    var.at_most(middle)
                } else {
                    var.at_least(middle + 1)
                }
            }
            _ if value == bounds.max => var.at_least(value),
            _ => var.at_most(value),
        }
    }

    #[inline]
    pub fn choose_value(&mut self, var: Var, domains: &Domains) -> i64 {
        let bounds = domains.bounds(var);
        match self.value_order {
            ValueOrder::Min => bounds.min,
            ValueOrder::MinConflict => {
                let phase = self.phase(var).clamp(bounds.min, bounds.max);
                let preferred = if domains.contains(var, phase) { phase } else { bounds.min };
                self.advice.as_ref().map_or(preferred, |advice| advice.best_value(var, preferred, domains))
            }
            ValueOrder::Max => bounds.max,
            ValueOrder::Random => self.random_value(var, domains),
            ValueOrder::Saved => match self.phase(var) {
                value if domains.contains(var, value) => value,
                value if value > bounds.max => bounds.max,
                _ => bounds.min,
            },
        }
    }

    pub fn random_value(&mut self, var: Var, domains: &Domains) -> i64 {
        let value = match domains.words(var) {
            [] => domains.first_from(var, self.rng.i64(domains.min(var)..=domains.max(var))),
            _ => domains.values(var).nth(self.rng.u32(..domains.size(var)) as usize),
        };
        value.expect("it is drawn from within the domain")
    }

    /// The value that `var` leans to, which may lie outside its domain.
    #[inline]
    pub fn phase(&self, var: Var) -> i64 {
        self.guide.as_ref().map_or(self.phases[var.index()], |guide| guide[var.index()])
    }

    /// Remembers the values that the current branch has fixed.
    #[inline]
    pub fn save_phases(&mut self, domains: &Domains) {
        if self.guide.is_none() && domains.level() > 0 {
            for var in domains.changed_above(0).filter(|&var| domains.is_fixed(var)) {
                self.phases[var.index()] = domains.min(var);
            }
        }
    }

    pub fn draw_phases(&mut self, domains: &Domains) {
        for (var, phase) in (0..).map(Var).zip(&mut self.phases) {
            *phase = self.rng.i64(domains.min(var)..=domains.max(var));
        }
    }

    pub fn forget_phases(&mut self, problem: &Problem) {
        self.phases.fill(NO_PHASE);
        lean_to_objective(&mut self.phases, problem);
    }

    /// Notes that a decision on `var` led straight to a dead end.
    #[inline]
    pub fn blame(&mut self, var: Var) {
        if self.var_order == VarOrder::DomWdeg {
            self.last_conflict = Some(var);
            self.reward(var, BLAME);
        }
    }

    /// Notes that a limit on discrepancies kept search from trying another value of `var`.
    pub fn note_stop(&mut self, var: Var) {
        self.reward(var, 1.0);
        self.advice.iter_mut().for_each(|advice| advice.note_stop(var));
    }

    /// Starts a run, with or without last-conflict reasoning.
    pub fn begin_run(&mut self, insists: bool) {
        (self.last_conflict, self.insists) = (None, insists);
    }

    /// Adds weight to the variables of the constraint that has just failed.
    #[inline]
    pub fn weigh_failure<M: Mode>(&mut self, engine: &Engine<M>) {
        let failure = engine.failure();
        let wiped = match failure.violation {
            Violation::Wipes(var) | Violation::Contradicts(Fact { var, .. }) => Some(var),
            Violation::Declared => None,
        };
        let is_open = |var: Var| !engine.is_fixed(var) || wiped == Some(var);
        let (mut arity, mut open) = (0, 0);
        engine.for_each_in_scope(failure.cause, |var| (arity, open) = (arity + 1, open + u32::from(is_open(var))));
        engine.for_each_in_scope(failure.cause, |var| {
            let share = if is_open(var) && arity > 2 { open as f32 } else { arity as f32 };
            let size = if wiped == Some(var) { 0.5 } else { engine.size(var) as f32 };
            self.weights[var.index()] += self.increment / (share * size);
        });
        self.age_weights(AGEING);
    }

    /// Adds to the weight of `var`, in units of one failure.
    #[inline]
    pub fn reward(&mut self, var: Var, amount: f32) {
        self.weights[var.index()] += self.increment * amount;
    }

    /// Adds one failure's weight to each of `vars`, however often it occurs among them.
    pub fn reward_each_once(&mut self, vars: impl Iterator<Item = Var> + Clone) {
        // The sign of a weight marks that it has had its reward.
        for var in vars.clone() {
            let weight = &mut self.weights[var.index()];
            *weight = if *weight > 0.0 { -(*weight + self.increment) } else { *weight };
        }
        vars.for_each(|var| self.weights[var.index()] = self.weights[var.index()].abs());
    }

    /// Makes all failures so far count for less, by `factor`.
    pub fn age_weights(&mut self, factor: f32) {
        self.increment *= factor;
        if self.increment > 1e20 {
            self.weights.iter_mut().for_each(|weight| *weight = (*weight / self.increment).max(f32::MIN_POSITIVE));
            self.increment = 1.0;
        }
    }
}

#[inline]
fn best_of<M: Mode>(
    candidates: &mut Candidates,
    order: VarOrder,
    weights: &[f32],
    advice: Option<&Advice>,
    engine: &mut Engine<M>,
) -> Option<Var> {
    match advice.filter(|advice| advice.orders_vars()) {
        Some(advice) => advice.best_var(candidates, engine),
        None => candidates.best(order, weights, engine.state_mut()),
    }
}

fn lean_to_objective(phases: &mut [i64], problem: &Problem) {
    let terms = problem.objective.iter().flat_map(|objective| &objective.terms);
    terms.filter(|term| term.coefficient < 0).for_each(|term| phases[term.var.index()] = i64::MAX);
}
