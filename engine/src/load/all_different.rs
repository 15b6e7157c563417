//! `allDifferent`: pairs kept apart, and reasoning on whole sets of values.

use impasse_formats::model::Domain;

use super::Loader;
use super::lists::{unshifted, with_words};
use crate::presolve::model::runs_of;
use crate::propagate::Throttled;
use crate::propagate::distinct::{Elimination, HallIntervals, HallSets};
use crate::state::{Var, View};

impl Loader<'_> {
    /// Posts that `vars`, which may be fixed or repeated, all differ.
    pub(super) fn all_different(&mut self, vars: &[Var]) {
        self.distinct(unshifted(vars), &[]);
    }

    /// Posts that two of `terms` are equal only on one of the sorted `except`.
    pub(super) fn distinct(&mut self, mut terms: Vec<View>, except: &[i64]) {
        terms.sort_unstable();
        for twins in terms.chunk_by(|a, b| a == b).filter(|twins| twins.len() > 1) {
            let View { var, offset, .. } = twins[0];
            self.model.restrict(var, &runs_of(except.iter().filter_map(|value| value.checked_sub(offset))));
        }
        terms.dedup();
        self.separate(terms.clone(), except);
        self.strengthen_distinct(&terms, except);
    }

    /// Keeps each pair of `terms` apart.
    fn separate(&mut self, mut terms: Vec<View>, except: &[i64]) {
        self.drop_fixed(&mut terms, except);
        if except.is_empty() && self.suits_pairs(&terms) {
            for (position, x) in terms.iter().enumerate() {
                terms[..position].iter().for_each(|y| self.post_not_equal(x.var, y.var, y.offset - x.offset));
            }
        } else if terms.len() > 1 {
            for term in &terms {
                if self.model.variables.frame(term.var).span() <= self.network.tuning.most_eliminated_span {
                    self.model.variables.enumerate(term.var);
                }
            }
            let elimination = Elimination::new(&terms, except, &mut self.network.layout);
            self.post(elimination);
        }
    }

    /// Whether `terms` are best kept apart pair by pair.
    pub(super) fn suits_pairs(&self, terms: &[View]) -> bool {
        terms.len() <= self.network.tuning.most_pairwise_different
            && terms.iter().all(|term| self.model.variables.frame(term.var).span() <= 64)
    }

    /// Takes the fixed terms out of the list, and their values out of the other terms.
    fn drop_fixed(&mut self, terms: &mut Vec<View>, except: &[i64]) {
        let mut taken = Vec::new();
        terms.retain(|term| self.model.fixed_value(term.var).map(|value| taken.push(value + term.offset)).is_none());
        taken.retain(|value| except.binary_search(value).is_err());
        taken.sort_unstable();
        if taken.windows(2).any(|pair| pair[0] == pair[1]) {
            self.model.contradict();
        }
        for term in terms.iter() {
            taken.iter().for_each(|value| self.model.enforce(term.var.is_not(value - term.offset)));
        }
    }

    /// Adds what follows from `terms` being distinct as a whole. Other constraints keep each pair apart.
    pub(super) fn strengthen_distinct(&mut self, terms: &[View], except: &[i64]) {
        let open: Vec<View> = terms.iter().copied().filter(|term| self.model.fixed_value(term.var).is_none()).collect();
        if open.len() < 3 {
            return;
        }
        let runs = self.union_of_domains(terms);
        let (values, count) = (Domain(&runs), terms.len() as u64);
        let except: Vec<i64> = except.iter().copied().filter(|&value| values.contains(value)).collect();
        if except.is_empty() && values.size() < count {
            return self.model.contradict();
        }
        let is_covered =
            except.is_empty() && values.size() == count && open.len() <= self.network.tuning.most_covered_terms;
        if is_covered {
            for value in values.values() {
                self.model.clause(terms.iter().map(|term| term.var.is(value - term.offset)));
            }
        }
        if !self.post_hall_sets(&open, &except, is_covered) && except.is_empty() {
            let intervals = HallIntervals::new(terms, &mut self.network.layout);
            self.post(Throttled::new(intervals));
        }
    }

    /// Posts [`HallSets`] where they can prune, and says whether the range of values was narrow enough for them.
    pub(super) fn post_hall_sets(&mut self, terms: &[View], except: &[i64], is_covered: bool) -> bool {
        let Some(frame) = self.enumerate_together(terms) else { return false };
        let except: Vec<i64> = except.iter().copied().filter(|value| (frame.min..=frame.max).contains(value)).collect();
        if terms.len() > 2 + usize::from(is_covered) {
            with_words!(frame.span(), W => {
                let sets = HallSets::<W>::new(terms, frame.min, &except, is_covered, &mut self.network.layout);
                self.post(Throttled::new(sets));
            });
        }
        true
    }
}
