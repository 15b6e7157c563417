//! Copies of the user's modest tables, for the relaxation, which is made when the user's model is out of reach.

use std::sync::Arc;

use impasse_formats::model::TableId;
use rustc_hash::FxHashMap;

use crate::presolve::model::{Constraint, Global, Rows, WorkingModel};

/// The cells that are copied in all. A table that does not fit is left out of the relaxation.
const MAX_CELLS: usize = 1 << 20;

/// The cells of each table, row after row.
pub type GivenTables = FxHashMap<TableId, Arc<[i64]>>;

/// The tables of supports and of transitions that an optimisation names.
pub(super) fn given_tables(model: &WorkingModel) -> GivenTables {
    let (mut tables, mut room) = (GivenTables::default(), MAX_CELLS);
    for (_, constraint) in model.live().take_while(|_| model.objective.is_some()) {
        let table = match (constraint, constraint.as_global()) {
            (&Constraint::Table { rows: Rows::Given(table), supports: true, .. }, _) => table,
            (_, Some(&Global::Automaton { transitions, .. })) => transitions,
            _ => continue,
        };
        let cells = model.cells(Rows::Given(table));
        if cells.count() <= room && !tables.contains_key(&table) {
            room -= cells.count();
            tables.insert(table, cells.column(0, 1).collect());
        }
    }
    tables
}
