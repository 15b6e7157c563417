//! A total over several blocks, with its multiplier.
//!
//! A small part that belongs to one link alone, such as a shortfall and its price, is no block. It is worked into the
//! link's *penalty*: the least cost of such parts, by the total of the blocks.

use std::collections::BTreeMap;

use super::block::Block;
use super::diagram::{DEAD, ROOT};
use crate::improve::sums::{Sum, Term};

/// The least cost at which each total can be had.
pub type Costs = BTreeMap<i64, i64>;

/// A penalty with more entries is not tabulated.
const MAX_TOTALS: usize = 1 << 10;

/// Extends `costs` by the paths of `block`, which is exact. `effect` gives the amount and the cost of a layer's label.
pub fn convolve(costs: &Costs, block: &Block, effect: impl Fn(usize, usize) -> (i64, i64)) -> Option<Costs> {
    let mut reached: BTreeMap<(u32, i64), i64> = costs.iter().map(|(&total, &cost)| ((ROOT, total), cost)).collect();
    for (layer, values) in block.layers.values.iter().enumerate() {
        let mut next = BTreeMap::new();
        for label in 0..values.len() {
            let (amount, own) = effect(layer, label);
            for (&(node, total), &cost) in &reached {
                let child = block.diagram.child(layer, node, label);
                if child != DEAD {
                    let least = next.entry((child, total + amount)).or_insert(i64::MAX);
                    *least = (cost + own).min(*least);
                }
            }
        }
        reached = Some(next).filter(|next| next.len() <= 4 * MAX_TOTALS)?;
    }
    Some(reached.into_iter().map(|((_, total), cost)| (total, cost)).collect())
}

enum Penalty {
    /// Nothing within these bounds.
    Bounds(i64, i64),
    /// The totals that are allowed, in increasing order, each with its cost.
    Table(Vec<(i64, i64)>),
}

pub struct Link {
    penalty: Penalty,
    /// That of the blocks as they stand.
    pub total: i64,
    /// The price of a unit of the total.
    pub multiplier: f64,
    /// The size of a typical term.
    pub unit: f64,
    /// The entry of the table that was last aimed at.
    aim: usize,
}

/// One of the sums that read the same of the blocks, up to `sign`.
pub struct Side<'m> {
    pub sum: &'m Sum,
    pub sign: i64,
    /// Those of its own parts and fixed terms.
    pub costs: Costs,
}

impl Side<'_> {
    fn cost(&self, total: i64) -> Option<i64> {
        let total = self.sign * total;
        let own = (self.sum.min <= self.sum.max).then_some(self.sum.min - total..=self.sum.max - total)?;
        self.costs.range(own).map(|(_, &cost)| cost).min()
    }

    /// The bounds on the total, if it says no more.
    fn bounds(&self) -> Option<(i64, i64)> {
        let (&own, _) = self.costs.first_key_value().filter(|&(_, &cost)| cost == 0 && self.costs.len() == 1)?;
        let (min, max) = (self.sum.min - own, self.sum.max - own);
        Some(if self.sign > 0 { (min, max) } else { (-max, -min) })
    }
}

impl Link {
    /// `range` bounds the total of the blocks. `None` if no total is allowed, or if there are too many to tabulate.
    pub fn new(sides: &[Side], range: (i64, i64)) -> Option<Self> {
        let narrow = |(min, max): (i64, i64), side: &Side| side.bounds().map(|own| (min.max(own.0), max.min(own.1)));
        let penalty = match sides.iter().try_fold((Sum::NO_MIN, Sum::NO_MAX), narrow) {
            Some((min, max)) => (min <= max).then_some(Penalty::Bounds(min, max))?,
            None if range.1.abs_diff(range.0) >= MAX_TOTALS as u64 => return None,
            None => {
                let entry = |total| Some((total, sides.iter().map(|side| side.cost(total)).sum::<Option<i64>>()?));
                let table: Vec<_> = (range.0..=range.1).filter_map(entry).collect();
                (!table.is_empty()).then_some(Penalty::Table(table))?
            }
        };
        Some(Self { penalty, total: 0, multiplier: 0.0, unit: Term::unit(&sides[0].sum.terms), aim: 0 })
    }

    /// The penalty of its total, or `None` if that is not allowed.
    pub fn cost(&self) -> Option<i64> {
        match &self.penalty {
            Penalty::Bounds(min, max) => (*min..=*max).contains(&self.total).then_some(0),
            Penalty::Table(table) => Some(table[table.binary_search_by_key(&self.total, |entry| entry.0).ok()?].1),
        }
    }

    /// The slopes of its penalty, for a typical term and signs aside.
    pub fn slopes(&self) -> impl Iterator<Item = f64> {
        let table = if let Penalty::Table(table) = &self.penalty { &table[..] } else { &[] };
        table.windows(2).map(|pair| self.unit * pair[0].1.abs_diff(pair[1].1) as f64 / (pair[1].0 - pair[0].0) as f64)
    }

    /// The augmented Lagrangian at `total`, and by how much that exceeds the allowed total at which it is attained.
    ///
    /// A table is descended from the last such total, which finds the least of a convex one.
    #[inline]
    pub fn envelope(&mut self, total: i64, stiffness: f64) -> (f64, f64) {
        let (multiplier, stiffness) = (self.multiplier, stiffness / (self.unit * self.unit));
        let tension = |excess: f64| (multiplier + stiffness * excess) * excess;
        match &self.penalty {
            Penalty::Bounds(min, max) => {
                let excess = (-0.5 * multiplier / stiffness).round().clamp((total - max) as f64, (total - min) as f64);
                (tension(excess), excess)
            }
            Penalty::Table(table) => {
                let at = |entry: usize| table[entry].1 as f64 + tension((total - table[entry].0) as f64);
                let mut least = at(self.aim);
                while self.aim + 1 < table.len() && at(self.aim + 1) < least {
                    (least, self.aim) = (at(self.aim + 1), self.aim + 1);
                }
                while self.aim > 0 && at(self.aim - 1) < least {
                    (least, self.aim) = (at(self.aim - 1), self.aim - 1);
                }
                (least, (total - table[self.aim].0) as f64)
            }
        }
    }

    /// Moves the multiplier by `step` for each typical term of excess.
    pub fn reprice(&mut self, stiffness: f64, step: f64) {
        self.multiplier += step * self.envelope(self.total, stiffness).1 / (self.unit * self.unit);
    }
}
