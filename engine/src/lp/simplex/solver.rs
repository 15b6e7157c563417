//! A program in floating point, the ways to change it, and the ways to read its solution.
//!
//! Callers speak in their own units; everything inside is scaled.

use super::basis::{Basis, Variable};
use super::factors::{Factors, Purpose};
use super::lists::Lists;
use super::ratio_test::RatioTest;
use super::scaling::nearest_power_of_two;
use super::sparse::{Entry, NONE, SparseVector, dot};

/// The relative size of the perturbation of the costs, which keeps degenerate programs from stalling.
const PERTURBATION: f64 = 5e-7;
/// The entries that are handled in the time of a tick.
const WORK_PER_TICK: usize = 5;

#[derive(Clone, Default)]
pub struct Simplex {
    pub(super) columns: Lists<Entry>,
    pub(super) rows: Lists<Entry>,
    pub(super) term_count: usize,
    pub(super) column_scales: Vec<f64>,
    row_scales: Vec<f64>,
    pub(super) cost_scale: f64,
    /// The true costs, where they are not zero.
    costs: Vec<Entry>,
    pub(super) perturbation: f64,
    pub(super) basis: Basis,
    pub(super) saved_basis: Basis,
    pub(super) factors: Factors,
    /// Whether the factors, and the solution, have yet to follow a change of rows or costs.
    pub(super) is_stale: bool,
    pub(super) factorisations: u64,
    /// What moves of nonbasic variables have added to the rows, and the basic ones have yet to make up for.
    pub(super) imbalance: Vec<Entry>,
    /// The columns that were not fixed when the solve began, and the number of their entries.
    pub(super) unfixed: Vec<u32>,
    pub(super) unfixed_terms: usize,
    pub(super) ratio_test: RatioTest,
    /// The leaving row of the inverse, and that of the tableau on the nonbasic variables.
    pub(super) inverse_row: SparseVector,
    pub(super) pivot_row: Vec<Entry>,
    pub(super) pivot_column: SparseVector,
    /// 1 if the last leaving variable was above its bounds, and −1 if below.
    pub(super) ray_sign: f64,
    pub(super) solved: SparseVector,
    /// A zero for each column.
    pub(super) sums: Vec<f64>,
    basis_matrix: Lists<Entry>,
    pub(super) pivots: u64,
    pub(super) work: usize,
    seed: u64,
}

impl Simplex {
    /// A program without rows or costs, on columns with these units and bounds.
    pub fn new(column_scales: Vec<f64>, bounds: impl Iterator<Item = [f64; 2]>, seed: u64) -> Self {
        let mut simplex = Self { cost_scale: 1.0, perturbation: PERTURBATION, is_stale: true, seed, ..Self::default() };
        let variables = bounds.zip(&column_scales).map(|([min, max], scale)| Variable::new(min / scale, max / scale));
        simplex.basis.variables.extend(variables);
        simplex.columns.refill(column_scales.len(), 0, std::iter::empty());
        Self { sums: vec![0.0; column_scales.len()], column_scales, ..simplex }
    }

    pub fn width(&self) -> usize {
        self.column_scales.len()
    }

    pub fn height(&self) -> usize {
        self.row_scales.len()
    }

    pub fn pivots(&self) -> u64 {
        self.pivots
    }

    /// The work since ticks were last taken.
    pub fn ticks(&self) -> u64 {
        ((self.work + self.factors.work) / WORK_PER_TICK) as u64
    }

    /// The work since the last call.
    pub fn take_ticks(&mut self) -> u64 {
        let ticks = self.ticks();
        (self.work, self.factors.work) = (0, 0);
        ticks
    }

