//! Filtering by reduced costs (Focacci, Lodi and Milano), for any bound that a dual solution proves.

use crate::propagate::{Context, On, Priority, Propagator, Subscriptions};
use crate::state::{Domains, Fact, Mode, PropagationResult, View};

/// The weights of a structure, signs aside, add up to less than this. So no sum of dual values overflows.
pub const MAX_COST: i128 = 1 << 44;

/// A problem that is solved to bound a cost from below.
pub trait CostBound: Clone + Send + Sync + 'static {
    fn subscribe(&self, to: &mut Subscriptions);

    /// The bound in the current domains, unless there is none to give. The other methods speak of the last one.
    fn solve(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult<Option<i64>>;

    /// Shows the facts that the bound rests on, each with its *worth*: without some of them, the bound falls by at most
    /// the sum of theirs. One that is worth nothing is never cited, and need not hold.
    fn premises(&self, domains: &Domains, visit: impl FnMut(Fact, i64));

    /// Adds the facts that follow from the premises if the cost exceeds the bound by at most `slack`.
    fn consequences(&mut self, cx: &mut Context<impl Mode>, slack: i64, found: &mut Vec<Fact>);
}

/// `cost` is at least what `bound` proves.
#[derive(Clone)]
pub struct ReducedCosts<B> {
    bound: B,
    cost: View,
    found: Vec<Fact>,
}

impl<B: CostBound> ReducedCosts<B> {
    /// `cost` has the scale 1.
    pub fn new(bound: B, cost: View) -> Self {
        Self { bound, cost, found: Vec::new() }
    }

    /// Cites the premises, but for some that are worth at most `excess` together.
    fn cite(&self, domains: &Domains, mut excess: i64, facts: &mut Vec<Fact>) {
        self.bound.premises(domains, |fact, worth| if worth <= excess { excess -= worth } else { facts.push(fact) });
    }
}

impl<B: CostBound> Propagator for ReducedCosts<B> {
    const PRIORITY: Priority = Priority::Slow;

    fn subscribe(&self, to: &mut Subscriptions) {
        self.bound.subscribe(to);
        to.var(self.cost.var, On::Max);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let Some(least) = self.bound.solve(cx)? else { return Ok(()) };
        let cost = self.cost.bounds(cx);
        if least > cost.max {
            let reason = cx.because(|domains, facts| self.cite(domains, least - cost.max - 1, facts));
            return cx.enforce(self.cost.at_least(cost.max + 1), reason);
        }
        // Both reasons are read before either change, since the premises are those of the domains that were solved.
        self.found.clear();
        self.bound.consequences(cx, cost.max - least, &mut self.found);
        let for_cost = (least > cost.min).then(|| cx.because(|domains, facts| self.cite(domains, 0, facts)));
        if !self.found.is_empty() {
            let reason = cx.because(|domains, facts| {
                self.cite(domains, 0, facts);
                facts.push(self.cost.at_most(cost.max));
            });
            self.found.iter().try_for_each(|&fact| cx.enforce(fact, reason))?;
        }
        for_cost.map_or(Ok(()), |reason| cx.enforce(self.cost.at_least(least), reason))
    }
}
