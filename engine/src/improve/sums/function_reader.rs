//! Tables and global constraints as functions. A kind that is not named here is none.

use std::sync::Arc;

use impasse_formats::model::Model;
use rustc_hash::FxHashMap;

use super::function::{Formula, Function};
use super::tuples::{Column, Transitions, Tuples};
use crate::load::Presolved;
use crate::presolve::model::{Cells, Coded, Constraint, Global, Rows, WorkingModel};
use crate::propagate::binary::{Matrix, RelationId};
use crate::state::Var;

/// Reads the constraints that are functions. Those with the same tuples share them.
pub(super) struct FunctionReader<'a> {
    presolved: &'a Presolved,
    /// An empty model with the same tables.
    reopened: WorkingModel<'a>,
    /// The cells that may still be indexed.
    cells_left: usize,
    tuples: FxHashMap<(Rows, Option<usize>), Option<Arc<Tuples>>>,
    transitions: FxHashMap<Rows, Option<Arc<Transitions>>>,
    matrices: FxHashMap<RelationId, Arc<Matrix>>,
}

impl<'a> FunctionReader<'a> {
    pub fn new(presolved: &'a Presolved, source: &'a Model, cells_left: usize) -> Self {
        let (tuples, transitions, matrices) = Default::default();
        let mut reopened = WorkingModel::new(source);
        reopened.tables = presolved.tables.clone();
        Self { presolved, reopened, cells_left, tuples, transitions, matrices }
    }

    pub fn read(&mut self, constraint: &Constraint) -> Option<Function> {
        let (formula, inputs, output) = match *constraint {
            Constraint::Relation { vars, relation } => {
                let copy = || Arc::new(self.presolved.relations.matrix(relation).clone());
                let matrix = Arc::clone(self.matrices.entry(relation).or_insert_with(copy));
                let bases = vars.map(|var| self.presolved.variables.frame(var).min);
                (Formula::Relation { matrix, bases }, vars.to_vec(), Var::ZERO)
            }
            Constraint::Table { ref columns, rows, supports } => return self.read_table(columns, rows, supports),
            _ => self.read_global(constraint.as_global()?)?,
        };
        Some(Function { formula, inputs, output })
    }

    fn read_global(&mut self, global: &Global) -> Option<(Formula, Vec<Var>, Var)> {
        Some(match *global {
            Global::Function { op, operands: ref vars, result } | Global::Extremum { op, ref vars, result } => {
                (Formula::Operator(op), vars.clone(), result)
            }
            Global::Element { ref list, index, result } => {
                (Formula::Element { offset: index.offset }, [&[index.var], &list[..]].concat(), result)
            }
            Global::NValues { ref vars, ref except, result } => {
                (Formula::DistinctValues { except: except.clone() }, vars.clone(), result)
            }
            Global::Lex { ref pairs, is_strict } => {
                (Formula::Lex { is_strict }, pairs.iter().flat_map(|&(x, y)| [x, y]).collect(), Var::ZERO)
            }
            Global::Ranked { rank, value, list } => {
                let output = Column::new(value.into(), &self.presolved.tables);
                let values = self.presolved.tables.ranks[list as usize].iter();
                let cells = Cells::Made((0..).zip(values).flat_map(|(rank, &value)| [rank, value]).collect());
                let tuples = Arc::new(Tuples::new(&cells, 2, Some(1))?);
                (Formula::Lookup { tuples, columns: vec![output.clone()], output }, vec![rank], value)
            }
            Global::Automaton { ref letters, transitions, start, ref finals } => {
                let (rows, (inputs, columns)) = (Rows::Given(transitions), self.columns(letters));
                if !self.transitions.contains_key(&rows) {
                    let indexed = self.take_cells(rows).and_then(|cells| Transitions::new(&cells));
                    self.transitions.insert(rows, indexed.map(Arc::new));
                }
                let transitions = self.transitions[&rows].clone()?;
                (Formula::Automaton { transitions, columns, start, finals: finals.clone() }, inputs, Var::ZERO)
            }
            _ => return None,
        })
    }

    /// A table defines its last column, or the last that the modeller defines, if the others settle that.
    fn read_table(&mut self, coded: &[Coded], rows: Rows, supports: bool) -> Option<Function> {
        let (mut inputs, mut columns) = self.columns(coded);
        let is_defined = |&var: &Var| !self.presolved.variables.role(var).is_decision;
        let last = inputs.iter().rposition(is_defined).unwrap_or(inputs.len() - 1);
        if supports && let Some(tuples) = self.tuples(rows, coded.len(), Some(last)) {
            let (output, column) = (inputs.remove(last), columns.remove(last));
            return Some(Function { formula: Formula::Lookup { tuples, columns, output: column }, inputs, output });
        }
        let tuples = self.tuples(rows, coded.len(), None)?;
        Some(Function { formula: Formula::Table { tuples, columns, supports }, inputs, output: Var::ZERO })
    }

    fn columns(&self, coded: &[Coded]) -> (Vec<Var>, Vec<Column>) {
        coded.iter().map(|&coded| (coded.code.var, Column::new(coded, &self.presolved.tables))).unzip()
    }

    fn tuples(&mut self, rows: Rows, arity: usize, output: Option<usize>) -> Option<Arc<Tuples>> {
        if !self.tuples.contains_key(&(rows, output)) {
            let indexed = self.take_cells(rows).and_then(|cells| Tuples::new(&cells, arity, output));
            self.tuples.insert((rows, output), indexed.map(Arc::new));
        }
        self.tuples[&(rows, output)].clone()
    }

    fn take_cells(&mut self, rows: Rows) -> Option<Cells<'a>> {
        let cells = self.reopened.cells(rows);
        self.cells_left = self.cells_left.checked_sub(cells.count())?;
        Some(cells)
    }
}
