//! A disjunction of conjunctions as a table with wildcards: each conjunction lists the values of its own variables.

use impasse_formats::model::{Op, Term, VarId, View};

use super::Lowering;
use crate::presolve::model::{Coded, STAR, Supported, UNDEFINED, compute};

impl Lowering<'_> {
    /// Posts a disjunction of conjunctions, which is how hybrid tables arrive, as a table with wildcards if that is
    /// small enough. It says whether it did. The predicate is already required to be defined.
    pub fn post_as_starred_table(&mut self, predicate: Term) -> Supported<bool> {
        let View::Call(Op::Or, parts) = self.model.view(predicate) else { return Ok(false) };
        if parts.iter().filter(|&&part| matches!(self.model.view(part), View::Call(Op::And, _))).count() < 2 {
            return Ok(false);
        }
        let mut scope = Vec::new();
        self.model.for_each_var(predicate, &mut |var| scope.push(self.encodings.representative(var)));
        scope.sort_unstable();
        scope.dedup();
        let is_wide = |&var: &VarId| self.encodings.domain(self.model, var).size() > self.tuning.most_hybrid_values;
        if scope.is_empty() || scope.len() > self.tuning.most_hybrid_arity || scope.iter().any(is_wide) {
            return Ok(false);
        }
        let mut cells = Vec::new();
        for part in parts {
            let conditions = match self.model.view(*part) {
                View::Call(Op::And, conditions) => conditions,
                _ => std::slice::from_ref(part),
            };
            let rows = conditions
                .iter()
                .try_fold(vec![STAR; scope.len()], |rows, &condition| self.refine(rows, condition, &scope));
            match rows {
                Some(rows)
                    if cells.len() + rows.len() <= self.tuning.most_hybrid_growth * parts.len() * scope.len() =>
                {
                    cells.extend(rows)
                }
                _ => return Ok(false),
            }
        }
        let list: Vec<Coded> = scope.iter().map(|&var| self.densest_encoding(var)).collect();
        let rows = self.working.tables.rows(list.len(), cells);
        self.working.table(&list, rows, true);
        Ok(true)
    }

    /// Gives values to the variables of `condition` in each of `rows`, in every way that meets it.
    fn refine(&self, mut rows: Vec<i64>, condition: Term, scope: &[VarId]) -> Option<Vec<i64>> {
        let mut columns = Vec::new();
        self.model.for_each_var(condition, &mut |var| columns.push(self.column_of(var, scope)));
        for column in columns {
            if rows.get(column) != Some(&STAR) {
                continue;
            }
            let domain = self.encodings.domain(self.model, scope[column]);
            if rows.len() * domain.size() as usize > self.tuning.most_hybrid_cells {
                return None;
            }
            for row in std::mem::take(&mut rows).chunks_mut(scope.len()) {
                for value in domain.values() {
                    row[column] = value;
                    rows.extend_from_slice(row);
                }
            }
        }
        let mut kept = Vec::new();
        for row in rows.chunks(scope.len()) {
            if self.value_in_row(condition, row, scope)? != 0 {
                kept.extend_from_slice(row);
            }
        }
        Some(kept)
    }

    fn column_of(&self, var: VarId, scope: &[VarId]) -> usize {
        scope.partition_point(|&other| other < self.encodings.representative(var))
    }

    /// The value of `term`, unless it is undefined or more than a hybrid table can say.
    fn value_in_row(&self, term: Term, row: &[i64], scope: &[VarId]) -> Option<i64> {
        let value = |term| self.value_in_row(term, row, scope);
        let result = match self.model.view(term) {
            View::Int(value) => value,
            View::Var(var) => row[self.column_of(var, scope)],
            View::Call(op @ (Op::In | Op::NotIn), &[member, set]) => {
                let ((runs, others), member) = (self.set_members(set), value(member)?);
                let is_member = runs.iter().any(|run| (run.min..=run.max).contains(&member));
                others.is_empty().then_some(i64::from(is_member == (op == Op::In)))?
            }
            View::Call(op @ (Op::Not | Op::Neg | Op::Abs), &[only]) => compute(op, value(only)?, 0)?,
            View::Call(op, &[left, right]) => compute(op, value(left)?, value(right)?)?,
            _ => return None,
        };
        (result != UNDEFINED).then_some(result)
    }
}
