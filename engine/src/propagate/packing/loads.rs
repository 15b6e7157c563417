//! The load of each bin lies between what it holds and what it may get; an item that would break this is placed or
//! kept out. The work of a run is in proportion to what has changed.

use std::sync::Arc;

use super::items::{Item, Packing};
use crate::propagate::{Context, On, Propagator, Reason, Subscriptions};
use crate::state::{Bounds, CellRange, Fact, Layout, Mode, Payload, Position, PropagationResult, bits};

/// The low bits of a payload. The rest are the bin of a load, or else the item.
const RAISED: Payload = 0;
const LOWERED: Payload = 1;
const KEPT_OUT: Payload = 2;
const PLACED: Payload = 3;

#[derive(Clone)]
pub struct BinLoads {
    packing: Arc<Packing>,
    total_size: i64,
    /// For each bin, the size of the items that are in it, and of those that are or may be.
    held: CellRange,
    possible: CellRange,
    /// For each item, words of the bins for which it still counts as a mere candidate.
    candidacies: CellRange,
    stale: Vec<usize>,
}

impl BinLoads {
    pub fn new(packing: Arc<Packing>, layout: &mut Layout) -> Self {
        let (bins, total_size) = (packing.loads.len(), packing.total_size());
        let all_bins = (0..bins as i64).step_by(64).map(|first| bits::between(0, bins as i64 - 1 - first) as i64);
        Self {
            total_size,
            held: layout.cells(vec![0; bins]),
            possible: layout.cells(vec![total_size; bins]),
            candidacies: layout.cells(packing.items.iter().flat_map(|_| all_bins.clone())),
            stale: Vec::new(),
            packing,
        }
    }

    /// Brings the totals up to date with the domain of an item.
    fn account(&mut self, index: usize, cx: &mut Context<impl Mode>) {
        let (Item { bin: var, size }, words) = (self.packing.items[index], self.packing.loads.len().div_ceil(64));
        for word in 0..words {
            let cell = self.candidacies.at(index * words + word);
            let (before, now) = (cx.get(cell) as u64, cx.window(var, self.packing.value_of(word * 64)));
            let open = if cx.is_fixed(var) { 0 } else { now };
            for bit in bits::ones(before & !open) {
                let bin = word * 64 + bit;
                let (total, change) = if now >> bit & 1 == 1 { (self.held, size) } else { (self.possible, -size) };
                let sum = cx.get(total.at(bin)) + change;
                cx.set(total.at(bin), sum);
                self.stale.push(bin);
            }
            if before != open {
                cx.set(cell, open as i64);
            }
        }
    }

    fn filter(&self, bin: usize, cx: &mut Context<impl Mode>) -> PropagationResult {
        let (load, value) = (self.packing.loads[bin], self.packing.value_of(bin));
        let (held, possible) = (cx.get(self.held.at(bin)), cx.get(self.possible.at(bin)));
        cx.raise(load, held, (bin as Payload) << 2 | RAISED)?;
        cx.lower(load, possible, (bin as Payload) << 2 | LOWERED)?;
        let Bounds { min, max } = cx.bounds(load);
        let (room, spare) = (max - held, possible - min);
        let large = self.packing.items.iter().take_while(|item| held < possible && item.size > room.min(spare));
        for (index, item) in (0..).zip(large) {
            cx.add_ticks(u64::from(index & 1));
            if !cx.is_fixed(item.bin) && cx.contains(item.bin, value) {
                if item.size > room {
                    cx.remove(item.bin, value, index << 2 | KEPT_OUT)?;
                } else {
                    cx.fix(item.bin, value, index << 2 | PLACED)?;
                }
            }
        }
        Ok(())
    }

    /// Cites `fact_of` for items whose sizes reach `needed`, those known at the root first, and gives their size.
    fn cite_items(&self, needed: i64, fact_of: impl Fn(&Item) -> Fact, why: &mut Reason) -> i64 {
        let past = **why;
        let known = self.packing.items.iter().filter(|item| past.holds(fact_of(item)));
        let is_given = |item: &&Item| past.position(fact_of(item)) == Position::ROOT;
        let mut size: i64 = known.clone().filter(is_given).map(|item| item.size).sum();
        for item in known.filter(|item| !is_given(item)) {
            if size >= needed {
                break;
            }
            why.cite(fact_of(item));
            size += item.size;
        }
        size
    }
}

impl Propagator for BinLoads {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.packing.items.iter().for_each(|item| to.track(item.bin, On::Domain));
        self.packing.loads.iter().for_each(|&load| to.track(load, On::Bounds));
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        self.stale.clear();
        while let Some(slot) = cx.next_fired() {
            match slot.checked_sub(self.packing.items.len()) {
                Some(bin) => self.stale.push(bin),
                None => self.account(slot, cx),
            }
        }
        cx.add_ticks(2 * self.stale.len() as u64);
        self.stale.sort_unstable();
        self.stale.dedup();
        self.stale.iter().try_for_each(|&bin| self.filter(bin, cx))
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let (rule, index, value) =
            (payload & 3, payload as usize >> 2, pruned.expect("it fails only by pruning").value);
        if rule == RAISED {
            self.cite_items(value, |item| item.bin.is(self.packing.value_of(index)), why);
        } else if rule == LOWERED {
            self.cite_items(self.total_size - value, |item| item.bin.is_not(self.packing.value_of(index)), why);
        } else {
            let load = self.packing.loads[(value - self.packing.first_bin) as usize];
            let size = self.packing.items[index].size;
            if rule == KEPT_OUT {
                let held = self.cite_items(why.max(load) + 1 - size, |item| item.bin.is(value), why);
                why.cite(load.at_most(held + size - 1));
            } else {
                let others = self.total_size - size;
                let absent = self.cite_items(others + 1 - why.min(load), |item| item.bin.is_not(value), why);
                why.cite(load.at_least(others - absent + 1));
            }
        }
    }
}
