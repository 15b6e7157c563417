//! The LU factors of a basis, with the updates of Forrest and Tomlin.
//!
//! Rows and basis positions are renumbered as *slots*, in the order of elimination, so both factors are plainly
//! triangular. An update retires the slot of the leaving column and appends one for the entering column. Nothing is
//! deleted: a retired slot has the inverse pivot 0, which discards whatever reaches it. So updates can be taken back.

use super::elimination::{Element, Elimination};
use super::lists::Lists;
use super::sparse::{Accumulator, Entry, NONE, SparseVector};

/// The most updates between two factorisations.
pub const MAX_UPDATES: usize = 100;
/// A solve whose results have lately been fuller than this goes without marks.
const DENSE: f64 = 0.15;

/// What a solve is for. Each purpose has its own usual density.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The entering column or the leaving row, of which the next update needs a partial result.
    Pivot,
    Weights,
    Values,
}

#[derive(Clone, Copy)]
struct Update {
    retired: u32,
    inverse_pivot: f64,
}

#[derive(Clone, Default)]
pub struct Factors {
    pub work: usize,
    elimination: Elimination,
    lower_columns: Lists<Entry>,
    lower_rows: Lists<Entry>,
    upper_columns: Lists<Entry>,
    upper_rows: Lists<Entry>,
    inverse_pivots: Vec<f64>,
    /// No earlier slot has multipliers.
    first_lower: usize,
    slot_of_position: Vec<u32>,
    position_of_slot: Vec<u32>,
    updates: Vec<Update>,
    /// For each update, the multiples of other rows that cleared the retired one.
    row_etas: Lists<Entry>,
    /// The entries that updates have added.
    growth: usize,
    accumulator: Accumulator,
    /// The entering column before `U`, and the leaving row after it.
    spike: Vec<Entry>,
    partial_row: Vec<Entry>,
    /// For columns and then rows, by purpose.
    densities: [[f64; 3]; 2],
}

impl Factors {
    fn size(&self) -> usize {
        self.slot_of_position.len()
    }

    pub fn update_count(&self) -> usize {
        self.updates.len()
    }

    /// Whether a new factorisation would pay.
    pub fn is_worn(&self) -> bool {
        self.updates.len() >= MAX_UPDATES || self.growth * self.updates.len() > 2 * self.elimination.work + 20_000
    }

    /// Factorises `matrix`. If it is singular, this gives the positions of dependent columns, each with a row whose
    /// unit column can take its place.
    pub fn factorise(&mut self, matrix: &Lists<Entry>) -> Result<(), Vec<(usize, usize)>> {
        self.elimination.run(matrix);
        let Elimination { pivots, lower, upper, row_steps, column_steps, work, .. } = &self.elimination;
        let size = matrix.count();
        self.work += work;
        if pivots.len() < size {
            let columns = (0..size).filter(|&column| column_steps[column] == NONE);
            return Err(columns.zip((0..size).filter(|&row| row_steps[row] == NONE)).collect());
        }
        let slots = |element: &Element| (row_steps[element.row as usize], column_steps[element.column as usize]);
        let by_column = |element: &Element| (slots(element).1, (slots(element).0, element.value));
        let by_row = |element: &Element| (slots(element).0, (slots(element).1, element.value));
        self.lower_columns.refill(size, 0, lower.iter().map(by_column));
        self.lower_rows.refill(size, 0, lower.iter().map(by_row));
        self.upper_columns.refill(size, 0, upper.iter().map(by_column));
        self.upper_rows.refill(size, 4, upper.iter().map(by_row));
        self.first_lower = lower.first().map_or(size, |element| slots(element).1 as usize);
        self.inverse_pivots.clear();
        self.inverse_pivots.extend(pivots.iter().map(|pivot| pivot.value.recip()));
        self.position_of_slot.clear();
        self.position_of_slot.extend(pivots.iter().map(|pivot| pivot.column));
        self.slot_of_position.clone_from(column_steps);
        self.updates.clear();
        self.row_etas.clear();
        self.growth = 0;
        self.accumulator.resize(size);
        Ok(())
    }

