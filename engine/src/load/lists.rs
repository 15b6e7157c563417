//! What several families ask of a list: the values that its terms share.

use impasse_formats::model::Run;

use super::Loader;
use crate::state::{Bounds, Var, View};

/// The widest range of values on which domains are handled as sets.
const MAX_SET_SPAN: u64 = 1 << 10;

/// Evaluates `$body` with the constant `$words` set to a number of words that holds `$span` values.
macro_rules! with_words {
    ($span:expr, $words:ident => $body:expr) => {
        with_words!($span, $words => $body, 1 2 4 16)
    };
    ($span:expr, $words:ident => $body:expr, $($count:literal)*) => {
        match $span {
            $(span if span <= 64 * $count => {
                const $words: usize = $count;
                $body
            })*
            _ => unreachable!("the span is at most MAX_SET_SPAN"),
        }
    };
}
pub(super) use with_words;

pub(super) fn unshifted(vars: &[Var]) -> Vec<View> {
    vars.iter().map(|&var| var.into()).collect()
}

impl Loader<'_> {
    pub(super) fn union_of_domains(&self, terms: &[View]) -> Vec<Run> {
        self.model.variables.union(terms.iter().map(|term| View::shifted(term.var, term.offset)))
    }

    /// Enumerates the variables of `terms` and gives the range of the terms' values, if that is fit for sets.
    pub(super) fn enumerate_together(&mut self, terms: &[View]) -> Option<Bounds> {
        let bounds = terms.iter().map(|term| term.shift(self.model.bounds(term.var)));
        let frame = bounds.reduce(|a, b| Bounds { min: a.min.min(b.min), max: a.max.max(b.max) })?;
        (frame.span() <= MAX_SET_SPAN && terms.iter().all(|term| self.model.variables.enumerate(term.var).is_some()))
            .then_some(frame)
    }
}
