//! The quantities of a sheet as numbers, to be walked by row or by column, and the role of each of those lines.
//!
//! Only cells above zero are held. A list of pairs may give one cell several times.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::words::{mark, quantity};

/// What a cell says is ordered.
#[derive(Clone, Copy)]
pub(super) struct Amount {
    /// Its value if a point starts a fraction, and if a comma does.
    pub(super) readings: [f64; 2],
    /// Whether it is written in digits, unlike `x`.
    pub(super) is_numeral: bool,
    /// Its value, if it has nothing but digits.
    pub(super) code: Option<u64>,
    pub(super) has_leading_zero: bool,
}

impl Amount {
    pub(super) fn of(cell: &str) -> Self {
        let reading = |point: char| {
            let kept = cell.chars().filter(|&c| c == point || c.is_ascii_digit() || matches!(c, 'e' | 'E' | '-'));
            kept.map(|c| if c == point { '.' } else { c }).collect::<String>().parse().unwrap_or(f64::NAN)
        };
        let is_numeral = quantity(cell).is_some();
        // A program that once held a column as floats writes its codes so.
        let code = cell.strip_suffix(".0").unwrap_or(cell).parse().ok();
        let readings = if is_numeral { ['.', ','].map(reading) } else { [1.0; 2] };
        Self { readings, is_numeral, code, has_leading_zero: code.is_some() && cell.starts_with('0') }
    }

    /// The lesser of its readings.
    pub(super) fn least(&self) -> f64 {
        self.readings[0].min(self.readings[1])
    }
}

/// How the cells were laid out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Matrix,
    /// Its lines are names that recur, so none of them holds identifiers.
    Pairs,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Axis {
    Rows,
    Columns,
}

/// A row or a column, counted from 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Line {
    pub(super) axis: Axis,
    pub(super) index: usize,
}

impl Axis {
    pub(super) const BOTH: [Axis; 2] = [Axis::Rows, Axis::Columns];

    pub(super) fn across(self) -> Self {
        if self == Axis::Rows { Axis::Columns } else { Axis::Rows }
    }

    pub(super) fn line(self, index: usize) -> Line {
        Line { axis: self, index }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// A customer or a product.
    Orders,
    /// Its name says totals, and its content has yet to be heard.
    CalledTotals,
    Totals,
    Identifiers,
}

struct Record {
    role: Role,
    /// The index of the crossing line and the number of the amount, by increasing index.
    cells: Vec<(u32, u32)>,
}

pub(super) struct Amounts<'s> {
    /// For the rows, then the columns; none where they have no names.
    names: [Option<Vec<&'s str>>; 2],
    records: [Vec<Record>; 2],
    amounts: Vec<Amount>,
}

impl<'s> Amounts<'s> {
    /// A table of `sizes` rows and columns. Each of `cells` has its row, its column and its text.
    pub(super) fn new(
        sizes: [usize; 2],
        names: [Option<Vec<&'s str>>; 2],
        cells: impl Iterator<Item = (usize, usize, &'s str)>,
    ) -> Self {
        let empty = |_| Record { role: Role::Orders, cells: Vec::new() };
        let mut records = sizes.map(|size| Vec::from_iter((0..size).map(empty)));
        let (mut amounts, mut numbers) = (Vec::new(), FxHashMap::default());
        for (row, column, text) in cells.filter(|&(.., text)| mark(text) == Some(true)) {
            let number = *numbers.entry(text).or_insert_with(|| {
                amounts.push(Amount::of(text));
                amounts.len() as u32 - 1
            });
            records[0][row].cells.push((column as u32, number));
            records[1][column].cells.push((row as u32, number));
        }
        records.iter_mut().flatten().for_each(|record| record.cells.sort_unstable());
        Self { names, records, amounts }
    }

    pub(super) fn name(&self, line: Line) -> Option<&'s str> {
        self.names[line.axis as usize].as_ref()?.get(line.index).copied()
    }

    pub(super) fn role(&self, line: Line) -> Role {
        self.records[line.axis as usize][line.index].role
    }

    pub(super) fn set_role(&mut self, line: Line, role: Role) {
        self.records[line.axis as usize][line.index].role = role;
    }

    pub(super) fn lines(&self, axis: Axis) -> impl DoubleEndedIterator<Item = Line> + Clone + use<> {
        (0..self.records[axis as usize].len()).map(move |index| axis.line(index))
    }

    pub(super) fn with_role(&self, axis: Axis, role: Role) -> impl DoubleEndedIterator<Item = Line> + Clone {
        self.lines(axis).filter(move |&line| self.role(line) == role)
    }

    /// The cells of `line` on the crossing lines `within`, each with its crossing line.
    pub(super) fn cells(&self, line: Line, within: Range<usize>) -> impl Iterator<Item = (Line, &Amount)> + Clone {
        let cells = &self.records[line.axis as usize][line.index].cells;
        let [start, end] = [within.start, within.end].map(|end| cells.partition_point(|cell| (cell.0 as usize) < end));
        let cell = move |&(index, number): &(u32, u32)| {
            (line.axis.across().line(index as usize), &self.amounts[number as usize])
        };
        cells[start..end].iter().map(cell)
    }

    /// The cells of `line` that cross lines of orders.
    pub(super) fn orders(&self, line: Line) -> impl Iterator<Item = &Amount> + Clone {
        self.cells(line, ALL).filter(|&(across, _)| self.role(across) == Role::Orders).map(|(_, amount)| amount)
    }

    /// The orders of the other lines that run the way of `line`.
    pub(super) fn orders_beside(&self, line: Line) -> impl Iterator<Item = &Amount> + Clone {
        self.with_role(line.axis, Role::Orders).filter(move |&other| other != line).flat_map(|other| self.orders(other))
    }

    /// Whether `line` is named like its neighbour, as `P4` is after `P3`, or `D` after `C`.
    pub(super) fn is_in_series(&self, line: Line) -> bool {
        let follows = |index: Option<usize>| {
            let (first, second) = (self.name(line.axis.line(index?))?, self.name(line.axis.line(index? + 1))?);
            Some(super::words::are_in_series(first, second))
        };
        [line.index.checked_sub(1), Some(line.index)].map(follows).contains(&Some(true))
    }
}

/// Every crossing line.
pub(super) const ALL: Range<usize> = 0..usize::MAX;
