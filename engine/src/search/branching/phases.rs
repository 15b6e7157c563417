//! The *phase* of each variable: the value that it leans to, which may lie outside its domain.
//!
//! That is its value in the incumbent; before there is one, the value that it last held; and before that, its warm
//! start, or the end of its domain that favours the objective. The focused mode of clause learning follows
//! the *held* values instead, which start from those and move at every backtrack.

use std::sync::Arc;

use crate::load::Problem;
use crate::state::{Domains, Var};

const LEAST: i64 = i64::MIN;
const GREATEST: i64 = i64::MAX;

pub struct Phases {
    saved: Vec<i64>,
    /// Each is kept within the bounds that its variable last had, which saves the side of every bound at once.
    held: Vec<i64>,
    /// Whether those are the phases for now, even if there is an incumbent.
    pub follows_held: bool,
    pub incumbent: Option<Arc<[i64]>>,
}

impl Phases {
    pub fn new(problem: &Problem) -> Self {
        let mut phases = Self {
            saved: vec![LEAST; problem.network.layout.var_count()],
            held: Vec::new(),
            follows_held: false,
            incumbent: None,
        };
        phases.reset(problem);
        phases.hold_aims();
        phases
    }

    #[inline]
    pub fn of(&self, var: Var) -> i64 {
        if self.follows_held { self.held[var.index()] } else { self.aim(var) }
    }

    #[inline]
    fn aim(&self, var: Var) -> i64 {
        *self.incumbent.as_ref().and_then(|incumbent| incumbent.get(var.index())).unwrap_or(&self.saved[var.index()])
    }

    /// Takes in variables that only this search has.
    pub fn grow(&mut self, var_count: usize) {
        self.saved.resize(var_count, LEAST);
        self.held.resize(var_count, LEAST);
    }

    /// Notes where the levels above `level`, which are about to be left, have put each variable.
    #[inline]
    pub fn hold(&mut self, level: usize, domains: &Domains) {
        if self.follows_held {
            domains.changed_above(level).for_each(|var| {
                let (held, bounds) = (&mut self.held[var.index()], domains.bounds(var));
                *held = (*held).max(bounds.min).min(bounds.max);
            });
        }
    }

    /// Starts the held values again from the incumbent, or else from the saved ones.
    pub fn hold_aims(&mut self) {
        self.held.clone_from(&self.saved);
        self.incumbent.iter().for_each(|incumbent| self.held[..incumbent.len()].copy_from_slice(incumbent));
    }

    pub fn set_incumbent(&mut self, solution: Arc<[i64]>) {
        self.incumbent = Some(solution);
        self.hold_aims();
    }

    /// The phase of `var` if it still has that value, else one of its bounds.
    #[inline]
    pub fn best_value(&self, var: Var, domains: &Domains) -> i64 {
        match self.of(var) {
            value if domains.contains(var, value) => value,
            value if value > domains.max(var) => domains.max(var),
            _ => domains.min(var),
        }
    }

    /// Remembers the values that the current branch has fixed.
    #[inline]
    pub fn save(&mut self, domains: &Domains) {
        if self.incumbent.is_none() && domains.level() > 0 {
            for var in domains.changed_above(0).filter(|&var| domains.is_fixed(var)) {
                self.saved[var.index()] = domains.min(var);
            }
        }
    }

    pub fn randomise(&mut self, rng: &mut fastrand::Rng, domains: &Domains) {
        for (var, phase) in (0..).map(Var).zip(&mut self.saved) {
            *phase = rng.i64(domains.min(var)..=domains.max(var));
        }
    }

    /// Forgets what was saved.
    pub fn reset(&mut self, problem: &Problem) {
        self.saved.fill(LEAST);
        let terms = problem.objective.iter().flat_map(|objective| &objective.terms);
        terms.filter(|term| term.coefficient < 0).for_each(|term| self.saved[term.var.index()] = GREATEST);
        problem.guidance.warm_start.iter().for_each(|&(var, value)| self.saved[var.index()] = value);
    }
}
