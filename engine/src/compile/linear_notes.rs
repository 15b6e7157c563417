//! What the constraints of an optimisation say in linear terms, noted on the way for its relaxation.

use super::Compiler;
use crate::propagate::linear::Scaled;
use crate::state::{Fact, Var};

/// A problem with more terms than this is too large to relax, and none is kept.
const MAX_TERMS: usize = 400_000;

/// A number that every assignment settles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Value(Var),
    /// 1 if the fact holds and 0 if not.
    Truth(Fact),
}

impl Quantity {
    pub fn var(self) -> Var {
        match self {
            Quantity::Value(var) | Quantity::Truth(Fact { var, .. }) => var,
        }
    }

    /// What it is when its variable takes `value`.
    pub fn at(self, value: i64) -> i64 {
        match self {
            Quantity::Value(_) => value,
            Quantity::Truth(fact) => fact.admits(value).into(),
        }
    }
}

/// `guard ⇒ Σ coefficient · quantity ≤ bound`, which holds in every solution.
pub struct Inequality {
    pub guard: Fact,
    pub terms: Box<[(i64, Quantity)]>,
    pub bound: i128,
}

/// Node `first_node + i` is followed by `successors[i]`, or is left out of the one cycle if that is itself.
pub struct Circuit {
    pub successors: Vec<Var>,
    pub first_node: i64,
}

#[derive(Default)]
pub struct LinearNotes {
    pub inequalities: Vec<Inequality>,
    pub circuits: Vec<Circuit>,
    term_count: usize,
}

impl Compiler<'_> {
    /// Notes an inequality that is posted by other means.
    pub fn note_at_most(&mut self, guard: Fact, terms: impl Iterator<Item = (i64, Quantity)>, bound: i128) {
        let Some(noted) = &mut self.linear_notes else { return };
        let terms: Box<[_]> = terms.collect();
        noted.term_count += terms.len();
        noted.inequalities.push(Inequality { guard, terms, bound });
        if noted.term_count > MAX_TERMS {
            self.linear_notes = None;
        }
    }

    pub fn note_circuit(&mut self, successors: &[Var], first_node: i64) {
        if let Some(noted) = &mut self.linear_notes {
            noted.circuits.push(Circuit { successors: successors.to_vec(), first_node });
        }
    }

    /// Notes that the `weighted` facts which hold weigh from `least` to `most` together.
    pub fn note_weight(&mut self, weighted: impl Iterator<Item = (i64, Fact)> + Clone, least: Var, most: Var) {
        for (sign, limit) in [(1, most), (-1, least)] {
            let terms = weighted.clone().map(|(weight, fact)| (sign * weight, Quantity::Truth(fact)));
            self.note_at_most(Fact::TRUE, terms.chain([(-sign, Quantity::Value(limit))]), 0);
        }
    }
}

pub fn values_of(terms: &[Scaled]) -> impl Iterator<Item = (i64, Quantity)> {
    terms.iter().map(|term| (term.coefficient, Quantity::Value(term.var)))
}
