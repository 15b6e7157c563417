//! The number of distinct values in a list.

use impasse_formats::model::{Domain, Run};

use super::Loader;
use super::lists::{unshifted, with_words};
use crate::propagate::Throttled;
use crate::propagate::counting::{FewValues, ManyValues, NotAllEqual, Quota, WideValues};
use crate::state::{Fact, Var};

impl Loader<'_> {
    pub(super) fn load_not_all_equal(&mut self, vars: &[Var]) {
        let mut vars = vars.to_vec();
        vars.sort_unstable();
        vars.dedup();
        match vars[..] {
            [] | [_] => self.model.contradict(),
            [x, y] => self.not_equal(x, y, 0),
            _ => self.post(NotAllEqual { vars: vars.into() }),
        }
    }

    pub(super) fn load_n_values(&mut self, vars: &[Var], except: &[i64], result: Var) {
        let (mut vars, mut except) = (vars.to_vec(), except.to_vec());
        vars.sort_unstable();
        vars.dedup();
        let length = vars.len() as i64;
        self.model.restrict(result, &[Run { min: length.min(except.is_empty().into()), max: length }]);
        if except.is_empty() && self.model.fixed_value(result) == Some(length) {
            return self.all_different(&vars);
        }
        let terms = unshifted(&vars);
        let runs = self.union_of_domains(&terms);
        except.retain(|&value| Domain(&runs).contains(value));
        except.sort_unstable();
        except.dedup();
        if let Some(frame) = self.enumerate_together(&terms) {
            with_words!(frame.span(), W => {
                let few = FewValues::<W>::new(&terms, frame.min, &except, result, &mut self.network.layout);
                let many = ManyValues::<W>::new(&terms, frame.min, &except, result, &mut self.network.layout);
                self.post(Throttled::new(few));
                self.post(Throttled::new(many));
            });
            if frame.span() * vars.len() as u64 <= self.network.tuning.most_flagged_values {
                let counted = Domain(&runs).values().filter(|value| except.binary_search(value).is_err());
                let used: Vec<Fact> =
                    counted.map(|value| self.model.any_of(vars.iter().map(|var| var.is(value)), None)).collect();
                self.count_within(&used, Quota { least: result, most: result });
                return;
            }
        }
        self.post(WideValues::new(&vars, &except, result));
    }
}
