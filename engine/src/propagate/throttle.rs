//! Rationing the runs of a costly propagator that only adds to the pruning of others.

use super::{Context, Priority, Propagator, Reason, Subscriptions};
use crate::state::{Domains, Fact, Mode, Payload, PropagationResult};

/// The fruitless runs after which one more run is skipped each time.
const PATIENCE: u32 = 256;

/// The fruitless runs that one fruitful run makes up for.
const REWARD: u32 = 32;

/// The most runs skipped in a row, at a weight of 1.
const LONGEST_REST: u32 = 32;

/// The weight of a matching or a flow.
const WRAPPED_WEIGHT: usize = 2;

/// On a long scope, this many variables count as a weight of 1.
const VARS_PER_WEIGHT: usize = 128;

/// Skips more and more runs of a propagator that seldom prunes. It counts runs, so it is deterministic.
#[derive(Clone)]
pub struct Throttle {
    weight: u32,
    debt: u32,
    rest: u32,
}

impl Throttle {
    /// The greater the `weight`, which is the cost of a run beside a cheap one, the sooner and longer it rests.
    pub fn new(weight: usize) -> Self {
        Self { weight: weight.clamp(1, 1 << 10) as u32, debt: 0, rest: 0 }
    }

    /// Whether to run now, at `level`. The run counts as fruitless until [`Throttle::reward`] says otherwise.
    #[inline]
    pub fn admits(&mut self, level: usize) -> bool {
        if self.rest > 0 && level > 0 {
            self.rest -= 1;
            return false;
        }
        self.debt = (self.debt + self.weight).min(PATIENCE * LONGEST_REST * self.weight);
        self.rest = self.debt / PATIENCE;
        true
    }

    /// Notes that this run prunes or fails. The next one is admitted, to follow it up.
    #[inline]
    pub fn reward(&mut self) {
        self.debt = self.debt.saturating_sub(REWARD * self.weight + self.debt / 64);
        self.rest = 0;
    }

    /// Rewards the run that ends in `outcome` if it has pruned or failed, and passes the outcome on.
    #[inline]
    pub fn conclude(&mut self, outcome: PropagationResult, cx: &Context<impl Mode>) -> PropagationResult {
        if outcome.is_err() || cx.has_changes() {
            self.reward();
        }
        outcome
    }
}

/// A propagator under a throttle. Others must enforce the constraint, and it must track no subscription.
#[derive(Clone)]
pub struct Throttled<P> {
    inner: P,
    throttle: Throttle,
}

impl<P: Propagator> Throttled<P> {
    pub fn new(inner: P) -> Self {
        let mut scope = Subscriptions::default();
        inner.subscribe(&mut scope);
        Self { inner, throttle: Throttle::new(WRAPPED_WEIGHT.max(scope.entries.len() / VARS_PER_WEIGHT)) }
    }
}

impl<P: Propagator> Propagator for Throttled<P> {
    const PRIORITY: Priority = P::PRIORITY;
    const IDEMPOTENT: bool = P::IDEMPOTENT;

    fn subscribe(&self, to: &mut Subscriptions) {
        self.inner.subscribe(to);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        if !self.throttle.admits(cx.level()) {
            return Ok(());
        }
        let outcome = self.inner.propagate(cx);
        self.throttle.conclude(outcome, cx)
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        self.inner.explain(payload, pruned, why);
    }

    fn is_entailed(&self, domains: &Domains) -> bool {
        self.inner.is_entailed(domains)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn admitted(fruitful_every: usize) -> usize {
        let (mut throttle, mut runs) = (Throttle::new(1), 0);
        for _ in 0..100_000 {
            if throttle.admits(1) {
                runs += 1;
                if runs % fruitful_every == 0 {
                    throttle.reward();
                }
            }
        }
        runs
    }

    #[test]
    fn only_fruitless_propagators_rest() {
        assert_eq!(admitted(20), 100_000);
        assert!((3_000..10_000).contains(&admitted(usize::MAX)));
    }
}
