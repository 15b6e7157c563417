//! `count`, `cardinality` and `nValues`.

use impasse_formats::model::{Condition, Domain, Op, Run, Term, View};
use rustc_hash::FxHashSet;

use crate::presolve::lower::Lowering;
use crate::presolve::model::{Global, Linear, Supported, runs_of};
use crate::propagate::counting::Quota;
use crate::state::{Fact, Var};

impl Lowering<'_> {
    pub(super) fn post_count(&mut self, list: &[Term], values: &[Term], condition: Condition) -> Supported {
        let (constants, others) = self.split_values(values)?;
        let facts = list.iter().map(|&term| {
            let var = self.var(term)?;
            self.is_among(var, &constants, &others)
        });
        let facts = facts.collect::<Supported<Vec<_>>>()?;
        let quota = self.quota(condition, list.len())?;
        self.working.global(Global::Count { facts, quota });
        Ok(())
    }

    pub(super) fn post_cardinality(
        &mut self,
        list: &[Term],
        values: &[Term],
        occurs: &[Term],
        closed: bool,
    ) -> Supported {
        let vars = self.vars(list)?;
        if closed {
            let (constants, others) = self.split_values(values)?;
            for &var in &vars {
                if others.is_empty() {
                    self.working.restrict(var, &constants);
                }
                let is_listed = self.is_among(var, &constants, &others)?;
                self.working.enforce(is_listed);
            }
        }
        let runs = self.working.variables.union(vars.iter().map(|&var| var.into()));
        let mut quotas = Vec::new();
        let mut listed = FxHashSet::default();
        for (&value, &operand) in values.iter().zip(occurs) {
            let op = if matches!(self.model.view(operand), View::Call(Op::Range, _)) { Op::In } else { Op::Eq };
            let quota = self.quota(Condition { op, operand }, vars.len())?;
            match self.model.int(value) {
                Some(value) if !Domain(&runs).contains(value) => {
                    self.working.global(Global::Count { facts: Vec::new(), quota })
                }
                Some(value) if listed.insert(value) => quotas.push((value, quota)),
                _ => {
                    let (constants, others) = self.split_values(&[value])?;
                    let facts = vars.iter().map(|&var| self.is_among(var, &constants, &others));
                    let facts = facts.collect::<Supported<Vec<_>>>()?;
                    self.working.global(Global::Count { facts, quota });
                }
            }
        }
        self.working.global(Global::Occurrences { vars, quotas });
        Ok(())
    }

    pub(super) fn post_n_values(&mut self, list: &[Term], except: &[Term], condition: Condition) -> Supported {
        let (vars, except) = (self.vars(list)?, self.constants(except));
        let is_plain = except.is_empty() && !vars.is_empty();
        let global = match (condition.op, self.model.int(condition.operand)) {
            (Op::Gt | Op::Ne, Some(1)) | (Op::Ge, Some(2)) if is_plain => Global::NotAllEqual { vars },
            (Op::Le | Op::Eq, Some(1)) if is_plain => return self.post_all_equal(list, &[]),
            _ => Global::NValues { vars, except, result: self.result_var(condition, 0, list.len() as i64)? },
        };
        self.working.global(global);
        Ok(())
    }

    /// The constants among `values`, and the variables for the rest.
    fn split_values(&mut self, values: &[Term]) -> Supported<(Vec<Run>, Vec<Var>)> {
        let others: Vec<Term> = values.iter().copied().filter(|&term| self.model.int(term).is_none()).collect();
        Ok((runs_of(values.iter().filter_map(|&term| self.model.int(term))), self.vars(&others)?))
    }

    fn is_among(&mut self, var: Var, constants: &[Run], others: &[Var]) -> Supported<Fact> {
        let mut ways = vec![self.working.member(var, constants, None)];
        for &other in others {
            ways.push(self.working.linear_fact(Linear::from(var).minus(other), Op::Eq, None)?);
        }
        Ok(self.working.any_of(ways, None))
    }

    /// The bounds that `condition` puts on a count of at most `length`. They need a new variable only if it has holes.
    fn quota(&mut self, condition: Condition, length: usize) -> Supported<Quota> {
        let length = length as i64;
        let clamp = |value: i64| value.clamp(-1, length + 1);
        let ends = match self.model.view(condition.operand) {
            View::Call(Op::Range, &[min, max]) => self.model.int(min).zip(self.model.int(max)),
            _ => self.model.int(condition.operand).map(|value| (value, value)),
        };
        let (least, most) = match (condition.op, ends.map(|(min, max)| (clamp(min), clamp(max)))) {
            (Op::Eq | Op::In, Some(ends)) => ends,
            (Op::Le, Some((_, max))) => (0, max),
            (Op::Lt, Some((_, max))) => (0, max - 1),
            (Op::Ge, Some((min, _))) => (min, length),
            (Op::Gt, Some((min, _))) => (min + 1, length),
            (Op::Le, None) => return Ok(Quota { least: Var::ZERO, most: self.var(condition.operand)? }),
            (Op::Ge, None) => {
                return Ok(Quota { least: self.var(condition.operand)?, most: self.working.constant(length)? });
            }
            _ => return self.result_var(condition, 0, length).map(|count| Quota { least: count, most: count }),
        };
        let (min, max) = (least.max(0), most.min(length));
        if min > max {
            self.working.contradict();
        }
        Ok(Quota { least: self.working.constant(min)?, most: self.working.constant(max)? })
    }
}
