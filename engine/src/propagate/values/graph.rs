//! The domains of a list of terms, as sets over one common range of values.

use super::Set;
use crate::propagate::{Context, On, Reason, Subscriptions};
use crate::state::{Domains, Mode, Payload, PropagationResult, Var, View, bits};

/// A term is known by its position in the list, and a value by its distance from the least of the range.
#[derive(Clone)]
pub struct ValueGraph<const W: usize> {
    /// Each variable, with its value that member 0 stands for.
    terms: Box<[(Var, i64)]>,
    /// The domains as last loaded, less what was removed through the graph since.
    pub domains: Box<[Set<W>]>,
    /// Supersets of the domains at the root. What lies outside them need not be cited.
    roots: Box<[Set<W>]>,
}

impl<const W: usize> ValueGraph<W> {
    /// The scales are 1, the variables are enumerated, and the terms' values lie among the `64 * W` from `base` on.
    pub fn new(terms: &[View], base: i64) -> Self {
        Self {
            terms: terms.iter().map(|term| (term.var, base - term.offset)).collect(),
            domains: vec![Set::EMPTY; terms.len()].into(),
            roots: vec![Set::FULL; terms.len()].into(),
        }
    }

    pub fn subscribe(&self, to: &mut Subscriptions) {
        self.terms.iter().for_each(|&(var, _)| to.var(var, On::Domain));
    }

    #[inline(always)]
    pub fn var(&self, position: usize) -> Var {
        self.terms[position].0
    }

    #[inline(always)]
    pub fn load(&mut self, position: usize, domains: &Domains) -> Set<W> {
        let (var, first) = self.terms[position];
        let domain = Set(std::array::from_fn(|index| domains.window(var, first + 64 * index as i64)));
        self.domains[position] = domain;
        if domains.level() == 0 {
            self.roots[position] = domain;
        }
        domain
    }

    /// Removes `values` from a term that is loaded.
    pub fn remove(
        &mut self,
        position: usize,
        values: Set<W>,
        payload: Payload,
        cx: &mut Context<impl Mode>,
    ) -> PropagationResult {
        let ((var, first), lost) = (self.terms[position], self.domains[position] & values);
        self.domains[position] = self.domains[position] - lost;
        let mut words = (0..).zip(lost.0).filter(|&(_, word)| word != 0);
        words.try_for_each(|(index, word)| cx.remove_window(var, first + 64 * index, word, payload))
    }

    /// Cites that the term had no value outside `values`.
    pub fn cite_within(&self, position: usize, values: Set<W>, why: &mut Reason) {
        let ((var, first), root) = (self.terms[position], self.roots[position]);
        let kept = values & root;
        let (low, high) = kept.first().zip(kept.last()).expect("a domain is never empty");
        if low == high {
            return why.cite(var.is(first + low as i64));
        }
        if root.first() != Some(low) {
            why.cite(var.at_least(first + low as i64));
        }
        if root.last() != Some(high) {
            why.cite(var.at_most(first + high as i64));
        }
        let inside = |index: usize| bits::between(low as i64 - 64 * index as i64, high as i64 - 64 * index as i64);
        self.cite_without(position, Set(std::array::from_fn(inside)) - values, why);
    }

    /// Cites that the term had none of `values`.
    pub fn cite_without(&self, position: usize, values: Set<W>, why: &mut Reason) {
        let (var, first) = self.terms[position];
        (values & self.roots[position]).members().for_each(|value| why.cite(var.is_not(first + value as i64)));
    }
}
