//! Each of some values occurs as often as its quota allows. Arc consistent for each value on its own.
//!
//! It keeps the number of variables that are fixed to each value, and of those that still have it. A run costs the
//! values that were lost since the last.

use std::sync::Arc;

use super::quota::Quota;
use crate::propagate::{Context, On, Propagator, Reason, Subscriptions};
use crate::state::{Bounds, CellRange, Domains, Fact, Layout, Mode, Payload, PropagationResult, Var, bits};

/// A payload is one of these, plus `KINDS` times the index of the value.
const ENOUGH_FIXED: Payload = 0;
const FEW_LEFT: Payload = 1;
const FULL: Payload = 2;
const NEEDED: Payload = 3;
const KINDS: Payload = 4;

#[derive(Clone)]
pub struct Occurrences {
    vars: Arc<[Var]>,
    values: Arc<[(i64, Quota)]>,
    base: i64,
    /// The index of each counted value, by its distance from `base`.
    indices: Arc<[u32]>,
    word_count: usize,
    /// For each variable, the counted values that it had when last seen. There are none once it was seen fixed.
    seen: CellRange,
    fixed: CellRange,
    possible: CellRange,
    /// The values whose counts or quotas have changed during this run, as bits by index.
    stale: Box<[u64]>,
    candidates: Vec<Fact>,
}

impl Occurrences {
    /// `values` are distinct, and lie in the narrow `frame`.
    pub fn new(vars: &[Var], values: &[(i64, Quota)], frame: Bounds, layout: &mut Layout) -> Self {
        let word_count = frame.span().div_ceil(64) as usize;
        let (mut counted, mut indices) = (vec![0; word_count], vec![0; frame.span() as usize]);
        for (index, (value, _)) in (0..).zip(values) {
            bits::insert(&mut counted, (value - frame.min) as usize);
            indices[(value - frame.min) as usize] = index;
        }
        Self {
            vars: vars.into(),
            values: values.into(),
            base: frame.min,
            indices: indices.into(),
            word_count,
            seen: layout.cells(vars.iter().flat_map(|_| counted.iter().map(|&word| word as i64))),
            fixed: layout.cells(values.iter().map(|_| 0)),
            possible: layout.cells(values.iter().map(|_| vars.len() as i64)),
            stale: vec![0; values.len().div_ceil(64)].into(),
            candidates: Vec::new(),
        }
    }

    #[inline]
    fn recount(&mut self, position: usize, cx: &mut Context<impl Mode>) {
        let var = self.vars[position];
        for word in 0..self.word_count {
            let cell = self.seen.at(position * self.word_count + word);
            let seen = cx.get(cell) as u64;
            if seen == 0 {
                continue;
            }
            let kept = seen & cx.window(var, self.base + 64 * word as i64);
            let won = if cx.is_fixed(var) { kept } else { 0 };
            for (changed, counts, step) in [(seen ^ kept, self.possible, -1), (won, self.fixed, 1)] {
                for index in bits::ones(changed).map(|bit| self.indices[64 * word + bit] as usize) {
                    let count = cx.get(counts.at(index));
                    cx.set(counts.at(index), count + step);
                    bits::insert(&mut self.stale, index);
                }
            }
            cx.set(cell, (kept ^ won) as i64);
        }
    }

    /// The counts may lag behind changes made in this run; those wake it again.
    #[inline]
    fn filter(&self, index: usize, cx: &mut Context<impl Mode>) -> PropagationResult {
        let ((value, quota), payload) = (self.values[index], index as Payload * KINDS);
        let (fixed, possible) = (cx.get(self.fixed.at(index)), cx.get(self.possible.at(index)));
        cx.raise(quota.most, fixed, payload + ENOUGH_FIXED)?;
        cx.lower(quota.least, possible, payload + FEW_LEFT)?;
        let is_full = cx.max(quota.most) == fixed;
        if fixed == possible || !(is_full || cx.min(quota.least) == possible) {
            return Ok(());
        }
        cx.add_ticks(self.vars.len() as u64 / 2);
        for &var in self.vars.iter() {
            if !cx.is_fixed(var) && cx.contains(var, value) {
                if is_full { cx.remove(var, value, payload + FULL)? } else { cx.fix(var, value, payload + NEEDED)? }
            }
        }
        Ok(())
    }
}

impl Propagator for Occurrences {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.vars.iter().for_each(|&var| to.track(var, On::Domain));
        for (_, quota) in self.values.iter() {
            to.track(quota.least, On::Min);
            to.track(quota.most, On::Max);
        }
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        self.stale.fill(0);
        while let Some(fired) = cx.next_fired() {
            match fired.checked_sub(self.vars.len()) {
                None => self.recount(fired, cx),
                Some(bound) => bits::insert(&mut self.stale, bound / 2),
            }
            cx.add_ticks(2);
        }
        bits::all_ones(&self.stale).try_for_each(|index| self.filter(index, cx))
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let (value, Quota { least, most }) = self.values[(payload / KINDS) as usize];
        let (bound, length) = (pruned.expect("it fails only by pruning").value, self.vars.len() as i64);
        let (fact, count): (fn(Var, i64) -> Fact, _) = match payload % KINDS {
            ENOUGH_FIXED => (Var::is, bound),
            FEW_LEFT => (Var::is_not, length - bound),
            FULL => {
                why.cite(most.at_most(why.max(most)));
                (Var::is, why.max(most))
            }
            _ => {
                why.cite(least.at_least(why.min(least)));
                (Var::is_not, length - why.min(least))
            }
        };
        let count = count.max(0) as usize;
        self.candidates.clear();
        self.candidates.extend(self.vars.iter().map(|&var| fact(var, value)).filter(|&fact| why.holds(fact)));
        if count < self.candidates.len() {
            self.candidates.select_nth_unstable_by_key(count, |&fact| why.position(fact));
        }
        self.candidates[..count].iter().for_each(|&fact| why.cite(fact));
    }

    fn is_entailed(&self, domains: &Domains) -> bool {
        self.values.iter().enumerate().all(|(index, (_, quota))| {
            domains.max(quota.least) <= domains.get(self.fixed.at(index))
                && domains.min(quota.most) >= domains.get(self.possible.at(index))
        })
    }
}
