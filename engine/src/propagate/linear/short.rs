//! `guard ⇒ Σ terms ≤ bound`, added up afresh at each run. Bounds consistent.

use std::ops::{Div, Mul, Sub};
use std::sync::Arc;

use super::explain;
use super::terms::{self, Scaled, VIOLATED};
use crate::propagate::{Context, Inequalities, Propagator, Reason, Subscriptions};
use crate::state::{Domains, Fact, Mode, Payload, PropagationResult};

/// An integer type in which no partial sum of the constraint overflows.
pub trait Accumulator:
    Copy
    + Ord
    + From<i64>
    + Into<i128>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Send
    + Sync
    + 'static
{
}

impl Accumulator for i64 {}
impl Accumulator for i128 {}

#[derive(Clone)]
pub struct Sum<A> {
    /// On distinct variables.
    pub terms: Arc<[Scaled]>,
    pub bound: A,
    pub guard: Fact,
}

impl<A: Accumulator> Propagator for Sum<A> {
    const IDEMPOTENT: bool = true;

    fn subscribe(&self, to: &mut Subscriptions) {
        self.terms.iter().for_each(|term| to.var(term.var, term.rise()));
        to.fact(self.guard);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let is_active = self.guard == Fact::TRUE || cx.holds(self.guard);
        if !is_active && cx.holds(!self.guard) {
            return cx.mark_entailed();
        }
        let zero = A::from(0);
        let (mut slack, mut widest, mut room) = (self.bound, zero, self.bound);
        for term in self.terms.iter() {
            let (near, far) = term.ends(cx.bounds(term.var));
            let (least, most) = (A::from(term.coefficient) * A::from(near), A::from(term.coefficient) * A::from(far));
            (slack, widest, room) = (slack - least, widest.max(most - least), room - most);
        }
        if slack < zero {
            if is_active {
                return cx.fail(VIOLATED);
            }
            cx.enforce(!self.guard, VIOLATED)?;
            return cx.mark_entailed();
        }
        if room >= zero {
            return cx.mark_entailed();
        }
        if is_active && widest > slack {
            for (payload, term) in (0..).zip(self.terms.iter()) {
                let (bounds, weight) = (cx.bounds(term.var), A::from(term.coefficient.abs()));
                if weight * (A::from(bounds.max) - A::from(bounds.min)) > slack {
                    let steps = if weight > slack { zero } else { slack / weight };
                    term.limit(steps.into() as i64, payload, cx)?;
                }
            }
        }
        Ok(())
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        explain::explain(&self.terms, self.bound.into(), self.guard, payload, pruned, why);
    }

    fn is_entailed(&self, domains: &Domains) -> bool {
        terms::is_entailed(&self.terms, self.bound.into(), self.guard, domains)
    }

    fn inequalities(&self, domains: &Domains, found: &mut Inequalities) {
        terms::inequalities(&self.terms, self.bound.into(), self.guard, domains, found);
    }
}
