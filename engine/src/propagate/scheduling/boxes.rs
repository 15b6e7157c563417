//! `noOverlap` pair by pair, without a variable for each pair: when two boxes have one way left to lie apart, they do.

use std::sync::Arc;

use super::task::{Task, worth_citing};
use crate::propagate::{Context, On, Propagator, Subscriptions};
use crate::state::{Domains, Fact, Mode, PropagationResult, Var, View};

#[derive(Clone)]
pub struct Boxes {
    /// A row for each box, with its extent along each axis.
    sides: Arc<[Task]>,
    dimensions: usize,
    zero_ignored: bool,
    /// For each two boxes, the gap that the first needs before the second. Empty if there is none.
    setups: Arc<[i64]>,
    /// The box of each tracked subscription.
    owners: Arc<[u32]>,
    changed: Vec<u32>,
}

impl Boxes {
    pub fn new(sides: Arc<[Task]>, dimensions: usize, zero_ignored: bool) -> Self {
        let owners = (0..).zip(sides.chunks(dimensions));
        let owners = owners.flat_map(|(owner, sides)| sides.iter().flat_map(watched).map(move |_| owner)).collect();
        Self { sides, dimensions, zero_ignored, setups: Arc::default(), owners, changed: Vec::new() }
    }

    /// Has box `j` keep `setups[i·n + j]` away from box `i` where it lies behind it, for `n` boxes.
    pub fn with_setups(self, setups: Arc<[i64]>) -> Self {
        Self { setups, ..self }
    }

    fn setup(&self, earlier: usize, later: usize) -> i64 {
        if self.setups.is_empty() { 0 } else { self.setups[earlier * self.sides.len() / self.dimensions + later] }
    }

    fn sides_of(&self, index: usize) -> &[Task] {
        &self.sides[index * self.dimensions..][..self.dimensions]
    }

    /// That a box is present, and that none of its lengths is zero where this matters.
    fn presence(&self, index: usize) -> impl Iterator<Item = Fact> {
        let sides = self.sides_of(index).iter().filter(|_| self.zero_ignored);
        sides.map(|side| side.length.var.is_not(-side.length.offset)).chain([self.sides_of(index)[0].presence])
    }

    /// The pairs of an end and a start of which the first may come before the second, to set two boxes apart.
    #[inline(always)]
    fn ways(&self, first: usize, second: usize) -> impl Iterator<Item = (View, View)> {
        let way = |earlier: &Task, later: &Task, setup: i64| {
            (View { offset: earlier.end.offset + setup, ..earlier.end }, later.start)
        };
        let (forth, back) = (self.setup(first, second), self.setup(second, first));
        self.sides_of(first)
            .iter()
            .zip(self.sides_of(second))
            .flat_map(move |(a, b)| [way(a, b, forth), way(b, a, back)])
    }

    /// Cites that the ways that are closed are so, and that the boxes are there as far as that is known.
    fn cite_pair(&self, first: usize, second: usize, domains: &Domains, facts: &mut Vec<Fact>) {
        facts.extend(self.presence(first).chain(self.presence(second)).filter(|&fact| domains.holds(fact)));
        for (before, after) in self.ways(first, second).filter(|way| !is_open(way, domains)) {
            let latest = after.bounds(domains).max;
            facts.extend(worth_citing([before.at_least(latest + 1), after.at_most(latest)]));
        }
    }

    #[inline]
    fn separate(&self, first: usize, second: usize, cx: &mut Context<impl Mode>) -> PropagationResult {
        let (way, other_way) = {
            let mut open = self.ways(first, second).filter(|way| is_open(way, cx));
            (open.next(), open.next())
        };
        if other_way.is_some() {
            return Ok(());
        }
        let (doubt, other_doubt) = {
            let mut doubts = self.presence(first).chain(self.presence(second)).filter(|&fact| !cx.holds(fact));
            (doubts.next(), doubts.next())
        };
        match (way, doubt, other_doubt) {
            (None, Some(present), None) if cx.holds(!present) => Ok(()),
            (None, _, None) => {
                let payload = cx.because(|domains, facts| self.cite_pair(first, second, domains, facts));
                match doubt {
                    Some(present) => cx.enforce(!present, payload),
                    None => cx.fail(payload),
                }
            }
            (Some((before, after)), None, _) => {
                let (end, start) = (before.bounds(cx).min, after.bounds(cx).max);
                let pushes =
                    [(before.at_least(end), after.at_least(end)), (after.at_most(start), before.at_most(start))];
                for (cause, effect) in pushes {
                    if !cx.holds(effect) {
                        let payload = cx.because(|domains, facts| {
                            self.cite_pair(first, second, domains, facts);
                            facts.push(cause);
                        });
                        cx.enforce(effect, payload)?;
                    }
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

#[inline(always)]
fn is_open((before, after): &(View, View), domains: &Domains) -> bool {
    before.bounds(domains).min <= after.bounds(domains).max
}

/// The subscriptions of a side. Even a constant start has one, so that the first run sees every box.
fn watched(side: &Task) -> impl Iterator<Item = (Var, On)> + use<> {
    let resizing = [(side.end.var, On::Bounds), (side.length.var, On::Domain)];
    let resizing = (!side.length.is_constant()).then_some(resizing);
    let optional = (side.presence != Fact::TRUE).then_some((side.presence.var, On::Domain));
    [(side.start.var, On::Bounds)].into_iter().chain(resizing.into_iter().flatten()).chain(optional)
}

impl Propagator for Boxes {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.sides.iter().flat_map(watched).for_each(|(var, on)| to.track(var, on));
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        self.changed.clear();
        self.changed.extend(std::iter::from_fn(|| cx.next_fired()).map(|slot| self.owners[slot]));
        self.changed.sort_unstable();
        self.changed.dedup();
        let count = self.sides.len() / self.dimensions;
        for first in self.changed.iter().map(|&first| first as usize) {
            if self.sides_of(first)[0].is_absent(cx) {
                continue;
            }
            cx.add_ticks(count as u64);
            (0..count).filter(|&second| second != first).try_for_each(|second| self.separate(first, second, cx))?;
        }
        Ok(())
    }
}
