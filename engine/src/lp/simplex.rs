//! The dual simplex method on a dense tableau, in floating point.
//!
//! Every variable has two finite bounds, so any basis is dual feasible once each nonbasic variable sits at the bound that
//! its reduced cost favours. A solve therefore starts from the last basis, whatever has happened to the bounds, and
//! may stop at any pivot. Nothing here has to be exact: it only proposes multipliers for `certificate` to check.

use crate::state::kernels::{Isa, vectorised};

/// How far a value may lie outside its bounds.
const FEASIBILITY: f64 = 1e-6;
/// Smaller entries are never pivots.
const LEAST_PIVOT: f64 = 1e-7;
/// Smaller entries are rounding errors, and become 0.
const NOISE: f64 = 1e-11;
const LANES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub min: f64,
    pub max: f64,
}

/// A column, or after the columns the sum of a row.
pub type Variable = u32;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Basic(u32),
    Nonbasic(u32),
    /// A row that is not in the tableau.
    Absent,
}

#[derive(Clone, Copy)]
struct Basic {
    variable: Variable,
    value: f64,
    /// The squared length of its row, for steepest-edge pricing.
    norm: f64,
}

/// A nonbasic variable that could move the leaving one towards its bound.
#[derive(Clone, Copy)]
struct Candidate {
    /// The step of the duals at which its reduced cost changes sign.
    ratio: f64,
    pivot: f64,
    column: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Optimal,
    /// The cost has passed the cutoff.
    TooCostly,
    /// The basic variable of this row cannot come within its bounds.
    Infeasible(usize),
    OutOfTicks,
}

pub struct Simplex {
    /// Row `i` gives `basics[i]` as a combination of the nonbasic variables, one to a column. It has no constant.
    tableau: Vec<f64>,
    /// The number of columns of the tableau, which is that of the program, rounded up to whole lanes.
    stride: usize,
    basics: Vec<Basic>,
    nonbasics: Vec<Variable>,
    values: Vec<f64>,
    reduced_costs: Vec<f64>,
    costs: Vec<f64>,
    places: Vec<Place>,
    bounds: Vec<Interval>,
    candidates: Vec<Candidate>,
    pivot_row: Vec<f64>,
    pivot_columns: Vec<u32>,
    pub pivots: u64,
    /// The work done since it was last taken.
    pub ticks: u64,
}

impl Simplex {
    /// Minimises `Σ cost · column`, with no row yet.
    pub fn new(costs: Vec<f64>) -> Self {
        let width = costs.len();
        let mut simplex = Self {
            tableau: Vec::new(),
            stride: width.next_multiple_of(LANES),
            basics: Vec::new(),
            nonbasics: Vec::new(),
            values: Vec::new(),
            reduced_costs: Vec::new(),
            costs,
            places: Vec::new(),
            bounds: vec![Interval { min: 0.0, max: 0.0 }; width],
            candidates: Vec::new(),
            pivot_row: Vec::new(),
            pivot_columns: Vec::new(),
            pivots: 0,
            ticks: 0,
        };
        simplex.clear();
        simplex
    }

    /// Drops every row, and with them the rounding errors.
    pub fn clear(&mut self) {
        let columns = 0..self.costs.len() as Variable;
        self.tableau.clear();
        self.basics.clear();
        self.nonbasics = columns.clone().collect();
        self.places = columns.map(Place::Nonbasic).collect();
        self.values = vec![0.0; self.stride];
        self.reduced_costs.clone_from(&self.costs);
        self.reduced_costs.resize(self.stride, 0.0);
    }

    /// The number of entries in the tableau.
    pub fn size(&self) -> usize {
        self.tableau.len()
    }

    pub fn has(&self, variable: Variable) -> bool {
        self.places.get(variable as usize).is_some_and(|&place| place != Place::Absent)
    }

    #[inline]
    pub fn set_bounds(&mut self, variable: Variable, bounds: Interval) {
        self.bounds[variable as usize] = bounds;
    }

