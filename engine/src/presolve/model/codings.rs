//! Facts and tables on coded variables.

use std::sync::Arc;

use impasse_formats::model::Run;

use super::WorkingModel;
use super::constraint::Constraint;
use super::sets::{complement, runs_of};
use super::tables::{Cells, Coded, Rows, STAR};
use crate::state::{Cmp, Fact};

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
