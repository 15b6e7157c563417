//! The statements of a linearisation, and the ways to make them.

use crate::load::{GivenTables, Presolved};
use crate::lp::program::Capacity;
use crate::lp::quantity::Quantity;
use crate::state::{Domains, Fact, Var};
use crate::tuning::Tuning;

/// `guard ⇒ min ≤ Σ coefficient · quantity ≤ max`.
pub struct Statement {
    pub guard: Fact,
    pub terms: Box<[(i64, Quantity)]>,
    pub min: Option<i128>,
    pub max: Option<i128>,
}

/// `result` is a function of `index`.
pub struct Lookup {
    pub index: Var,
    pub result: Var,
    /// Each value of the index in increasing order, with that of the result.
    pub pairs: Vec<(i64, i64)>,
}

/// Node `first_node + i` is followed by `successors[i]`, or is left out of the one cycle if that is itself.
pub struct Circuit {
    pub successors: Vec<Var>,
    pub first_node: i64,
    pub capacities: Vec<Capacity>,
}

pub struct Linearisation<'a> {
    pub statements: Vec<Statement>,
    pub lookups: Vec<Lookup>,
    pub circuits: Vec<Circuit>,
    pub auxiliary_count: u32,
    /// The terms that have been made or looked at.
    pub size: usize,
    pub(super) model: &'a Presolved,
    pub(super) given_tables: &'a GivenTables,
    pub(super) root: &'a Domains,
    pub(super) tuning: &'a Tuning,
}

pub(super) fn truth(fact: Fact) -> (i64, Quantity) {
    (1, Quantity::Truth(fact))
}

pub(super) fn times(coefficient: i64, var: Var) -> (i64, Quantity) {
    (coefficient, Quantity::Value(var))
}

impl<'a> Linearisation<'a> {
    pub fn new(model: &'a Presolved, given_tables: &'a GivenTables, root: &'a Domains, tuning: &'a Tuning) -> Self {
        let (statements, lookups, circuits) = (Vec::new(), Vec::new(), Vec::new());
        Self { statements, lookups, circuits, auxiliary_count: 0, size: 0, model, given_tables, root, tuning }
    }

    pub(super) fn state(
        &mut self,
        guard: Fact,
        terms: impl IntoIterator<Item = (i64, Quantity)>,
        [min, max]: [Option<i128>; 2],
    ) {
        if !self.root.holds(!guard) {
            let terms: Box<[_]> = terms.into_iter().collect();
            self.size += terms.len() + 1;
            let guard = if self.root.holds(guard) { Fact::TRUE } else { guard };
            self.statements.push(Statement { guard, terms, min, max });
        }
    }

    pub(super) fn at_most(&mut self, terms: impl IntoIterator<Item = (i64, Quantity)>, max: impl Into<i128>) {
        self.state(Fact::TRUE, terms, [None, Some(max.into())]);
    }

    pub(super) fn at_least(&mut self, terms: impl IntoIterator<Item = (i64, Quantity)>, min: impl Into<i128>) {
        self.state(Fact::TRUE, terms, [Some(min.into()), None]);
    }

    pub(super) fn equal(&mut self, terms: impl IntoIterator<Item = (i64, Quantity)>, total: impl Into<i128>) {
        self.state(Fact::TRUE, terms, [Some(total.into()); 2]);
    }

    pub(super) fn new_auxiliary(&mut self) -> Quantity {
        self.auxiliary_count += 1;
        Quantity::Auxiliary(self.auxiliary_count - 1)
    }

    /// Whether each value of `var` may have a column.
    pub(super) fn is_narrow(&self, var: Var) -> bool {
        self.root.size(var) <= self.tuning.most_lp_cases
    }
}
