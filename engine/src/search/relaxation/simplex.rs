//! The dual simplex method on a dense tableau, in floating point.
//!
//! Every unknown has two finite bounds, so any basis is dual feasible once each nonbasic unknown sits at the bound that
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
pub type Unknown = u32;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Basic(u32),
    Nonbasic(u32),
    /// A row that is not in the tableau.
    Absent,
}

#[derive(Clone, Copy)]
struct Basic {
    unknown: Unknown,
    value: f64,
    /// The squared length of its line, for steepest-edge pricing.
    norm: f64,
}

/// A nonbasic unknown that could move the leaving one towards its bound.
#[derive(Clone, Copy)]
struct Candidate {
    /// The step of the duals at which its reduced cost changes sign.
    ratio: f64,
    pivot: f64,
    slot: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Optimal,
    /// The cost has passed the cutoff.
    TooCostly,
    /// The basic unknown of this line cannot come within its bounds.
    Infeasible(usize),
    OutOfTicks,
}

pub struct Simplex {
    /// Line `i` gives `basics[i]` as a combination of the nonbasic unknowns, one to a slot. It has no constant.
    tableau: Vec<f64>,
    /// The number of slots, which is that of the columns, rounded up to whole lanes.
    stride: usize,
    basics: Vec<Basic>,
    nonbasics: Vec<Unknown>,
    values: Vec<f64>,
    reduced_costs: Vec<f64>,
    costs: Vec<f64>,
    places: Vec<Place>,
    bounds: Vec<Interval>,
    candidates: Vec<Candidate>,
    pivot_line: Vec<f64>,
    pivot_slots: Vec<u32>,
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
            pivot_line: Vec::new(),
            pivot_slots: Vec::new(),
            pivots: 0,
            ticks: 0,
        };
        simplex.clear();
        simplex
    }

    /// Drops every row, and with them the rounding errors.
    pub fn clear(&mut self) {
        let columns = 0..self.costs.len() as Unknown;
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

    pub fn has(&self, unknown: Unknown) -> bool {
        self.places.get(unknown as usize).is_some_and(|&place| place != Place::Absent)
    }

    #[inline]
    pub fn set_bounds(&mut self, unknown: Unknown, bounds: Interval) {
        self.bounds[unknown as usize] = bounds;
    }

    #[inline]
    pub fn value(&self, unknown: Unknown) -> f64 {
        match self.places[unknown as usize] {
            Place::Basic(line) => self.basics[line as usize].value,
            Place::Nonbasic(slot) => self.values[slot as usize],
            Place::Absent => unreachable!("only a row can be absent"),
        }
    }

    /// The cost of the current basis, which no point within the bounds and the rows beats.
    pub fn cost(&self) -> f64 {
        dot(&self.reduced_costs, &self.values)
    }

    /// The reduced costs of the nonbasic unknowns. Those of rows are their dual values.
    pub fn duals(&self) -> impl Iterator<Item = (Unknown, f64)> + Clone {
        self.nonbasics.iter().copied().zip(self.reduced_costs.iter().copied())
    }

    pub fn line_of(&self, unknown: Unknown) -> Option<usize> {
        match self.places[unknown as usize] {
            Place::Basic(line) => Some(line as usize),
            _ => None,
        }
    }

    /// A line as a combination of unknowns that is always 0. After `Ending::Infeasible(line)` it is positive within
    /// the bounds.
    pub fn ray(&self, line: usize) -> impl Iterator<Item = (Unknown, f64)> + Clone {
        let Basic { unknown, value, .. } = self.basics[line];
        let sign = if value < self.bounds[unknown as usize].min { 1.0 } else { -1.0 };
        let others = self.nonbasics.iter().zip(self.line(line)).map(move |(&other, entry)| (other, -sign * entry));
        others.chain([(unknown, sign)])
    }

    /// Makes `row` stand for `Σ coefficient · column`, and keeps it within `bounds`.
    pub fn add_row(&mut self, row: Unknown, terms: impl Iterator<Item = (Unknown, f64)>, bounds: Interval) {
        let start = self.tableau.len();
        self.tableau.resize(start + self.stride, 0.0);
        let (lines, line) = self.tableau.split_at_mut(start);
        for (column, coefficient) in terms {
            match self.places[column as usize] {
                Place::Nonbasic(slot) => line[slot as usize] += coefficient,
                Place::Basic(other) => {
                    add_multiple(line, coefficient, &lines[other as usize * self.stride..]);
                    self.ticks += dense_ticks(self.stride);
                }
                Place::Absent => unreachable!("only a row can be absent"),
            }
        }
        self.ticks += 4 * dense_ticks(self.stride);
        let basic = Basic { unknown: row, value: dot(line, &self.values), norm: dot(line, line) };
        let count = self.places.len().max(row as usize + 1);
        self.places.resize(count, Place::Absent);
        self.bounds.resize(count, bounds);
        (self.places[row as usize], self.bounds[row as usize]) = (Place::Basic(self.basics.len() as u32), bounds);
        self.basics.push(basic);
    }

    /// Drops the rows that lie strictly within their bounds, which leaves the basis as good as it was.
    pub fn drop_slack_rows(&mut self) {
        for line in (0..self.basics.len()).rev() {
            let Basic { unknown, value, .. } = self.basics[line];
            let Interval { min, max } = self.bounds[unknown as usize];
            if unknown as usize >= self.costs.len() && min + FEASIBILITY < value && value < max - FEASIBILITY {
                let last = self.basics.len() - 1;
                self.tableau.copy_within(last * self.stride.., line * self.stride);
                self.tableau.truncate(last * self.stride);
                self.places[self.basics[last].unknown as usize] = Place::Basic(line as u32);
                self.places[unknown as usize] = Place::Absent;
                self.basics.swap_remove(line);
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
                    let Some(line) = self.leaving() else { return Ending::Optimal };
                    if self.ticks >= budget {
                        return Ending::OutOfTicks;
                    }
                    let Basic { unknown, value, .. } = self.basics[line];
                    let Interval { min, max } = self.bounds[unknown as usize];
                    let target = if value < min { min } else { max };
                    let Some(slot) = self.entering(line, target) else { return Ending::Infeasible(line) };
                    self.pivot(line, slot, target);
                }
            },
        )
    }

    #[inline(always)]
    fn line(&self, line: usize) -> &[f64] {
        &self.tableau[line * self.stride..][..self.stride]
    }

    /// Puts each nonbasic unknown at the bound that its reduced cost favours, or else at the nearer.
    #[inline(always)]
    fn follow_bounds(&mut self) {
        for slot in 0..self.nonbasics.len() {
            let (Interval { min, max }, cost) = (self.bounds[self.nonbasics[slot] as usize], self.reduced_costs[slot]);
            let is_low = if cost.abs() > NOISE { cost > 0.0 } else { 2.0 * self.values[slot] <= min + max };
            self.move_to(slot, if is_low { min } else { max });
        }
        self.ticks += self.nonbasics.len() as u64 / 8;
    }

    #[inline(always)]
    fn move_to(&mut self, slot: usize, value: f64) {
        let step = value - std::mem::replace(&mut self.values[slot], value);
        if step != 0.0 {
            for (basic, line) in self.basics.iter_mut().zip(self.tableau.chunks_exact(self.stride)) {
                basic.value += step * line[slot];
            }
            self.ticks += self.basics.len() as u64 / 8;
        }
    }

    /// The line whose unknown lies furthest outside its bounds, for its length.
    #[inline(always)]
    fn leaving(&self) -> Option<usize> {
        let (mut best, mut best_score) = (None, 0.0);
        for (line, &Basic { unknown, value, norm }) in self.basics.iter().enumerate() {
            let Interval { min, max } = self.bounds[unknown as usize];
            let excess = (min - value).max(value - max);
            if excess > FEASIBILITY && excess * excess > best_score * (1.0 + norm) {
                (best, best_score) = (Some(line), excess * excess / (1.0 + norm));
            }
        }
        best
    }

    /// The ratio test with long steps: an unknown that cannot bring `line` to `target` moves to its other bound.
    #[inline(always)]
    fn entering(&mut self, line: usize, target: f64) -> Option<usize> {
        let (mut candidates, shortfall) = (std::mem::take(&mut self.candidates), target - self.basics[line].value);
        candidates.clear();
        for (slot, &entry) in self.line(line).iter().enumerate().filter(|(_, entry)| entry.abs() > LEAST_PIVOT) {
            let way = self.other_bound(slot) - self.values[slot];
            if entry * way * shortfall > 0.0 {
                let ratio = (self.reduced_costs[slot] * way.signum()).max(0.0) / entry.abs();
                candidates.push(Candidate { ratio, pivot: entry.abs(), slot });
            }
        }
        candidates.sort_unstable_by_key(|candidate| (candidate.ratio.to_bits(), !candidate.pivot.to_bits()));
        self.ticks += self.stride as u64 / 16 + candidates.len() as u64;
        let mut left = shortfall.abs();
        let last = candidates.iter().position(|candidate| {
            left -= candidate.pivot * (self.other_bound(candidate.slot) - self.values[candidate.slot]).abs();
            left <= FEASIBILITY
        });
        // A shorter step is worth a much safer pivot.
        let chosen = last.and_then(|last| {
            let largest = candidates[..=last].iter().map(|candidate| candidate.pivot).fold(0.0, f64::max);
            candidates[..=last].iter().rposition(|candidate| candidate.pivot >= largest / 16.0)
        });
        for candidate in &candidates[..chosen.unwrap_or(0)] {
            self.move_to(candidate.slot, self.other_bound(candidate.slot));
        }
        self.candidates = candidates;
        chosen.map(|chosen| self.candidates[chosen].slot)
    }

    #[inline(always)]
    fn other_bound(&self, slot: usize) -> f64 {
        let Interval { min, max } = self.bounds[self.nonbasics[slot] as usize];
        if self.values[slot] == min { max } else { min }
    }

    /// Exchanges the basic unknown of `line`, which goes to `target`, with the nonbasic one in `slot`.
    #[inline(always)]
    fn pivot(&mut self, line: usize, slot: usize, target: f64) {
        let (stride, inverse) = (self.stride, 1.0 / self.line(line)[slot]);
        let step = (target - self.basics[line].value) * inverse;
        let solved = self.tableau[line * stride..][..stride].iter();
        self.pivot_line.clear();
        self.pivot_line.extend(solved.map(|&entry| if entry.abs() > NOISE { -entry * inverse } else { 0.0 }));
        self.pivot_line[slot] = inverse;
        self.pivot_slots.clear();
        self.pivot_slots.extend((0..stride as u32).filter(|&slot| self.pivot_line[slot as usize] != 0.0));
        let is_sparse = self.pivot_slots.len() * LANES < stride;

        self.tableau[line * stride + slot] = 0.0;
        for (basic, entries) in self.basics.iter_mut().zip(self.tableau.chunks_exact_mut(stride)) {
            if entries[slot] == 0.0 {
                continue;
            }
            let factor = std::mem::take(&mut entries[slot]);
            basic.value += factor * step;
            if factor.abs() <= NOISE {
                continue;
            } else if is_sparse {
                let growth = add_sparse_multiple(entries, factor, &self.pivot_line, &self.pivot_slots);
                basic.norm = (basic.norm - factor * factor + growth).max(0.0);
                self.ticks += 1 + self.pivot_slots.len() as u64 / 8;
            } else {
                basic.norm = add_multiple(entries, factor, &self.pivot_line);
                self.ticks += dense_ticks(stride);
            }
        }
        let factor = std::mem::take(&mut self.reduced_costs[slot]);
        add_multiple(&mut self.reduced_costs, factor, &self.pivot_line);
        self.tableau[line * stride..][..stride].copy_from_slice(&self.pivot_line);

        let (entering, leaving) = (self.nonbasics[slot], self.basics[line].unknown);
        let (value, norm) = (self.values[slot] + step, dot(&self.pivot_line, &self.pivot_line));
        self.basics[line] = Basic { unknown: entering, value, norm };
        (self.nonbasics[slot], self.values[slot]) = (leaving, target);
        self.places[entering as usize] = Place::Basic(line as u32);
        self.places[leaving as usize] = Place::Nonbasic(slot as u32);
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

/// Adds `factor · other` to `line`, and gives its new squared length.
#[inline(always)]
fn add_multiple(line: &mut [f64], factor: f64, other: &[f64]) -> f64 {
    let mut sums = [0.0; LANES];
    for (line, other) in line.as_chunks_mut::<LANES>().0.iter_mut().zip(other.as_chunks::<LANES>().0) {
        *line = std::array::from_fn(|lane| line[lane] + factor * other[lane]);
        (0..LANES).for_each(|lane| sums[lane] += line[lane] * line[lane]);
    }
    sums.iter().sum()
}

/// Adds `factor · other`, which is 0 outside `slots`, to `line`, and gives the growth of its squared length.
#[inline(always)]
fn add_sparse_multiple(line: &mut [f64], factor: f64, other: &[f64], slots: &[u32]) -> f64 {
    let mut growth = 0.0;
    for slot in slots.iter().map(|&slot| slot as usize) {
        let (old, new) = (line[slot], line[slot] + factor * other[slot]);
        line[slot] = new;
        growth += new * new - old * old;
    }
    growth
}
