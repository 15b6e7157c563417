//! What the certificates of all components say together: a dead end, a bound, or values to remove.
//!
//! Each component's cost is an integer, so its bound is rounded up before the bounds are added.

use super::component::Component;
use crate::state::{Fact, Logged, Payload, PropagationResult, Source, State, Var};

/// A wider gap prunes nothing, and its multiples could overflow.
const MAX_GAP: i128 = 1 << 62;

pub struct Pruning {
    /// The objective's variable, which is at least `offset` and the costs of the components.
    pub cost: Var,
    pub offset: i128,
    consequences: Vec<Fact>,
    reason: Vec<Fact>,
}

impl Pruning {
    pub fn new(cost: Var, offset: i128) -> Self {
        Self { cost, offset, consequences: Vec::new(), reason: Vec::new() }
    }

    pub fn least_cost(&self, components: &[Component]) -> i128 {
        self.offset + components.iter().map(|component| component.certificate.least_cost()).sum::<i128>()
    }

    /// The greatest cost that the others leave to the component at `index`.
    pub fn allowance(&self, components: &[Component], index: usize, max_cost: i64) -> i128 {
        i128::from(max_cost) - self.least_cost(components) + components[index].certificate.least_cost()
    }

    /// Fails by the certificate of a component that has no solution.
    pub fn refute(&mut self, component: &mut Component, state: &mut State<Logged>) -> PropagationResult {
        let Component { certificate, program, bounds, .. } = component;
        self.reason.clear();
        certificate.explain(program, bounds, -certificate.slack(0) - 1, &mut self.reason);
        component.forget_refutation();
        state.source = Source::RELAXATION;
        let payload = state.stash(&self.reason);
        state.fail(payload)
    }

    pub fn enforce(&mut self, components: &mut [Component], state: &mut State<Logged>) -> PropagationResult {
        let (least_cost, max_cost) = (self.least_cost(components), state.max(self.cost));
        let gap = i128::from(max_cost) - least_cost;
        state.source = Source::RELAXATION;
        if gap < 0 {
            let slack = |first: &Component| first.certificate.slack(first.certificate.least_cost() + gap.max(-MAX_GAP));
            let excess = components.first().map_or(0, |first| -slack(first) - 1);
            let payload = self.explain(components, 0, excess, max_cost, state);
            return state.fail(payload);
        }
        if state.level() == 0 && least_cost > state.min(self.cost).into() {
            state.raise(self.cost, least_cost as i64, 0)?;
        }
        for index in (0..components.len()).filter(|_| gap < MAX_GAP) {
            let Component { certificate, program, bounds, .. } = &mut components[index];
            self.consequences.clear();
            let slack = certificate.slack(certificate.least_cost() + gap);
            let excess = certificate.tighten(program, bounds, slack, &mut self.consequences);
            if !self.consequences.is_empty() {
                let payload = self.explain(components, index, excess, max_cost, state);
                self.consequences.iter().try_for_each(|&fact| state.enforce(fact, payload))?;
            }
        }
        Ok(())
    }

    /// Stashes why the sum of the component at `index` comes within `excess` of what it is, and why each of the others
    /// has its least cost.
    fn explain(
        &mut self,
        components: &mut [Component],
        index: usize,
        excess: i128,
        max_cost: i64,
        state: &mut State<Logged>,
    ) -> Payload {
        if state.level() == 0 {
            return 0;
        }
        self.reason.clear();
        self.reason.push(self.cost.at_most(max_cost));
        for (other, Component { certificate, program, bounds, .. }) in components.iter_mut().enumerate() {
            let excess = if other == index { excess } else { -certificate.slack(certificate.least_cost() - 1) - 1 };
            certificate.explain(program, bounds, excess, &mut self.reason);
        }
        state.ticks += self.reason.len() as u64 / 2;
        state.stash(&self.reason)
    }
}
