//! `sum`, `clause` and `instantiation`, which the working model has as they are.

use impasse_formats::model::{Condition, Term};

use crate::presolve::lower::Lowering;
use crate::presolve::model::{Linear, Supported};
use crate::state::Cmp;

impl Lowering<'_> {
    pub(super) fn post_sum(&mut self, list: &[Term], coefficients: &[Term], condition: Condition) -> Supported {
        let mut sum = Linear::default();
        for (position, &term) in list.iter().enumerate() {
            self.require_defined(term)?;
            match coefficients.get(position) {
                None => self.accumulate(&mut sum, 1, term)?,
                Some(&coefficient) => {
                    self.require_defined(coefficient)?;
                    self.accumulate_product(&mut sum, 1, &[coefficient, term], None)?;
                }
            }
        }
        self.require_condition(sum, condition)
    }

    pub(super) fn post_clause(&mut self, positive: &[Term], negative: &[Term]) -> Supported {
        let mut facts = Vec::new();
        for (position, &term) in positive.iter().chain(negative).enumerate() {
            self.require_defined(term)?;
            let fact = self.truth(term, None)?;
            facts.push(if position < positive.len() { fact } else { !fact });
        }
        self.working.clause(facts);
        Ok(())
    }

    pub(super) fn post_instantiation(&mut self, list: &[Term], values: &[Term]) -> Supported {
        for (&term, &value) in list.iter().zip(values) {
            self.require_defined(term)?;
            if let Some(value) = self.model.int(value) {
                let coded = self.loosely_coded(term)?;
                self.working.enforce(self.working.coded_fact(coded, Cmp::Eq, value));
            }
        }
        Ok(())
    }
}
