//! Tables: each is projected on its open variables, and takes the cheapest form that is arc consistent.
//!
//! A form depends on the rows and on the codings and frames of the variables alone, so constraints that are alike
//! share one.

mod boolean;
mod forms;
mod hybrid;
mod negative;
mod projection;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use impasse_formats::model::{TableId, Term};
use rustc_hash::FxHashMap;

use self::forms::Form;
use self::projection::{Axis, Cells, Projection, Slot};
use crate::Error;
use crate::compile::faces::{Coded, Coding};
use crate::compile::variables::{complement, runs_of};
use crate::compile::{Compiled, Compiler};
use crate::propagate::binary::Ranked;
use crate::state::{MAX_ENUMERATED, VALUE_LIMIT, Var};

/// The wildcard among the cells given to [`Compiler::rows`].
pub const STAR: i64 = i64::MIN;

/// Up to this span a variable is enumerated, however few of its values a table names.
const MAX_PLAIN_SPAN: u64 = 1 << 12;

/// A wider variable is enumerated if the table names one in this many of the values in its span.
const MAX_SPAN_PER_NAMED: u64 = 16;

/// A list of tuples of the user's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rows {
    Given(TableId),
    Made(usize),
}

#[derive(Default)]
pub struct Tables {
    made: Vec<Arc<[i64]>>,
    handles: FxHashMap<(usize, Arc<[i64]>), Rows>,
    forms: FxHashMap<(Rows, bool, Vec<Slot>), Form>,
    /// The coding of the values that a column names, with a code for all others if the flag is set.
    named: FxHashMap<(Rows, usize, bool), Coding>,
}

impl Compiler<'_> {
    pub(super) fn post_extension(&mut self, list: &[Term], table: TableId, supports: bool) -> Compiled {
        let list = list.iter().map(|&term| self.coded(term)).collect::<Compiled<Vec<_>>>()?;
        self.table(&list, Rows::Given(table), supports)
    }

    /// Stores tuples that the compiler has made; equal lists get the same handle.
    pub fn rows(&mut self, arity: usize, cells: Vec<i64>) -> Rows {
        *self.tables.handles.entry((arity, cells.into())).or_insert_with_key(|(_, cells)| {
            self.tables.made.push(Arc::clone(cells));
            Rows::Made(self.tables.made.len() - 1)
        })
    }

    /// Posts that `list`, in which variables may be fixed or repeated, matches one of `rows` if `supports`, else none.
    pub fn table(&mut self, list: &[Coded], rows: Rows, supports: bool) -> Compiled {
        if let &[only] = list {
            self.unary_table(only, rows, supports);
            return Ok(());
        }
        let (mut vars, mut slots) = (Vec::with_capacity(list.len()), Vec::with_capacity(list.len()));
        let mut positions = FxHashMap::default();
        // A pair keeps its fixed variables, so that it shares its matrix with the other pairs.
        let keeps_fixed = list.len() == 2 && list[0].var != list[1].var;
        for (column, &face) in list.iter().enumerate() {
            let is_small = self.likely_frame(face.var).span() <= 64;
            if let Some(code) = self.fixed_value(face.var).filter(|_| !(keeps_fixed && is_small)) {
                slots.push(Slot::Fixed(self.decode(face.coding, code)));
                continue;
            }
            let Coded { var, coding } = self.enumerable(face, (rows, list.len()), column, supports)?;
            let frame = self.enumerate(var).ok_or_else(too_many_values)?;
            let position = if keeps_fixed { vars.len() } else { *positions.entry(var).or_insert(vars.len()) };
            vars.extend((position == vars.len()).then_some(var));
            slots.push(Slot::Open(position, Axis { coding, base: frame.min, span: frame.span() as usize }));
        }
        let key = (rows, supports, slots);
        let form = self.tables.forms.get(&key).cloned().unwrap_or_else(|| {
            let projection = Projection::new(self.cells_of(rows), &key.2, &self.faces.ranks);
            let form = Form::new(&projection, supports, &mut self.network.relations);
            self.tables.forms.insert(key, form.clone());
            form
        });
        self.post_form(&vars, form);
        Ok(())
    }

    fn unary_table(&mut self, Coded { var, coding }: Coded, rows: Rows, supports: bool) {
        let values: Vec<i64> = self.cells_of(rows).column(0, 1).collect();
        let named = if values.contains(&STAR) { complement(&[]) } else { runs_of(values) };
        self.restrict(var, &self.encode_runs(coding, &if supports { named } else { complement(&named) }));
    }

    /// `face` if it is worth enumerating; else a new variable that says which of the column's values it takes.
    fn enumerable(
        &mut self,
        face: Coded,
        (rows, arity): (Rows, usize),
        column: usize,
        supports: bool,
    ) -> Compiled<Coded> {
        let span = self.likely_frame(face.var).span();
        if span <= MAX_PLAIN_SPAN || face.coding != Coding::Identity {
            return Ok(face);
        }
        let coding = self.tables.named.get(&(rows, column, supports)).copied().unwrap_or_else(|| {
            // The wildcard sorts first, and its code stands for every value that the column does not name.
            let mut values: Vec<i64> = self.cells_of(rows).column(column, arity).collect();
            values.extend((!supports).then_some(STAR));
            values.retain(|&value| value == STAR || value.abs() <= VALUE_LIMIT);
            values.sort_unstable();
            values.dedup();
            self.faces.ranks.push(values.into());
            Coding::Ranks(self.faces.ranks.len() as u32 - 1)
        });
        self.tables.named.insert((rows, column, supports), coding);
        let Coding::Ranks(list) = coding else { unreachable!("named values are ranked") };
        let values = Arc::clone(&self.faces.ranks[list as usize]);
        if span <= MAX_ENUMERATED && span <= MAX_SPAN_PER_NAMED * values.len() as u64 {
            return Ok(face);
        }
        if values.is_empty() {
            // No row can match, whatever stands in this column.
            return Ok(Coded { var: self.new_flag().var, coding });
        }
        let rank = self.new_var(0, values.len() as i64 - 1)?;
        if values.first() == Some(&STAR) {
            (1..).zip(&values[1..]).for_each(|(code, &value)| self.equivalent(rank.is(code), face.var.is(value)));
        } else {
            self.link_rank(rank, face.var, values);
        }
        Ok(Coded { var: rank, coding })
    }

    /// Posts `value = values[rank]`.
    fn link_rank(&mut self, rank: Var, value: Var, values: Arc<[i64]>) {
        let codes = (0..).zip(&*values).filter(|&(_, &named)| self.domain(value).contains(named));
        self.restrict(rank, &runs_of(codes.map(|(code, _)| code)));
        self.restrict(value, &runs_of(values.iter().copied()));
        self.post(Ranked { rank, value, values });
    }
}

impl<'m> Compiler<'m> {
    fn cells_of(&self, rows: Rows) -> Cells<'m> {
        match rows {
            Rows::Given(table) => Cells::Given(self.model, self.model.table(table).cells),
            Rows::Made(index) => Cells::Made(Arc::clone(&self.tables.made[index])),
        }
    }
}

fn too_many_values() -> Error {
    Error::unsupported(format_args!("a column of a table has more than {MAX_ENUMERATED} different values"))
}