    /// Sets what is minimised.
    pub fn set_costs(&mut self, costs: impl Iterator<Item = Entry>) {
        let costs = costs.map(|(column, cost)| (column, cost * self.column_scales[column as usize]));
        self.costs = costs.filter(|cost| cost.1 != 0.0).collect();
        let logarithms: f64 = self.costs.iter().map(|cost| cost.1.abs().log2()).sum();
        self.cost_scale = nearest_power_of_two((-logarithms / self.costs.len().max(1) as f64).exp2());
        self.costs.iter_mut().for_each(|cost| cost.1 *= self.cost_scale);
        self.perturb();
    }

    /// Returns to the true costs, and moves each a little in the direction that keeps its variable where it is.
    pub(super) fn perturb(&mut self) {
        let (width, mut rng) = (self.width(), fastrand::Rng::with_seed(self.seed));
        self.basis.variables.iter_mut().for_each(|variable| variable.cost = 0.0);
        self.costs.iter().for_each(|&(column, cost)| self.basis.variables[column as usize].cost = cost);
        for variable in &mut self.basis.variables[..width] {
            let size = self.perturbation * (1.0 + variable.cost.abs()) * (1.0 + rng.f64());
            let is_upper = variable.direction < 0 || (variable.direction == 0 && variable.cost < 0.0);
            variable.cost += if is_upper { -size } else { size };
        }
        self.work += 6 * self.basis.variables.len();
        self.is_stale = true;
    }

    pub fn set_bounds(&mut self, column: usize, [min, max]: [f64; 2]) {
        let (width, scale, variables) = (self.width(), self.column_scales[column], &mut self.basis.variables);
        let was_fixed = variables[column].lower == variables[column].upper;
        (variables[column].lower, variables[column].upper) = (min / scale, max / scale);
        self.work += 10;
        if variables[column].is_basic() {
            return self.basis.shift(column as u32, 0.0);
        }
        if was_fixed && min < max {
            let dual = |row: u32| variables[width + row as usize].cost - variables[width + row as usize].reduced_cost;
            let priced: f64 = self.columns[column].iter().map(|&(row, entry)| entry * dual(row)).sum();
            variables[column].reduced_cost = variables[column].cost - priced;
            self.work += 2 * self.columns[column].len();
        }
        let change = variables[column].rest();
        self.note_move(column, change);
    }

    /// Notes that the value of a nonbasic variable has changed.
    pub(super) fn note_move(&mut self, variable: usize, change: f64) {
        match variable.checked_sub(self.width()) {
            _ if change == 0.0 => {}
            Some(row) => self.imbalance.push((row as u32, change)),
            None => self.imbalance.extend(self.columns[variable].iter().map(|&(row, entry)| (row, entry * change))),
        }
    }

    /// Adds `min ≤ Σ terms ≤ max` after the other rows, with its logical in the basis.
    pub fn add_row(&mut self, terms: impl Iterator<Item = Entry> + Clone, [min, max]: [f64; 2]) {
        let terms = terms.map(|(column, entry)| (column, entry * self.column_scales[column as usize]));
        let scale = nearest_power_of_two(terms.clone().fold(0.0, |most, term| term.1.abs().max(most)).recip());
        let row = self.row_scales.len();
        self.rows.add(terms.map(|(column, entry)| (column, entry * scale)));
        self.rows[row].iter().for_each(|&(column, entry)| self.columns.push(column as usize, (row as u32, entry)));
        self.row_scales.push(scale);
        let mut logical = Variable::new(-max * scale, -min * scale);
        logical.position = row as u32;
        self.basis.basic.push(self.basis.variables.len() as u32);
        self.basis.variables.push(logical);
        self.term_count += self.rows[row].len();
        self.work += 20 + 10 * self.rows[row].len();
        self.is_stale = true;
    }

