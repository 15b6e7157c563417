//! What a projected table becomes.

use std::ops::Range;
use std::sync::Arc;

use impasse_formats::model::Run;

use super::projection::Projection;
use super::{boolean, negative};
use crate::load::Loader;
use crate::presolve::model::runs_of;
use crate::propagate::binary::{Matrix, RelationId, Relations};
use crate::propagate::table::{ANY, CompactTable, ConflictTable, Conflicts, ShortTable, Tuples};
use crate::state::Var;

/// A binary table is a matrix if that has at most this many bits, or this many for each row.
const MAX_FREE_AREA: usize = 1 << 14;
const MAX_AREA_PER_ROW: usize = 1 << 9;

#[derive(Clone)]
pub(super) enum Form {
    Constant(bool),
    /// The codes that the only variable may take.
    Unary(Arc<[Run]>),
    Relation(RelationId),
    Supports(Arc<Tuples>),
    /// Forbidden tuples: some, back to back, that become clauses, and perhaps others for a propagator.
    Conflicts(Arc<[u32]>, Option<Arc<Conflicts>>),
}

/// The codes that `code` matches.
pub(super) fn matched(code: u32, span: usize) -> Range<usize> {
    if code == ANY { 0..span } else { code as usize..code as usize + 1 }
}

impl Form {
    pub fn new(rows: &Projection, supports: bool, relations: &mut Relations) -> Self {
        match rows.spans[..] {
            [] => {
                let mut matches = false;
                rows.for_each(|_| matches = true);
                Form::Constant(matches == supports)
            }
            [span] => {
                let mut allowed = vec![!supports; span];
                rows.for_each(|codes| allowed[matched(codes[0], span)].fill(supports));
                Form::Unary(runs_of((0..span as i64).filter(|&code| allowed[code as usize])).into())
            }
            [height, width] if height * width <= MAX_FREE_AREA.max(MAX_AREA_PER_ROW * rows.row_count()) => {
                let mut matrix = Matrix::filled(height, width, !supports);
                rows.for_each(|codes| {
                    if codes[0] != ANY && codes[1] != ANY {
                        return matrix.set(codes[0] as usize, codes[1] as usize, supports);
                    }
                    for a in matched(codes[0], height) {
                        matched(codes[1], width).for_each(|b| matrix.set(a, b, supports));
                    }
                });
                Form::Relation(relations.intern(matrix))
            }
            _ => match boolean::prime_conflicts(rows, supports) {
                Some(conflicts) => Form::Conflicts(conflicts.into(), None),
                None if supports => Form::supports(Tuples::new(&rows.spans, |visit| rows.for_each(visit))),
                None => negative::form(rows),
            },
        }
    }

    pub fn supports(tuples: Tuples) -> Self {
        if tuples.is_empty() { Form::Constant(false) } else { Form::Supports(Arc::new(tuples)) }
    }
}

impl Loader<'_> {
    /// Posts `form` on distinct, enumerated variables. `is_shared` says that an earlier constraint has it too.
    pub(super) fn post_form(&mut self, vars: &[Var], form: Form, is_shared: bool) {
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
