//! Tables, and how the values of a variable stand for those that a table names.
//!
//! Arithmetic needs a variable's *value*. A table only needs a *code*, and for a sparse domain the rank of the value is
//! a far denser one.

use std::sync::Arc;

use impasse_formats::model::{Model, Run, TableId, Term};
use rustc_hash::FxHashMap;

use super::WorkingModel;
use super::constraint::Constraint;
use super::sets::{complement, runs_of};
use crate::state::{Cmp, Fact, VALUE_LIMIT, Var, View};

/// The wildcard among the cells of a table.
pub const STAR: i64 = i64::MIN;

/// How codes stand for the user's values. Equal codings mean the same, and keep the order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Coding {
    Identity,
    /// Positions in one of [`Tables::ranks`].
    Ranks(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Coded {
    /// A view with the scale 1.
    pub code: View,
    pub coding: Coding,
}

impl From<Var> for Coded {
    fn from(var: Var) -> Self {
        Coded { code: var.into(), coding: Coding::Identity }
    }
}

/// A list of tuples of the user's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rows {
    Given(TableId),
    Made(u32),
}

/// The cells of a table, row after row.
pub enum Cells<'m> {
    Given(&'m Model, &'m [Term]),
    Made(Arc<[i64]>),
}

impl Cells<'_> {
    /// The value of a given cell. The one integer that would read as the wildcard lies outside every domain, as its
    /// stand-in does.
    #[inline(always)]
    pub fn value_of(model: &Model, cell: Term) -> i64 {
        model.int(cell).map_or(STAR, |value| value.max(STAR + 1))
    }

    pub fn count(&self) -> usize {
        match self {
            Cells::Given(_, cells) => cells.len(),
            Cells::Made(cells) => cells.len(),
        }
    }

    #[inline]
    pub fn at(&self, index: usize) -> i64 {
        match self {
            Cells::Given(model, cells) => Self::value_of(model, cells[index]),
            Cells::Made(cells) => cells[index],
        }
    }

    pub fn column(&self, column: usize, arity: usize) -> impl Iterator<Item = i64> {
        (column..self.count()).step_by(arity).map(|index| self.at(index))
    }
}

#[derive(Default)]
pub struct Tables {
    /// Lists of values, each in increasing order.
    pub ranks: Vec<Arc<[i64]>>,
    made: Vec<Arc<[i64]>>,
    handles: FxHashMap<(usize, Arc<[i64]>), Rows>,
}

impl Tables {
    /// Stores tuples; equal lists get the same handle.
    pub fn rows(&mut self, arity: usize, cells: Vec<i64>) -> Rows {
        *self.handles.entry((arity, cells.into())).or_insert_with_key(|(_, cells)| {
            self.made.push(Arc::clone(cells));
            Rows::Made(self.made.len() as u32 - 1)
        })
    }

    /// The user's value behind `code`.
    pub fn decode(&self, coding: Coding, code: i64) -> i64 {
        match coding {
            Coding::Identity => code,
            Coding::Ranks(list) => self.ranks[list as usize][code as usize],
        }
    }

    /// The code of the user's `value`, if it has one.
    pub fn encode(&self, coding: Coding, value: i64) -> Option<i64> {
        match coding {
            Coding::Identity => Some(value),
            Coding::Ranks(list) => self.ranks[list as usize].binary_search(&value).ok().map(|rank| rank as i64),
        }
    }

    /// The values of the variable of `coded` that stand for the user's values in `runs`.
    pub fn encode_runs(&self, coded: Coded, runs: &[Run]) -> Vec<Run> {
        let encode = |run: &Run| match coded.coding {
            Coding::Identity => Run { min: run.min.max(-VALUE_LIMIT), max: run.max.min(VALUE_LIMIT) },
            Coding::Ranks(list) => Run {
                min: self.ranks[list as usize].partition_point(|&value| value < run.min) as i64,
                max: self.ranks[list as usize].partition_point(|&value| value <= run.max) as i64 - 1,
            },
        };
        let shift = |run: Run| Run { min: run.min - coded.code.offset, max: run.max - coded.code.offset };
        let mut codes = runs.iter().map(encode).filter(|run| run.min <= run.max).map(shift).collect();
        Run::normalise(&mut codes);
        codes
    }
}

impl<'m> WorkingModel<'m> {
    pub fn cells(&self, rows: Rows) -> Cells<'m> {
        match rows {
            Rows::Given(table) => Cells::Given(self.source, self.source.table(table).cells),
            Rows::Made(index) => Cells::Made(Arc::clone(&self.tables.made[index as usize])),
        }
    }

    /// The user's value behind `coded`, if it is settled.
    pub fn fixed_coded(&self, Coded { code, coding }: Coded) -> Option<i64> {
        self.fixed_value(code.var).map(|value| self.tables.decode(coding, code.value_at(value)))
    }

    /// The fact that the user's value behind `coded` compares so with `value`.
    pub fn coded_fact(&self, coded: Coded, cmp: Cmp, value: i64) -> Fact {
        let (min, max) = match cmp {
            Cmp::Ne => return !self.coded_fact(coded, Cmp::Eq, value),
            Cmp::Eq => {
                let code = self.tables.encode(coded.coding, value).and_then(|code| code.checked_sub(coded.code.offset));
                return code.map_or(Fact::FALSE, |value| self.simplify(coded.code.var.is(value)));
            }
            Cmp::Ge => (value, i64::MAX),
            Cmp::Le => (i64::MIN, value),
        };
        let var = coded.code.var;
        match self.tables.encode_runs(coded, &[Run { min, max }])[..] {
            [run] => self.simplify(if cmp == Cmp::Ge { var.at_least(run.min) } else { var.at_most(run.max) }),
            _ => Fact::FALSE,
        }
    }

    /// Keeps only the user's values in `runs`.
    pub fn restrict_coded(&mut self, coded: Coded, runs: &[Run]) {
        self.restrict(coded.code.var, &self.tables.encode_runs(coded, runs));
    }

    /// Adds that `columns` match one of `rows` if `supports`, else none.
    pub fn table(&mut self, columns: &[Coded], rows: Rows, supports: bool) {
        /// Up to this many cells, a table with one open column is read at once. Longer ones wait for the loader, which
        /// shares that work between the constraints that are alike.
        const MAX_READ: usize = 1 << 10;
        let mut open = (0..columns.len()).filter(|&column| self.fixed_coded(columns[column]).is_none());
        let (first, has_more, cells) = (open.next().unwrap_or(0), open.next().is_some(), self.cells(rows));
        if has_more || (columns.len() > 1 && cells.count() > MAX_READ) {
            return self.push(Constraint::Table { columns: columns.into(), rows, supports });
        }
        let values: Vec<Option<i64>> = columns.iter().map(|&column| self.fixed_coded(column)).collect();
        let agrees = |cell: i64, column: usize| column == first || cell == STAR || values[column] == Some(cell);
        let starts = (0..cells.count()).step_by(columns.len());
        let matching = starts.filter(|start| (0..columns.len()).all(|column| agrees(cells.at(start + column), column)));
        let values: Vec<i64> = matching.map(|start| cells.at(start + first)).collect();
        let named = if values.contains(&STAR) { complement(&[]) } else { runs_of(values) };
        self.restrict_coded(columns[first], &if supports { named } else { complement(&named) });
    }
}
