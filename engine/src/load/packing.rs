//! Bins and knapsacks.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use impasse_formats::model::{Op, Run};

use super::Loader;
use crate::presolve::model::{Linear, Supported};
use crate::propagate::packing::{BinLoads, BinReasoning, Item, Knapsack, KnapsackItem, Packing};
use crate::state::Var;

/// The propagators need the total size, times the number of items and bins, to stay below this.
const MAX_VOLUME: i128 = 1 << 61;

impl Loader<'_> {
    /// Posts that `loads` are those of the bins from `first_bin` on, which are all that the items can go in.
    pub(super) fn load_bin_packing(&mut self, items: &[Item], loads: &[Var], first_bin: i64) -> Supported {
        let total: i128 = items.iter().map(|item| i128::from(item.size)).sum();
        let all_loads = Linear::sum(loads.iter().map(|&load| (1, load)));
        self.model.linear(all_loads.shifted(-total), Op::Eq)?;
        if items.iter().any(|item| item.size < 0) || total * (items.len() + loads.len()) as i128 >= MAX_VOLUME {
            for (bin, &load) in (first_bin..).zip(loads) {
                let add = |sum: Linear, item: &Item| sum.plus(item.size, self.model.indicator(item.bin.is(bin)));
                let contents = items.iter().fold(Linear::default(), add);
                self.model.linear(contents.minus(load), Op::Eq)?;
            }
            return Ok(());
        }
        loads.iter().for_each(|&load| self.model.restrict(load, &[Run { min: 0, max: total as i64 }]));
        let mut sizes = BTreeMap::new();
        items.iter().filter(|item| item.size > 0).for_each(|item| *sizes.entry(item.bin).or_insert(0) += item.size);
        let mut items: Box<[Item]> = sizes.into_iter().map(|(bin, size)| Item { bin, size }).collect();
        items.sort_by_key(|item| Reverse(item.size));
        items.iter().for_each(|item| _ = self.model.variables.enumerate(item.bin));
        let packing = Arc::new(Packing { items, loads: loads.into(), first_bin });
        let bin_loads = BinLoads::new(Arc::clone(&packing), &mut self.network.layout);
        self.post(bin_loads);
        self.post(BinReasoning::new(packing));
        Ok(())
    }

    pub(super) fn load_knapsack(&mut self, items: &[KnapsackItem], capacity: i128, demand: i128) {
        if let Some(knapsack) = Knapsack::new(items.to_vec(), capacity, demand, |var| self.model.bounds(var)) {
            self.post(knapsack);
        }
    }
}
