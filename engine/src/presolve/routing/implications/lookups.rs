//! The rows of a table that have given values in some columns.

use rustc_hash::FxHashMap;

use crate::presolve::model::{Cells, Rows, STAR};

/// For each table and set of columns that has been asked for, its rows sorted by those; or none if they hold a wildcard.
#[derive(Default)]
pub struct Lookups(FxHashMap<(Rows, u32), Option<Vec<u32>>>);

impl Lookups {
    /// The rows that agree with `values` wherever those are known; `None` if it cannot tell.
    pub fn matching<'a>(
        &'a mut self,
        rows: Rows,
        cells: &'a Cells,
        values: &'a [Option<i64>],
    ) -> Option<impl Iterator<Item = usize>> {
        let (arity, known) = (values.len(), (0..values.len()).filter(|&column| values[column].is_some()));
        let mask = known.clone().map(|column| 1 << column).sum();
        let key = move |row: u32| known.clone().map(move |column| cells.at(row as usize * arity + column));
        let sorted = self.0.entry((rows, mask)).or_insert_with(|| {
            let mut sorted: Vec<u32> = (0..(cells.count() / arity) as u32).collect();
            sorted.sort_unstable_by(|&a, &b| key(a).cmp(key(b)));
            sorted.iter().all(|&row| key(row).all(|cell| cell != STAR)).then_some(sorted)
        });
        let (sorted, compare) = (sorted.as_ref()?, move |&row: &u32| key(row).cmp(values.iter().flatten().copied()));
        let first = sorted.partition_point(|row| compare(row).is_lt());
        Some(sorted[first..].iter().take_while(move |row| compare(row).is_eq()).map(|&row| row as usize))
    }
}
