//! At most `limit` of some facts hold. Arc consistent on distinct variables.
//!
//! The facts that have been counted lead the list, in the order in which they came to hold. That prefix stays in
//! place until search undoes it, so a count is all that an explanation needs.

use crate::propagate::{Context, On, Propagator, Reason, Subscriptions};
use crate::state::{Cell, Cmp, Domains, Fact, Layout, Mode, Payload, PropagationResult, View};

/// The lowest bit of a payload says that the limit was reached; the others hold the count.
const REACHED: Payload = 1;

#[derive(Clone)]
pub struct AtMost {
    /// Each fact, with the number of its subscription.
    facts: Box<[(Fact, u32)]>,
    /// Where the fact of each subscription is.
    places: Box<[u32]>,
    count: Cell,
    /// Its scale is ±1, and its offset no larger than a list is long.
    limit: View,
}

impl AtMost {
    pub fn new(facts: &[Fact], limit: View, layout: &mut Layout) -> Self {
        let (count, places) = (layout.cells([0]).at(0), (0..facts.len() as u32).collect());
        Self { facts: facts.iter().copied().zip(0..).collect(), places, count, limit }
    }
}

impl Propagator for AtMost {
    const IDEMPOTENT: bool = true;

    fn subscribe(&self, to: &mut Subscriptions) {
        for (fact, _) in &self.facts {
            let on = match fact.cmp {
                Cmp::Eq => On::Fixed,
                Cmp::Ne => On::Domain,
                Cmp::Ge => On::Min,
                Cmp::Le => On::Max,
            };
            to.track(fact.var, on);
        }
        to.var(self.limit.var, if self.limit.scale < 0 { On::Min } else { On::Max });
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let before = cx.get(self.count) as usize;
        let mut count = before;
        while let Some(fired) = cx.next_fired() {
            let place = self.places[fired] as usize;
            if place >= count && cx.holds(self.facts[place].0) {
                self.places.swap(fired, self.facts[count].1 as usize);
                self.facts.swap(place, count);
                count += 1;
            }
            cx.add_ticks(1);
        }
        if count != before {
            cx.set(self.count, count as i64);
        }
        cx.enforce(self.limit.at_least(count as i64), 2 * count as Payload)?;
        if !cx.holds(!self.limit.at_least(count as i64 + 1)) {
            return Ok(());
        }
        cx.add_ticks((self.facts.len() - count) as u64 / 2);
        self.facts[count..].iter().try_for_each(|&(fact, _)| cx.enforce(!fact, 2 * count as Payload + REACHED))?;
        cx.mark_entailed()
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let mut count = i64::from(payload / 2);
        if payload & REACHED == 0 {
            count = self.limit.value_at(pruned.expect("it fails only by pruning").value).max(0);
        } else {
            why.cite(!self.limit.at_least(count + 1));
        }
        self.facts[..count as usize].iter().for_each(|&(fact, _)| why.cite(fact));
    }

    fn is_entailed(&self, domains: &Domains) -> bool {
        let possible = self.facts.iter().filter(|&&(fact, _)| !domains.holds(!fact)).count();
        domains.holds(self.limit.at_least(possible as i64))
    }
}