    /// Solves `B·result = column`, from rows to positions.
    pub fn solve(&mut self, column: &[Entry], purpose: Purpose, result: &mut SparseVector) {
        let (size, sum) = (self.size(), &mut self.accumulator);
        sum.is_dense = self.densities[0][purpose as usize] > DENSE;
        column.iter().for_each(|&(row, value)| sum.add(self.elimination.row_steps[row as usize], value));
        self.work += sum.eliminate::<true>(&self.lower_columns, self.first_lower, |_| 1.0);
        for (index, update) in self.updates.iter().enumerate() {
            let value = sum.take(update.retired) - sum.dot(&self.row_etas[index]);
            if value != 0.0 {
                sum.add((size + index) as u32, value);
            }
            self.work += 3 + self.row_etas[index].len();
        }
        if purpose == Purpose::Pivot {
            self.spike.clear();
            sum.for_each::<false>(|slot, value| self.spike.push((slot, value)));
        }
        self.work += sum.eliminate::<false>(&self.upper_columns, 0, |slot| self.inverse_pivots[slot]);
        result.reset(size);
        sum.for_each::<true>(|slot, value| result.insert(self.position_of_slot[slot as usize], value));
        self.note_density(0, purpose, result);
    }

    /// Solves `result·B = row`, from positions to rows.
    pub fn solve_transposed(&mut self, row: &[Entry], purpose: Purpose, result: &mut SparseVector) {
        let (size, sum) = (self.size(), &mut self.accumulator);
        sum.is_dense = self.densities[1][purpose as usize] > DENSE;
        row.iter().for_each(|&(position, value)| sum.add(self.slot_of_position[position as usize], value));
        self.work += sum.eliminate::<true>(&self.upper_rows, 0, |slot| self.inverse_pivots[slot]);
        if purpose == Purpose::Pivot {
            self.partial_row.clear();
            sum.for_each::<false>(|slot, value| self.partial_row.push((slot, value)));
        }
        for (index, update) in self.updates.iter().enumerate().rev() {
            let value = sum.take((size + index) as u32);
            sum.unmark((size + index) as u32);
            if value != 0.0 {
                sum.add(update.retired, value);
                self.row_etas[index].iter().for_each(|&(slot, factor)| sum.add(slot, -factor * value));
                self.work += 2 * self.row_etas[index].len();
            }
        }
        self.work += sum.eliminate::<false>(&self.lower_rows, self.first_lower, |_| 1.0) + 3 * self.updates.len();
        result.reset(size);
        sum.for_each::<true>(|slot, value| result.insert(self.elimination.pivots[slot as usize].row, value));
        self.note_density(1, purpose, result);
    }

    fn note_density(&mut self, side: usize, purpose: Purpose, result: &SparseVector) {
        let density = &mut self.densities[side][purpose as usize];
        *density += 0.1 * (result.entries.len() as f64 / result.values.len().max(1) as f64 - *density);
        self.work += 30 + 6 * result.entries.len() + if self.accumulator.is_dense { result.values.len() } else { 0 };
    }

    /// Replaces the column at `position`, after both solves for the `pivot` there.
    pub fn update(&mut self, position: usize, pivot: f64) {
        let (retired, slot) = (self.slot_of_position[position], self.inverse_pivots.len() as u32);
        let inverse_pivot = std::mem::take(&mut self.inverse_pivots[retired as usize]);
        let is_other = |entry: &&Entry| entry.0 != retired;
        let multiples = self.partial_row.iter().filter(is_other);
        self.row_etas.add(multiples.map(|&(other, value)| (other, -value / inverse_pivot)));
        self.upper_columns.add(self.spike.iter().filter(is_other).copied());
        self.upper_rows.add([]);
        for &(other, value) in self.spike.iter().filter(is_other) {
            self.upper_rows.push(other as usize, (slot, value));
        }
        self.inverse_pivots.push(inverse_pivot / pivot);
        self.position_of_slot.push(position as u32);
        self.slot_of_position[position] = slot;
        self.updates.push(Update { retired, inverse_pivot });
        self.accumulator.resize(slot as usize + 1);
        self.growth += self.spike.len() + self.partial_row.len();
        self.work += 6 * (self.spike.len() + self.partial_row.len());
    }

    /// Takes back all but the first `count` updates.
    pub fn undo_updates(&mut self, count: usize) {
        for Update { retired, inverse_pivot } in self.updates.drain(count..).rev() {
            let slot = self.inverse_pivots.len() - 1;
            self.upper_columns[slot].iter().for_each(|entry| self.upper_rows.pop(entry.0 as usize));
            self.growth -= self.upper_columns[slot].len() + self.row_etas[self.row_etas.count() - 1].len();
            [&mut self.upper_columns, &mut self.upper_rows, &mut self.row_etas]
                .into_iter()
                .for_each(Lists::remove_last);
            self.slot_of_position[self.position_of_slot[slot] as usize] = retired;
            self.position_of_slot.pop();
            self.inverse_pivots.pop();
            self.inverse_pivots[retired as usize] = inverse_pivot;
        }
    }
}
