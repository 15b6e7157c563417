//! The iterations of the dual simplex method.

use super::factors::{MAX_UPDATES, Purpose};
use super::solver::Simplex;
use super::sparse::{NONE, TINY, dot};

/// The two computations of a pivot, by row and by column, may differ by this part of it.
const PIVOT_AGREEMENT: f64 = 1e-7;
/// Rounding must not bring a steepest-edge weight near zero.
const LEAST_WEIGHT: f64 = 1e-4;
/// The perturbation is not reduced below this.
const LEAST_PERTURBATION: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Optimal,
    Infeasible,
    /// The objective has passed the cutoff.
    CutOff,
    /// The ticks or the pivots are spent. Another solve goes on from here.
    Unfinished,
}

#[derive(Clone, Copy)]
pub struct Limits {
    pub cutoff: f64,
    /// Counted from the last time that they were taken. One pivot is always allowed.
    pub ticks: u64,
    pub pivots: u64,
}

impl Simplex {
    pub fn solve(&mut self, limits: Limits) -> Ending {
        self.catch_up();
        self.rebalance();
        self.unfixed.clear();
        (self.unfixed_terms, self.basis.objective) = (0, 0.0);
        for (index, variable) in self.basis.variables.iter().enumerate() {
            self.basis.objective += variable.cost * variable.value;
            if index < self.column_scales.len() && variable.lower < variable.upper {
                self.unfixed.push(index as u32);
                self.unfixed_terms += self.columns[index].len();
            }
        }
        self.work += 3 * self.basis.variables.len();
        self.iterate(limits)
    }

    /// At an optimum, reduces the perturbation if it costs the bound more than `tolerance`, and says whether it did.
    /// The program must then be solved again.
    pub fn sharpen(&mut self, tolerance: f64) -> bool {
        let is_blunt = self.perturbation > LEAST_PERTURBATION && self.duality_gap() > tolerance;
        if is_blunt {
            self.perturbation /= 30.0;
            self.perturb();
        }
        is_blunt
    }

    /// At an optimum, how far the objective rises within `limits` if the basic `column` gets these bounds. It is
    /// infinite if they are infeasible or cut off. The optimum is restored afterwards.
    pub fn probe(&mut self, column: usize, bounds: [f64; 2], limits: Limits) -> f64 {
        if self.is_stale || self.factors.is_worn() || self.factors.update_count() > MAX_UPDATES / 2 {
            self.refresh();
        }
        self.rebalance();
        let (factorisations, updates) = (self.factorisations, self.factors.update_count());
        self.saved_basis.copy_from(&self.basis);
        self.set_bounds(column, bounds);
        self.rebalance();
        let rise = match self.iterate(limits) {
            Ending::Infeasible | Ending::CutOff => f64::INFINITY,
            _ => (self.basis.objective - self.saved_basis.objective).max(0.0) / self.cost_scale,
        };
        std::mem::swap(&mut self.basis, &mut self.saved_basis);
        if factorisations == self.factorisations {
            self.factors.undo_updates(updates);
        } else {
            self.refresh();
        }
        self.work += 2 * self.basis.variables.len();
        rise
    }

    fn iterate(&mut self, limits: Limits) -> Ending {
        let (mut cutoff, mut rounds) = (limits.cutoff * self.cost_scale, 0);
        loop {
            if self.basis.objective > cutoff {
                let shortfall = limits.cutoff - self.objective();
                if shortfall < 0.0 {
                    return Ending::CutOff;
                }
                cutoff = self.basis.objective + shortfall * self.cost_scale;
            }
            self.work += 60 + 4 * self.basis.suspect_count();
            let Some(leaving) = self.basis.most_infeasible() else { return Ending::Optimal };
            if rounds >= limits.pivots || (rounds > 0 && self.ticks() > limits.ticks) {
                return Ending::Unfinished;
            }
            rounds += 1;
            let variable = self.basis.variables[leaving as usize];
            let excess = variable.value - variable.value.clamp(variable.lower, variable.upper);
            self.factors.solve_transposed(&[(variable.position, 1.0)], Purpose::Pivot, &mut self.inverse_row);
            let weight = self.inverse_row.entries.iter().map(|entry| entry.1 * entry.1).sum::<f64>().max(LEAST_WEIGHT);
            self.basis.variables[leaving as usize].weight = weight;
            if weight > 4.0 * variable.weight && self.basis.most_infeasible() != Some(leaving) {
                continue;
            }
            self.compute_pivot_row();
            self.ray_sign = excess.signum();
            let Some(entering) = self.ratio_test.choose(&self.pivot_row, &self.basis.variables, excess) else {
                return Ending::Infeasible;
            };
            if !self.pivot(leaving as usize, entering as usize) || (self.factors.is_worn() && self.may_refresh(limits))
            {
                self.refresh();
            }
        }
    }

    /// A short probe would only have to factorise again to return.
    fn may_refresh(&self, limits: Limits) -> bool {
        limits.pivots > MAX_UPDATES as u64 / 2 || self.factors.update_count() >= MAX_UPDATES
    }

