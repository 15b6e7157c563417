//! The terms of the sums by variable, so that a move reads only what it changes.

use crate::improve::sums::{Reading, SumModel, Term};
use crate::state::Var;

/// Up to this span, a variable has a list for each value. Beyond it, its tests are read one by one.
const MAX_LISTED_SPAN: u64 = 1 << 11;

#[derive(Clone, Copy, Default)]
pub struct Entry {
    pub row: u32,
    pub coefficient: i64,
}

#[derive(Clone, Default)]
struct Column {
    /// Its list of terms on the value. Those of `value_count` values, from `least` on, come next.
    first_list: u32,
    value_count: u32,
    least: i64,
    /// Its other terms, each with its row.
    tests: Vec<(u32, Term)>,
}

pub struct Columns {
    columns: Vec<Column>,
    starts: Vec<u32>,
    entries: Vec<Entry>,
}

impl Columns {
    pub fn new<'t>(rows: impl Iterator<Item = &'t [Term]> + Clone, model: &SumModel) -> Self {
        let terms = (0..).zip(rows).flat_map(|(row, terms)| terms.iter().map(move |&term| (row, term)));
        let mut columns = vec![Column::default(); model.var_count()];
        for (_, term) in terms.clone().filter(|(_, term)| matches!(term.reading, Reading::Is(_))) {
            let (bounds, column) = (model.bounds(term.var), &mut columns[term.var.index()]);
            if bounds.max.abs_diff(bounds.min) < MAX_LISTED_SPAN {
                (column.least, column.value_count) = (bounds.min, (bounds.max - bounds.min + 1) as u32);
            }
        }
        let mut list_count = 0;
        for column in &mut columns {
            (column.first_list, list_count) = (list_count, list_count + 1 + column.value_count);
        }
        let mut starts = vec![0; list_count as usize + 2];
        for (row, term) in terms.clone() {
            match columns[term.var.index()].list(term.reading) {
                Some(list) => starts[list + 2] += 1,
                None => columns[term.var.index()].tests.push((row, term)),
            }
        }
        (2..starts.len()).for_each(|list| starts[list] += starts[list - 1]);
        let mut entries = vec![Entry::default(); starts[starts.len() - 1] as usize];
        for (row, Term { var, reading, coefficient }) in terms {
            if let Some(list) = columns[var.index()].list(reading) {
                entries[starts[list + 1] as usize] = Entry { row, coefficient };
                starts[list + 1] += 1;
            }
        }
        Self { columns, starts, entries }
    }

    /// The terms of `var` that have `reading`, if those are listed.
    #[inline]
    pub fn entries(&self, var: Var, reading: Reading) -> &[Entry] {
        let list = self.columns[var.index()].list(reading);
        list.map_or(&[], |list| &self.entries[self.starts[list] as usize..self.starts[list + 1] as usize])
    }

    /// Calls `shift` on the row of each term that changes as `var` goes from `old` to `new`, with that change. It gives
    /// the number of terms that it has read.
    #[inline(always)]
    pub fn for_each_shift(&self, var: Var, old: i64, new: i64, mut shift: impl FnMut(u32, i64)) -> u64 {
        let tests = &self.columns[var.index()].tests;
        let mut count = tests.len();
        for (reading, factor) in [(Reading::Value, new - old), (Reading::Is(old), -1), (Reading::Is(new), 1)] {
            let entries = self.entries(var, reading);
            entries.iter().for_each(|entry| shift(entry.row, entry.coefficient * factor));
            count += entries.len();
        }
        for &(row, term) in tests.iter().filter(|(_, term)| term.at(new) != term.at(old)) {
            shift(row, term.at(new) - term.at(old));
        }
        count as u64
    }
}

impl Column {
    #[inline]
    fn list(&self, reading: Reading) -> Option<usize> {
        match reading {
            Reading::Value => Some(self.first_list as usize),
            Reading::Is(value) if (value.wrapping_sub(self.least) as u64) < self.value_count.into() => {
                Some(self.first_list as usize + 1 + (value - self.least) as usize)
            }
            _ => None,
        }
    }
}