    #[inline]
    pub fn value(&self, variable: Variable) -> f64 {
        match self.places[variable as usize] {
            Place::Basic(row) => self.basics[row as usize].value,
            Place::Nonbasic(column) => self.values[column as usize],
            Place::Absent => unreachable!("only a row can be absent"),
        }
    }

    /// The cost of the current basis, which no point within the bounds and the rows beats.
    pub fn cost(&self) -> f64 {
        dot(&self.reduced_costs, &self.values)
    }

    /// The reduced costs of the nonbasic variables. Those of rows are their dual values.
    pub fn duals(&self) -> impl Iterator<Item = (Variable, f64)> + Clone {
        self.nonbasics.iter().copied().zip(self.reduced_costs.iter().copied())
    }

    pub fn row_of(&self, variable: Variable) -> Option<usize> {
        match self.places[variable as usize] {
            Place::Basic(row) => Some(row as usize),
            _ => None,
        }
    }

    /// A row as a combination of variables that is always 0. After `Ending::Infeasible(row)` it is positive within
    /// the bounds.
    pub fn ray(&self, row: usize) -> impl Iterator<Item = (Variable, f64)> + Clone {
        let Basic { variable, value, .. } = self.basics[row];
        let sign = if value < self.bounds[variable as usize].min { 1.0 } else { -1.0 };
        let others = self.nonbasics.iter().zip(self.row(row)).map(move |(&other, entry)| (other, -sign * entry));
        others.chain([(variable, sign)])
    }

    /// Makes `sum` stand for `Σ coefficient · column`, and keeps it within `bounds`.
    pub fn add_row(&mut self, sum: Variable, terms: impl Iterator<Item = (Variable, f64)>, bounds: Interval) {
        let start = self.tableau.len();
        self.tableau.resize(start + self.stride, 0.0);
        let (rows, row) = self.tableau.split_at_mut(start);
        for (term, coefficient) in terms {
            match self.places[term as usize] {
                Place::Nonbasic(column) => row[column as usize] += coefficient,
                Place::Basic(other) => {
                    add_multiple(row, coefficient, &rows[other as usize * self.stride..]);
                    self.ticks += dense_ticks(self.stride);
                }
                Place::Absent => unreachable!("only a row can be absent"),
            }
        }
        self.ticks += 4 * dense_ticks(self.stride);
        let basic = Basic { variable: sum, value: dot(row, &self.values), norm: dot(row, row) };
        let count = self.places.len().max(sum as usize + 1);
        self.places.resize(count, Place::Absent);
        self.bounds.resize(count, bounds);
        (self.places[sum as usize], self.bounds[sum as usize]) = (Place::Basic(self.basics.len() as u32), bounds);
        self.basics.push(basic);
    }

    /// Drops the rows that lie strictly within their bounds, which leaves the basis as good as it was.
    pub fn drop_slack_rows(&mut self) {
        for row in (0..self.basics.len()).rev() {
            let Basic { variable, value, .. } = self.basics[row];
            let Interval { min, max } = self.bounds[variable as usize];
            if variable as usize >= self.costs.len() && min + FEASIBILITY < value && value < max - FEASIBILITY {
                let last = self.basics.len() - 1;
                self.tableau.copy_within(last * self.stride.., row * self.stride);
                self.tableau.truncate(last * self.stride);
                self.places[self.basics[last].variable as usize] = Place::Basic(row as u32);
                self.places[variable as usize] = Place::Absent;
                self.basics.swap_remove(row);
                self.ticks += dense_ticks(self.stride);
            }
        }
    }

    /// Pivots until the basis is feasible, its cost passes `cutoff`, or the ticks not yet taken reach `budget`.
    pub fn solve(&mut self, cutoff: f64, budget: u64, isa: Isa) -> Ending {
        vectorised(
            isa,
            #[inline(always)]
            || {
                self.follow_bounds();
                loop {
                    if self.cost() > cutoff {
                        return Ending::TooCostly;
                    }
                    let Some(row) = self.leaving() else { return Ending::Optimal };
                    if self.ticks >= budget {
                        return Ending::OutOfTicks;
                    }
                    let Basic { variable, value, .. } = self.basics[row];
                    let Interval { min, max } = self.bounds[variable as usize];
                    let target = if value < min { min } else { max };
                    let Some(column) = self.entering(row, target) else { return Ending::Infeasible(row) };
                    self.pivot(row, column, target);
                }
            },
        )
    }

