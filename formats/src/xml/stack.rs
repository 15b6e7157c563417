//! The stack on which terms wait to go into the model, and its stretches.

use std::ops::{Index, Range};

use crate::model::Term;

/// A stretch of the [`Stack`].
#[derive(Clone, Copy, Default)]
pub(crate) struct List {
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl List {
    pub(crate) fn len(self) -> usize {
        self.end - self.start
    }

    pub(crate) fn is_empty(self) -> bool {
        self.start == self.end
    }
}

/// The terms of the constraint being read. One buffer serves all constraints.
#[derive(Default)]
pub(crate) struct Stack(Vec<Term>);

impl Stack {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// The terms from `start` to the top.
    #[inline]
    pub(crate) fn since(&self, start: usize) -> List {
        List { start, end: self.0.len() }
    }

    #[inline]
    pub(crate) fn as_slice(&self) -> &[Term] {
        &self.0
    }

    #[inline]
    pub(crate) fn as_mut_slice(&mut self) -> &mut [Term] {
        &mut self.0
    }

    #[inline]
    pub(crate) fn push(&mut self, term: Term) {
        self.0.push(term);
    }

    #[inline]
    pub(crate) fn extend(&mut self, terms: impl IntoIterator<Item = Term>) {
        self.0.extend(terms);
    }

    #[inline]
    pub(crate) fn extend_from_slice(&mut self, terms: &[Term]) {
        self.0.extend_from_slice(terms);
    }

    #[inline]
    pub(crate) fn extend_from_within(&mut self, positions: Range<usize>) {
        self.0.extend_from_within(positions);
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<Term> {
        self.0.pop()
    }

    #[inline]
    pub(crate) fn split_off(&mut self, start: usize) -> Vec<Term> {
        self.0.split_off(start)
    }

    #[inline]
    pub(crate) fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    /// Makes `terms` its whole content.
    #[inline]
    pub(crate) fn replace(&mut self, terms: &[Term]) {
        terms.clone_into(&mut self.0);
    }
}

impl Index<List> for Stack {
    type Output = [Term];

    #[inline]
    fn index(&self, list: List) -> &[Term] {
        &self.0[list.start..list.end]
    }
}
