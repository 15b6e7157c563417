//! What the fixed columns leave of a short table: its matching rows, on the other columns. Equal sets of rows get the same
//! number, whichever values led to them.

use rustc_hash::FxHashMap;

use crate::presolve::model::{Rows, STAR};

/// Past this many patterns, no more are worked out.
const MOST_PATTERNS: usize = 1 << 16;

#[derive(Default)]
pub struct TableResiduals {
    /// For each table, the number of each pattern that was met.
    patterns: FxHashMap<Rows, FxHashMap<Box<[i64]>, u32>>,
    pattern_count: usize,
    numbers: FxHashMap<Box<[i64]>, u32>,
    /// The cells of each residual, its rows in order.
    residuals: Vec<Box<[i64]>>,
}

impl TableResiduals {
    /// The number and the cells of the residual. `pattern` has the value of each fixed column, and [`STAR`] for the
    /// others, of which there is at least one.
    pub fn of(&mut self, rows: Rows, cells: &[i64], pattern: &[i64], ticks: &mut u64) -> Option<(u32, &[i64])> {
        let known = self.patterns.entry(rows).or_default();
        *ticks += 4;
        if let Some(&number) = known.get(pattern) {
            return Some((number, &self.residuals[number as usize]));
        } else if self.pattern_count == MOST_PATTERNS {
            return None;
        }
        *ticks += cells.len() as u64;
        let agrees = |(&cell, &value): (&i64, &i64)| cell == STAR || value == STAR || cell == value;
        let project =
            |row: &[i64]| row.iter().zip(pattern).filter(|(_, value)| **value == STAR).map(|(&cell, _)| cell).collect();
        let mut left: Vec<Vec<i64>> =
            cells.chunks(pattern.len()).filter(|row| row.iter().zip(pattern).all(agrees)).map(project).collect();
        left.sort_unstable();
        left.dedup();
        let number = *self.numbers.entry(left.concat().into()).or_insert_with_key(|cells| {
            self.residuals.push(cells.clone());
            self.residuals.len() as u32 - 1
        });
        known.insert(pattern.into(), number);
        self.pattern_count += 1;
        Some((number, &self.residuals[number as usize]))
    }
}
