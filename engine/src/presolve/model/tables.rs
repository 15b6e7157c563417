//! Tables, and how the values of a variable stand for those that a table names.
//!
//! Arithmetic needs a variable's *value*. A table only needs a *code*, and for a sparse domain the rank of the value is
//! a far denser one.

use std::sync::Arc;

use impasse_formats::model::{Model, Run, TableId, Term};
use rustc_hash::FxHashMap;

use crate::state::{VALUE_LIMIT, Var, View};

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

#[derive(Clone, Default)]
pub struct Tables {
    /// Lists of values, each in increasing order.
    pub ranks: Vec<Arc<[i64]>>,
    pub(super) made: Vec<Arc<[i64]>>,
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

    /// The cells of [`Rows::Made`].
    pub fn made(&self, index: u32) -> &Arc<[i64]> {
        &self.made[index as usize]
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
