//! What propagators say of their bounds when propagation creeps: rules `term ≤ max(alternatives) + offset`.
//!
//! A term is a coefficient times a variable, so the lower bound of `x` is the upper bound of the term `−x`.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::integers::gcd;
use crate::state::{Source, Var};

/// A non-zero coefficient and a variable.
pub type Term = (i64, Var);

/// The domains on which a rule depends, besides its constraint.
#[derive(Clone, Copy)]
pub(super) enum Premise {
    /// Those of the propagator's variables other than these two.
    ScopeBut([Var; 2]),
    /// Those of these two, of which either may be [`Var::ZERO`].
    Domains([Var; 2]),
}

/// Its terms are indices into [`Inequalities::terms`].
pub(super) struct Rule {
    pub head: usize,
    alternatives: Range<usize>,
    pub offset: i128,
    pub premise: Premise,
    pub owner: Source,
}

/// The rules collected from one propagator after another.
pub struct Inequalities {
    pub(super) terms: Vec<Term>,
    indices: FxHashMap<Term, usize>,
    pub(super) rules: Vec<Rule>,
    alternatives: Vec<usize>,
    /// The propagator that is being asked.
    pub(super) owner: Source,
}

impl Inequalities {
    pub(super) fn new() -> Self {
        let (terms, indices, rules, alternatives) = Default::default();
        Self { terms, indices, rules, alternatives, owner: Source(0) }
    }

    /// `first + second ≤ bound`, which follows from the domains of the rest of the scope.
    pub fn sum_at_most(&mut self, [first, second]: [Term; 2], bound: i128) {
        let divisor = gcd(first.0.into(), second.0.into());
        let lowest = |(coefficient, var): Term| (coefficient / divisor as i64, var);
        // Other rules may name these variables at either scale.
        self.add_sum([first, second], bound - bound.rem_euclid(divisor));
        if divisor > 1 {
            self.add_sum([lowest(first), lowest(second)], bound.div_euclid(divisor));
        }
    }

    /// `first + second ≤ bound` in lowest terms, which follows from the domains of `given`.
    pub fn sum_at_most_given(&mut self, [first, second]: [Term; 2], bound: i128, given: [Var; 2]) {
        for (head, (coefficient, var)) in [(first, second), (second, first)] {
            self.add(head, [(-coefficient, var)], bound, Premise::Domains(given));
        }
    }

    /// `term` is at most the greatest of `alternatives`, which follows from the domain of `selector`.
    pub fn at_most_some(&mut self, term: Term, alternatives: impl IntoIterator<Item = Term>, selector: Var) {
        self.add(term, alternatives, 0, Premise::Domains([selector, Var::ZERO]));
    }

    pub(super) fn alternatives(&self, rule: &Rule) -> &[usize] {
        &self.alternatives[rule.alternatives.clone()]
    }

    /// The work of one pass over the rules.
    pub(super) fn size(&self) -> usize {
        self.terms.len() + self.alternatives.len()
    }

    fn add_sum(&mut self, [first, second]: [Term; 2], bound: i128) {
        for (head, (coefficient, var)) in [(first, second), (second, first)] {
            self.add(head, [(-coefficient, var)], bound, Premise::ScopeBut([first.1, second.1]));
        }
    }

    fn add(&mut self, head: Term, alternatives: impl IntoIterator<Item = Term>, offset: i128, premise: Premise) {
        let (head, first) = (self.index_of(head), self.alternatives.len());
        for term in alternatives {
            let index = self.index_of(term);
            self.alternatives.push(index);
        }
        debug_assert!(first < self.alternatives.len());
        let alternatives = first..self.alternatives.len();
        self.rules.push(Rule { head, alternatives, offset, premise, owner: self.owner });
    }

    fn index_of(&mut self, term: Term) -> usize {
        *self.indices.entry(term).or_insert_with(|| {
            self.terms.push(term);
            self.terms.len() - 1
        })
    }
}
