//! `count` and `cardinality`.

use impasse_formats::model::{Condition, Domain, Op, Run, Term, View};

use super::lists::{unshifted, with_words};
use crate::compile::linear::Linear;
use crate::compile::variables::{intersection, runs_of};
use crate::compile::{Compiled, Compiler};
use crate::propagate::Throttled;
use crate::propagate::counting::{AtMost, Flow, Limit, Occurrences, Quota};
use crate::state::{Fact, Var};

impl Compiler<'_> {
    pub(super) fn post_count(&mut self, list: &[Term], values: &[Term], condition: Condition) -> Compiled {
        let (constants, others) = self.split_values(values)?;
        let facts = list.iter().map(|&term| {
            let var = self.var(term)?;
            self.is_among(var, &constants, &others)
        });
        let facts = facts.collect::<Compiled<Vec<_>>>()?;
        let quota = self.quota(condition, list.len())?;
        self.count_within(&facts, quota);
        Ok(())
    }

    pub(super) fn post_cardinality(
        &mut self,
        list: &[Term],
        values: &[Term],
        occurs: &[Term],
        closed: bool,
    ) -> Compiled {
        let vars = self.vars(list)?;
        if closed {
            let (constants, others) = self.split_values(values)?;
            for &var in &vars {
                if others.is_empty() {
                    self.restrict(var, &constants);
                }
                let is_listed = self.is_among(var, &constants, &others)?;
                self.enforce(is_listed);
            }
        }
        let runs = self.union_of_domains(&unshifted(&vars));
        let mut quotas = Vec::new();
        let mut listed = rustc_hash::FxHashSet::default();
        for (&value, &operand) in values.iter().zip(occurs) {
            let op = if matches!(self.model.view(operand), View::Call(Op::Range, _)) { Op::In } else { Op::Eq };
            let quota = self.quota(Condition { op, operand }, vars.len())?;
            match self.model.int(value) {
                Some(value) if !Domain(&runs).contains(value) => self.count_within(&[], quota),
                Some(value) if listed.insert(value) => quotas.push((value, quota)),
                _ => {
                    let (constants, others) = self.split_values(&[value])?;
                    let facts = vars.iter().map(|&var| self.is_among(var, &constants, &others));
                    let facts = facts.collect::<Compiled<Vec<_>>>()?;
                    self.count_within(&facts, quota);
                }
            }
        }
        self.count_occurrences(&vars, &quotas)?;
        self.add_up_quotas(&vars, &quotas)
    }

    /// Posts that each of the distinct values, which occur in the domains of `vars`, meets its quota.
    fn count_occurrences(&mut self, vars: &[Var], quotas: &[(i64, Quota)]) -> Compiled {
        let terms = unshifted(vars);
        let frame = if quotas.len() > 1 { self.enumerate_together(&terms) } else { None };
        // Posting the quotas may have narrowed the list.
        let Some(frame) = frame.filter(|frame| quotas.iter().all(|(value, _)| (frame.min..=frame.max).contains(value)))
        else {
            for &(value, quota) in quotas {
                self.count_within(&vars.iter().map(|var| var.is(value)).collect::<Vec<_>>(), quota);
            }
            return Ok(());
        };
        for &(value, quota) in quotas {
            self.note_weight(vars.iter().map(|var| (1, var.is(value))), quota.least, quota.most);
        }
        let occurrences = Occurrences::new(vars, quotas, frame, &mut self.network.layout);
        self.post(occurrences);
        let free = Quota { least: Var::ZERO, most: self.constant(vars.len() as i64)? };
        let mut by_value = vec![free; frame.span() as usize];
        quotas.iter().for_each(|&(value, quota)| by_value[(value - frame.min) as usize] = quota);
        with_words!(frame.span(), W => {
            let flow = Flow::<W>::new(&terms, frame.min, by_value, &mut self.network.layout);
            self.post(Throttled::new(flow));
        });
        Ok(())
    }

    /// Posts that the quotas of distinct values add up to the number of variables that take one of them.
    fn add_up_quotas(&mut self, vars: &[Var], quotas: &[(i64, Quota)]) -> Compiled {
        let listed = runs_of(quotas.iter().map(|quota| quota.0));
        let is_listed = |runs: &[Run]| intersection(runs, &listed) == runs;
        let surely_listed = vars.iter().filter(|&&var| is_listed(self.domain(var).0)).count();
        let total = |end: fn(Quota) -> Var| Linear::sum(quotas.iter().map(|&(_, quota)| (1, end(quota))));
        self.linear(total(|quota| quota.least).shifted(-(vars.len() as i64)), Op::Le)?;
        self.linear(total(|quota| quota.most).shifted(-(surely_listed as i64)), Op::Ge)
    }

    /// The constants among `values`, and the variables for the rest.
    fn split_values(&mut self, values: &[Term]) -> Compiled<(Vec<Run>, Vec<Var>)> {
        let others: Vec<Term> = values.iter().copied().filter(|&term| self.model.int(term).is_none()).collect();
        Ok((runs_of(values.iter().filter_map(|&term| self.model.int(term))), self.vars(&others)?))
    }

    fn is_among(&mut self, var: Var, constants: &[Run], others: &[Var]) -> Compiled<Fact> {
        let mut ways = vec![self.member(var, constants, None)];
        for &other in others {
            ways.push(self.linear_fact(Linear::from(var).minus(other), Op::Eq, None)?);
        }
        Ok(self.any_of(ways, None))
    }

    /// The bounds that `condition` puts on a count of at most `length`. They need a new variable only if it has holes.
    fn quota(&mut self, condition: Condition, length: usize) -> Compiled<Quota> {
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
            (Op::Ge, None) => return Ok(Quota { least: self.var(condition.operand)?, most: self.constant(length)? }),
            _ => return self.result_var(condition, 0, length).map(|count| Quota { least: count, most: count }),
        };
        let (min, max) = (least.max(0), most.min(length));
        if min > max {
            self.contradiction();
        }
        Ok(Quota { least: self.constant(min)?, most: self.constant(max)? })
    }

    /// Posts that the number of `facts` that hold meets `quota`.
    pub(super) fn count_within(&mut self, facts: &[Fact], quota: Quota) {
        let facts: Vec<Fact> = facts.iter().map(|&fact| self.simplify(fact)).collect();
        self.note_weight(facts.iter().map(|&fact| (1, fact)), quota.least, quota.most);
        self.at_most_of(facts.iter().copied(), Limit { var: quota.most, is_negated: false, offset: 0 });
        let failures = Limit { var: quota.least, is_negated: true, offset: facts.len() as i64 };
        self.at_most_of(facts.iter().map(|&fact| !fact), failures);
    }

    fn at_most_of(&mut self, facts: impl Iterator<Item = Fact>, mut limit: Limit) {
        let mut open = Vec::new();
        for fact in facts {
            match self.simplify(fact) {
                Fact::TRUE => limit.offset -= 1,
                Fact::FALSE => {}
                fact => open.push(fact),
            }
        }
        self.enforce(limit.at_least(0));
        let (length, allows) = (open.len() as i64, |count| self.simplify(limit.at_least(count)));
        if allows(1) == Fact::FALSE {
            open.into_iter().for_each(|fact| self.enforce(!fact));
        } else if allows(length - 1) == Fact::TRUE {
            self.clause(open.into_iter().map(|fact| !fact).chain([limit.at_least(length)]));
        } else {
            let at_most = AtMost::new(&open, limit, &mut self.network.layout);
            self.post(at_most);
        }
    }
}
