//! The constraints that are no sums: each computes one variable from others.
//!
//! A predicate is a function whose output is [`Var::ZERO`], and whose result says how badly it is violated.

use std::sync::Arc;

use impasse_formats::model::Op;

use super::tuples::{Column, Transitions, Tuples};
use crate::presolve::model::{UNDEFINED, compute};
use crate::propagate::binary::Matrix;
use crate::state::Var;

#[derive(Clone)]
pub enum Formula {
    /// An operator of arithmetic, or an extremum. Its result is 0 where it is undefined.
    Operator(Op),
    /// The first input, plus `offset`, is a position among the others.
    Element { offset: i64 },
    /// The number of distinct values, `except` aside.
    DistinctValues { except: Vec<i64> },
    /// The cell of the tuple that the inputs match.
    Lookup { tuples: Arc<Tuples>, columns: Vec<Column>, output: Column },
    /// The predicate that the inputs match a tuple, or none.
    Table { tuples: Arc<Tuples>, columns: Vec<Column>, supports: bool },
    /// The predicate of a matrix, whose first row and column stand for `bases`.
    Relation { matrix: Arc<Matrix>, bases: [i64; 2] },
    /// The predicate that the inputs spell a word. It counts the letters that have to be skipped.
    Automaton { transitions: Arc<Transitions>, columns: Vec<Column>, start: i64, finals: Vec<i64> },
    /// The predicate that the inputs at even positions come before the others in the dictionary.
    Lex { is_strict: bool },
}

#[derive(Clone)]
pub struct Function {
    pub formula: Formula,
    /// They may be fixed or repeated.
    pub inputs: Vec<Var>,
    pub output: Var,
}

impl Function {
    pub fn vars(&self) -> impl Iterator<Item = Var> + Clone {
        self.inputs.iter().copied().chain([self.output])
    }

    /// What the output should be, or `None` if no value will do. The inputs take values of their domains.
    #[inline]
    pub fn result(&self, value_of: impl Fn(Var) -> i64) -> Option<i64> {
        let input = |position: usize| value_of(self.inputs[position]);
        let values = self.inputs.iter().map(|&var| value_of(var));
        let cell = |(value, column): (i64, &Column)| column.decode(value);
        match &self.formula {
            Formula::Operator(op) => {
                let step = |a, b| compute(*op, a, b).map(|value| if value == UNDEFINED { 0 } else { value });
                if self.inputs.len() == 1 { step(input(0), 0) } else { values.skip(1).try_fold(input(0), step) }
            }
            Formula::Element { offset } => self.inputs[1..].get((input(0) + offset) as usize).map(|&var| value_of(var)),
            Formula::DistinctValues { except } => {
                let mut distinct: Vec<i64> = values.filter(|value| !except.contains(value)).collect();
                distinct.sort_unstable();
                distinct.dedup();
                Some(distinct.len() as i64)
            }
            Formula::Lookup { tuples, columns, output } => output.encode(tuples.find(values.zip(columns).map(cell))?),
            Formula::Table { tuples, columns, supports } => {
                Some((tuples.find(values.zip(columns).map(cell)).is_some() != *supports).into())
            }
            Formula::Relation { matrix, bases } => {
                Some((!matrix.get((input(0) - bases[0]) as usize, (input(1) - bases[1]) as usize)).into())
            }
            Formula::Automaton { transitions, columns, start, finals } => {
                let read = |(state, skipped), letter| match transitions.next(state, letter) {
                    Some(next) => (next, skipped),
                    None => (state, skipped + 1),
                };
                let (state, skipped) = values.zip(columns).map(cell).fold((*start, 0), read);
                Some(skipped + i64::from(!finals.contains(&state)))
            }
            Formula::Lex { is_strict } => {
                let order = values.clone().step_by(2).cmp(values.skip(1).step_by(2));
                Some((order.is_gt() || (order.is_eq() && *is_strict)).into())
            }
        }
    }

    pub fn holds(&self, value_of: impl Fn(Var) -> i64) -> bool {
        self.result(&value_of) == Some(value_of(self.output))
    }

    /// The work of one result.
    pub fn ticks(&self) -> u64 {
        (match &self.formula {
            Formula::Element { .. } | Formula::Relation { .. } => 1,
            Formula::Table { tuples, .. } => self.inputs.len() + tuples.scanned_rows(),
            Formula::DistinctValues { .. } | Formula::Automaton { .. } => 2 * self.inputs.len(),
            _ => self.inputs.len().div_ceil(2),
        }) as u64
    }
}
