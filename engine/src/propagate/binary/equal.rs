//! `holds ⇔ x = y + offset`. Arc consistent if both variables are enumerated, and bounds consistent otherwise.

use crate::propagate::{Context, Inequalities, On, Priority, Propagator, Reason, Subscriptions};
use crate::state::{Cmp, Domains, Fact, Mode, Payload, PropagationResult, Var};

#[derive(Clone)]
pub struct Equal {
    pub x: Var,
    pub y: Var,
    /// Small enough that adding it to a value does not overflow.
    pub offset: i64,
    /// On a third variable.
    pub holds: Fact,
}

/// The lowest bit of the first two kinds of payload is the side that is pruned.
const COPIED: Payload = 0;
const AVOIDED: Payload = 2;
const SAME: Payload = 4;
const DISJOINT: Payload = 5;

impl Equal {
    /// `var = other + offset`.
    fn side(&self, payload: Payload) -> (Var, Var, i64) {
        if payload & 1 == 0 { (self.x, self.y, self.offset) } else { (self.y, self.x, -self.offset) }
    }

    fn are_enumerated(&self, domains: &Domains) -> bool {
        !domains.words(self.x).is_empty() && !domains.words(self.y).is_empty()
    }

    fn equalise(&self, cx: &mut Context<impl Mode>) -> PropagationResult {
        for payload in [COPIED, COPIED + 1] {
            let (var, other, offset) = self.side(payload);
            if let Some(value) = cx.value(other) {
                cx.fix(var, value + offset, payload)?;
                return cx.mark_entailed();
            }
            let bounds = cx.bounds(other);
            cx.raise(var, bounds.min + offset, payload)?;
            cx.lower(var, bounds.max + offset, payload)?;
            if self.are_enumerated(cx) {
                for first in (cx.min(var)..=cx.max(var)).step_by(64) {
                    let absent = !cx.window(other, first - offset);
                    cx.remove_window(var, first, absent, payload)?;
                }
            }
        }
        Ok(())
    }

    fn separate(&self, cx: &mut Context<impl Mode>) -> PropagationResult {
        for payload in [AVOIDED, AVOIDED + 1] {
            let (var, other, offset) = self.side(payload);
            if let Some(value) = cx.value(other) {
                cx.remove(var, value + offset, payload)?;
                return cx.mark_entailed();
            }
        }
        Ok(())
    }

    /// Whether the domains still allow `x = y + offset`.
    pub fn can_meet(&self, domains: &Domains) -> bool {
        let Self { x, y, offset, .. } = *self;
        let low = domains.min(x).max(domains.min(y) + offset);
        let high = domains.max(x).min(domains.max(y) + offset);
        (low..=high).step_by(64).any(|first| domains.window(x, first) & domains.window(y, first - offset) != 0)
    }

    /// Cites why they did not.
    pub fn explain_disjoint(&self, why: &mut Reason) {
        for (var, other, offset) in [self.side(0), self.side(1)] {
            if why.max(var) < why.min(other) + offset && why.value(var).is_none() && why.value(other).is_none() {
                why.cite(var.at_most(why.max(var)));
                return why.cite(other.at_least(why.max(var) - offset + 1));
            }
            if let Some(value) = why.value(var) {
                why.cite_value(var);
                return why.cite(other.is_not(value - offset));
            }
        }
        // Outside its own bounds `x` speaks for itself; within them, whichever side lacks the value does.
        let Self { x, y, offset, .. } = *self;
        let (own, other) = (why.bounds(x), why.bounds(y));
        let (low, high) = (own.min.max(other.min + offset), own.max.min(other.max + offset));
        why.cite(if own.min == low { x.at_least(low) } else { y.at_least(low - offset) });
        why.cite(if own.max == high { x.at_most(high) } else { y.at_most(high - offset) });
        for value in low..=high {
            why.cite(if why.contains(x, value) { y.is_not(value - offset) } else { x.is_not(value) });
        }
    }
}

impl Propagator for Equal {
    const PRIORITY: Priority = Priority::Fast;

    fn subscribe(&self, to: &mut Subscriptions) {
        to.vars(&[self.x, self.y], On::Domain);
        if self.holds != Fact::TRUE {
            to.var(self.holds.var, On::Domain);
        }
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        if cx.holds(self.holds) {
            self.equalise(cx)
        } else if cx.holds(!self.holds) {
            self.separate(cx)
        } else if !self.can_meet(cx) {
            cx.enforce(!self.holds, DISJOINT)?;
            cx.mark_entailed()
        } else if cx.is_fixed(self.x) && cx.is_fixed(self.y) {
            cx.enforce(self.holds, SAME)?;
            cx.mark_entailed()
        } else {
            Ok(())
        }
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let pruned = pruned.expect("it fails only by pruning");
        let (_, other, offset) = self.side(payload);
        match payload {
            DISJOINT => self.explain_disjoint(why),
            SAME => [self.x, self.y].into_iter().for_each(|var| why.cite_value(var)),
            _ => {
                let is_copy = payload & AVOIDED == 0;
                why.cite(if is_copy { self.holds } else { !self.holds });
                why.cite(Fact {
                    var: other,
                    cmp: if is_copy { pruned.cmp } else { Cmp::Eq },
                    value: pruned.value - offset,
                });
            }
        }
    }

    fn inequalities(&self, domains: &Domains, found: &mut Inequalities) {
        if domains.holds(self.holds) {
            for (var, other, offset) in [self.side(0), self.side(1)] {
                found.sum_at_most([(1, var), (-1, other)], offset.into());
            }
        }
    }
}
