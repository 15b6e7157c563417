//! The compiled problem: a network, and what search must know of the model behind it.

use std::sync::Arc;

use impasse_formats::model::{ValueChoice, VarChoice};

use super::LinearNotes;
use super::faces::{Coded, Coding};
use super::guidance::Guidance;
use crate::propagate::Network;
use crate::propagate::linear::Scaled;
use crate::state::{Cell, Var};
use crate::tuning::Tuning;

/// The *cost* is what search minimises: `Σ terms`. The user's objective is `sign · (cost + offset)`.
pub struct Objective {
    /// An upper bound of the cost, which search lowers.
    pub var: Var,
    pub terms: Vec<Scaled>,
    /// The variable that the user minimises or maximises, if it is a single one. `terms` may be its definition.
    pub sole_var: Option<Var>,
    /// Unconstrained 0/1 variables, from which each search may build counters of its own.
    pub spare_flags: std::ops::Range<u32>,
    pub(super) offset: i64,
    pub(super) sign: i64,
}

impl Objective {
    /// The cost of a full assignment of the engine's variables.
    pub fn cost(&self, values: &[i64]) -> i64 {
        self.terms.iter().map(|term| i128::from(term.coefficient) * i128::from(values[term.var.index()])).sum::<i128>()
            as i64
    }

    pub fn for_user(&self, cost: i64) -> i64 {
        self.sign * (cost + self.offset)
    }
}

/// A stage of the search that the modeller asks for.
pub struct Stage {
    pub vars: Vec<Var>,
    pub var_choice: VarChoice,
    pub value_choice: ValueChoice,
}

/// Where the value of one of the model's variables is found.
pub(super) enum Reading {
    Face(Coded),
    /// Nothing constrains it and it does not count, so any value will do.
    Unused(i64),
}

pub struct Problem {
    pub network: Arc<Network>,
    pub objective: Option<Objective>,
    /// The variables to branch on. Once they are all fixed at a fixpoint, there is a solution.
    pub branching: Vec<Var>,
    /// Those of them that stand for variables of the model.
    pub primary: Vec<Var>,
    /// Those of them on which two solutions must differ.
    pub counting: Vec<Var>,
    pub stages: Vec<Stage>,
    pub guidance: Guidance,
    /// What an optimisation says in linear terms besides its clauses, unless that is too much to relax.
    pub linear_notes: Option<LinearNotes>,
    /// Cells for the sparse sets of search, which start at the sizes of `branching` and of `counting`.
    pub branching_size: Cell,
    pub counting_size: Cell,
    pub(super) readings: Vec<Reading>,
    pub(super) ranks: Vec<Arc<[i64]>>,
}

impl Problem {
    pub fn tuning(&self) -> &Tuning {
        &self.network.tuning
    }

    pub fn minimises_sum(&self) -> bool {
        self.objective.as_ref().is_some_and(|objective| objective.terms.len() > 1)
    }

    /// Whether the stages prescribe an order, rather than merely name the variables that matter.
    pub fn has_binding_stages(&self) -> bool {
        self.stages.iter().any(|stage| stage.var_choice != VarChoice::Free || stage.value_choice != ValueChoice::Free)
    }

    /// The variable that has the very values of one of the model's, if there is one.
    #[cfg(test)]
    pub fn engine_var(&self, var: impasse_formats::model::VarId) -> Option<Var> {
        match self.readings[var.index()] {
            Reading::Face(Coded { var, coding: Coding::Identity }) => Some(var),
            _ => None,
        }
    }

    /// The fact that one of the model's variables takes `value`, which is in its domain.
    #[cfg(test)]
    pub fn takes(&self, var: impasse_formats::model::VarId, value: i64) -> crate::state::Fact {
        match self.readings[var.index()] {
            Reading::Face(Coded { var, coding: Coding::Identity }) => var.is(value),
            Reading::Face(Coded { var, coding: Coding::Ranks(list) }) => {
                var.is(self.ranks[list as usize].partition_point(|&other| other < value) as i64)
            }
            Reading::Unused(_) => crate::state::Fact::TRUE,
        }
    }

    /// Writes the values of the model's variables, given those of the engine's.
    pub fn decode(&self, value_of: impl Fn(Var) -> i64, values: &mut Vec<i64>) {
        values.clear();
        values.extend(self.readings.iter().map(|reading| match *reading {
            Reading::Face(Coded { var, coding: Coding::Identity }) => value_of(var),
            Reading::Face(Coded { var, coding: Coding::Ranks(list) }) => {
                self.ranks[list as usize][value_of(var) as usize]
            }
            Reading::Unused(value) => value,
        }));
    }
}