    /// Multiplies the row of the inverse with the matrix, by rows or by unfixed columns, whichever is less work.
    fn compute_pivot_row(&mut self) {
        let (width, variables, multiples) = (self.width(), &self.basis.variables, &self.inverse_row.entries);
        self.pivot_row.clear();
        let mut keep = |column: u32, entry: f64| {
            if entry.abs() > TINY && variables[column as usize].direction != 0 {
                self.pivot_row.push((column, entry));
            }
        };
        let row_terms: usize = multiples.iter().map(|entry| self.rows[entry.0 as usize].len()).sum();
        if row_terms > self.unfixed_terms + 4 * self.unfixed.len() {
            for &column in self.unfixed.iter().filter(|&&column| variables[column as usize].direction != 0) {
                keep(column, dot(&self.columns[column as usize], &self.inverse_row.values));
            }
            self.work += self.unfixed_terms + 6 * self.unfixed.len();
        } else {
            let sums = &mut self.sums[..];
            for &(row, multiple) in multiples {
                self.rows[row as usize].iter().for_each(|&(column, entry)| sums[column as usize] += multiple * entry);
            }
            if row_terms > self.unfixed.len() + width / 8 {
                self.unfixed.iter().for_each(|&column| keep(column, sums[column as usize]));
                sums.fill(0.0);
                self.work += row_terms + 2 * self.unfixed.len() + width / 8;
            } else {
                for &(column, _) in multiples.iter().flat_map(|entry| &self.rows[entry.0 as usize]) {
                    keep(column, std::mem::take(&mut sums[column as usize]));
                }
                self.work += 3 * row_terms;
            }
        }
        let logicals = multiples.iter().map(|&(row, multiple)| (width as u32 + row, multiple));
        self.pivot_row.extend(logicals.filter(|entry| !variables[entry.0 as usize].is_basic()));
        self.work += 10 * (self.pivot_row.len() + multiples.len());
    }

    /// Exchanges the two variables, and says whether the factors are still accurate.
    fn pivot(&mut self, leaving: usize, entering: usize) -> bool {
        match entering.checked_sub(self.width()) {
            Some(row) => self.factors.solve(&[(row as u32, 1.0)], Purpose::Pivot, &mut self.pivot_column),
            None => self.factors.solve(&self.columns[entering], Purpose::Pivot, &mut self.pivot_column),
        }
        let position = self.basis.variables[leaving].position as usize;
        let pivot = self.pivot_column.values[position];
        let by_row = self.pivot_row.iter().find(|entry| entry.0 == entering as u32).map_or(0.0, |entry| entry.1);
        let is_accurate = (pivot - by_row).abs() <= PIVOT_AGREEMENT * pivot.abs();
        if !is_accurate && (self.factors.update_count() > 0 || pivot * by_row <= 0.0) {
            // With fresh factors there is no better pivot to be had, so this row waits behind the others.
            if self.factors.update_count() == 0 {
                self.basis.variables[leaving].weight *= 1e6;
            }
            return false;
        }
        self.flip_bounds();
        self.update_weights(position, pivot);
        self.update_values(leaving, entering, pivot);
        self.update_reduced_costs(leaving, entering, by_row);
        let variables = &mut self.basis.variables;
        (variables[leaving].position, variables[entering].position) = (NONE, position as u32);
        variables[entering].direction = 0;
        self.basis.basic[position] = entering as u32;
        self.factors.update(position, pivot);
        self.pivots += 1;
        is_accurate
    }

    fn flip_bounds(&mut self) {
        let ratio_test = std::mem::take(&mut self.ratio_test);
        for index in ratio_test.flips() {
            let variable = &mut self.basis.variables[index as usize];
            let change = variable.rest_at(variable.direction > 0);
            self.basis.objective += variable.reduced_cost * change;
            self.note_move(index as usize, change);
        }
        self.ratio_test = ratio_test;
        self.rebalance();
    }

    /// The recurrence of Forrest and Goldfarb. The entering variable's weight is kept in the leaving one for now.
    fn update_weights(&mut self, position: usize, pivot: f64) {
        self.factors.solve(&self.inverse_row.entries, Purpose::Weights, &mut self.solved);
        let leaving = self.basis.basic[position] as usize;
        let leaving_weight = self.basis.variables[leaving].weight;
        for &(other, entry) in &self.pivot_column.entries {
            let (weight, ratio) =
                (&mut self.basis.variables[self.basis.basic[other as usize] as usize].weight, entry / pivot);
            *weight = (*weight + ratio * (ratio * leaving_weight - 2.0 * self.solved.values[other as usize]))
                .max(LEAST_WEIGHT);
        }
        self.basis.variables[leaving].weight = (leaving_weight / (pivot * pivot)).max(LEAST_WEIGHT);
        self.work += 8 * self.pivot_column.entries.len();
    }

    fn update_values(&mut self, leaving: usize, entering: usize, pivot: f64) {
        let (variable, is_upper) = (self.basis.variables[leaving], self.ray_sign > 0.0);
        let step = (variable.value - if is_upper { variable.upper } else { variable.lower }) / pivot;
        for &(position, entry) in &self.pivot_column.entries {
            self.basis.shift(self.basis.basic[position as usize], -step * entry);
        }
        self.basis.shift(entering as u32, step);
        self.basis.variables[leaving].rest_at(is_upper);
        self.basis.variables[entering].weight = variable.weight;
        self.basis.objective += self.basis.variables[entering].reduced_cost * step;
    }

    fn update_reduced_costs(&mut self, leaving: usize, entering: usize, pivot: f64) {
        let variables = &mut self.basis.variables;
        let variable = &mut variables[entering];
        // A reduced cost that has strayed to the wrong side is shifted to zero, or the step would go backwards.
        if variable.reduced_cost * f64::from(variable.direction) < 0.0 {
            variable.cost -= std::mem::take(&mut variable.reduced_cost);
        }
        let step = variable.reduced_cost / pivot;
        self.pivot_row.iter().for_each(|&(index, entry)| variables[index as usize].reduced_cost -= step * entry);
        (variables[entering].reduced_cost, variables[leaving].reduced_cost) = (0.0, -step);
    }
}
