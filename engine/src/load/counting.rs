//! Counts of facts and of values.

use impasse_formats::model::{Op, Run};

use super::Loader;
use super::lists::{unshifted, with_words};
use crate::presolve::model::{Linear, Supported, intersection, runs_of};
use crate::propagate::Throttled;
use crate::propagate::counting::{AtMost, Flow, Occurrences, Quota};
use crate::state::{Fact, Var, View};

impl Loader<'_> {
    pub(super) fn load_at_most_one(&mut self, facts: &[Fact]) {
        if facts.len() > self.network.tuning.most_pairwise_exclusive {
            return self.at_most_of(facts.iter().copied(), View::shifted(Var::ZERO, 1));
        }
        for (position, &first) in facts.iter().enumerate() {
            facts[..position].iter().for_each(|&second| self.model.clause([!first, !second]));
        }
    }

    /// Posts that each of the distinct values meets its quota.
    pub(super) fn load_occurrences(&mut self, vars: &[Var], quotas: &[(i64, Quota)]) -> Supported {
        self.add_up_quotas(vars, quotas)?;
        let terms = unshifted(vars);
        let frame = if quotas.len() > 1 { self.enumerate_together(&terms) } else { None };
        // A value may lie outside the domains.
        let Some(frame) = frame.filter(|frame| quotas.iter().all(|(value, _)| (frame.min..=frame.max).contains(value)))
        else {
            for &(value, quota) in quotas {
                self.count_within(&vars.iter().map(|var| var.is(value)).collect::<Vec<_>>(), quota);
            }
            return Ok(());
        };
        let occurrences = Occurrences::new(vars, quotas, frame, &mut self.network.layout);
        self.post(occurrences);
        let free = Quota { least: Var::ZERO, most: self.model.constant(vars.len() as i64)? };
        let mut by_value = vec![free; frame.span() as usize];
        quotas.iter().for_each(|&(value, quota)| by_value[(value - frame.min) as usize] = quota);
        with_words!(frame.span(), W => {
            let flow = Flow::<W>::new(&terms, frame.min, by_value, &mut self.network.layout);
            self.post(Throttled::new(flow));
        });
        Ok(())
    }

    /// Posts that the quotas of distinct values add up to the number of variables that take one of them.
    fn add_up_quotas(&mut self, vars: &[Var], quotas: &[(i64, Quota)]) -> Supported {
        let listed = runs_of(quotas.iter().map(|quota| quota.0));
        let is_listed = |runs: &[Run]| intersection(runs, &listed) == runs;
        let surely_listed = vars.iter().filter(|&&var| is_listed(self.model.domain(var).0)).count();
        let total = |end: fn(Quota) -> Var| Linear::sum(quotas.iter().map(|&(_, quota)| (1, end(quota))));
        self.model.linear(total(|quota| quota.least).shifted(-(vars.len() as i64)), Op::Le)?;
        self.model.linear(total(|quota| quota.most).shifted(-(surely_listed as i64)), Op::Ge)
    }

    /// Posts that the number of `facts` that hold meets `quota`.
    pub(super) fn count_within(&mut self, facts: &[Fact], quota: Quota) {
        let facts: Vec<Fact> = facts.iter().map(|&fact| self.model.simplify(fact)).collect();
        self.at_most_of(facts.iter().copied(), quota.most.into());
        let failures = View { var: quota.least, scale: -1, offset: facts.len() as i64 };
        self.at_most_of(facts.iter().map(|&fact| !fact), failures);
    }

    fn at_most_of(&mut self, facts: impl Iterator<Item = Fact>, mut limit: View) {
        let mut open = Vec::new();
        for fact in facts {
            match self.model.simplify(fact) {
                Fact::TRUE => limit.offset -= 1,
                Fact::FALSE => {}
                fact => open.push(fact),
            }
        }
        self.model.enforce(limit.at_least(0));
        let (length, allows) = (open.len() as i64, |count| self.model.simplify(limit.at_least(count)));
        if allows(1) == Fact::FALSE {
            open.into_iter().for_each(|fact| self.model.enforce(!fact));
        } else if allows(length - 1) == Fact::TRUE {
            self.model.clause(open.into_iter().map(|fact| !fact).chain([limit.at_least(length)]));
        } else {
            let at_most = AtMost::new(&open, limit, &mut self.network.layout);
            self.post(at_most);
        }
    }
}
