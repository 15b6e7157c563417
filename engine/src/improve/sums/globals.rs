//! Tables and global constraints, as functions or as sums. A kind that is not named here is left out.

use std::sync::Arc;

use impasse_formats::model::Model;
use rustc_hash::FxHashMap;

use super::expression::Expression;
use super::function::{Formula, Function};
use super::translation::Translator;
use super::tuples::{Column, Transitions, Tuples};
use crate::load::Presolved;
use crate::presolve::model::{Cells, Coded, Constraint, Global, Rows, WorkingModel};
use crate::propagate::binary::{Matrix, RelationId};
use crate::propagate::counting::Quota;
use crate::state::{Fact, Var, View};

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

impl Translator {
    pub(super) fn post_global(&mut self, global: &Global) -> Option<()> {
        match *global {
            Global::Member { holds, var, ref runs } => {
                let beyond = |end: i64| var.at_least(end.saturating_add(1));
                let steps = runs.iter().flat_map(|run| [(1, var.at_least(run.min)), (-1, beyond(run.max))]);
                self.post_zero(&Expression::weighted(steps).plus_fact(-1, holds))
            }
            Global::AllDifferent { ref terms, ref except } => self.post_all_different(terms, except),
            Global::Count { ref facts, quota } => self.post_quota(Expression::count(facts.iter().copied()), quota),
            Global::Occurrences { ref vars, ref quotas } => {
                self.afford(vars.len() * quotas.len())?;
                let count = |value| Expression::count(vars.iter().map(|var| var.is(value)));
                quotas.iter().try_for_each(|&(value, quota)| self.post_quota(count(value), quota))
            }
            Global::BinPacking { ref items, ref loads, first_bin } => {
                self.afford(items.len() * loads.len())?;
                let content = |bin| Expression::weighted(items.iter().map(|item| (item.size, item.bin.is(bin))));
                (first_bin..).zip(loads).try_for_each(|(bin, &load)| self.post_zero(&content(bin).plus(-1, load)))
            }
            Global::Inverse { ref first, first_start, ref second, second_start } => {
                self.afford(2 * first.len() * second.len())?;
                let least = (first.len() == second.len()).then_some(0);
                for (i, x) in (first_start..).zip(first) {
                    for (j, y) in (second_start..).zip(second) {
                        self.post(&Expression::weighted([(1, x.is(j)), (-1, y.is(i))]), least, Some(0))?;
                    }
                }
                Some(())
            }
            Global::NotAllEqual { ref vars } => {
                let output = self.model.new_var(2, vars.len().max(2) as i64);
                let formula = Formula::DistinctValues { except: Vec::new() };
                self.post_function(Function { formula, inputs: vars.clone(), output })
            }
            // Rows say the same.
            Global::Knapsack { .. } | Global::NetworkFlow { .. } | Global::WeightedPath { .. } => Some(()),
            _ => None,
        }
    }

    fn afford(&self, terms: usize) -> Option<()> {
        (terms < self.terms_left).then_some(())
    }

    fn post_quota(&mut self, count: Expression, Quota { least, most }: Quota) -> Option<()> {
        if least == most {
            return self.post_zero(&count.plus(-1, least));
        }
        if self.model.is_fixed(least) && self.model.is_fixed(most) {
            return self.post(&count, Some(self.model.bounds(least).min), Some(self.model.bounds(most).max));
        }
        self.post(&count.clone().plus(-1, least), Some(0), None)?;
        self.post(&count.plus(-1, most), None, Some(0))
    }

    /// One sum for each value, so that each has a weight of its own.
    pub(super) fn post_all_different(&mut self, terms: &[View], except: &[i64]) -> Option<()> {
        let sizes = terms.iter().map(|term| self.model.domain(term.var).size());
        self.afford(usize::try_from(sizes.fold(0, u64::saturating_add)).ok()?)?;
        let takers = |term: &View| {
            let term = *term;
            self.model.domain(term.var).values().map(move |value| (term.value_at(value), term.var.is(value)))
        };
        let mut takers: Vec<(i64, Fact)> = terms.iter().flat_map(takers).collect();
        takers.sort_unstable();
        let mut shared = takers.chunk_by(|a, b| a.0 == b.0).filter(|same| !except.contains(&same[0].0));
        shared.try_for_each(|same| self.post(&Expression::count(same.iter().map(|taker| taker.1)), None, Some(1)))
    }
}
