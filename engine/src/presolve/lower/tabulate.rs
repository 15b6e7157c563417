//! A predicate as the set, the relation or the table of the combinations of values that make it true.

use impasse_formats::model::{Op, Run, Term, VarId, View};

use super::Lowering;
use super::programs::{Axis, Node, Tabulated, evaluate};
use crate::presolve::model::{Coded, Supported, UNDEFINED, runs_of};
use crate::propagate::binary::Matrix;
use crate::state::Var;

const BATCH: usize = 512;

impl Lowering<'_> {
    /// Appends `term` as steps of at most two operands. `None` for the few forms that are better left to structure.
    fn assemble(&self, term: Term, scope: &mut Vec<VarId>, program: &mut Vec<Node>) -> Option<()> {
        const MAX_NODES: usize = 2000;
        if program.len() > MAX_NODES {
            return None;
        }
        match self.model.view(term) {
            View::Int(UNDEFINED) | View::Any => return None,
            View::Int(value) => program.push(Node::Int(value)),
            View::Var(var) => {
                let var = self.encodings.representative(var);
                let slot = scope.iter().position(|&other| other == var).unwrap_or(scope.len());
                scope.extend((slot == scope.len()).then_some(var));
                program.push(Node::Slot(slot));
            }
            View::Call(op @ (Op::In | Op::NotIn), operands) => {
                let (runs, others) = self.set_members(operands[1]);
                if !others.is_empty() || runs.is_empty() || runs[0].min == UNDEFINED {
                    return None;
                }
                for (position, run) in runs.iter().enumerate() {
                    for (end, op) in [(run.min, Op::Ge), (run.max, Op::Le)] {
                        self.assemble(operands[0], scope, program)?;
                        program.extend([Node::Int(end), Node::Call(op, 2)]);
                    }
                    program.push(Node::Call(Op::And, 2));
                    program.extend((position > 0).then_some(Node::Call(Op::Or, 2)));
                }
                program.extend((op == Op::NotIn).then_some(Node::Call(Op::Not, 1)));
            }
            View::Call(op @ (Op::Add | Op::Mul | Op::Min | Op::Max | Op::And | Op::Or | Op::Xor), operands)
                if operands.len() >= 2 =>
            {
                for (position, &operand) in operands.iter().enumerate() {
                    self.assemble(operand, scope, program)?;
                    program.extend((position > 0).then_some(Node::Call(op, 2)));
                }
            }
            View::Call(op, operands) => {
                if operands.len() != *op.arity().start() || matches!(op, Op::Min | Op::Max) || operands.is_empty() {
                    return None;
                }
                operands.iter().try_for_each(|&operand| self.assemble(operand, scope, program))?;
                program.push(Node::Call(op, operands.len()));
            }
        }
        Some(())
    }

    /// Calls `visit` with the truth of `program` on each combination of the axes, the last one fastest.
    fn sweep(&self, program: &[Node], axes: &[Axis], mut visit: impl FnMut(bool)) -> Option<()> {
        let total: usize = axes.iter().map(|&(_, min, max)| (max - min + 1) as usize).product();
        let mut codes: Vec<i64> = axes.iter().map(|axis| axis.1).collect();
        let mut columns = vec![Vec::new(); axes.len()];
        for start in (0..total).step_by(BATCH) {
            columns.iter_mut().for_each(Vec::clear);
            for _ in start..total.min(start + BATCH) {
                columns
                    .iter_mut()
                    .zip(axes)
                    .zip(&codes)
                    .for_each(|((column, axis), &code)| column.push(self.working.tables.decode(axis.0, code)));
                for (code, &(_, min, max)) in codes.iter_mut().zip(axes).rev() {
                    *code = if *code == max { min } else { *code + 1 };
                    if *code != min {
                        break;
                    }
                }
            }
            evaluate(program, &columns)?.into_iter().for_each(|value| visit(value != 0 && value != UNDEFINED));
        }
        Some(())
    }

    /// The variable of a predicate on one variable, and its values that make the predicate defined and true.
    pub fn tabulate_unary(&mut self, predicate: Term) -> Option<(Var, Vec<Run>)> {
        let (mut scope, mut program) = (Vec::new(), Vec::new());
        self.assemble(predicate, &mut scope, &mut program)?;
        let coded = self.any_encoding(*scope.first()?);
        let (var, coding) = (coded.code.var, coded.coding);
        let bounds =
            Some(self.working.bounds(var)).filter(|bounds| bounds.span() <= self.tuning.most_evaluated_values)?;
        let (mut codes, mut allowed) = (bounds.min.., Vec::new());
        self.sweep(&program, &[(coding, bounds.min, bounds.max)], |holds| {
            allowed.extend(codes.next().filter(|_| holds))
        })?;
        Some((var, runs_of(allowed)))
    }

    /// Posts a predicate on several variables as a relation or a table, and says whether it could.
    pub fn post_tabulated(&mut self, predicate: Term) -> Supported<bool> {
        let (mut scope, mut program) = (Vec::new(), Vec::new());
        if self.assemble(predicate, &mut scope, &mut program).is_none() {
            return Ok(false);
        }
        let list: Vec<Coded> = scope.iter().map(|&var| self.densest_encoding(var)).collect();
        let axis = |coded: &Coded| {
            self.working.variables.enumerate(coded.code.var).map(|frame| (coded.coding, frame.min, frame.max))
        };
        let Some(axes) = list.iter().map(axis).collect::<Option<Vec<Axis>>>() else { return Ok(false) };
        let key = (program, axes);
        let tabulated = self.tabulations.0.get(&key).copied().unwrap_or_else(|| {
            let tabulated = self.tabulate(&key.0, &key.1);
            self.tabulations.0.insert(key, tabulated);
            tabulated
        });
        match tabulated {
            Some(Tabulated::Relation(relation)) => self.working.relation(list[0].code.var, list[1].code.var, relation),
            Some(Tabulated::Rows(rows, supports)) => self.working.table(&list, rows, supports),
            None => return Ok(false),
        }
        Ok(true)
    }

    fn tabulate(&mut self, program: &[Node], axes: &[Axis]) -> Option<Tabulated> {
        let mut truths = Vec::new();
        self.sweep(program, axes, |holds| truths.push(holds))?;
        let span = |&(_, min, max): &Axis| (max - min + 1) as usize;
        if let [rows, columns] = axes {
            let matrix = Matrix::from_fn(span(rows), span(columns), |a, b| truths[a * span(columns) + b]);
            return Some(Tabulated::Relation(self.working.relations.intern(matrix)));
        }
        // A few conflicts make clauses; otherwise supports propagate faster.
        let supports = truths.iter().filter(|&&holds| !holds).count() * 8 > truths.len();
        let mut cells = Vec::new();
        for combination in (0..truths.len()).filter(|&combination| truths[combination] == supports) {
            let mut stride = truths.len();
            cells.extend(axes.iter().map(|axis| {
                stride /= span(axis);
                self.working.tables.decode(axis.0, axis.1 + (combination / stride % span(axis)) as i64)
            }));
        }
        Some(Tabulated::Rows(self.working.tables.rows(axes.len(), cells), supports))
    }
}
