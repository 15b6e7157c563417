//! A linear program in exact integers. Every solution that the root allows satisfies all its rows.

use super::expression::{Expression, float};
use super::quantity::{Quantity, ZERO_OR_ONE};
use crate::propagate::integers::gcd;
use crate::state::Bounds;

/// The terms of a row, signs aside, add up to less than this.
const MAX_MAGNITUDE: f64 = (1_u64 << 61) as f64;

/// A coefficient for each of some columns, in increasing order.
pub type Terms = Box<[(u32, i64)]>;

#[derive(Clone)]
pub struct Row {
    pub terms: Terms,
    /// Where the row sets no limit, that of the columns' bounds stands in.
    pub bounds: Bounds,
    /// Whether it sets the lower and the upper limit.
    pub has_side: [bool; 2],
    /// The most that the terms add up to, signs aside.
    pub magnitude: f64,
}

impl Row {
    /// `sum ≤ 0` in lowest terms, unless it always holds, never holds, or has numbers that are too large.
    pub fn at_most_zero(mut sum: Expression, bounds: &[Bounds]) -> Option<Self> {
        sum.tidy();
        let magnitude = magnitude(&sum, bounds)?;
        tighten_coefficients(&mut sum, bounds);
        let divisor = sum.terms.iter().fold(0, |all, term| if all == 1 { 1 } else { gcd(all, term.1.abs()) });
        let (sign, limit) = (sum.terms.first()?.1.signum(), (-sum.constant).div_euclid(divisor));
        let factor = (sign * divisor) as i64;
        let terms: Terms =
            sum.terms.iter().map(|&(column, coefficient)| (column, coefficient as i64 / factor)).collect();
        let range = range(terms.iter().copied(), bounds);
        let (min, max) = (i128::from(range.min), i128::from(range.max));
        let bounds = match sign {
            1 if (min..max).contains(&limit) => Bounds { max: limit as i64, ..range },
            -1 if (min + 1..=max).contains(&-limit) => Bounds { min: -limit as i64, ..range },
            _ => return None,
        };
        Some(Self { terms, bounds, has_side: [sign < 0, sign > 0], magnitude: magnitude / float(divisor) })
    }

    pub fn is_equation(&self) -> bool {
        self.bounds.min == self.bounds.max
    }

    #[inline]
    pub fn activity(&self, point: &[f64]) -> f64 {
        self.terms.iter().map(|&(column, coefficient)| coefficient as f64 * point[column as usize]).sum()
    }

    pub fn violation(&self, activity: f64) -> f64 {
        (self.bounds.min as f64 - activity).max(activity - self.bounds.max as f64)
    }

    pub fn norm(&self) -> f64 {
        self.terms.iter().map(|term| (term.1 as f64).powi(2)).sum::<f64>().sqrt()
    }

    /// Each limit that it sets, as a sum that is at most 0.
    pub fn sides(&self) -> impl Iterator<Item = Expression> {
        let sides = [(-1, self.bounds.min), (1, self.bounds.max)].into_iter().zip(self.has_side);
        sides.filter(|side| side.1).map(|((sign, limit), _)| Expression::of(&self.terms, sign, (-limit).into()))
    }

    pub fn entries(&self) -> impl Iterator<Item = (u32, f64)> + Clone {
        self.terms.iter().map(|&(column, coefficient)| (column, coefficient as f64))
    }
}

/// The most that the terms add up to, signs aside, if that is modest.
pub fn magnitude(sum: &Expression, bounds: &[Bounds]) -> Option<f64> {
    let size = |&(column, coefficient): &(u32, i128)| {
        let Bounds { min, max } = bounds[column as usize];
        float(coefficient.abs()) * min.abs().max(max.abs()).max(1) as f64
    };
    Some(sum.terms.iter().map(size).sum()).filter(|&total| total < MAX_MAGNITUDE)
}

/// The least and the greatest total of modest terms.
fn range(terms: impl Iterator<Item = (u32, i64)>, bounds: &[Bounds]) -> Bounds {
    terms.fold(Bounds { min: 0, max: 0 }, |total, (column, coefficient)| {
        let Bounds { min, max } = bounds[column as usize];
        let (a, b) = (coefficient * min, coefficient * max);
        Bounds { min: total.min + a.min(b), max: total.max + a.max(b) }
    })
}

/// In `sum ≤ 0`, a step back from the worst end of a column need never gain more than the sum can exceed 0 by.
fn tighten_coefficients(sum: &mut Expression, bounds: &[Bounds]) {
    let excess = i128::from(range(sum.terms.iter().map(|term| (term.0, term.1 as i64)), bounds).max) + sum.constant;
    for (column, coefficient) in sum.terms.iter_mut().filter(|term| excess > 0 && term.1.abs() > excess) {
        let (Bounds { min, max }, tight) = (bounds[*column as usize], excess * coefficient.signum());
        sum.constant += (*coefficient - tight) * i128::from(if tight > 0 { max } else { min });
        *coefficient = tight;
    }
}

/// An arc of a [`Graph`]. One from a node to itself leaves that node out.
#[derive(Clone)]
pub struct Arc {
    pub from: u32,
    pub to: u32,
    /// 1 if it is taken.
    pub is_taken: Expression,
}

/// The arcs of a circuit, in which each node has one successor and one predecessor.
#[derive(Clone)]
pub struct Graph {
    pub node_count: usize,
    pub arcs: Vec<Arc>,
    pub capacities: Vec<Capacity>,
}

/// The demands of consecutive nodes add up to at most `limit`, as long as each of them has one.
#[derive(Clone)]
pub struct Capacity {
    /// None is negative, and their total fits 64 bits.
    pub demands: Vec<i64>,
    pub limit: i64,
}

#[derive(Default)]
pub struct Program {
    pub columns: Vec<Quantity>,
    /// The bounds of each column at the root, as last seen.
    pub root_bounds: Vec<Bounds>,
    /// Those of the model, and after them the cuts.
    pub rows: Vec<Row>,
    pub first_cut: usize,
    /// What is minimised. Its magnitude is modest.
    pub cost: Terms,
    pub graphs: Vec<Graph>,
}

impl Program {
    pub fn is_binary(&self, column: u32) -> bool {
        self.root_bounds[column as usize] == ZERO_OR_ONE
    }

    pub fn term_count(&self) -> usize {
        self.rows.iter().map(|row| row.terms.len()).sum()
    }
}

/// Makes one row of those with the same terms, and keeps the order.
pub fn merge_parallel_rows(rows: &mut Vec<Row>) {
    let mut first_with = rustc_hash::FxHashMap::default();
    let firsts: Vec<usize> = (0..).zip(&*rows).map(|(at, row)| *first_with.entry(&row.terms).or_insert(at)).collect();
    for (index, &first) in firsts.iter().enumerate().filter(|&(index, &first)| first < index) {
        let (Row { bounds, has_side, .. }, old) = (&rows[index], &rows[first]);
        let common = Bounds { min: old.bounds.min.max(bounds.min), max: old.bounds.max.min(bounds.max) };
        let has_side = [0, 1].map(|side| has_side[side] || old.has_side[side]);
        if common.min <= common.max {
            (rows[first].bounds, rows[first].has_side) = (common, has_side);
        }
    }
    let mut is_first = firsts.iter().enumerate().map(|(index, &first)| index == first);
    rows.retain(|_| is_first.next() == Some(true));
}
