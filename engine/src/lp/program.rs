//! The linear program, in exact integers. Every row holds in every solution that the root allows.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::expression::Expression;
use super::subtours::{Arc, Graph};
use crate::load::Quantity;
use crate::propagate::integers::gcd;
use crate::state::{Bounds, Domains, Fact};

/// Past this, a dense tableau is too slow to pay.
pub const MAX_COLUMNS: usize = 6000;
/// Rows stop being added once they have this many terms.
pub const MAX_TERMS: usize = 500_000;
/// The terms of a row, signs aside, add up to less than this. A float holds such sums exactly, and `certificate`
/// relies on it to stay within 128 bits.
const MAX_MAGNITUDE: i128 = 1 << 48;

/// A coefficient for each of some columns, in increasing order.
pub type Terms = Box<[(u32, i64)]>;

pub struct Row {
    pub terms: Terms,
    pub bounds: Bounds,
}

pub struct Program {
    pub columns: Vec<Quantity>,
    /// The bounds of each column at the root, as last seen.
    pub root_bounds: Vec<Bounds>,
    pub rows: Vec<Row>,
    /// The cost is `Σ cost + cost_offset`.
    pub cost: Terms,
    pub cost_offset: i128,
    pub circuits: Vec<Graph>,
    pub term_count: usize,
    known: FxHashMap<Terms, usize>,
}

#[inline]
pub fn bounds_of(column: Quantity, domains: &Domains) -> Bounds {
    match column {
        Quantity::Value(var) => domains.bounds(var),
        Quantity::Truth(Fact { var, value, .. }) => {
            let may_hold = domains.contains(var, value);
            Bounds { min: (may_hold && domains.is_fixed(var)).into(), max: may_hold.into() }
        }
    }
}

impl Program {
    /// A program without rows, unless the numbers of `cost` are too large.
    pub fn new(columns: Vec<Quantity>, cost: &Expression, root: &Domains) -> Option<Self> {
        let mut program = Self {
            root_bounds: columns.iter().map(|&column| bounds_of(column, root)).collect(),
            columns,
            rows: Vec::new(),
            cost: Terms::default(),
            cost_offset: cost.constant,
            circuits: Vec::new(),
            term_count: 0,
            known: FxHashMap::default(),
        };
        program.cost = program.exact(cost)?.0;
        Some(program)
    }

    /// The same program without the columns that `root` has fixed, and so without the rows that they have settled.
    pub fn shrunk(&self, root: &Domains) -> Option<Self> {
        let mut columns = Vec::new();
        let successor = |&column: &Quantity| match bounds_of(column, root) {
            Bounds { min, max } if min == max => Expression { terms: Vec::new(), constant: min.into() },
            _ => {
                columns.push(column);
                Expression { terms: vec![(columns.len() as u32 - 1, 1)], constant: 0 }
            }
        };
        let successors: Vec<Expression> = self.columns.iter().map(successor).collect();
        let rewritten = |old: &Expression| {
            let mut new = Expression { terms: Vec::new(), constant: old.constant };
            for &(column, coefficient) in &old.terms {
                let Expression { terms, constant } = &successors[column as usize];
                new.terms.extend(terms.iter().map(|term| (term.0, coefficient)));
                new.constant += coefficient * constant;
            }
            new
        };
        let mut program = Self::new(columns, &rewritten(&Expression::of(&self.cost, 1, self.cost_offset)), root)?;
        for Row { terms, bounds } in &self.rows {
            program.require_at_most_zero(rewritten(&Expression::of(terms, 1, (-bounds.max).into())));
            program.require_at_most_zero(rewritten(&Expression::of(terms, -1, (-bounds.min).into())));
        }
        for Graph { arcs, is_required } in &self.circuits {
            let arcs = arcs.iter().map(|arc| Arc { is_taken: rewritten(&arc.is_taken), ..*arc });
            program.circuits.push(Graph { arcs: arcs.collect(), is_required: is_required.clone() });
        }
        Some(program).filter(|program| !program.columns.is_empty())
    }

    /// Adds `sum ≤ 0`, unless it says nothing or its numbers are too large. A row with the same terms is tightened.
    pub fn require_at_most_zero(&mut self, mut sum: Expression) {
        sum.tidy();
        let divisor = sum.terms.iter().fold(0, |divisor, term| gcd(divisor, term.1.abs()));
        let (Some(first), true) = (sum.terms.first(), self.term_count < MAX_TERMS) else { return };
        let (sign, bound) = (first.1.signum(), (-sum.constant).div_euclid(divisor));
        sum.terms.iter_mut().for_each(|term| term.1 /= sign * divisor);
        let Some((terms, range)) = self.exact(&sum) else { return };
        let (min, max) = (i128::from(range.min), i128::from(range.max));
        let bounds = match sign {
            1 if (min..max).contains(&bound) => Bounds { max: bound as i64, ..range },
            -1 if (min + 1..=max).contains(&-bound) => Bounds { min: -bound as i64, ..range },
            _ => return,
        };
        match self.known.entry(terms) {
            Entry::Occupied(known) => {
                let old = &mut self.rows[*known.get()].bounds;
                let common = Bounds { min: old.min.max(bounds.min), max: old.max.min(bounds.max) };
                *old = if common.min <= common.max { common } else { *old };
            }
            Entry::Vacant(new) => {
                self.term_count += new.key().len();
                self.rows.push(Row { terms: new.key().clone(), bounds });
                new.insert(self.rows.len() - 1);
            }
        }
    }

    /// The terms of `sum` and the range of their total, if their numbers are modest.
    fn exact(&self, sum: &Expression) -> Option<(Terms, Bounds)> {
        let (min, max) = range(sum, |column| self.root_bounds[column as usize])?;
        let terms = sum.terms.iter().map(|&(column, coefficient)| (column, coefficient as i64));
        Some((terms.collect(), Bounds { min: min as i64, max: max as i64 }))
    }
}

/// The least and the greatest total of the terms, if they stay within `MAX_MAGNITUDE`.
pub fn range(sum: &Expression, bounds_of: impl Fn(u32) -> Bounds) -> Option<(i128, i128)> {
    let (mut least, mut most, mut magnitude) = (0, 0, 0);
    for &(column, coefficient) in &sum.terms {
        let (Bounds { min, max }, size) = (bounds_of(column), coefficient.abs());
        magnitude += Some(size).filter(|&size| size < MAX_MAGNITUDE)? * i128::from(min.abs().max(max.abs()).max(1));
        let ends = [min, max].map(|end| coefficient * i128::from(end));
        (least, most) = (least + ends[0].min(ends[1]), most + ends[0].max(ends[1]));
        if magnitude >= MAX_MAGNITUDE {
            return None;
        }
    }
    Some((least, most))
}
