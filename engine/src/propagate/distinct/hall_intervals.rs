//! Bounds consistency for `allDifferent`, in `O(n log n)` whatever the width of the domains.
//!
//! Terms are placed by increasing maximum, each on the first free value from its minimum on. A block of taken values
//! that reaches the current maximum is a *Hall interval*: as many terms as it has values lie within it, so later terms
//! start above it. The same sweep on negated values lowers the maxima.

use std::sync::Arc;

use crate::propagate::values::Notes;
use crate::propagate::{Context, On, Priority, Propagator, Reason, Subscriptions};
use crate::state::{Bounds, Domains, Fact, Layout, Mode, Payload, PropagationResult, View};

/// A value that the sweep will take, or the free one that follows a run of those.
#[derive(Clone, Copy)]
struct Slot {
    value: i64,
    /// Itself while it is free, and then a later slot on the way to a free one.
    next: usize,
    /// While it is free, the first of the taken slots just before it, or itself.
    block: usize,
}

#[derive(Clone)]
pub struct HallIntervals {
    /// Their scales are 1.
    terms: Arc<[View]>,
    /// The bounds of each term, in the direction of the sweep.
    bounds: Box<[Bounds]>,
    by_min: Box<[usize]>,
    by_max: Box<[usize]>,
    /// The slot of each term's minimum.
    starts: Box<[usize]>,
    slots: Vec<Slot>,
    /// Disjoint and increasing.
    intervals: Vec<Bounds>,
    /// The pruned term, the direction, and the interval.
    notes: Notes,
}

fn oriented(bounds: Bounds, is_mirrored: bool) -> Bounds {
    if is_mirrored { Bounds { min: -bounds.max, max: -bounds.min } } else { bounds }
}

/// That the term, negated if `is_mirrored`, is at least `value`.
fn at_least(term: View, value: i64, is_mirrored: bool) -> Fact {
    if is_mirrored { term.negated() } else { term }.at_least(value)
}

impl HallIntervals {
    pub fn new(terms: &[View], layout: &mut Layout) -> Self {
        let positions: Box<[usize]> = (0..terms.len()).collect();
        Self {
            terms: terms.into(),
            bounds: vec![Bounds { min: 0, max: 0 }; terms.len()].into(),
            by_min: positions.clone(),
            by_max: positions.clone(),
            starts: positions,
            slots: Vec::new(),
            intervals: Vec::new(),
            notes: Notes::new(layout),
        }
    }

    fn lay_out_slots(&mut self) {
        let add = |slots: &mut Vec<Slot>, value| slots.push(Slot { value, next: slots.len(), block: slots.len() });
        self.slots.clear();
        for &position in &self.by_min {
            let min = self.bounds[position].min;
            if self.slots.last().is_none_or(|free| free.value < min) {
                add(&mut self.slots, min);
            }
            let last = self.slots.len() - 1;
            let value = self.slots[last].value;
            self.starts[position] = last - (value - min) as usize;
            add(&mut self.slots, value + 1);
        }
    }

    fn first_free(&mut self, mut slot: usize) -> usize {
        while self.slots[slot].next != slot {
            self.slots[slot].next = self.slots[self.slots[slot].next].next;
            slot = self.slots[slot].next;
        }
        slot
    }

    fn sweep(&mut self, is_mirrored: bool, cx: &mut Context<impl Mode>) -> PropagationResult {
        for (bounds, term) in self.bounds.iter_mut().zip(self.terms.iter()) {
            *bounds = oriented(term.shift(cx.bounds(term.var)), is_mirrored);
        }
        // The orders of the last sweep, which went the other way, are nearly right.
        std::mem::swap(&mut self.by_min, &mut self.by_max);
        self.by_min.reverse();
        self.by_max.reverse();
        self.by_min.sort_unstable_by_key(|&position| self.bounds[position].min);
        self.by_max.sort_unstable_by_key(|&position| self.bounds[position].max);
        self.lay_out_slots();
        self.intervals.clear();
        for rank in 0..self.terms.len() {
            let position = self.by_max[rank];
            let Bounds { min, max } = self.bounds[position];
            let around = self.intervals.get(self.intervals.partition_point(|interval| interval.max < min));
            if let Some(interval) = around.filter(|interval| interval.min <= min) {
                let payload = self.notes.write(cx, [position as i64, is_mirrored.into(), interval.min, interval.max]);
                cx.enforce(at_least(self.terms[position], interval.max + 1, is_mirrored), payload)?;
            }
            let slot = self.first_free(self.starts[position]);
            let (block, free) = (self.slots[slot].block, self.first_free(slot + 1));
            self.slots[slot].next = free;
            self.slots[free].block = block;
            if self.slots[free - 1].value == max {
                let min = self.slots[block].value;
                while self.intervals.pop_if(|inner| inner.min >= min).is_some() {}
                self.intervals.push(Bounds { min, max });
            }
        }
        Ok(())
    }
}

impl Propagator for HallIntervals {
    const PRIORITY: Priority = Priority::Slow;

    fn subscribe(&self, to: &mut Subscriptions) {
        self.terms.iter().for_each(|term| to.var(term.var, On::Bounds));
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        cx.add_ticks(4 * self.terms.len() as u64);
        self.sweep(false, cx)?;
        self.sweep(true, cx)
    }

    fn explain(&mut self, payload: Payload, _: Option<Fact>, why: &mut Reason) {
        let &[pruned, is_mirrored, min, max] = self.notes.read(payload) else { unreachable!("a note has four items") };
        let (pruned, is_mirrored) = (pruned as usize, is_mirrored != 0);
        why.cite(at_least(self.terms[pruned], min, is_mirrored));
        let mut missing = max - min + 1;
        for (position, &term) in self.terms.iter().enumerate() {
            let bounds = oriented(term.shift(why.bounds(term.var)), is_mirrored);
            if missing > 0 && position != pruned && min <= bounds.min && bounds.max <= max {
                why.cite(at_least(term, min, is_mirrored));
                why.cite(!at_least(term, max + 1, is_mirrored));
                missing -= 1;
            }
        }
    }

    fn is_entailed(&self, domains: &Domains) -> bool {
        self.terms.iter().all(|term| domains.is_fixed(term.var))
    }
}