    /// Removes the rows that are not `kept`, which must be slack. The others keep their order.
    pub fn retain_rows(&mut self, kept: &[bool]) {
        let (width, old_rows) = (self.width(), std::mem::take(&mut self.rows));
        self.basis.forget_suspects();
        let mut numbers: Vec<u32> = (0..width as u32).collect();
        for (row, &is_kept) in kept.iter().enumerate() {
            debug_assert!(is_kept || self.is_slack(row));
            let new = self.rows.count();
            numbers.push(if is_kept { (width + new) as u32 } else { NONE });
            if is_kept {
                self.rows.add(old_rows[row].iter().copied());
                self.row_scales[new] = self.row_scales[row];
                self.basis.variables[width + new] = self.basis.variables[width + row];
            }
        }
        let (rows, Basis { variables, basic, .. }) = (&self.rows, &mut self.basis);
        self.row_scales.truncate(rows.count());
        variables.truncate(width + rows.count());
        basic.iter_mut().for_each(|index| *index = numbers[*index as usize]);
        basic.retain(|&index| index != NONE);
        (0..).zip(basic.iter()).for_each(|(position, &index)| variables[index as usize].position = position);
        let entries =
            (0..rows.count()).flat_map(|row| rows[row].iter().map(move |term| (term.0, (row as u32, term.1))));
        self.columns.refill(width, 2, entries);
        self.term_count = (0..rows.count()).map(|row| rows[row].len()).sum();
        self.work += 8 * (self.term_count + width);
        self.is_stale = true;
    }

    /// Factorises the basis, mending it if it is singular, and computes its solution afresh.
    pub(super) fn refresh(&mut self) {
        let width = self.width();
        loop {
            self.basis_matrix.clear();
            for &index in &self.basis.basic {
                match (index as usize).checked_sub(width) {
                    Some(row) => self.basis_matrix.add([(row as u32, 1.0)]),
                    None => self.basis_matrix.add(self.columns[index as usize].iter().copied()),
                }
            }
            let Err(replacements) = self.factors.factorise(&self.basis_matrix) else { break };
            for (position, row) in replacements {
                let old = std::mem::replace(&mut self.basis.basic[position], (width + row) as u32);
                self.basis.variables[old as usize].position = NONE;
                self.basis.variables[width + row].position = position as u32;
                self.basis.variables[width + row].weight = 1.0;
            }
        }
        (self.is_stale, self.factorisations) = (false, self.factorisations + 1);
        self.compute_reduced_costs();
        self.compute_values();
    }

    fn compute_reduced_costs(&mut self) {
        let (width, Basis { variables, basic, .. }) = (self.width(), &mut self.basis);
        self.imbalance.clear();
        self.imbalance.extend((0..).zip(basic.iter().map(|&index| variables[index as usize].cost)));
        self.factors.solve_transposed(&self.imbalance, Purpose::Values, &mut self.solved);
        for (index, variable) in variables.iter_mut().enumerate() {
            variable.reduced_cost = match index.checked_sub(width) {
                _ if variable.is_basic() => 0.0,
                Some(row) => variable.cost - self.solved.values[row],
                None if variable.lower == variable.upper => 0.0,
                None => variable.cost - dot(&self.columns[index], &self.solved.values),
            };
            if variable.is_basic() {
                variable.direction = 0;
            } else {
                variable.rest();
            }
        }
        self.work += 8 * variables.len() + self.term_count;
    }

    fn compute_values(&mut self) {
        self.imbalance.clear();
        for index in 0..self.basis.variables.len() {
            let variable = &mut self.basis.variables[index];
            variable.value = if variable.is_basic() { 0.0 } else { variable.value };
            let value = variable.value;
            self.note_move(index, value);
        }
        self.rebalance();
        (0..self.height()).for_each(|position| self.basis.shift(self.basis.basic[position], 0.0));
        self.basis.objective = self.basis.variables.iter().map(|variable| variable.cost * variable.value).sum();
        self.work += 4 * self.basis.variables.len();
    }

