//! `value = values[rank]`: the link between the two faces of a variable with a sparse domain.
//!
//! Tables read the rank, which is dense; arithmetic reads the value. Arc consistent if the value is enumerated.

use std::sync::Arc;

use crate::propagate::{Context, On, Propagator, Reason, Subscriptions};
use crate::state::{Cmp, Fact, Mode, Payload, PropagationResult, Var};

#[derive(Clone)]
pub struct Ranked {
    pub rank: Var,
    /// If enumerated, it has no value outside `values`.
    pub value: Var,
    /// Increasing.
    pub values: Arc<[i64]>,
}

impl Ranked {
    /// The number of values below `value`.
    fn below(&self, value: i64) -> i64 {
        self.values.partition_point(|&other| other < value) as i64
    }
}

impl Propagator for Ranked {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.vars(&[self.rank, self.value], On::Domain);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let Self { rank, value, .. } = *self;
        let bounds = cx.bounds(value);
        cx.raise(rank, self.below(bounds.min), 0)?;
        cx.lower(rank, self.below(bounds.max + 1) - 1, 0)?;
        let is_enumerated = !cx.words(value).is_empty();
        if is_enumerated || cx.holes(value).next().is_some() {
            cx.add_ticks(u64::from(cx.size(rank)) / 2);
            cx.retain(rank, 0, |domains, rank| domains.contains(value, self.values[rank as usize]))?;
        }
        let ranks = cx.bounds(rank);
        cx.raise(value, self.values[ranks.min as usize], 0)?;
        cx.lower(value, self.values[ranks.max as usize], 0)?;
        if is_enumerated && cx.size(rank) != cx.size(value) {
            for position in ranks.min..ranks.max {
                if !cx.contains(rank, position) {
                    cx.remove(value, self.values[position as usize], 0)?;
                }
            }
        }
        Ok(())
    }

    fn explain(&mut self, _: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let Fact { var, cmp, value: bound } = pruned.expect("it fails only by pruning");
        why.cite(match (var == self.rank, cmp) {
            (true, Cmp::Ge) => self.value.at_least(self.values[bound as usize - 1] + 1),
            (true, Cmp::Le) => self.value.at_most(self.values[(bound + 1) as usize] - 1),
            (true, _) => self.value.is_not(self.values[bound as usize]),
            (false, Cmp::Ge) => self.rank.at_least(self.below(bound)),
            (false, Cmp::Le) => self.rank.at_most(self.below(bound + 1) - 1),
            (false, _) => self.rank.is_not(self.below(bound)),
        });
    }
}
