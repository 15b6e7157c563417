//! The cheapest form of a projected table that is arc consistent.

use std::ops::Range;

use super::form::Form;
use super::projection::Projection;
use super::{boolean, negative};
use crate::presolve::model::runs_of;
use crate::propagate::binary::{Matrix, Relations};
use crate::propagate::table::{ANY, Tuples};

/// A binary table is a matrix if that has at most this many bits, or this many for each row.
const MAX_FREE_AREA: usize = 1 << 14;
const MAX_AREA_PER_ROW: usize = 1 << 9;

/// The codes that `code` matches.
fn matched(code: u32, span: usize) -> Range<usize> {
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
}
