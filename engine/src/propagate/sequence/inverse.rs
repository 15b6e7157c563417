//! `sources[i] = j` implies `targets[j] = i`, arc consistent for each such implication.
//!
//! A run costs the values that the targets lost since the last.

use std::sync::Arc;

use crate::propagate::{Context, On, Priority, Propagator, Reason, Subscriptions};
use crate::state::{CellRange, Cmp, Domains, Fact, Layout, Mode, Payload, PropagationResult, Var, bits};

#[derive(Clone)]
pub struct Inverse {
    sources: Arc<[Var]>,
    source_start: i64,
    targets: Arc<[Var]>,
    target_start: i64,
    /// For each target, the positions of sources that it had when last seen.
    seen: CellRange,
}

impl Inverse {
    /// Each list comes with the number of its first position. The values of the sources are positions of targets.
    pub fn new(
        (sources, source_start): (&[Var], i64),
        (targets, target_start): (&[Var], i64),
        layout: &mut Layout,
    ) -> Self {
        let last = sources.len() as i64 - 1;
        let words = (0..=last).step_by(64).map(|first| bits::between(0, last - first) as i64);
        let seen = layout.cells(targets.iter().flat_map(|_| words.clone()));
        Self { sources: sources.into(), source_start, targets: targets.into(), target_start, seen }
    }

    fn follow_target(&self, target: usize, cx: &mut Context<impl Mode>) -> PropagationResult {
        let word_count = self.sources.len().div_ceil(64);
        for word in 0..word_count {
            let cell = self.seen.at(target * word_count + word);
            let seen = cx.get(cell) as u64;
            let lost = seen & !cx.window(self.targets[target], self.source_start + 64 * word as i64);
            if lost != 0 {
                cx.set(cell, (seen ^ lost) as i64);
                cx.add_ticks(u64::from(lost.count_ones()));
                for source in bits::ones(lost).map(|bit| 64 * word + bit) {
                    cx.remove(self.sources[source], self.target_start + target as i64, source as Payload)?;
                }
            }
        }
        Ok(())
    }
}

impl Propagator for Inverse {
    const PRIORITY: Priority = Priority::Fast;

    fn subscribe(&self, to: &mut Subscriptions) {
        self.sources.iter().for_each(|&var| to.track(var, On::Fixed));
        self.targets.iter().for_each(|&var| to.track(var, On::Domain));
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        while let Some(fired) = cx.next_fired() {
            cx.add_ticks(1);
            if let Some(target) = fired.checked_sub(self.sources.len()) {
                self.follow_target(target, cx)?;
            } else if let Some(value) = cx.value(self.sources[fired]) {
                let target = self.targets[(value - self.target_start) as usize];
                cx.fix(target, self.source_start + fired as i64, fired as Payload)?;
            }
        }
        Ok(())
    }

    fn explain(&mut self, source: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let pruned = pruned.expect("it fails only by pruning");
        if pruned.cmp == Cmp::Eq {
            why.cite_value(self.sources[source as usize]);
        } else {
            let target = self.targets[(pruned.value - self.target_start) as usize];
            why.cite(target.is_not(self.source_start + i64::from(source)));
        }
    }

    fn is_entailed(&self, domains: &Domains) -> bool {
        self.sources.iter().all(|&var| domains.is_fixed(var))
    }
}
