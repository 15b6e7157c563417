//! `result ≤ max(vars)`, or `result ≥ min(vars)`: the half of an extremum that is not one inequality for each variable.
//! Bounds consistent.
//!
//! The names speak of a maximum; a minimum is the maximum of the opposites. Two watched variables make most runs take
//! constant time.

use crate::propagate::{Context, On, Priority, Propagator, Reason, Subscriptions};
use crate::state::{Domains, Fact, Mode, Payload, PropagationResult, Var};

#[derive(Clone)]
pub struct Extremum<const IS_MAXIMUM: bool> {
    vars: Box<[Var]>,
    result: Var,
    /// The positions of the two highest variables, when they were last sought.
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
        let floor = if IS_MAXIMUM { cx.min(self.result) } else { -cx.max(self.result) };
        let mut tops = self.watched.map(|position| Self::top(self.vars[position], cx));
        if tops[0] >= Self::top(self.result, cx) && tops[1] >= floor {
            return Ok(());
        }
        cx.ticks += self.vars.len() as u64 / 6;
        tops = [i64::MIN; 2];
        for (position, &var) in self.vars.iter().enumerate() {
            let top = Self::top(var, cx);
            if top > tops[0] {
                (tops, self.watched) = ([top, tops[0]], [position, self.watched[0]]);
            } else if top > tops[1] {
                (tops[1], self.watched[1]) = (top, position);
            }
        }
        cx.enforce(!Self::at_least(self.result, tops[0] + 1), RESULT)?;
        if tops[1] < floor {
            cx.enforce(Self::at_least(self.vars[self.watched[0]], floor), self.watched[0] as Payload)?;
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
}
