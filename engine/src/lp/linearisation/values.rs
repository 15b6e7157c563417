//! Constraints that speak of single values, on the truths of `x = v`.

use impasse_formats::model::{Domain, Run};

use super::statements::{Linearisation, times, truth};
use crate::lp::quantity::Quantity;
use crate::state::{Fact, Var, View};

impl Linearisation<'_> {
    /// Each value of the narrow `terms` that is no exception, with the fact that a term takes it, in order of value.
    fn takers(&mut self, terms: &[View], except: &[i64]) -> Option<Vec<(i64, Fact)>> {
        let size: usize = terms.iter().map(|term| self.root.size(term.var) as usize).sum();
        (terms.iter().all(|term| self.is_narrow(term.var)) && size <= self.tuning.most_lp_literals).then_some(())?;
        let of = |&term: &View| self.root.values(term.var).map(move |value| (term.value_at(value), term.var.is(value)));
        let mut takers: Vec<_> = terms.iter().flat_map(of).filter(|taker| !except.contains(&taker.0)).collect();
        takers.sort_by_key(|taker| taker.0);
        self.size += size;
        Some(takers)
    }

    pub(super) fn add_all_different(&mut self, terms: &[View], except: &[i64]) {
        let Some(takers) = self.takers(terms, except) else { return };
        let by_value = takers.chunk_by(|a, b| a.0 == b.0);
        let is_permutation = except.is_empty() && by_value.clone().count() == terms.len();
        for takers in by_value {
            let facts = takers.iter().map(|taker| truth(taker.1));
            self.state(Fact::TRUE, facts, [is_permutation.then_some(1), Some(1)]);
        }
    }

    /// An auxiliary for each value says whether it is used.
    pub(super) fn add_n_values(&mut self, vars: &[Var], except: &[i64], result: Var) {
        let terms: Vec<View> = vars.iter().map(|&var| var.into()).collect();
        let Some(takers) = self.takers(&terms, except) else { return };
        let mut total = vec![times(-1, result)];
        for takers in takers.chunk_by(|a, b| a.0 == b.0) {
            let is_used = self.new_auxiliary();
            takers.iter().for_each(|taker| self.at_most([truth(taker.1), (-1, is_used)], 0));
            self.at_least(takers.iter().map(|taker| truth(taker.1)).chain([(-1, is_used)]), 0);
            total.push((1, is_used));
        }
        self.equal(total, 0);
    }

    pub(super) fn add_inverse(&mut self, (first, first_start): (&[Var], i64), (second, second_start): (&[Var], i64)) {
        if first.len() * second.len() > self.tuning.most_lp_literals {
            return;
        }
        let (root, sides) = (self.root, [(first.len() == second.len()).then_some(0), Some(0)]);
        for (place, &var) in (first_start..).zip(first) {
            for value in root.values(var) {
                let back = second[(value - second_start) as usize].is(place);
                self.state(Fact::TRUE, [truth(var.is(value)), (-1, Quantity::Truth(back))], sides);
            }
        }
    }

    /// `holds ⇔ x − y = offset`. On few values, agreeing on one implies it.
    pub(super) fn add_equal(&mut self, holds: Fact, x: Var, y: Var, offset: i64) {
        self.state(holds, [times(1, x), times(-1, y)], [Some(offset.into()); 2]);
        let root = self.root;
        if root.size(x).max(root.size(y)) > self.tuning.most_lp_order_values {
            return;
        }
        for value in root.values(x) {
            let Some(other) = value.checked_sub(offset) else { continue };
            let (here, there) = (x.is(value), if root.contains(y, other) { y.is(other) } else { Fact::FALSE });
            for clause in [[!here, !there, holds], [!here, there, !holds], [here, !there, !holds]] {
                if !clause.iter().any(|&fact| root.holds(fact)) {
                    self.at_least(clause.map(truth), 1);
                }
            }
        }
    }

    pub(super) fn add_member(&mut self, holds: Fact, var: Var, runs: &[Run]) {
        let root = self.root;
        if root.size(var) <= self.tuning.most_lp_order_values {
            let members = root.values(var).filter(|&value| Domain(runs).contains(value));
            self.equal(members.map(|value| truth(var.is(value))).chain([(-1, Quantity::Truth(holds))]), 0);
        } else if let Some(Run { min, max }) = Domain(runs).bounds() {
            self.state(holds, [times(1, var)], [Some(min.into()), Some(max.into())]);
        }
    }

    /// The result equals the entry that is chosen, and so lies between the mixtures of the entries' bounds.
    pub(super) fn add_element(&mut self, list: &[Var], index: View, result: Var) {
        let root = self.root;
        if !self.is_narrow(index.var) {
            return;
        }
        let cases = root.values(index.var).map(|value| (value, list[index.value_at(value) as usize]));
        if cases.clone().all(|(_, entry)| root.is_fixed(entry)) {
            return self.add_pairs([index.var, result], cases.map(|(value, entry)| (value, root.min(entry))).collect());
        }
        for (value, entry) in cases.clone() {
            self.state(index.var.is(value), [times(1, result), times(-1, entry)], [Some(0); 2]);
        }
        let case = |value: i64| Quantity::Truth(index.var.is(value));
        let least = cases.clone().map(|(value, entry)| (root.min(entry), case(value)));
        self.at_most(least.chain([times(-1, result)]), 0);
        self.at_least(cases.map(|(value, entry)| (root.max(entry), case(value))).chain([times(-1, result)]), 0);
    }
}
