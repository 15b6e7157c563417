//! Tables: each is projected on its open variables, and takes the cheapest form that is arc consistent.
//!
//! A form depends on the rows and on the codings and frames of the variables alone, so constraints that are alike
//! share one.

mod boolean;
mod choice;
mod form;
mod negative;
mod projection;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use impasse_formats::model::Run;
use rustc_hash::FxHashMap;

use self::form::Form;
pub use self::form::Forms;
use self::projection::{Axis, Projection, Slot};
use super::Loader;
use crate::Error;
use crate::presolve::model::{Coded, Coding, Global, Rows, STAR, Supported, runs_of};
use crate::propagate::table::{ANY, CompactTable, ConflictTable, ShortTable};
use crate::state::{MAX_ENUMERATED, VALUE_LIMIT, Var};

impl Loader<'_> {
    pub(super) fn load_table(&mut self, columns: &[Coded], rows: Rows, supports: bool) -> Supported {
        let (mut vars, mut slots) = (Vec::with_capacity(columns.len()), Vec::with_capacity(columns.len()));
        let mut positions = FxHashMap::default();
        // A pair keeps its fixed variables, so that it shares its matrix with the other pairs.
        let keeps_fixed = columns.len() == 2 && columns[0].code.var != columns[1].code.var;
        for (column, &coded) in columns.iter().enumerate() {
            let is_small = self.model.variables.frame(coded.code.var).span() <= 64;
            if let Some(value) = self.model.fixed_coded(coded).filter(|_| !(keeps_fixed && is_small)) {
                slots.push(Slot::Fixed(value));
                continue;
            }
            let Coded { code, coding } = self.enumerable(coded, (rows, columns.len()), column, supports)?;
            let frame = self.model.variables.enumerate(code.var).ok_or_else(too_many_values)?;
            let position = if keeps_fixed { vars.len() } else { *positions.entry(code.var).or_insert(vars.len()) };
            vars.extend((position == vars.len()).then_some(code.var));
            slots.push(Slot::Open(
                position,
                Axis { coding, base: code.value_at(frame.min), span: frame.span() as usize },
            ));
        }
        let key = (rows, supports, slots);
        let known = self.forms.known.get(&key).cloned();
        let is_shared = known.is_some();
        let form = known.unwrap_or_else(|| {
            let projection = Projection::new(self.model.cells(rows), &key.2, &self.model.tables.ranks);
            let form = Form::new(&projection, supports, &mut self.model.relations);
            self.forms.known.insert(key, form.clone());
            form
        });
        self.post_form(&vars, form, is_shared);
        Ok(())
    }

    /// `coded` if it is worth enumerating; else a new variable that says which of the column's values it takes.
    fn enumerable(
        &mut self,
        coded: Coded,
        (rows, arity): (Rows, usize),
        column: usize,
        supports: bool,
    ) -> Supported<Coded> {
        let span = self.model.variables.frame(coded.code.var).span();
        if span <= self.network.tuning.most_column_span || coded.coding != Coding::Identity {
            return Ok(coded);
        }
        let coding = self.forms.named.get(&(rows, column, supports)).copied().unwrap_or_else(|| {
            // The wildcard sorts first, and its code stands for every value that the column does not name.
            let mut values: Vec<i64> = self.model.cells(rows).column(column, arity).collect();
            values.extend((!supports).then_some(STAR));
            values.retain(|&value| value == STAR || value.abs() <= VALUE_LIMIT);
            values.sort_unstable();
            values.dedup();
            self.model.tables.ranks.push(values.into());
            Coding::Ranks(self.model.tables.ranks.len() as u32 - 1)
        });
        self.forms.named.insert((rows, column, supports), coding);
        let Coding::Ranks(list) = coding else { unreachable!("named values are ranked") };
        let values = Arc::clone(&self.model.tables.ranks[list as usize]);
        if span <= MAX_ENUMERATED && span <= self.network.tuning.most_span_per_named * values.len() as u64 {
            return Ok(coded);
        }
        if values.is_empty() {
            // No row can match, whatever stands in this column.
            return Ok(Coded { code: self.model.new_flag().var.into(), coding });
        }
        let (rank, var) = (self.model.new_var(0, values.len() as i64 - 1)?, self.model.var_of(coded.code.into())?);
        if values.first() == Some(&STAR) {
            (1..).zip(&values[1..]).for_each(|(code, &value)| self.model.equivalent(rank.is(code), var.is(value)));
        } else {
            self.link_rank(rank, var, list);
        }
        Ok(Coded { code: rank.into(), coding })
    }

    /// Posts `value = values[rank]`, for the values of a list of ranks.
    fn link_rank(&mut self, rank: Var, value: Var, list: u32) {
        let values = Arc::clone(&self.model.tables.ranks[list as usize]);
        let codes = (0..).zip(&*values).filter(|&(_, &named)| self.model.domain(value).contains(named));
        self.model.restrict(rank, &runs_of(codes.map(|(code, _)| code)));
        self.model.restrict(value, &runs_of(values.iter().copied()));
        self.model.global(Global::Ranked { rank, value, list });
    }

    /// Posts `form` on distinct, enumerated variables. `is_shared` says that an earlier constraint has it too.
    fn post_form(&mut self, vars: &[Var], form: Form, is_shared: bool) {
        match form {
            Form::Constant(true) => {}
            Form::Constant(false) => self.model.contradict(),
            Form::Unary(codes) => {
                let base = self.model.variables.frame(vars[0]).min;
                let runs: Vec<Run> = codes.iter().map(|run| Run { min: base + run.min, max: base + run.max }).collect();
                self.model.restrict(vars[0], &runs);
            }
            Form::Relation(relation) => self.model.relation(vars[0], vars[1], relation),
            Form::Supports(tuples) if tuples.is_short() => {
                let table = ShortTable::new(vars, tuples, &mut self.network.layout);
                self.post(table);
            }
            Form::Supports(tuples) => {
                let table = CompactTable::new(vars, tuples, &mut self.network.layout);
                self.post(if is_shared { table } else { table.with_deferred_index() });
            }
            Form::Conflicts(clauses, others) => {
                let bases: Vec<i64> = vars.iter().map(|&var| self.model.variables.frame(var).min).collect();
                for codes in clauses.chunks(vars.len()) {
                    let named = vars.iter().zip(&bases).zip(codes).filter(|&(_, &code)| code != ANY);
                    self.model.clause(named.map(|((var, base), &code)| var.is_not(base + i64::from(code))));
                }
                others.into_iter().for_each(|conflicts| self.post(ConflictTable::new(vars, conflicts)));
            }
        }
    }
}

fn too_many_values() -> Error {
    Error::unsupported(format_args!("a column of a table has more than {MAX_ENUMERATED} different values"))
}
