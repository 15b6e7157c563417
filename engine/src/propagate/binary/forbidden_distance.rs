//! `x − y` avoids a range: disequality, least distance, and two tasks that must not overlap. Arc consistent.

use crate::propagate::{Context, On, Priority, Propagator, Reason, Subscriptions};
use crate::state::{Bounds, Domains, Fact, Mode, Payload, PropagationResult, Var, bits};

#[derive(Clone)]
pub struct ForbiddenDistance {
    pub x: Var,
    pub y: Var,
    /// Small enough that adding it to a value does not overflow.
    pub forbidden: Bounds,
}

impl ForbiddenDistance {
    /// The variable to prune, the one to read, and the range that their difference avoids.
    fn side(&self, payload: Payload) -> (Var, Var, Bounds) {
        let Bounds { min, max } = self.forbidden;
        if payload == 0 { (self.x, self.y, self.forbidden) } else { (self.y, self.x, Bounds { min: -max, max: -min }) }
    }
}

impl Propagator for ForbiddenDistance {
    const PRIORITY: Priority = Priority::Fast;

    fn subscribe(&self, to: &mut Subscriptions) {
        to.vars(&[self.x, self.y], if self.forbidden.span() == 1 { On::Fixed } else { On::Bounds });
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        for payload in 0..2 {
            let (var, other, forbidden) = self.side(payload);
            let (low, high) = (cx.max(other) + forbidden.min, cx.min(other) + forbidden.max);
            let (low, high) = (low.max(cx.min(var)), high.min(cx.max(var)));
            for first in (low..=high).step_by(64) {
                cx.remove_window(var, first, bits::between(0, high - first), payload)?;
            }
            if cx.is_fixed(other) {
                return cx.mark_entailed();
            }
        }
        Ok(())
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let (_, other, forbidden) = self.side(payload);
        let value = pruned.expect("it only removes values").value;
        if forbidden.span() == 1 {
            return why.cite_value(other);
        }
        why.cite(other.at_least(value - forbidden.max));
        why.cite(other.at_most(value - forbidden.min));
    }

    fn is_entailed(&self, domains: &Domains) -> bool {
        let (x, y) = (domains.bounds(self.x), domains.bounds(self.y));
        x.max < y.min + self.forbidden.min || x.min > y.max + self.forbidden.max
    }
}
