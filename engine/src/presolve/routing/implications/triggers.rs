//! Which constraints to look at when a variable takes a value.
//!
//! An assumption must cost about the same however large the model is. So long constraints are left out, and so are a
//! variable's many constraints that any of its values would wake, such as the `b ↔ x = v` of all other `v`.

use rustc_hash::FxHashMap;

use super::classes::{Classes, as_shift};
use crate::presolve::model::{Constraint, Global, WorkingModel};
use crate::presolve::occurrences::Occurrences;
use crate::state::{Cmp, Fact, Var};

/// The most variables of a constraint that is followed, but for lookups and channels.
pub const MAX_ARITY: usize = 6;

/// The most constraints that a variable wakes whatever value it takes, unless it is their key.
const MAX_WOKEN: usize = 24;

#[derive(Clone, Copy)]
enum Trigger {
    Value(Var, i64),
    Key(Var),
    Operand(Var),
}

pub struct Triggers {
    by_value: FxHashMap<(Var, i64), Vec<u32>>,
    by_key: Occurrences,
    by_operand: Occurrences,
}

impl Triggers {
    pub fn new(model: &WorkingModel, classes: &Classes) -> Self {
        let mut by_value: FxHashMap<_, Vec<u32>> = FxHashMap::default();
        let (mut keys, mut operands) = (Vec::new(), Vec::new());
        for (index, constraint) in model.live() {
            for_each_trigger(constraint, model, &mut |trigger| match trigger {
                Trigger::Value(var, value) => {
                    let (root, offset) = classes.root(var);
                    by_value.entry((root, value - offset)).or_default().push(index as u32);
                }
                Trigger::Key(var) => keys.push((classes.root(var).0, index as u32)),
                Trigger::Operand(var) => operands.push((classes.root(var).0, index as u32)),
            });
        }
        let [by_key, by_operand] = [keys, operands].map(|entries| {
            Occurrences::new(model.var_count(), |add| {
                entries.iter().for_each(|&(var, index)| add(var.index(), index as usize))
            })
        });
        Self { by_value, by_key, by_operand }
    }

    pub fn woken(&self, root: Var, value: i64) -> impl Iterator<Item = u32> {
        let by_value = self.by_value.get(&(root, value)).map_or(&[][..], Vec::as_slice);
        let by_operand = if self.is_muted(root) { &[] } else { self.by_operand.of(root.index()) };
        self.by_key.of(root.index()).iter().chain(by_value).chain(by_operand).copied()
    }

    /// Whether it leaves out constraints that any value of `root` would wake.
    pub fn is_muted(&self, root: Var) -> bool {
        self.by_operand.of(root.index()).len() > MAX_WOKEN
    }
}

fn for_each_trigger(constraint: &Constraint, model: &WorkingModel, add: &mut impl FnMut(Trigger)) {
    let when = |fact: Fact| {
        let bounds = model.bounds(fact.var);
        match fact.cmp {
            Cmp::Eq => Trigger::Value(fact.var, fact.value),
            Cmp::Ge if fact.value == bounds.max => Trigger::Value(fact.var, fact.value),
            Cmp::Le if fact.value == bounds.min => Trigger::Value(fact.var, fact.value),
            _ => Trigger::Operand(fact.var),
        }
    };
    match constraint {
        Constraint::Clause(facts) if facts.len() <= MAX_ARITY => facts.iter().for_each(|&fact| add(when(!fact))),
        Constraint::Linear(row) if row.terms.len() > MAX_ARITY || as_shift(row).is_some() => {}
        Constraint::Linear(row) if row.guard != Fact::TRUE => add(when(row.guard)),
        Constraint::Linear(row) => row.terms.iter().for_each(|term| add(Trigger::Operand(term.var))),
        &Constraint::Equal { holds, x, y, .. } => {
            [when(holds), Trigger::Operand(x), Trigger::Operand(y)].into_iter().for_each(add)
        }
        Constraint::Relation { vars, .. } => vars.iter().for_each(|&var| add(Trigger::Operand(var))),
        Constraint::Table { columns, supports: true, .. } if columns.len() <= MAX_ARITY => {
            columns.iter().for_each(|column| add(Trigger::Key(column.code.var)));
        }
        Constraint::Global(global) => match &**global {
            &Global::Member { var, .. } => add(Trigger::Operand(var)),
            &Global::Ranked { rank, value, .. } => [rank, value].into_iter().for_each(|var| add(Trigger::Key(var))),
            Global::Function { operands: vars, .. } | Global::Extremum { vars, .. } if vars.len() <= MAX_ARITY => {
                vars.iter().for_each(|&var| add(Trigger::Operand(var)));
            }
            Global::Element { index, .. } => add(Trigger::Key(index.var)),
            _ => {}
        },
        _ => {}
    }
}
