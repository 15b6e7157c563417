//! The propagators of linear constraints. An equality is arc consistent on two or three modest domains, and bounds
//! consistent otherwise.

use std::sync::Arc;

use impasse_formats::model::Op;

use super::Loader;
use crate::presolve::model::{Coded, Comparison, Normal, Row, Supported};
use crate::propagate::binary::Equal;
use crate::propagate::linear::{Congruence, DifferenceConstraint, LongSum, NotEqual, Scaled, Sum};
use crate::state::{Fact, VALUE_LIMIT, Var};

fn mirrored(terms: &[Scaled]) -> Arc<[Scaled]> {
    terms.iter().map(|&term| Scaled { coefficient: -term.coefficient, ..term }).collect()
}

impl Loader<'_> {
    pub(super) fn load_row(&mut self, row: &Row) -> Supported {
        if row.min == row.max {
            return self.load_equality(row.guard, &row.terms, row.max.into());
        }
        if !row.is_one_sided() {
            self.post_at_most(row.guard, &mirrored(&row.terms), (-row.min).into());
        }
        self.post_at_most(row.guard, &row.terms, row.max.into());
        Ok(())
    }

    pub(super) fn load_wide_sum(&mut self, guard: Fact, sum: &Comparison, op: Op) -> Supported {
        let terms = sum.terms[..].into();
        match op {
            Op::Eq => self.load_equality(guard, &terms, sum.bound)?,
            Op::Ne => self.load_not_equal(guard, &terms, sum.bound),
            _ => self.post_at_most(guard, &terms, sum.bound),
        }
        Ok(())
    }

    pub(super) fn load_not_equal(&mut self, guard: Fact, terms: &Arc<[Scaled]>, excluded: i128) {
        match (self.model.simplify(guard), self.model.as_difference(terms, excluded)) {
            (Fact::FALSE, _) => {}
            (Fact::TRUE, Some((x, y, offset))) => self.not_equal(x, y, offset),
            (guard, Some(_)) => self.imply_difference(guard, terms, excluded, false),
            (guard, None) => self.post(NotEqual { terms: terms[..].into(), excluded, guard }),
        }
    }

    fn load_equality(&mut self, guard: Fact, terms: &Arc<[Scaled]>, bound: i128) -> Supported {
        match (self.model.simplify(guard), self.model.as_difference(terms, bound)) {
            (Fact::FALSE, _) => {}
            (Fact::TRUE, Some((x, y, offset))) => match self.diagonal(x, y, offset, true) {
                Some(relation) => self.model.relation(x, y, relation),
                None => self.post_equal(Fact::TRUE, x, y, offset),
            },
            (guard, Some(_)) => self.imply_difference(guard, terms, bound, true),
            (Fact::TRUE, None) if self.tabulate_equation(terms, bound) => {}
            (guard, None) => {
                if self.presolve && guard == Fact::TRUE {
                    self.sift_remainders(terms, bound);
                }
                if let Some(congruence) =
                    Congruence::new(terms, bound, guard, |var| self.model.bounds(var), &self.network.tuning)
                {
                    self.post(congruence);
                }
                self.post_at_most(guard, &mirrored(terms), -bound);
                self.post_at_most(guard, terms, bound);
            }
        }
        Ok(())
    }

    /// Posts that `guard` implies `x − y = bound`, or its negation, through the fact that is equivalent to it.
    fn imply_difference(&mut self, guard: Fact, terms: &[Scaled], bound: i128, is_equal: bool) {
        if !std::mem::replace(&mut self.has_recalled_equalities, true) {
            self.model.recall_equalities();
        }
        let holds = self.model.normal_fact(Normal::Equal(Comparison { terms: terms.to_vec(), bound }, is_equal), None);
        self.model.clause([!guard, holds]);
    }

    /// Posts an equation on two or three modest domains as a relation or a table, and says whether it did.
    fn tabulate_equation(&mut self, terms: &[Scaled], bound: i128) -> bool {
        if terms.len() > 3 {
            return false;
        }
        let (mut terms, span) = (terms.to_vec(), |term: &Scaled| self.model.variables.frame(term.var).span());
        terms.sort_by_key(span);
        let value = |term: Scaled, value: i64| i128::from(term.coefficient) * i128::from(value);
        match terms[..] {
            [x, y] if span(&x).saturating_mul(span(&y)) <= self.network.tuning.most_equation_cases * 4 => {
                self.model.relation_where(x.var, y.var, |a, b| value(x, a) + value(y, b) == bound);
            }
            [x, y, z]
                if span(&z) <= self.network.tuning.most_channelled_span
                    && span(&z) > 2
                    && span(&x) * span(&y) <= self.network.tuning.most_equation_cases / 4 =>
            {
                let [first, second, third] = [x, y, z].map(|term| self.model.variables.frame(term.var));
                let mut cells = Vec::new();
                for (a, b) in (first.min..=first.max).flat_map(|a| (second.min..=second.max).map(move |b| (a, b))) {
                    let rest = bound - value(x, a) - value(y, b);
                    let c = rest / i128::from(z.coefficient);
                    if rest % i128::from(z.coefficient) == 0 && (third.min.into()..=third.max.into()).contains(&c) {
                        cells.extend([a, b, c as i64]);
                    }
                }
                let rows = self.model.tables.rows(3, cells);
                self.model.table(&[x, y, z].map(|term| Coded::from(term.var)), rows, true);
            }
            _ => return false,
        }
        true
    }

    /// Posts `holds ⇔ x − y = offset`, where `holds` is on neither.
    pub(super) fn post_equal(&mut self, holds: Fact, x: Var, y: Var, offset: i64) {
        if [x, y].iter().all(|&var| self.model.variables.frame(var).span() <= self.network.tuning.most_channelled_span)
        {
            self.model.variables.enumerate(x);
            self.model.variables.enumerate(y);
        }
        self.post(Equal { x, y, offset, holds: self.model.simplify(holds) });
    }

    /// Posts `guard ⇒ Σ terms ≤ bound`.
    pub(super) fn post_at_most(&mut self, guard: Fact, terms: &Arc<[Scaled]>, bound: i128) {
        let (guard, (least, most)) = (self.model.simplify(guard), self.model.variables.range(terms));
        if most <= bound || guard == Fact::FALSE {
            return;
        }
        if least > bound {
            self.model.enforce(!guard);
        } else if let Some(facts) = self.model.as_clause(terms, bound) {
            self.model.clause(facts.into_iter().chain([!guard]));
        } else if self.gather_precedence(guard, terms, bound) {
            // It is posted with the others.
        } else if let Some((x, y, bound)) = self.model.as_difference(terms, bound) {
            self.post(DifferenceConstraint { x, y, delay: -bound, guard });
        } else if self.model.variables.total_magnitude(terms) + bound.abs() >= i128::from(VALUE_LIMIT) {
            self.post(Sum { terms: Arc::clone(terms), bound, guard });
        } else if terms.len() < self.network.tuning.least_long_sum {
            self.post(Sum { terms: Arc::clone(terms), bound: bound as i64, guard });
        } else {
            let reaches = terms.iter().map(|&term| (term, self.model.bounds(term.var))).collect();
            let sum = LongSum::new(reaches, bound as i64, guard, &mut self.network.layout);
            self.post(sum);
        }
    }
}
