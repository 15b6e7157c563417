//! `binPacking` and `knapsack`.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use impasse_formats::model::{Condition, Op, Run, Term};

use super::lists::positions;
use crate::compile::linear::Linear;
use crate::compile::{Compiled, Compiler};
use crate::propagate::packing::{BinLoads, BinReasoning, Item, Knapsack, KnapsackItem, Packing};
use crate::state::{Fact, Var};

/// Items that may spread over more bins than this, or than their number, are compared in pairs instead.
const MAX_SPREAD: u64 = 1 << 12;

/// The propagators need the total size, times the number of items and bins, to stay below this.
const MAX_VOLUME: i128 = 1 << 61;

impl Compiler<'_> {
    fn packed_items(&mut self, list: &[Term], sizes: &[Term]) -> Compiled<Vec<Item>> {
        Ok(self.vars(list)?.into_iter().zip(self.constants(sizes)).map(|(bin, size)| Item { bin, size }).collect())
    }

    pub(super) fn post_bin_packing(&mut self, list: &[Term], sizes: &[Term], condition: Condition) -> Compiled {
        let items = self.packed_items(list, sizes)?;
        self.require_defined(condition.operand)?;
        let bounds = items.iter().map(|item| self.bounds(item.bin));
        let (Some(first), Some(last)) = (bounds.clone().map(|b| b.min).min(), bounds.map(|b| b.max).max()) else {
            return Ok(());
        };
        if last.abs_diff(first) >= MAX_SPREAD.max(4 * items.len() as u64) {
            return self.post_shared_bins(&items, condition);
        }
        let has_negative = items.iter().any(|item| item.size < 0);
        let loads = (first..=last).map(|_| self.new_load(&items)).collect::<Compiled<Vec<Var>>>()?;
        for (bin, &load) in (first..).zip(&loads) {
            if !has_negative && matches!(condition.op, Op::Le | Op::Lt) {
                // Some bin is used, and an empty one has no more in it.
                self.require_condition(load.into(), condition)?;
                continue;
            }
            let unnoticed = items.iter().filter(|item| has_negative || item.size == 0).map(|item| item.bin.is(bin));
            let is_used = self.any_of(unnoticed.chain([load.at_least(1)]), None);
            self.condition_if(is_used, load.into(), condition)?;
        }
        self.post_loads(&items, loads, first)
    }

    /// Posts the condition on the bin of each item, whichever that is.
    fn post_shared_bins(&mut self, items: &[Item], condition: Condition) -> Compiled {
        for item in items.iter().take_while(|_| !self.watchdog.has_expired()) {
            let mut load = Linear::default();
            for other in items {
                let shares = self.linear_fact(Linear::from(item.bin).minus(other.bin), Op::Eq, None)?;
                load = load.plus(other.size, self.indicator(shares));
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
    ) -> Compiled {
        let (items, mut loads, first) = (self.packed_items(list, sizes)?, self.vars(loads)?, i64::from(start));
        items.iter().for_each(|item| self.restrict(item.bin, &[positions(first, loads.len())]));
        for load in loads.iter_mut().filter(|_| !exact) {
            let limit = std::mem::replace(load, self.new_load(&items)?);
            self.linear(Linear::from(*load).minus(limit), Op::Le)?;
        }
        self.post_loads(&items, loads, first)
    }

    fn new_load(&mut self, items: &[Item]) -> Compiled<Var> {
        let sizes = items.iter().map(|item| i128::from(item.size));
        self.new_var(sizes.clone().filter(|&size| size < 0).sum::<i128>(), sizes.filter(|&size| size > 0).sum::<i128>())
    }

    /// Posts that `loads` are those of the bins from `first_bin` on, which are all that the items can go in.
    fn post_loads(&mut self, items: &[Item], loads: Vec<Var>, first_bin: i64) -> Compiled {
        let total: i128 = items.iter().map(|item| i128::from(item.size)).sum();
        let all_loads = Linear::sum(loads.iter().map(|&load| (1, load)));
        self.linear(all_loads.shifted(-total), Op::Eq)?;
        if items.iter().any(|item| item.size < 0) || total * (items.len() + loads.len()) as i128 >= MAX_VOLUME {
            for (bin, load) in (first_bin..).zip(loads) {
                let add = |sum: Linear, item: &Item| sum.plus(item.size, self.indicator(item.bin.is(bin)));
                let contents = items.iter().fold(Linear::default(), add);
                self.linear(contents.minus(load), Op::Eq)?;
            }
            return Ok(());
        }
        loads.iter().for_each(|&load| self.restrict(load, &[Run { min: 0, max: total as i64 }]));
        for (bin, &load) in (first_bin..).zip(&loads) {
            self.note_weight(items.iter().map(|item| (item.size, item.bin.is(bin))), load, load);
        }
        let mut sizes = BTreeMap::new();
        items.iter().filter(|item| item.size > 0).for_each(|item| *sizes.entry(item.bin).or_insert(0) += item.size);
        let mut items: Box<[Item]> = sizes.into_iter().map(|(bin, size)| Item { bin, size }).collect();
        items.sort_by_key(|item| Reverse(item.size));
        let bins = first_bin..first_bin + loads.len() as i64;
        // A domain that could not be narrowed to the bins has made the problem unsatisfiable.
        if items.iter().map(|item| self.bounds(item.bin)).all(|b| bins.contains(&b.min) && bins.contains(&b.max)) {
            items.iter().for_each(|item| _ = self.enumerate(item.bin));
            let packing = Arc::new(Packing { items, loads: loads.into(), first_bin });
            let bin_loads = BinLoads::new(Arc::clone(&packing), &mut self.network.layout);
            self.post(bin_loads);
            self.post(BinReasoning::new(packing));
        }
        Ok(())
    }

    pub(super) fn post_knapsack(
        &mut self,
        list: &[Term],
        (weights, weight): (&[Term], Condition),
        (profits, profit): (&[Term], Condition),
    ) -> Compiled {
        let vars = self.vars(list)?;
        let [weights, profits] =
            [weights, profits].map(|terms| Linear::sum(self.constants(terms).into_iter().zip(vars.iter().copied())));
        self.require_condition(weights.clone(), weight)?;
        self.require_condition(profits.clone(), profit)?;
        let (Some(capacity), Some(demand)) = (self.ceiling_of(weight)?, self.floor_of(profit)?) else { return Ok(()) };
        let (weights, excess) = self.tidy(weights.minus(capacity))?;
        let (profits, surplus) = self.tidy(profits.minus(demand))?;
        let mut sizes = BTreeMap::<Var, (i64, i64)>::new();
        weights.iter().for_each(|term| sizes.entry(term.var).or_default().0 = term.coefficient);
        profits.iter().for_each(|term| sizes.entry(term.var).or_default().1 = term.coefficient);
        let items = sizes.into_iter().map(|(var, (weight, profit))| KnapsackItem { var, weight, profit }).collect();
        if let Some(knapsack) = Knapsack::new(items, -excess, -surplus, |var| self.bounds(var)) {
            self.post(knapsack);
        }
        Ok(())
    }
}
