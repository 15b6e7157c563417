//! `guard ⇒ x + delay ≤ y`: the precedence of scheduling, and the commonest constraint of all. Arc consistent.

use super::terms::{self, Scaled};
use crate::propagate::{Context, Inequalities, On, Priority, Propagator, Reason, Subscriptions};
use crate::state::{Domains, Fact, Mode, Payload, PropagationResult, Var};

#[derive(Clone)]
pub struct DifferenceConstraint {
    pub x: Var,
    pub y: Var,
    /// Small enough that adding it to a value does not overflow.
    pub delay: i64,
    pub guard: Fact,
}

const LOWERED_X: Payload = 0;
const RAISED_Y: Payload = 1;
const DENIED_GUARD: Payload = 2;

impl DifferenceConstraint {
    fn terms(&self) -> [Scaled; 2] {
        [Scaled { var: self.x, coefficient: 1 }, Scaled { var: self.y, coefficient: -1 }]
    }
}

impl Propagator for DifferenceConstraint {
    const PRIORITY: Priority = Priority::Fast;
    const IDEMPOTENT: bool = true;

    fn subscribe(&self, to: &mut Subscriptions) {
        to.var(self.x, On::Min);
        to.var(self.y, On::Max);
        to.fact(self.guard);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let (earliest, latest) = (cx.min(self.x) + self.delay, cx.max(self.y));
        if cx.holds(self.guard) {
            cx.raise(self.y, earliest, RAISED_Y)?;
            cx.lower(self.x, latest - self.delay, LOWERED_X)
        } else if earliest > latest {
            cx.enforce(!self.guard, DENIED_GUARD)?;
            cx.mark_entailed()
        } else if cx.holds(!self.guard) {
            cx.mark_entailed()
        } else {
            Ok(())
        }
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let value = pruned.expect("it fails only by pruning").value;
        if payload == DENIED_GUARD {
            let latest = why.max(self.y);
            why.cite(self.y.at_most(latest));
            return why.cite(self.x.at_least(latest + 1 - self.delay));
        }
        why.cite(self.guard);
        why.cite(if payload == RAISED_Y {
            self.x.at_least(value - self.delay)
        } else {
            self.y.at_most(value + self.delay)
        });
    }

    fn is_entailed(&self, domains: &Domains) -> bool {
        terms::is_entailed(&self.terms(), (-self.delay).into(), self.guard, domains)
    }

    fn inequalities(&self, domains: &Domains, found: &mut Inequalities) {
        terms::inequalities(&self.terms(), (-self.delay).into(), self.guard, domains, found);
    }
}