    /// Lets the basic variables make up for the moves of the others.
    pub(super) fn rebalance(&mut self) {
        if !self.imbalance.is_empty() {
            self.factors.solve(&self.imbalance, Purpose::Values, &mut self.solved);
            for &(position, change) in &self.solved.entries {
                self.basis.shift(self.basis.basic[position as usize], -change);
            }
            self.work += 4 * (self.imbalance.len() + self.solved.entries.len());
            self.imbalance.clear();
        }
    }

    #[inline]
    pub fn value(&self, column: usize) -> f64 {
        self.basis.variables[column].value * self.column_scales[column]
    }

    /// The true cost of the basic solution. Up to the perturbation it is a lower bound, even before the optimum.
    pub fn objective(&self) -> f64 {
        let terms = self.costs.iter().map(|&(column, cost)| cost * self.basis.variables[column as usize].value);
        terms.sum::<f64>() / self.cost_scale
    }

    /// Whether the logical of `row` is basic.
    pub fn is_slack(&self, row: usize) -> bool {
        self.basis.variables[self.width() + row].is_basic()
    }

    /// The steepest-edge weight of `column`, if it is basic.
    pub fn weight(&self, column: usize) -> Option<f64> {
        Some(self.basis.variables[column]).filter(Variable::is_basic).map(|variable| variable.weight)
    }

    /// Brings the factors and the solution up to date with changes of rows and costs.
    pub(super) fn catch_up(&mut self) {
        if self.is_stale {
            self.refresh();
        }
    }

    fn solve_for_true_duals(&mut self) {
        self.catch_up();
        let position = |&(column, cost): &Entry| (self.basis.variables[column as usize].position, cost);
        self.pivot_row.clear();
        self.pivot_row.extend(self.costs.iter().map(position).filter(|entry| entry.0 != NONE));
        self.factors.solve_transposed(&self.pivot_row, Purpose::Values, &mut self.solved);
        self.work += 2 * self.costs.len();
    }

    /// By how much the bound that the duals prove falls short of the objective.
    pub(super) fn duality_gap(&mut self) -> f64 {
        self.solve_for_true_duals();
        self.costs.iter().for_each(|&(column, cost)| self.sums[column as usize] = cost);
        let (width, duals) = (self.width(), &self.solved.values);
        let losses = self.basis.variables.iter().enumerate().map(|(index, variable)| {
            let reduced_cost = match index.checked_sub(width) {
                Some(row) => -duals[row],
                None => std::mem::take(&mut self.sums[index]) - dot(&self.columns[index], duals),
            };
            (-reduced_cost * f64::from(variable.direction)).max(0.0) * (variable.upper - variable.lower)
        });
        self.work += self.term_count + 4 * width;
        losses.sum::<f64>() / self.cost_scale
    }

    fn unscaled<'a>(&'a self, by_row: &'a SparseVector, factor: f64) -> impl Iterator<Item = Entry> + Clone {
        by_row.entries.iter().map(move |&(row, value)| (row, value * self.row_scales[row as usize] * factor))
    }

    /// After a solve, the multiples of the rows that leave the true reduced costs when subtracted from the costs.
    pub fn duals(&mut self) -> impl Iterator<Item = Entry> + Clone {
        self.solve_for_true_duals();
        self.unscaled(&self.solved, self.cost_scale.recip())
    }

    /// After an infeasible solve, the direction in which the duals can grow without end.
    pub fn ray(&self) -> impl Iterator<Item = Entry> + Clone {
        self.unscaled(&self.inverse_row, self.ray_sign)
    }

    /// After a solve, the multiples of the rows whose sum has the basic `column` once, and no other basic one.
    pub fn tableau_row(&mut self, column: usize) -> impl Iterator<Item = Entry> + Clone {
        self.catch_up();
        let unit = Some((self.basis.variables[column].position, 1.0)).filter(|unit| unit.0 != NONE);
        self.factors.solve_transposed(unit.as_slice(), Purpose::Weights, &mut self.solved);
        self.unscaled(&self.solved, self.column_scales[column])
    }
}
