//! An integer combination of rows, as an equation between the columns and the rows' sums.

use super::round::Round;
use super::rounding::{Distance, Knapsack, Source};
use crate::lp::expression::float;
use crate::lp::program::Program;

/// Signs aside, the rows by their multipliers add up to less than this. It leaves room to scale a cut in 128 bits.
pub const MAX_MAGNITUDE: f64 = (1_u128 << 96) as f64;

/// `Σ coefficient · column = Σ multiplier · row`.
#[derive(Default)]
pub struct Aggregation {
    pub rows: Vec<(u32, i128)>,
    /// Every column that a row has touched.
    pub columns: Vec<u32>,
    coefficients: Vec<Option<i128>>,
    magnitude: f64,
}

impl Aggregation {
    pub fn clear(&mut self, program: &Program) {
        self.columns.drain(..).for_each(|column| self.coefficients[column as usize] = None);
        self.coefficients.resize(program.columns.len(), None);
        self.rows.clear();
        self.magnitude = 0.0;
    }

    pub fn coefficient(&self, column: u32) -> i128 {
        self.coefficients[column as usize].unwrap_or(0)
    }

    pub fn has_row(&self, row: u32) -> bool {
        self.rows.iter().any(|entry| entry.0 == row)
    }

    /// Adds a multiple of a row, unless the numbers would grow too large.
    pub fn add(&mut self, index: u32, multiplier: i128, round: &mut Round) -> Option<()> {
        let row = &round.program.rows[index as usize];
        self.magnitude =
            Some(self.magnitude + float(multiplier.abs()) * row.magnitude).filter(|&all| all < MAX_MAGNITUDE)?;
        for &(column, coefficient) in &row.terms {
            let sum = self.coefficients[column as usize].get_or_insert_with(|| {
                self.columns.push(column);
                0
            });
            *sum += multiplier * i128::from(coefficient);
        }
        self.rows.push((index, multiplier));
        round.work += 10 + 4 * row.terms.len();
        Some(())
    }

    /// Multiplies it by a positive `factor`, unless the numbers would grow too large.
    pub fn scale(&mut self, factor: i128) -> Option<()> {
        self.magnitude = Some(self.magnitude * float(factor)).filter(|&all| all < MAX_MAGNITUDE)?;
        self.rows.iter_mut().for_each(|entry| entry.1 *= factor);
        for &column in self.columns.iter().filter(|_| factor != 1) {
            self.coefficients[column as usize] = Some(self.coefficient(column) * factor);
        }
        Some(())
    }

    /// The equation on the distances of the columns and of the rows from their nearest bounds.
    pub fn knapsack(&self, round: &mut Round, knapsack: &mut Knapsack) {
        knapsack.clear();
        for &column in &self.columns {
            knapsack.push(Distance::of_column(column, self.coefficient(column), round));
        }
        for &(row, multiplier) in &self.rows {
            let (bounds, sum) = (round.program.rows[row as usize].bounds, round.activities[row as usize]);
            knapsack.push(Distance::new(Source::Row(row), -multiplier, bounds, round.nearest_side(row).0, sum));
        }
        round.work += 12 * (self.columns.len() + self.rows.len());
    }
}