    #[inline(always)]
    fn row(&self, row: usize) -> &[f64] {
        &self.tableau[row * self.stride..][..self.stride]
    }

    /// Puts each nonbasic variable at the bound that its reduced cost favours, or else at the nearer.
    #[inline(always)]
    fn follow_bounds(&mut self) {
        for column in 0..self.nonbasics.len() {
            let (Interval { min, max }, cost) =
                (self.bounds[self.nonbasics[column] as usize], self.reduced_costs[column]);
            let is_low = if cost.abs() > NOISE { cost > 0.0 } else { 2.0 * self.values[column] <= min + max };
            self.move_to(column, if is_low { min } else { max });
        }
        self.ticks += self.nonbasics.len() as u64 / 8;
    }

    #[inline(always)]
    fn move_to(&mut self, column: usize, value: f64) {
        let step = value - std::mem::replace(&mut self.values[column], value);
        if step != 0.0 {
            for (basic, row) in self.basics.iter_mut().zip(self.tableau.chunks_exact(self.stride)) {
                basic.value += step * row[column];
            }
            self.ticks += self.basics.len() as u64 / 8;
        }
    }

    /// The row whose variable lies furthest outside its bounds, for its length.
    #[inline(always)]
    fn leaving(&self) -> Option<usize> {
        let (mut best, mut best_score) = (None, 0.0);
        for (row, &Basic { variable, value, norm }) in self.basics.iter().enumerate() {
            let Interval { min, max } = self.bounds[variable as usize];
            let excess = (min - value).max(value - max);
            if excess > FEASIBILITY && excess * excess > best_score * (1.0 + norm) {
                (best, best_score) = (Some(row), excess * excess / (1.0 + norm));
            }
        }
        best
    }

    /// The ratio test with long steps: a variable that cannot bring `row` to `target` moves to its other bound.
    #[inline(always)]
    fn entering(&mut self, row: usize, target: f64) -> Option<usize> {
        let (mut candidates, shortfall) = (std::mem::take(&mut self.candidates), target - self.basics[row].value);
        candidates.clear();
        for (column, &entry) in self.row(row).iter().enumerate().filter(|(_, entry)| entry.abs() > LEAST_PIVOT) {
            let way = self.other_bound(column) - self.values[column];
            if entry * way * shortfall > 0.0 {
                let ratio = (self.reduced_costs[column] * way.signum()).max(0.0) / entry.abs();
                candidates.push(Candidate { ratio, pivot: entry.abs(), column });
            }
        }
        candidates.sort_unstable_by_key(|candidate| (candidate.ratio.to_bits(), !candidate.pivot.to_bits()));
        self.ticks += self.stride as u64 / 16 + candidates.len() as u64;
        let mut left = shortfall.abs();
        let last = candidates.iter().position(|candidate| {
            left -= candidate.pivot * (self.other_bound(candidate.column) - self.values[candidate.column]).abs();
            left <= FEASIBILITY
        });
        // A shorter step is worth a much safer pivot.
        let chosen = last.and_then(|last| {
            let largest = candidates[..=last].iter().map(|candidate| candidate.pivot).fold(0.0, f64::max);
            candidates[..=last].iter().rposition(|candidate| candidate.pivot >= largest / 16.0)
        });
        for candidate in &candidates[..chosen.unwrap_or(0)] {
            self.move_to(candidate.column, self.other_bound(candidate.column));
        }
        self.candidates = candidates;
        chosen.map(|chosen| self.candidates[chosen].column)
    }

    #[inline(always)]
    fn other_bound(&self, column: usize) -> f64 {
        let Interval { min, max } = self.bounds[self.nonbasics[column] as usize];
        if self.values[column] == min { max } else { min }
    }

