//! What each kind of constraint says once some of its variables have values.

use impasse_formats::model::Op;

use super::classes::as_shift;
use super::triggers::MAX_ARITY;
use super::{Conflict, Deduced, Implications};
use crate::presolve::model::{Coded, Constraint, Global, Row, Rows, STAR, UNDEFINED, compute};
use crate::propagate::binary::RelationId;
use crate::propagate::linear::Scaled;
use crate::state::{Bounds, Fact, Var, bits};

/// Whether the constraint has nothing more to say, whatever else is fixed.
type Revised = Result<bool, Conflict>;

impl Implications<'_> {
    pub(super) fn revise(&mut self, index: usize) -> Revised {
        match self.model.constraints[index].as_ref().expect("only live constraints are woken") {
            Constraint::Clause(facts) => self.revise_clause(facts),
            Constraint::Linear(row) if self.truth(row.guard) == Some(true) => self.revise_row(row),
            &Constraint::Equal { holds, x, y, offset } => match (self.value(x).zip(self.value(y)), self.truth(holds)) {
                (Some((x, y)), _) => self.enforce(if x - offset == y { holds } else { !holds }).map(|()| true),
                (None, Some(true)) => self.equate(x, y, offset),
                _ => Ok(false),
            },
            &Constraint::Relation { vars, relation } => self.revise_relation(vars, relation),
            Constraint::Table { columns, rows, .. } => self.revise_table(columns, *rows),
            Constraint::Global(global) => self.revise_global(global),
            _ => Ok(false),
        }
    }

    fn revise_global(&mut self, global: &Global) -> Revised {
        let model = self.model;
        let (var, value) = match *global {
            Global::Element { ref list, index, result } => {
                let Some(at) = self.value(index.var) else { return Ok(false) };
                return self.equate(result, list[index.value_at(at) as usize], 0);
            }
            Global::Member { holds, var, ref runs } => {
                let Some(value) = self.value(var) else { return Ok(false) };
                let is_member = runs.iter().any(|run| (run.min..=run.max).contains(&value));
                return self.enforce(if is_member { holds } else { !holds }).map(|()| true);
            }
            Global::Ranked { rank, value, list } => {
                let values = &model.tables.ranks[list as usize];
                match (self.value(rank), self.value(value)) {
                    (Some(rank), _) => (value, values.get(rank as usize).copied()),
                    (_, value) => {
                        (rank, value.and_then(|value| values.binary_search(&value).ok()).map(|rank| rank as i64))
                    }
                }
            }
            Global::Function { op, ref operands, result } => {
                let (a, b) = (operands[0], operands[operands.len() - 1]);
                match (op, self.value(a), self.value(b)) {
                    (Op::Mul, Some(0), _) | (Op::Mul, _, Some(0)) => (result, Some(0)),
                    (Op::Mul, Some(1), None) => return self.equate(result, b, 0),
                    (Op::Mul, None, Some(1)) => return self.equate(result, a, 0),
                    (_, Some(a), Some(b)) => (result, compute(op, a, b).filter(|&value| value != UNDEFINED)),
                    _ => (result, None),
                }
            }
            Global::Extremum { op, ref vars, result } => {
                let pick = |a: i64, b: i64| if op == Op::Max { a.max(b) } else { a.min(b) };
                let ends = vars.iter().map(|&var| self.bounds(var));
                let ends = ends.reduce(|a, b| Bounds { min: pick(a.min, b.min), max: pick(a.max, b.max) });
                self.note_extremum(op, vars, result);
                return ends.map_or(Ok(()), |ends| self.narrow(result, ends.min, ends.max)).map(|()| false);
            }
            _ => return Ok(false),
        };
        value.map_or(Ok(false), |value| self.narrow(var, value, value).map(|()| true))
    }

    pub(super) fn follow_channel(&mut self, root: Var) -> Deduced {
        let Some(&(index, is_first, at)) = self.channels.get(&root) else { return Ok(()) };
        let channel = self.model.constraints[index].as_ref().and_then(Constraint::as_global);
        let Some(Global::Inverse { first, first_start, second, second_start }) = channel else { return Ok(()) };
        let lists = [(first, first_start), (second, second_start)];
        let ((own, own_start), (other, other_start)) = (lists[usize::from(!is_first)], lists[usize::from(is_first)]);
        self.enforce(other[(self.bounds(own[at]).min - other_start) as usize].is(own_start + at as i64))
    }

    pub(super) fn note_standing(&mut self, constraint: &Constraint) {
        match (constraint.as_row(), constraint.as_global()) {
            (Some(row), _) if row.guard == Fact::TRUE && row.terms.len() <= MAX_ARITY && as_shift(row).is_none() => {
                self.note_row(row, false);
            }
            (_, Some(&Global::Extremum { op, ref vars, result })) => self.note_extremum(op, vars, result),
            _ => {}
        }
        if let &Constraint::Relation { vars: [x, y], relation } = constraint {
            self.note_relation(x, y, relation);
            self.note_relation(y, x, relation.transposed());
        }
    }

    /// Notes by how little `to` can exceed `from`, if several pairs come that close, as under `to = max(from, 5)`.
    fn note_relation(&mut self, from: Var, to: Var, relation: RelationId) {
        let (matrix, variables) = (self.model.relations.matrix(relation), &self.model.variables);
        let [from_base, to_base] = [from, to].map(|var| variables.frame(var).min);
        let (Bounds { min, max }, least) = (self.bounds(from), (self.bounds(to).min - to_base) as usize);
        let gaps = (min..=max).filter_map(|value| {
            Some(to_base + bits::next(matrix.row((value - from_base) as usize), least)? as i64 - value)
        });
        if let Some(gap) = gaps.clone().min().filter(|&gap| gaps.filter(|&other| other == gap).count() > 1) {
            self.differ(from, to, gap);
        }
    }

    fn note_extremum(&mut self, op: Op, vars: &[Var], result: Var) {
        for &var in vars {
            if self.value(var).is_none() && self.value(result).is_none() {
                if op == Op::Max { self.differ(var, result, 0) } else { self.differ(result, var, 0) }
            }
        }
    }

    /// Follows `x = y + offset`.
    fn equate(&mut self, x: Var, y: Var, offset: i64) -> Revised {
        match (self.value(x), self.value(y)) {
            (Some(value), _) => self.enforce(y.is(value.saturating_sub(offset))).map(|()| true),
            (_, Some(value)) => self.enforce(x.is(value.saturating_add(offset))).map(|()| true),
            _ => {
                self.differ(y, x, offset);
                self.differ(x, y, -offset);
                Ok(false)
            }
        }
    }

    fn revise_clause(&mut self, facts: &[Fact]) -> Revised {
        let mut possible = facts.iter().filter(|&&fact| self.truth(fact) != Some(false));
        match (possible.next(), possible.next()) {
            (None, _) => Err(Conflict),
            (Some(&only), None) => self.enforce(only).map(|()| true),
            _ => Ok(false),
        }
    }

    /// The least and the greatest sum of the terms that `counts`.
    fn range(&self, terms: &[Scaled], counts: impl Fn(usize) -> bool) -> (i64, i64) {
        (0..terms.len()).filter(|&at| counts(at)).fold((0, 0), |(least, most), at| {
            let Bounds { min, max } = self.bounds(terms[at].var);
            let (a, b) = (terms[at].coefficient * min, terms[at].coefficient * max);
            (least + a.min(b), most + a.max(b))
        })
    }

    fn revise_row(&mut self, row: &Row) -> Revised {
        let mut open = (0..row.terms.len()).filter(|&at| self.value(row.terms[at].var).is_none());
        let (first, second) = (open.next(), open.next());
        if second.is_some() {
            return self.note_row(row, true).map_or(Ok(false), |at| self.bound_term(row, at).map(|()| false));
        }
        self.bound_term(row, first.unwrap_or(0)).map(|()| true)
    }

    /// Bounds the term `at` by the bounds of the others.
    fn bound_term(&mut self, row: &Row, at: usize) -> Deduced {
        let (Scaled { var, coefficient }, (least, most)) = (row.terms[at], self.range(&row.terms, |other| other != at));
        let (above, below) = (row.min.saturating_sub(most).max(-i64::MAX), row.max - least);
        let (above, below) = if coefficient > 0 { (above, below) } else { (-below, -above) };
        self.narrow(var, -(-above).div_euclid(coefficient.abs()), below.div_euclid(coefficient.abs()))
    }

    /// Notes the difference between the two main variables of a row, if all else in it is fixed or a slack; or a
    /// Boolean, if it `admits_flags`. Gives the place of the main variable, if there is only one.
    fn note_row(&mut self, row: &Row, admits_flags: bool) -> Option<usize> {
        let is_minor = |&Scaled { var, .. }: &Scaled| {
            let span = self.bounds(var).span();
            span == 1 || (admits_flags && span == 2 && row.terms.len() > 2)
        };
        let is_slack = |term: &Scaled| self.occurrences[self.classes.root(term.var).0.index()] == 1;
        let has_spare = row.terms.iter().filter(|term| !is_minor(term)).count() > 2;
        let mut main =
            (0..row.terms.len()).filter(|&at| !(is_minor(&row.terms[at]) || has_spare && is_slack(&row.terms[at])));
        let (a, b) = match (main.next(), main.next(), main.next()) {
            (Some(a), Some(b), None) if row.terms[a].coefficient == -row.terms[b].coefficient => (a, b),
            (only, None, _) => return only,
            _ => return None,
        };
        let (least, most) = self.range(&row.terms, |at| at != a && at != b);
        let (plus, minus) =
            if row.terms[a].coefficient > 0 { (row.terms[a], row.terms[b]) } else { (row.terms[b], row.terms[a]) };
        self.differ(plus.var, minus.var, -(row.max - least).div_euclid(plus.coefficient));
        if !row.is_one_sided() {
            self.differ(minus.var, plus.var, -(most - row.min).div_euclid(plus.coefficient));
        }
        None
    }

    fn revise_relation(&mut self, [x, y]: [Var; 2], relation: RelationId) -> Revised {
        let (key, other, relation) =
            if self.value(x).is_some() { (x, y, relation) } else { (y, x, relation.transposed()) };
        let (variables, Some(value)) = (&self.model.variables, self.value(key)) else { return Ok(false) };
        let row = self.model.relations.matrix(relation).row((value - variables.frame(key).min) as usize);
        let (base, Bounds { min, max }) = (variables.frame(other).min, self.bounds(other));
        let ends = bits::next(row, (min - base) as usize).zip(bits::previous(row, (max - base) as usize));
        let (first, last) = ends.ok_or(Conflict)?;
        self.narrow(other, base + first as i64, base + last as i64).map(|()| min == max)
    }

    /// One open column is bounded by the rows that match; of several, those are fixed on which these rows agree.
    fn revise_table(&mut self, columns: &[Coded], rows: Rows) -> Revised {
        let (model, arity, mut values) = (self.model, columns.len(), [None; MAX_ARITY]);
        for (value, &Coded { code, coding }) in values.iter_mut().zip(columns) {
            *value = self.value(code.var).map(|own| model.tables.decode(coding, code.value_at(own)));
        }
        let (cells, open) = (model.cells(rows), (0..arity).filter(|&column| values[column].is_none()));
        let (is_last, mut hulls) = (open.clone().count() <= 1, [(i64::MAX, i64::MIN); MAX_ARITY]);
        let Some(matching) = self.lookups.matching(rows, &cells, &values[..arity]) else { return Ok(false) };
        let mut has_match = false;
        for row in matching {
            has_match = true;
            for column in open.clone() {
                let (cell, (min, max)) = (cells.at(row * arity + column), hulls[column]);
                hulls[column] = (min.min(cell), max.max(if cell == STAR { i64::MAX } else { cell }));
            }
            if !is_last && open.clone().all(|column| hulls[column].0 < hulls[column].1) {
                return Ok(false);
            }
        }
        for column in open.filter(|&column| has_match && (is_last || hulls[column].0 == hulls[column].1)) {
            let (Coded { code, coding }, (min, max)) = (columns[column], hulls[column]);
            let own = |value| model.tables.encode(coding, value).map(|coded: i64| coded.saturating_sub(code.offset));
            self.narrow(code.var, own(min).unwrap_or(i64::MIN), own(max).unwrap_or(i64::MAX))?;
        }
        if has_match { Ok(is_last) } else { Err(Conflict) }
    }
}
