//! The *phase* of each variable: the value that it leans to, which may lie outside its domain.
//!
//! That is its value in the incumbent; before there is one, the value that it last held; and before that, its warm
//! start, or the end of its domain that favours the objective.

use std::sync::Arc;

use crate::load::Problem;
use crate::state::{Domains, Var};

const LEAST: i64 = i64::MIN;
const GREATEST: i64 = i64::MAX;

pub struct Phases {
    saved: Vec<i64>,
    pub incumbent: Option<Arc<[i64]>>,
}

impl Phases {
    pub fn new(problem: &Problem) -> Self {
        let mut phases = Self { saved: vec![LEAST; problem.network.layout.var_count()], incumbent: None };
        phases.reset(problem);
        phases
    }

    #[inline]
    pub fn of(&self, var: Var) -> i64 {
        self.incumbent.as_ref().map_or(self.saved[var.index()], |incumbent| incumbent[var.index()])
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