    /// Exchanges the basic variable of `row`, which goes to `target`, with the nonbasic one in `column`.
    #[inline(always)]
    fn pivot(&mut self, row: usize, column: usize, target: f64) {
        let (stride, inverse) = (self.stride, 1.0 / self.row(row)[column]);
        let step = (target - self.basics[row].value) * inverse;
        let solved = self.tableau[row * stride..][..stride].iter();
        self.pivot_row.clear();
        self.pivot_row.extend(solved.map(|&entry| if entry.abs() > NOISE { -entry * inverse } else { 0.0 }));
        self.pivot_row[column] = inverse;
        self.pivot_columns.clear();
        self.pivot_columns.extend((0..stride as u32).filter(|&column| self.pivot_row[column as usize] != 0.0));
        let is_sparse = self.pivot_columns.len() * LANES < stride;

        self.tableau[row * stride + column] = 0.0;
        for (basic, entries) in self.basics.iter_mut().zip(self.tableau.chunks_exact_mut(stride)) {
            if entries[column] == 0.0 {
                continue;
            }
            let factor = std::mem::take(&mut entries[column]);
            basic.value += factor * step;
            if factor.abs() <= NOISE {
                continue;
            } else if is_sparse {
                let growth = add_sparse_multiple(entries, factor, &self.pivot_row, &self.pivot_columns);
                basic.norm = (basic.norm - factor * factor + growth).max(0.0);
                self.ticks += 1 + self.pivot_columns.len() as u64 / 8;
            } else {
                basic.norm = add_multiple(entries, factor, &self.pivot_row);
                self.ticks += dense_ticks(stride);
            }
        }
        let factor = std::mem::take(&mut self.reduced_costs[column]);
        add_multiple(&mut self.reduced_costs, factor, &self.pivot_row);
        self.tableau[row * stride..][..stride].copy_from_slice(&self.pivot_row);

        let (entering, leaving) = (self.nonbasics[column], self.basics[row].variable);
        let (value, norm) = (self.values[column] + step, dot(&self.pivot_row, &self.pivot_row));
        self.basics[row] = Basic { variable: entering, value, norm };
        (self.nonbasics[column], self.values[column]) = (leaving, target);
        self.places[entering as usize] = Place::Basic(row as u32);
        self.places[leaving as usize] = Place::Nonbasic(column as u32);
        self.pivots += 1;
        self.ticks += 4 + self.basics.len() as u64 / 4 + 8 * dense_ticks(stride);
    }
}

fn dense_ticks(length: usize) -> u64 {
    1 + length as u64 / 80
}

/// Sums are kept in lanes, so that they round in the same way under every instruction set.
#[inline(always)]
fn dot(first: &[f64], second: &[f64]) -> f64 {
    let mut sums = [0.0; LANES];
    for (first, second) in first.as_chunks::<LANES>().0.iter().zip(second.as_chunks::<LANES>().0) {
        (0..LANES).for_each(|lane| sums[lane] += first[lane] * second[lane]);
    }
    sums.iter().sum()
}

/// Adds `factor · other` to `row`, and gives its new squared length.
#[inline(always)]
fn add_multiple(row: &mut [f64], factor: f64, other: &[f64]) -> f64 {
    let mut sums = [0.0; LANES];
    for (row, other) in row.as_chunks_mut::<LANES>().0.iter_mut().zip(other.as_chunks::<LANES>().0) {
        *row = std::array::from_fn(|lane| row[lane] + factor * other[lane]);
        (0..LANES).for_each(|lane| sums[lane] += row[lane] * row[lane]);
    }
    sums.iter().sum()
}

/// Adds `factor · other`, which is 0 outside `columns`, to `row`, and gives the growth of its squared length.
#[inline(always)]
fn add_sparse_multiple(row: &mut [f64], factor: f64, other: &[f64], columns: &[u32]) -> f64 {
    let mut growth = 0.0;
    for column in columns.iter().map(|&column| column as usize) {
        let (old, new) = (row[column], row[column] + factor * other[column]);
        row[column] = new;
        growth += new * new - old * old;
    }
    growth
}
