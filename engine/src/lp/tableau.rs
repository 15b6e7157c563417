//! The part of the program that the simplex method works on: rows enter once they are violated, and leave when slack.

use super::certificate::Certificate;
use super::program::{Program, Row};
use super::simplex::{Ending, Interval, Simplex, Variable};
use crate::state::Bounds;
use crate::state::kernels::Isa;

/// The most entries of the tableau, which take 8 bytes each.
const MAX_ENTRIES: usize = 8 << 20;
/// The pivots, for each column, after which rounding errors are wiped out by starting afresh.
const PIVOTS_PER_COLUMN: u64 = 200;
/// Costs are shaken by this part of the largest, or equal ones would make the method stall.
const PERTURBATION: f64 = 1e-7;
/// A row enters if it is violated by this much, in units of its largest coefficient.
const VIOLATION: f64 = 1e-4;

pub struct Tableau {
    simplex: Simplex,
    max_entries: usize,
    /// What the costs were divided by.
    cost_unit: f64,
    /// What each row that has ever entered was divided by.
    row_units: Vec<f64>,
    /// The value of each column in the last solution.
    pub point: Vec<f64>,
    violated: Vec<(f64, usize)>,
    next_fresh_start: u64,
}

fn interval(bounds: Bounds, unit: f64) -> Interval {
    Interval { min: bounds.min as f64 / unit, max: bounds.max as f64 / unit }
}

fn largest(terms: &[(u32, i64)]) -> f64 {
    terms.iter().map(|term| term.1.abs()).max().unwrap_or(1) as f64
}

impl Tableau {
    pub fn new(program: &Program, memory: usize, rng: &mut fastrand::Rng) -> Self {
        let (width, cost_unit) = (program.columns.len(), largest(&program.cost));
        let shake = |bounds: &Bounds| PERTURBATION * (0.5 + rng.f64()) / bounds.span() as f64;
        let mut costs: Vec<f64> = program.root_bounds.iter().map(shake).collect();
        program.cost.iter().for_each(|&(column, cost)| costs[column as usize] += cost as f64 / cost_unit);
        Self {
            simplex: Simplex::new(costs),
            max_entries: MAX_ENTRIES.min(memory / size_of::<f64>() / 4),
            cost_unit,
            row_units: Vec::new(),
            point: vec![0.0; width],
            violated: Vec::new(),
            next_fresh_start: PIVOTS_PER_COLUMN * width as u64,
        }
    }

    pub fn pivots(&self) -> u64 {
        self.simplex.pivots
    }

    /// The work done since the last call.
    pub fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.simplex.ticks)
    }

    /// Roughly the least cost within the last bounds.
    pub fn cost(&self, program: &Program) -> f64 {
        self.simplex.cost() * self.cost_unit + program.cost_offset as f64
    }

    /// Drops what has gone stale: the slack rows, or after many pivots the whole basis.
    pub fn tidy(&mut self) {
        if self.simplex.pivots >= self.next_fresh_start {
            self.next_fresh_start = self.simplex.pivots + PIVOTS_PER_COLUMN * self.point.len() as u64;
            self.simplex.clear();
        }
        self.simplex.drop_slack_rows();
    }

    /// Solves within `bounds`, unless the cost passes `max_cost` or the ticks pass `budget`.
    pub fn solve(&mut self, program: &Program, bounds: &[Bounds], max_cost: i64, budget: u64, isa: Isa) -> Ending {
        (0..).zip(bounds).for_each(|(column, &bounds)| self.simplex.set_bounds(column, interval(bounds, 1.0)));
        // The margin covers the perturbation and most rounding errors.
        let margin = 2.0 * PERTURBATION * bounds.len() as f64 + 1e-3 / self.cost_unit;
        let cutoff = (i128::from(max_cost) - program.cost_offset) as f64 / self.cost_unit + margin;
        loop {
            let ending = self.simplex.solve(cutoff, budget, isa);
            (0..).zip(&mut self.point).for_each(|(column, value)| *value = self.simplex.value(column));
            self.simplex.ticks += bounds.len() as u64 / 4;
            if ending != Ending::Optimal || !self.admit_violated(program) {
                return ending;
            } else if self.simplex.ticks >= budget {
                return Ending::OutOfTicks;
            }
        }
    }

    /// Lets the most violated rows enter, and says whether any did.
    fn admit_violated(&mut self, program: &Program) -> bool {
        let width = self.point.len();
        self.row_units.extend(program.rows[self.row_units.len()..].iter().map(|row| largest(&row.terms)));
        self.violated.clear();
        for (index, Row { terms, bounds }) in program.rows.iter().enumerate() {
            if !self.simplex.has((width + index) as Variable) {
                let sum: f64 = terms.iter().map(|&(column, factor)| factor as f64 * self.point[column as usize]).sum();
                let excess = (bounds.min as f64 - sum).max(sum - bounds.max as f64) / self.row_units[index];
                if excess > VIOLATION {
                    self.violated.push((excess / (terms.len() as f64).sqrt(), index));
                }
            }
        }
        self.simplex.ticks += (program.rows.len() / 4 + program.term_count / 24 + self.violated.len()) as u64;
        self.violated.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let wanted = self.violated.len().min(32 + width / 4);
        if self.simplex.size() + wanted * width > self.max_entries.min(2 * width * (width + 32)) {
            self.simplex.drop_slack_rows();
        }
        let admitted = wanted.min(self.max_entries.saturating_sub(self.simplex.size()) / width);
        for &(_, index) in &self.violated[..admitted] {
            let (Row { terms, bounds }, unit) = (&program.rows[index], self.row_units[index]);
            let terms = terms.iter().map(|&(column, coefficient)| (column, coefficient as f64 / unit));
            self.simplex.add_row((width + index) as Variable, terms, interval(*bounds, unit));
        }
        admitted > 0
    }

    /// The multipliers of the rows that add up to the tableau row of `column`, if it is basic.
    pub fn multipliers_of(&self, column: usize) -> Option<impl Iterator<Item = (usize, f64)> + Clone> {
        Some(self.of_rows(self.simplex.ray(self.simplex.row_of(column as Variable)?), 1.0))
    }

    /// Those of `multipliers` that are on rows, for the rows as the program has them.
    fn of_rows(
        &self,
        multipliers: impl Iterator<Item = (Variable, f64)> + Clone,
        unit: f64,
    ) -> impl Iterator<Item = (usize, f64)> + Clone {
        multipliers.filter(|(_, multiplier)| *multiplier != 0.0).filter_map(move |(variable, multiplier)| {
            (variable as usize).checked_sub(self.point.len()).map(|row| (row, multiplier * unit / self.row_units[row]))
        })
    }

    /// Gives `certificate` the multipliers with which the last solve ended.
    pub fn certify(&mut self, ending: Ending, program: &Program, certificate: &mut Certificate) {
        let work = match ending {
            Ending::Infeasible(row) => certificate.combine(program, self.of_rows(self.simplex.ray(row), 1.0), false),
            _ => certificate.combine(program, self.of_rows(self.simplex.duals(), self.cost_unit), true),
        };
        self.simplex.ticks += work as u64 / 6 + self.point.len() as u64 / 3;
    }
}
