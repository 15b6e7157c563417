//! The naive checker of a full assignment: the definition of what a solution is.
//!
//! It follows the doc comments of [`Op`](super::Op) and [`Constraint`] word for word, and shares no code with the
//! propagators. Arithmetic is exact, in 128 bits. A value beyond them is undefined, like a division by zero, so an
//! overflow may reject an assignment but never accepts one.
//!
//! An assignment has one value for each variable of the model, indexed by [`VarId`]; a shorter one is a panic.

mod constraints;
mod expression;
mod graphs;
mod lists;
mod packing;
#[cfg(test)]
mod tests;
mod values;

use super::{Constraint, Model, Term, VarId};
use expression::Assignment;

/// One reason why an assignment is no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    /// The variable has a value outside its domain.
    Domain(VarId),
    /// The constraint at this index is false or undefined.
    Constraint(usize),
    /// The objective is undefined, or does not fit in 64 bits.
    Objective,
}

impl Model {
    /// The value of `term`, unless it is undefined. Sets and the wildcard have no value.
    pub fn evaluate(&self, term: Term, values: &[i64]) -> Option<i128> {
        Assignment { model: self, values }.value(term)
    }

    /// Whether `constraint`, whose terms belong to this model, is defined and true.
    pub fn satisfies(&self, constraint: Constraint<'_>, values: &[i64]) -> bool {
        Assignment { model: self, values }.truth_of(constraint) == Some(true)
    }

    /// Every reason why `values` is no solution: domains first, then constraints in order, then the objective.
    pub fn violations<'a>(&'a self, values: &'a [i64]) -> impl Iterator<Item = Violation> + 'a {
        let domains = self.vars().filter(|&var| !self.admits(var, values[var.index()]));
        let constraints = (0..self.constraint_count()).filter(|&index| !self.satisfies(self.constraint(index), values));
        let objective = self.objective().into_iter().filter(|_| self.cost(values).is_none());
        domains
            .map(Violation::Domain)
            .chain(constraints.map(Violation::Constraint))
            .chain(objective.map(|_| Violation::Objective))
    }

    /// Whether `values` is a solution.
    pub fn is_solution(&self, values: &[i64]) -> bool {
        values.len() == self.var_count() && self.violations(values).next().is_none()
    }

    /// The value of the objective, if there is one and it is a 64-bit integer.
    pub fn cost(&self, values: &[i64]) -> Option<i64> {
        self.evaluate(self.objective()?.term, values)?.try_into().ok()
    }
}
