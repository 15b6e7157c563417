//! `result ≤ max(vars)`, or `result ≥ min(vars)`: the half of an extremum that is not one inequality for each variable.
//! Bounds consistent.
//!
//! The names speak of a maximum; a minimum is the maximum of the opposites. Two watched variables make most runs take
//! constant time.

use crate::propagate::{Context, Inequalities, On, Priority, Propagator, Reason, Subscriptions};
use crate::state::{Domains, Fact, Mode, Payload, PropagationResult, Var};

#[derive(Clone)]
pub struct Extremum<const IS_MAXIMUM: bool> {
    vars: Box<[Var]>,
    result: Var,
    /// The positions of a variable that can reach the top of the result, and of another that can reach its bottom.
    watched: [usize; 2],
}

/// Any other payload is the position of the only variable that can reach the result.
const RESULT: Payload = (1 << 31) - 1;

impl<const IS_MAXIMUM: bool> Extremum<IS_MAXIMUM> {
    /// There are at least two `vars`.
    pub fn new(vars: &[Var], result: Var) -> Self {
        Self { vars: vars.into(), result, watched: [0, 1] }
    }

    fn top(var: Var, domains: &Domains) -> i64 {
        if IS_MAXIMUM { domains.max(var) } else { -domains.min(var) }
    }

    fn bottom(var: Var, domains: &Domains) -> i64 {
        if IS_MAXIMUM { domains.min(var) } else { -domains.max(var) }
    }

    /// Moves a watch on, round the list, to a variable that can reach `goal`, and says whether there is one. Going on
    /// from where it stood makes the cost linear down a whole branch.
    #[inline]
    fn rewatch(&mut self, watch: usize, goal: i64, cx: &mut Context<impl Mode>) -> bool {
        let (start, taken) = (self.watched[watch], if watch == 0 { usize::MAX } else { self.watched[0] });
        let reaches = |position: usize| position != taken && Self::top(self.vars[position], cx) >= goal;
        if reaches(start) {
            return true;
        }
        let found = (start + 1..self.vars.len()).chain(0..start).enumerate().find(|&(_, position)| reaches(position));
        cx.add_ticks(found.map_or(self.vars.len(), |found| found.0) as u64 / 6);
        found.inspect(|found| self.watched[watch] = found.1).is_some()
    }

    fn at_least(var: Var, value: i64) -> Fact {
        if IS_MAXIMUM { var.at_least(value) } else { var.at_most(-value) }
    }
}

impl<const IS_MAXIMUM: bool> Propagator for Extremum<IS_MAXIMUM> {
    const PRIORITY: Priority = Priority::Fast;

    fn subscribe(&self, to: &mut Subscriptions) {
        let (fall, rise) = if IS_MAXIMUM { (On::Max, On::Min) } else { (On::Min, On::Max) };
        to.vars(&self.vars, fall);
        to.var(self.result, rise);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        if !self.rewatch(0, Self::top(self.result, cx), cx) {
            let tops = self.vars.iter().map(|&var| Self::top(var, cx)).enumerate();
            let (position, top) = tops.max_by_key(|&(_, top)| top).expect("there are variables");
            self.watched[0] = position;
            cx.enforce(!Self::at_least(self.result, top + 1), RESULT)?;
        }
        let (highest, floor) = (self.vars[self.watched[0]], Self::bottom(self.result, cx));
        if Self::bottom(highest, cx) < floor && !self.rewatch(1, floor, cx) {
            cx.enforce(Self::at_least(highest, floor), self.watched[0] as Payload)?;
        }
        Ok(())
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let bound = pruned.expect("it fails only by pruning").value * if IS_MAXIMUM { 1 } else { -1 };
        let others = (0..).zip(&self.vars).filter(|&(position, _)| position != payload).map(|(_, &var)| var);
        let mut unreached = bound + 1;
        if payload != RESULT {
            let top = |var| if IS_MAXIMUM { why.max(var) } else { -why.min(var) };
            unreached = others.clone().map(|var| top(var) + 1).fold(bound, i64::max);
            why.cite(Self::at_least(self.result, unreached));
        }
        others.for_each(|var| why.cite(!Self::at_least(var, unreached)));
    }

    fn inequalities(&self, _: &Domains, found: &mut Inequalities) {
        let sign = if IS_MAXIMUM { 1 } else { -1 };
        found.at_most_some((sign, self.result), self.vars.iter().map(|&var| (sign, var)), Var::ZERO);
    }
}
