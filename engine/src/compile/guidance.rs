//! What the modeller says about search besides its stages, on the engine's variables. No proof may rest on any of it.

use std::ops::Range;

use impasse_formats::model::{RestartPolicy, Term, VarChoice};

use super::faces::{Coded, Coding};
use super::{Compiled, Compiler};
use crate::state::Var;

#[derive(Default)]
pub struct Guidance {
    /// Values to try first. They may be infeasible.
    pub warm_start: Vec<(Var, i64)>,
    pub restarts: Option<RestartPolicy>,
    pub reconstructions: Vec<Reconstruction>,
    /// One that lies within another comes before it.
    pub priorities: Vec<Priority>,
    /// The variables that stand only for functions of others, each once.
    pub defined: Vec<Var>,
}

/// A random neighbourhood, in which `percentage` of `vars` keep their values.
pub struct Reconstruction {
    pub vars: Vec<Var>,
    pub percentage: u32,
}

/// Consecutive stages whose order is chosen during search, by `var_choice` among the selectors.
pub struct Priority {
    pub var_choice: VarChoice,
    pub branches: Vec<PriorityBranch>,
}

pub struct PriorityBranch {
    pub selector: Var,
    /// Positions among the stages of the problem.
    pub stages: Range<usize>,
}

impl Compiler<'_> {
    pub fn guidance(&mut self) -> Compiled<Guidance> {
        let model = self.model;
        let mut guidance = Guidance { restarts: model.restart_policy(), ..Guidance::default() };
        guidance.warm_start.extend(model.warm_start().filter_map(|(term, value)| self.suggestion(term, value)));
        for reconstruction in model.reconstructions() {
            let initial = reconstruction.list.iter().zip(reconstruction.initial);
            guidance.warm_start.extend(initial.filter_map(|(&term, &value)| self.suggestion(term, model.int(value)?)));
            let vars = reconstruction.list.iter().filter_map(|term| Some(self.any_face(term.as_var()?).var)).collect();
            guidance.reconstructions.push(Reconstruction { vars, percentage: reconstruction.percentage });
        }
        for priority in model.priorities() {
            let mut branches = Vec::new();
            for branch in priority.branches {
                branches.push(PriorityBranch { selector: self.var(branch.selector)?, stages: branch.phases });
            }
            guidance.priorities.push(Priority { var_choice: priority.var_choice, branches });
        }
        guidance.defined = self.defined_vars();
        Ok(guidance)
    }

    /// The engine's form of `term = value`, if it has one.
    fn suggestion(&mut self, term: Term, value: i64) -> Option<(Var, i64)> {
        let Coded { var, coding } = self.any_face(term.as_var()?);
        let code = match coding {
            Coding::Identity => value,
            Coding::Ranks(list) => self.faces.ranks[list as usize].binary_search(&value).ok()? as i64,
        };
        self.domain(var).bounds().is_some_and(|run| (run.min..=run.max).contains(&code)).then_some((var, code))
    }

    /// A variable that was merged with one that is not defined is a decision like that one.
    fn defined_vars(&self) -> Vec<Var> {
        let mut is_defined = vec![None; self.var_count()];
        for var in self.model.vars() {
            let face = self.faces.of(var);
            if let Some(own) = face.rank.map(|rank| rank.var).or(face.value) {
                *is_defined[own.index()].get_or_insert(true) &= self.model.is_defined(var);
            }
        }
        (0..self.var_count() as u32).map(Var).filter(|var| is_defined[var.index()] == Some(true)).collect()
    }
}
