//! The bound of the fractional knapsack, which joins a limit on weight to a demand for profit.
//!
//! Filling greedily by profit per weight stops at a critical item. Its profit times the first inequality, less its
//! weight times the second, is the strongest single inequality that they imply; that one is filtered and explained.

use std::sync::Arc;

use crate::propagate::linear::{Scaled, Sum, VIOLATED};
use crate::propagate::{Context, On, Propagator, Reason, Subscriptions};
use crate::state::{Bounds, Fact, Mode, Payload, PropagationResult, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct KnapsackItem {
    pub var: Var,
    pub weight: i64,
    pub profit: i64,
}

impl KnapsackItem {
    /// Whether its profit is bought with weight.
    fn is_trade_off(&self) -> bool {
        self.weight * self.profit > 0
    }

    /// Its coefficient in the inequality of `critical`.
    #[inline(always)]
    fn loss_against(&self, critical: &KnapsackItem) -> i64 {
        critical.profit.abs() * self.weight - critical.weight.abs() * self.profit
    }
}

/// `Σ weight · var ≤ capacity` and `Σ profit · var ≥ demand`, each of which is also posted alone.
#[derive(Clone)]
pub struct Knapsack {
    /// The trade-offs come first, the best first.
    items: Arc<[KnapsackItem]>,
    capacity: i128,
    demand: i128,
    /// The inequality being explained.
    combined: Sum<i128>,
}

impl Knapsack {
    /// The bits that a payload has for each of two items.
    const ITEM_BITS: u32 = 15;

    /// For items on distinct variables, if it can be of use and is sure not to overflow.
    pub fn new(
        mut items: Vec<KnapsackItem>,
        capacity: i128,
        demand: i128,
        bounds: impl Fn(Var) -> Bounds,
    ) -> Option<Self> {
        // A loss then fits 61 bits, and both a sum of losses times values and a combined bound fit 121.
        let is_modest = |item: &KnapsackItem| {
            let Bounds { min, max } = bounds(item.var);
            item.weight.abs().max(item.profit.abs()) < 1 << 30 && min.abs().max(max.abs()) < 1 << 44
        };
        let fits = items.len() < 1 << Self::ITEM_BITS && capacity.abs().max(demand.abs()) < 1 << 90;
        if !fits || !items.iter().all(is_modest) || !items.iter().any(KnapsackItem::is_trade_off) {
            return None;
        }
        items.sort_by(|a, b| match (a.is_trade_off(), b.is_trade_off()) {
            (true, true) => (b.profit * a.weight).abs().cmp(&(a.profit * b.weight).abs()),
            (first, second) => second.cmp(&first),
        });
        let terms = items.iter().map(|item| Scaled { var: item.var, coefficient: 1 }).collect();
        Some(Self { items: items.into(), capacity, demand, combined: Sum { terms, bound: 0, guard: Fact::TRUE } })
    }

    fn bound_against(&self, critical: &KnapsackItem) -> i128 {
        i128::from(critical.profit.abs()) * self.capacity - i128::from(critical.weight.abs()) * self.demand
    }
}

#[inline(always)]
fn least(coefficient: i64, bounds: Bounds) -> i128 {
    i128::from(coefficient) * i128::from(if coefficient > 0 { bounds.min } else { bounds.max })
}

#[inline(always)]
fn reach(coefficient: i64, bounds: Bounds) -> i128 {
    i128::from(coefficient.abs()) * i128::from(bounds.max - bounds.min)
}

impl Propagator for Knapsack {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.items.iter().for_each(|item| to.var(item.var, On::Bounds));
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        cx.add_ticks(self.items.len() as u64 / 2);
        let lightest: i128 = self.items.iter().map(|item| least(item.weight, cx.bounds(item.var))).sum();
        let mut room = self.capacity - lightest;
        let Some(position) = self.items.iter().take_while(|item| item.is_trade_off()).position(|item| {
            room -= reach(item.weight, cx.bounds(item.var));
            room < 0
        }) else {
            return Ok(());
        };
        let (critical, payload) = (&self.items[position], (position as Payload) << Self::ITEM_BITS);
        let lost: i128 = self.items.iter().map(|item| least(item.loss_against(critical), cx.bounds(item.var))).sum();
        let slack = self.bound_against(critical) - lost;
        if slack < 0 {
            return cx.fail(payload);
        }
        for (index, item) in (0..).zip(&*self.items) {
            let (loss, bounds) = (item.loss_against(critical), cx.bounds(item.var));
            if reach(loss, bounds) > slack {
                let (var, steps) = (item.var, (slack / i128::from(loss.abs())) as i64);
                let limit = if loss > 0 { var.at_most(bounds.min + steps) } else { var.at_least(bounds.max - steps) };
                cx.enforce(limit, payload | index)?;
            }
        }
        Ok(())
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let critical = &self.items[payload as usize >> Self::ITEM_BITS];
        for (term, item) in Arc::make_mut(&mut self.combined.terms).iter_mut().zip(&*self.items) {
            term.coefficient = item.loss_against(critical);
        }
        self.combined.bound = self.bound_against(critical);
        self.combined.explain(pruned.map_or(VIOLATED, |_| payload % (1 << Self::ITEM_BITS)), pruned, why);
    }
}
