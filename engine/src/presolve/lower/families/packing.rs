//! `binPacking` and `knapsack`.

use std::collections::BTreeMap;

use impasse_formats::model::{Condition, Op, Term};

use crate::presolve::lower::Lowering;
use crate::presolve::model::{Global, Linear, Supported, positions};
use crate::propagate::packing::{Item, KnapsackItem};
use crate::state::{Fact, Var};

/// Items that may spread over more bins than this, or than their number, are compared in pairs instead.
const MAX_SPREAD: u64 = 1 << 12;

impl Lowering<'_> {
    fn packed_items(&mut self, list: &[Term], sizes: &[Term]) -> Supported<Vec<Item>> {
        Ok(self.vars(list)?.into_iter().zip(self.constants(sizes)).map(|(bin, size)| Item { bin, size }).collect())
    }

    pub(super) fn post_bin_packing(&mut self, list: &[Term], sizes: &[Term], condition: Condition) -> Supported {
        let items = self.packed_items(list, sizes)?;
        self.require_defined(condition.operand)?;
        let bounds = items.iter().map(|item| self.working.bounds(item.bin));
        let (Some(first), Some(last)) = (bounds.clone().map(|b| b.min).min(), bounds.map(|b| b.max).max()) else {
            return Ok(());
        };
        if last.abs_diff(first) >= MAX_SPREAD.max(4 * items.len() as u64) {
            return self.post_shared_bins(&items, condition);
        }
        let has_negative = items.iter().any(|item| item.size < 0);
        let loads = (first..=last).map(|_| self.new_load(&items)).collect::<Supported<Vec<Var>>>()?;
        for (bin, &load) in (first..).zip(&loads) {
            if !has_negative && matches!(condition.op, Op::Le | Op::Lt) {
                // Some bin is used, and an empty one has no more in it.
                self.require_condition(load.into(), condition)?;
                continue;
            }
            let unnoticed = items.iter().filter(|item| has_negative || item.size == 0).map(|item| item.bin.is(bin));
            let is_used = self.working.any_of(unnoticed.chain([load.at_least(1)]), None);
            self.condition_if(is_used, load.into(), condition)?;
        }
        self.working.global(Global::BinPacking { items, loads, first_bin: first });
        Ok(())
    }

    /// Posts the condition on the bin of each item, whichever that is.
    fn post_shared_bins(&mut self, items: &[Item], condition: Condition) -> Supported {
        for item in items.iter().take_while(|_| !self.watchdog.has_expired()) {
            let mut load = Linear::default();
            for other in items {
                let shares = self.working.linear_fact(Linear::from(item.bin).minus(other.bin), Op::Eq, None)?;
                load = load.plus(other.size, self.working.indicator(shares));
            }
            self.condition_if(Fact::TRUE, load, condition)?;
        }
        Ok(())
    }

    pub(super) fn post_bin_loads(
        &mut self,
        list: &[Term],
        sizes: &[Term],
        start: i32,
        loads: &[Term],
        exact: bool,
    ) -> Supported {
        let (items, mut loads, first) = (self.packed_items(list, sizes)?, self.vars(loads)?, i64::from(start));
        items.iter().for_each(|item| self.working.restrict(item.bin, &[positions(first, loads.len())]));
        for load in loads.iter_mut().filter(|_| !exact) {
            let limit = std::mem::replace(load, self.new_load(&items)?);
            self.working.linear(Linear::from(*load).minus(limit), Op::Le)?;
        }
        self.working.global(Global::BinPacking { items, loads, first_bin: first });
        Ok(())
    }

    fn new_load(&mut self, items: &[Item]) -> Supported<Var> {
        let sizes = items.iter().map(|item| i128::from(item.size));
        self.working
            .new_var(sizes.clone().filter(|&size| size < 0).sum::<i128>(), sizes.filter(|&size| size > 0).sum::<i128>())
    }

    pub(super) fn post_knapsack(
        &mut self,
        list: &[Term],
        (weights, weight): (&[Term], Condition),
        (profits, profit): (&[Term], Condition),
    ) -> Supported {
        let vars = self.vars(list)?;
        let [weights, profits] =
            [weights, profits].map(|terms| Linear::sum(self.constants(terms).into_iter().zip(vars.iter().copied())));
        self.require_condition(weights.clone(), weight)?;
        self.require_condition(profits.clone(), profit)?;
        let (Some(capacity), Some(demand)) = (self.ceiling_of(weight)?, self.floor_of(profit)?) else { return Ok(()) };
        let (weights, excess) = self.working.tidy(weights.minus(capacity))?;
        let (profits, surplus) = self.working.tidy(profits.minus(demand))?;
        let mut sizes = BTreeMap::<Var, (i64, i64)>::new();
        weights.iter().for_each(|term| sizes.entry(term.var).or_default().0 = term.coefficient);
        profits.iter().for_each(|term| sizes.entry(term.var).or_default().1 = term.coefficient);
        let items = sizes.into_iter().map(|(var, (weight, profit))| KnapsackItem { var, weight, profit }).collect();
        self.working.global(Global::Knapsack { items, capacity: -excess, demand: -surplus });
        Ok(())
    }
}
