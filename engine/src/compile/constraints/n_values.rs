//! `nValues`.

use impasse_formats::model::{Condition, Domain, Op, Run, Term};

use super::lists::{unshifted, with_words};
use crate::compile::{Compiled, Compiler};
use crate::propagate::Throttled;
use crate::propagate::counting::{FewValues, ManyValues, NotAllEqual, Quota, WideValues};
use crate::state::{Fact, Var};

/// Up to this many pairs of a variable and a value, each value gets a flag that says it is used.
const MAX_FLAGGED: u64 = 1 << 18;

impl Compiler<'_> {
    pub(super) fn post_n_values(&mut self, list: &[Term], except: &[Term], condition: Condition) -> Compiled {
        let (vars, except) = (self.vars(list)?, self.constants(except));
        match (condition.op, self.model.int(condition.operand)) {
            (Op::Gt | Op::Ne, Some(1)) | (Op::Ge, Some(2)) if except.is_empty() && !vars.is_empty() => {
                self.not_all_equal(vars);
                Ok(())
            }
            (Op::Le | Op::Eq, Some(1)) if except.is_empty() && !vars.is_empty() => self.post_all_equal(list, &[]),
            _ => {
                let result = self.result_var(condition, 0, list.len() as i64)?;
                self.n_values(vars, except, result)
            }
        }
    }

    fn not_all_equal(&mut self, mut vars: Vec<Var>) {
        vars.sort_unstable();
        vars.dedup();
        match vars[..] {
            [] | [_] => self.contradiction(),
            [x, y] => self.not_equal(x, y, 0),
            _ => self.post(NotAllEqual { vars: vars.into() }),
        }
    }

    /// Posts that `vars` take `result` distinct values.
    pub fn post_n_values_var(&mut self, vars: &[Var], result: Var) -> Compiled {
        self.n_values(vars.to_vec(), Vec::new(), result)
    }

    fn n_values(&mut self, mut vars: Vec<Var>, mut except: Vec<i64>, result: Var) -> Compiled {
        vars.sort_unstable();
        vars.dedup();
        let length = vars.len() as i64;
        self.restrict(result, &[Run { min: length.min(except.is_empty().into()), max: length }]);
        if except.is_empty() && self.fixed_value(result) == Some(length) {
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
            if frame.span() * vars.len() as u64 <= MAX_FLAGGED {
                let counted = Domain(&runs).values().filter(|value| except.binary_search(value).is_err());
                let used: Vec<Fact> =
                    counted.map(|value| self.any_of(vars.iter().map(|var| var.is(value)), None)).collect();
                self.count_within(&used, Quota { least: result, most: result });
                return Ok(());
            }
        }
        self.post(WideValues::new(&vars, &except, result));
        Ok(())
    }
}
