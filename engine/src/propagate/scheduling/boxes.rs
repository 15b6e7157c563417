//! `noOverlap` pair by pair, without a variable for each pair: when two boxes have one way left to lie apart, they do.

use std::sync::Arc;

use super::task::{Task, worth_citing};
use crate::propagate::{Context, On, Propagator, Subscriptions};
use crate::state::{Domains, Fact, Mode, PropagationResult, Var};

#[derive(Clone)]
pub struct Boxes {
    /// A row for each box, with its extent along each axis.
    sides: Arc<[Task]>,
    dimensions: usize,
    zero_ignored: bool,
    /// The box of each tracked subscription.
    owners: Arc<[u32]>,
    changed: Vec<u32>,
}

impl Boxes {
    pub fn new(sides: Arc<[Task]>, dimensions: usize, zero_ignored: bool) -> Self {
        let owners = (0..).zip(sides.chunks(dimensions));
        let owners = owners.flat_map(|(owner, sides)| sides.iter().flat_map(watched).map(move |_| owner)).collect();
        Self { sides, dimensions, zero_ignored, owners, changed: Vec::new() }
    }

    fn sides_of(&self, index: usize) -> &[Task] {
        &self.sides[index * self.dimensions..][..self.dimensions]
    }

    /// That no length of a box is zero, where this matters.
    fn presence(&self, index: usize) -> impl Iterator<Item = Fact> {
        let sides = self.sides_of(index).iter().filter(|_| self.zero_ignored);
        sides.map(|side| side.length.var.is_not(-side.length.offset))
    }

    /// The pairs of sides of which the first may come before the second, to set two boxes apart.
    fn ways(&self, first: usize, second: usize) -> impl Iterator<Item = (&Task, &Task)> {
        self.sides_of(first).iter().zip(self.sides_of(second)).flat_map(|(a, b)| [(a, b), (b, a)])
    }

    /// Cites that the ways that are closed are so, and that the boxes are there as far as that is known.
    fn cite_pair(&self, first: usize, second: usize, domains: &Domains, facts: &mut Vec<Fact>) {
        facts.extend(self.presence(first).chain(self.presence(second)).filter(|&fact| domains.holds(fact)));
        for (before, after) in self.ways(first, second).filter(|way| !is_open(way, domains)) {
            let latest = after.start.bounds(domains).max;
            facts.extend(worth_citing([before.end.at_least(latest + 1), after.start.at_most(latest)]));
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
                let (end, start) = (before.end.bounds(cx).min, after.start.bounds(cx).max);
                let pushes = [
                    (before.end.at_least(end), after.start.at_least(end)),
                    (after.start.at_most(start), before.end.at_most(start)),
                ];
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
fn is_open((before, after): &(&Task, &Task), domains: &Domains) -> bool {
    before.end.bounds(domains).min <= after.start.bounds(domains).max
}

/// The subscriptions of a side. Even a constant start has one, so that the first run sees every box.
fn watched(side: &Task) -> impl Iterator<Item = (Var, On)> + use<> {
    let resizing = [(side.end.var, On::Bounds), (side.length.var, On::Domain)];
    let resizing = (!side.length.is_constant()).then_some(resizing);
    [(side.start.var, On::Bounds)].into_iter().chain(resizing.into_iter().flatten())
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
            cx.add_ticks(count as u64);
            (0..count).filter(|&second| second != first).try_for_each(|second| self.separate(first, second, cx))?;
        }
        Ok(())
    }
}
