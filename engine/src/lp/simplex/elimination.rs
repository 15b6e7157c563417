//! Gaussian elimination of a sparse square matrix: singletons first, then Markowitz's rule with threshold pivoting.

use super::lists::Lists;
use super::sparse::{Entry, NONE, TINY};

/// A pivot is at least this part of the largest entry of its column.
const THRESHOLD: f64 = 0.1;
/// A column with nothing larger depends on the others.
const LEAST_PIVOT: f64 = 1e-10;
/// The rows and columns with a candidate that are searched for each pivot.
const SEARCH_LIMIT: usize = 4;

#[derive(Clone, Copy)]
pub struct Element {
    pub row: u32,
    pub column: u32,
    pub value: f64,
}

/// Rows or columns, chained by their number of entries.
#[derive(Clone, Default)]
struct Buckets {
    first: Vec<u32>,
    /// The one before and the one after.
    links: Vec<[u32; 2]>,
}

impl Buckets {
    fn reset(&mut self, size: usize) {
        self.first.clear();
        self.first.resize(size + 1, NONE);
        self.links.resize(size, [NONE; 2]);
    }

    fn insert(&mut self, item: u32, count: usize) {
        let next = std::mem::replace(&mut self.first[count], item);
        self.links[item as usize] = [NONE, next];
        if next != NONE {
            self.links[next as usize][0] = item;
        }
    }

    fn remove(&mut self, item: u32, count: usize) {
        let [before, after] = self.links[item as usize];
        *if before == NONE { &mut self.first[count] } else { &mut self.links[before as usize][1] } = after;
        if after != NONE {
            self.links[after as usize][0] = before;
        }
    }

    fn with(&self, count: usize) -> impl Iterator<Item = u32> {
        let present = |item: u32| (item != NONE).then_some(item);
        std::iter::successors(present(self.first[count]), move |&item| present(self.links[item as usize][1]))
    }
}

#[derive(Clone, Default)]
pub struct Elimination {
    /// In the order of elimination. There are fewer than columns if the matrix is singular.
    pub pivots: Vec<Element>,
    /// The multipliers below each pivot, and the entries to the right of each.
    pub lower: Vec<Element>,
    pub upper: Vec<Element>,
    /// The place among the pivots of each row and each column, or `NONE`.
    pub row_steps: Vec<u32>,
    pub column_steps: Vec<u32>,
    pub work: usize,
    /// What is left to eliminate: the columns with their values, and the pattern of the rows.
    columns: Lists<Entry>,
    rows: Lists<u32>,
    column_buckets: Buckets,
    row_buckets: Buckets,
    counts: Vec<u32>,
    singletons: Vec<u32>,
    /// For each row, its multiplier in the current step, and the last update in which it had an entry.
    multipliers: Vec<(f64, usize)>,
}

impl Elimination {
    pub fn run(&mut self, matrix: &Lists<Entry>) {
        let size = matrix.count();
        [&mut self.pivots, &mut self.lower, &mut self.upper].into_iter().for_each(Vec::clear);
        for steps in [&mut self.row_steps, &mut self.column_steps] {
            steps.clear();
            steps.resize(size, NONE);
        }
        self.work = 20 * size;
        for column in 0..size as u32 {
            if let [(row, value)] = matrix[column as usize]
                && self.row_steps[row as usize] == NONE
                && value.abs() > LEAST_PIVOT
            {
                self.note_pivot(Element { row, column, value });
            }
        }
        self.load_rest(matrix, 0);
        self.take_column_singletons();
        self.take_row_singletons();
        for column in 0..size as u32 {
            let step = self.column_steps[column as usize];
            let above = matrix[column as usize].iter().filter(|entry| self.row_steps[entry.0 as usize] < step);
            self.upper.extend(above.map(|&(row, value)| Element { row, column, value }));
        }
        if self.pivots.len() < size {
            self.load_rest(matrix, 4);
            self.eliminate_kernel();
        }
        self.work += 8 * (self.lower.len() + self.upper.len());
    }

    fn note_pivot(&mut self, pivot: Element) {
        self.row_steps[pivot.row as usize] = self.pivots.len() as u32;
        self.column_steps[pivot.column as usize] = self.pivots.len() as u32;
        self.pivots.push(pivot);
    }

    /// Copies the rows and columns that have no pivot yet.
    fn load_rest(&mut self, matrix: &Lists<Entry>, spare_room: u32) {
        self.columns.clear();
        for (column, &step) in self.column_steps.iter().enumerate() {
            let entries = if step == NONE { &matrix[column] } else { &[] };
            self.columns.add(entries.iter().copied().filter(|entry| self.row_steps[entry.0 as usize] == NONE));
            self.work += 6 * entries.len();
        }
        let columns = &self.columns;
        let pattern = (0..columns.count()).flat_map(|at| columns[at].iter().map(move |entry| (entry.0, at as u32)));
        self.rows.refill(columns.count(), spare_room, pattern);
    }

    fn count_entries(&mut self, count: impl Fn(&Self, usize) -> usize) {
        self.counts.clear();
        for index in 0..self.columns.count() {
            self.counts.push(count(self, index) as u32);
            self.singletons.extend((self.counts[index] == 1).then_some(index as u32));
        }
    }

    fn take_column_singletons(&mut self) {
        self.count_entries(|this, column| this.columns[column].len());
        while let Some(column) = self.singletons.pop() {
            let entry = self.columns[column as usize].iter().find(|entry| self.row_steps[entry.0 as usize] == NONE);
            let Some(&(row, value)) = entry.filter(|entry| entry.1.abs() > LEAST_PIVOT) else { continue };
            self.note_pivot(Element { row, column, value });
            for &other in &self.rows[row as usize] {
                self.counts[other as usize] -= 1;
                self.singletons.extend((self.counts[other as usize] == 1).then_some(other));
            }
        }
    }

