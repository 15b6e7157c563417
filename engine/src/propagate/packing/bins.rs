//! Shaw's further rules for bin packing (2004): each load must be a sum of the sizes on offer, and the items that are
//! left must not need more bins than there are, by the bound L2 of Martello and Toth.

use std::sync::Arc;

use super::items::{Item, Packing};
use super::subset_sums::SubsetSums;
use crate::propagate::{Context, On, Priority, Propagator, Subscriptions, Throttle};
use crate::state::{Bounds, Domains, Fact, Mode, PropagationResult};

#[derive(Clone)]
pub struct BinReasoning {
    packing: Arc<Packing>,
    throttle: Throttle,
    /// The size of the items in each bin.
    held: Box<[i64]>,
    /// The items that are in no bin yet, the smallest first.
    open: Vec<Item>,
    candidates: Vec<Item>,
    sums: SubsetSums,
    pieces: Vec<i64>,
}

impl BinReasoning {
    pub fn new(packing: Arc<Packing>) -> Self {
        Self {
            throttle: Throttle::new(2 + packing.loads.len() / 8),
            held: vec![0; packing.loads.len()].into(),
            packing,
            open: Vec::new(),
            candidates: Vec::new(),
            sums: SubsetSums::default(),
            pieces: Vec::new(),
        }
    }

    /// Makes `fact` hold, given `premises` and which items are in `bin` or out of it.
    fn conclude(&self, bin: usize, premises: &[Fact], fact: Fact, cx: &mut Context<impl Mode>) -> PropagationResult {
        let value = self.packing.value_of(bin);
        cx.add_ticks(self.packing.items.len() as u64 / 2);
        let payload = cx.because(|domains, facts| {
            let statuses = self.packing.items.iter().flat_map(|item| [item.bin.is(value), item.bin.is_not(value)]);
            facts.extend(statuses.filter(|&status| domains.holds(status)).chain(premises.iter().copied()));
        });
        cx.enforce(fact, payload)
    }

    fn filter_sums(&mut self, bin: usize, cx: &mut Context<impl Mode>) -> PropagationResult {
        let (load, value, held) = (self.packing.loads[bin], self.packing.value_of(bin), self.held[bin]);
        let Bounds { min, max } = cx.bounds(load);
        if max <= held {
            return Ok(());
        }
        self.candidates.clear();
        self.candidates.extend(self.open.iter().filter(|item| cx.contains(item.bin, value)));
        self.sums.reset(self.candidates.iter().map(|item| item.size));
        cx.add_ticks(4 + self.open.len() as u64 / 2);
        let (low, high) = (min - held, max - held);
        if let Some((below, above)) = self.sums.gap(low, low, None) {
            self.conclude(bin, &[load.at_least(held + below + 1)], load.at_least(held + above), cx)?;
        }
        if let Some((below, above)) = self.sums.gap(high, high, None) {
            self.conclude(bin, &[load.at_most(held + above - 1)], load.at_most(held + below), cx)?;
        }
        let mut tried = 0;
        for (at, item) in self.candidates.iter().enumerate() {
            // A gap is never wider than the largest size, and items of one size fare alike.
            if low <= 0 || high - low >= self.candidates[self.candidates.len() - 1].size || item.size == tried {
                continue;
            }
            cx.add_ticks(4);
            let choices = [(item.size, item.bin.is_not(value)), (0, item.bin.is(value))];
            let refuted = choices.into_iter().find_map(|(size, fact)| {
                let (below, above) = self.sums.gap(low - size, high - size, Some(at))?;
                Some(([load.at_least(held + size + below + 1), load.at_most(held + size + above - 1)], fact))
            });
            match refuted {
                Some((premises, fact)) => self.conclude(bin, &premises, fact, cx)?,
                None => tried = item.size,
            }
        }
        Ok(())
    }

    /// Seen as a bin of size `capacity`, what `bin` has lost to its items and to its own limit.
    fn piece(&self, bin: usize, capacity: i64, domains: &Domains) -> i64 {
        self.held[bin] + capacity - domains.max(self.packing.loads[bin])
    }

    /// A size such that the pieces of at least that size do not fit in the bins.
    fn overflowing_size(&self, capacity: i64) -> Option<i64> {
        let (pieces, bins) = (&self.pieces, self.held.len());
        let small = pieces.partition_point(|&piece| 2 * piece <= capacity);
        if pieces.len() - small > bins {
            return Some(capacity / 2 + 1);
        }
        // A piece that leaves no room for one of size `least` takes up its whole bin.
        let (mut needed, mut sharing) = (pieces.iter().sum::<i64>(), pieces.len());
        for &least in &pieces[..small] {
            while pieces[sharing - 1] > capacity - least {
                sharing -= 1;
                needed += capacity - pieces[sharing];
            }
            if needed > capacity * bins as i64 {
                return Some(least);
            }
            needed -= least;
        }
        None
    }

    fn check_bin_count(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let Packing { items, loads, first_bin } = &*self.packing;
        let capacity = loads.iter().map(|&load| cx.max(load)).max().unwrap_or(0);
        let mut pieces = std::mem::take(&mut self.pieces);
        pieces.clear();
        pieces.extend(self.open.iter().map(|item| item.size));
        pieces.extend((0..loads.len()).map(|bin| self.piece(bin, capacity, cx)).filter(|&piece| piece > 0));
        pieces.sort_unstable();
        self.pieces = pieces;
        cx.add_ticks(2 * self.pieces.len() as u64);
        let Some(least) = self.overflowing_size(capacity) else { return Ok(()) };
        let payload = cx.because(|domains, facts| {
            let counts = |bin: usize| self.piece(bin, capacity, domains) >= least;
            let limit = |(bin, &load)| if counts(bin) { domains.max(load) } else { capacity };
            facts.extend(loads.iter().enumerate().map(|entry| entry.1.at_most(limit(entry))));
            let placed = items.iter().filter_map(|item| Some(item.bin.is(domains.value(item.bin)?)));
            facts.extend(placed.filter(|fact| counts((fact.value - first_bin) as usize)));
        });
        cx.fail(payload)
    }
}

impl Propagator for BinReasoning {
    const PRIORITY: Priority = Priority::Slow;

    fn subscribe(&self, to: &mut Subscriptions) {
        self.packing.items.iter().for_each(|item| to.var(item.bin, On::Domain));
        to.vars(&self.packing.loads, On::Bounds);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        if !self.throttle.admits(cx.level()) {
            return Ok(());
        }
        self.held.fill(0);
        self.open.clear();
        for item in self.packing.items.iter().rev() {
            match cx.value(item.bin) {
                Some(value) => self.held[(value - self.packing.first_bin) as usize] += item.size,
                None => self.open.push(*item),
            }
        }
        let outcome =
            self.check_bin_count(cx).and_then(|()| (0..self.held.len()).try_for_each(|bin| self.filter_sums(bin, cx)));
        self.throttle.conclude(outcome, cx)
    }
}
