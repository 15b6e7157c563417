//! What follows nearby from one fact, such as the length and the start that go with a mode of a task.
//!
//! It asks propagation, so the wording of the link does not matter: clauses, a sum of Booleans, an element or a table.

use super::model::{Constraint, Global, STAR, WorkingModel};
use super::occurrences::Occurrences;
use super::propagation::Propagation;
use crate::state::{Fact, Var, bits};

/// The ticks that one fact is followed for. Propagation goes breadth first, so what is near comes first.
const REACH: u64 = 1000;

/// The constraints of the model must not change while this is in use.
pub struct Consequences {
    occurrences: Occurrences,
    propagation: Propagation,
    last_tick: u64,
}

impl Consequences {
    /// After `budget` ticks, nothing is found to follow from anything.
    pub fn new(model: &WorkingModel, budget: u64) -> Self {
        let occurrences = Occurrences::by_var(model);
        let mut propagation = Propagation::default();
        propagation.ticks = 4 * occurrences.total() as u64;
        Self { occurrences, last_tick: propagation.ticks + budget, propagation }
    }

    /// The work so far.
    pub fn ticks(&self) -> u64 {
        self.propagation.ticks
    }

    /// The constraints that name `var`.
    pub fn constraints_on<'a>(&'a self, var: Var, model: &'a WorkingModel) -> impl Iterator<Item = &'a Constraint> {
        self.occurrences.of(var.index()).iter().filter_map(|&index| model.constraints[index as usize].as_ref())
    }

    /// What `read` makes of the model while `facts` are assumed, or `None` if they cannot all hold.
    pub fn given<T>(
        &mut self,
        facts: &[Fact],
        model: &mut WorkingModel,
        read: impl FnOnce(&mut Self, &WorkingModel) -> T,
    ) -> Option<T> {
        let last_tick = self.last_tick.min(self.propagation.ticks + REACH);
        let assumed = facts.iter().try_for_each(|&fact| self.propagation.assume(&mut model.variables, fact));
        let result = assumed.and_then(|()| self.propagation.run(model, last_tick)).ok().map(|()| read(self, model));
        self.propagation.backtrack(&mut model.variables, 0);
        result
    }

    /// The one value that `var` can take, as its domain or a table on variables that are fixed shows.
    pub fn value_of(&mut self, var: Var, model: &WorkingModel) -> Option<i64> {
        if self.ticks() > self.last_tick {
            return model.fixed_value(var);
        }
        let mut ticks = 0;
        let mut code_of = |var: Var| {
            let mut tables = self.constraints_on(var, model);
            model.fixed_value(var).or_else(|| tables.find_map(|table| look_up(var, table, model, &mut ticks)))
        };
        let value = code_of(var).or_else(|| {
            self.constraints_on(var, model).find_map(|constraint| match *constraint.as_global()? {
                Global::Ranked { rank, value, list } if value == var => {
                    model.tables.ranks[list as usize].get(code_of(rank)? as usize).copied()
                }
                _ => None,
            })
        });
        self.propagation.ticks += ticks;
        value.filter(|&value| model.domain(var).contains(value))
    }
}

/// The one value that `constraint` leaves `var`, if it is a table or a relation whose other variables are fixed.
fn look_up(var: Var, constraint: &Constraint, model: &WorkingModel, ticks: &mut u64) -> Option<i64> {
    match *constraint {
        Constraint::Relation { vars: [x, y], relation } => {
            let (given, relation) = if y == var { (x, relation) } else { (y, relation.transposed()) };
            let row = (model.fixed_value(given)? - model.variables.frame(given).min) as usize;
            let bits = bits::all_ones(model.relations.matrix(relation).row(row));
            the_only(bits.map(|bit| model.variables.frame(var).min + bit as i64))
        }
        Constraint::Table { ref columns, rows, supports: true } => {
            let own = columns.iter().position(|column| column.code.var == var)?;
            let others = (0..columns.len()).filter(|&column| column != own);
            let given: Vec<(usize, i64)> =
                others.map(|column| Some((column, model.fixed_coded(columns[column])?))).collect::<Option<_>>()?;
            let cells = model.cells(rows);
            *ticks += (cells.count() / columns.len() / 4) as u64;
            let agrees = |start: &usize| given.iter().all(|&(at, value)| [STAR, value].contains(&cells.at(start + at)));
            let starts = (0..cells.count()).step_by(columns.len()).filter(agrees);
            let value = the_only(starts.map(|start| cells.at(start + own))).filter(|&value| value != STAR)?;
            model.tables.encode(columns[own].coding, value)?.checked_sub(columns[own].code.offset)
        }
        _ => None,
    }
}

fn the_only(mut values: impl Iterator<Item = i64>) -> Option<i64> {
    values.next().filter(|&first| values.all(|value| value == first))
}