    /// A column singleton has no entry in a row that is left, so the patterns of those rows are still right.
    fn take_row_singletons(&mut self) {
        self.count_entries(|this, row| if this.row_steps[row] == NONE { this.rows[row].len() } else { 0 });
        while let Some(row) = self.singletons.pop() {
            let is_left = |&&column: &&u32| self.column_steps[column as usize] == NONE;
            let Some(&column) = self.rows[row as usize].iter().find(is_left) else { continue };
            let value = self.value_at(row, column);
            if value.abs() <= LEAST_PIVOT {
                continue;
            }
            self.note_pivot(Element { row, column, value });
            for &(other, entry) in &self.columns[column as usize] {
                if self.row_steps[other as usize] == NONE {
                    self.lower.push(Element { row: other, column, value: entry / value });
                    self.counts[other as usize] -= 1;
                    self.singletons.extend((self.counts[other as usize] == 1).then_some(other));
                }
            }
        }
    }

    fn value_at(&self, row: u32, column: u32) -> f64 {
        self.columns[column as usize].iter().find(|entry| entry.0 == row).map_or(0.0, |entry| entry.1)
    }

    fn eliminate_kernel(&mut self) {
        let size = self.columns.count();
        self.column_buckets.reset(size);
        self.row_buckets.reset(size);
        self.multipliers.clear();
        self.multipliers.resize(size, (0.0, 0));
        for index in 0..size {
            if self.column_steps[index] == NONE {
                self.column_buckets.insert(index as u32, self.columns[index].len());
            }
            if self.row_steps[index] == NONE {
                self.row_buckets.insert(index as u32, self.rows[index].len());
            }
        }
        while let Some(pivot) = self.choose_pivot() {
            self.note_pivot(pivot);
            self.eliminate(pivot);
        }
    }

    /// An acceptable entry whose row and column have few others.
    fn choose_pivot(&self) -> Option<Element> {
        let least_in = |column: u32| {
            let largest = self.columns[column as usize].iter().fold(0.0, |most, entry| entry.1.abs().max(most));
            (THRESHOLD * largest).max(LEAST_PIVOT)
        };
        let (mut best, mut least_fill, mut searched) = (None, usize::MAX, 0);
        for count in 1..=self.columns.count() - self.pivots.len() {
            for column in self.column_buckets.with(count) {
                let least = least_in(column);
                for &(row, value) in &self.columns[column as usize] {
                    let fill = (count - 1) * (self.rows[row as usize].len() - 1);
                    if fill < least_fill && value.abs() >= least {
                        (best, least_fill) = (Some(Element { row, column, value }), fill);
                    }
                }
                searched += usize::from(best.is_some());
                if searched >= SEARCH_LIMIT || least_fill <= (count - 1) * (count - 1) {
                    return best;
                }
            }
            for row in self.row_buckets.with(count) {
                for &column in &self.rows[row as usize] {
                    let fill = (count - 1) * (self.columns[column as usize].len() - 1);
                    if fill < least_fill
                        && let value = self.value_at(row, column)
                        && value.abs() >= least_in(column)
                    {
                        (best, least_fill) = (Some(Element { row, column, value }), fill);
                    }
                }
                searched += usize::from(best.is_some());
                if searched >= SEARCH_LIMIT || least_fill <= count * (count - 1) {
                    return best;
                }
            }
        }
        best
    }

    fn eliminate(&mut self, pivot: Element) {
        let first_lower = self.lower.len();
        self.column_buckets.remove(pivot.column, self.columns[pivot.column as usize].len());
        for &(row, value) in &self.columns[pivot.column as usize] {
            self.row_buckets.remove(row, self.rows[row as usize].len());
            self.work += 20 + self.rows[row as usize].len() / 2;
            self.rows.take(row as usize, |&column| column == pivot.column);
            if row != pivot.row && value.abs() > TINY {
                self.multipliers[row as usize].0 = value / pivot.value;
                self.lower.push(Element { row, column: pivot.column, value: value / pivot.value });
            }
        }
        for place in 0..self.rows[pivot.row as usize].len() {
            let column = self.rows[pivot.row as usize][place];
            self.column_buckets.remove(column, self.columns[column as usize].len());
            let (_, value) = self.columns.take(column as usize, |entry| entry.0 == pivot.row);
            if value.abs() > TINY {
                self.upper.push(Element { row: pivot.row, column, value });
                self.update_column(column, value, first_lower);
            }
            self.column_buckets.insert(column, self.columns[column as usize].len());
        }
        for &(row, _) in self.columns[pivot.column as usize].iter().filter(|entry| entry.0 != pivot.row) {
            self.multipliers[row as usize].0 = 0.0;
            self.row_buckets.insert(row, self.rows[row as usize].len());
        }
        self.work += 100;
    }

    /// Subtracts `factor` times the multipliers from `first_lower` on.
    fn update_column(&mut self, column: u32, factor: f64, first_lower: usize) {
        let stamp = self.upper.len();
        for (row, value) in &mut self.columns[column as usize] {
            let (multiplier, last_update) = &mut self.multipliers[*row as usize];
            (*value, *last_update) = (*value - *multiplier * factor, stamp);
        }
        for &Element { row, value, .. } in &self.lower[first_lower..] {
            if self.multipliers[row as usize].1 != stamp {
                self.columns.push(column as usize, (row, -value * factor));
                self.rows.push(row as usize, column);
            }
        }
        self.work += 20 + 3 * self.columns[column as usize].len();
    }
}
