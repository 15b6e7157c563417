//! An explanation under construction.

use std::ops::Deref;

use crate::state::{Fact, Past, Position, Var, bits};

/// Says which events the conflict at hand depends on already. Citing those makes the learned clause no longer.
pub type Involved<'a> = &'a dyn Fn(Position) -> bool;

/// A bound that pushes a sum up, by `gain` more than the root's bound does.
#[derive(Clone, Copy)]
pub(super) struct Push {
    pub fact: Fact,
    pub weight: u64,
    pub gain: u128,
    /// These two are looked up only if the bound may be weakened.
    pub position: Position,
    pub is_involved: bool,
}

/// The past that a propagator may read, and the facts that it has cited. Citing what holds at the root is harmless.
pub struct Reason<'a> {
    past: Past<'a>,
    scope: &'a [Var],
    facts: &'a mut Vec<Fact>,
    pub(super) involved: Involved<'a>,
    /// Room that the explanations of all sums share.
    pub(super) pushes: &'a mut Vec<Push>,
    /// Work beyond that of citing the facts, for an explanation that takes much.
    pub ticks: u64,
}

impl<'a> Deref for Reason<'a> {
    type Target = Past<'a>;

    #[inline(always)]
    fn deref(&self) -> &Past<'a> {
        &self.past
    }
}

impl<'a> Reason<'a> {
    pub(super) fn new(
        past: Past<'a>,
        scope: &'a [Var],
        facts: &'a mut Vec<Fact>,
        involved: Involved<'a>,
        pushes: &'a mut Vec<Push>,
    ) -> Self {
        Self { past, scope, facts, involved, pushes, ticks: 0 }
    }

    #[inline]
    pub fn cite(&mut self, fact: Fact) {
        debug_assert!(self.holds(fact), "{fact:?} did not hold");
        self.facts.push(fact);
    }

    /// Cites the one value that `var` had.
    #[inline]
    pub fn cite_value(&mut self, var: Var) {
        self.cite(var.is(self.min(var)));
    }

    /// Cites all that was known of `var`.
    pub fn cite_domain(&mut self, var: Var) {
        self.past.describe(var, self.facts);
    }

    /// Cites all that was known of the scope: always right, seldom sharp.
    pub fn cite_scope(&mut self) {
        self.scope.iter().for_each(|&var| self.past.describe(var, self.facts));
    }

    /// Cites that `var` lacked `first + i` for each bit `i` of `mask`.
    #[inline]
    pub fn cite_absent(&mut self, var: Var, first: i64, mask: u64) {
        bits::ones(mask).for_each(|bit| self.cite(var.is_not(first + bit as i64)));
    }
}
