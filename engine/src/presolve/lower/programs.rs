//! Predicates as programs that are evaluated a column of combinations at a time.
//!
//! This evaluator is the engine's own: the checker, which judges the result, shares nothing with it.

use impasse_formats::model::Op;
use rustc_hash::FxHashMap;

use crate::presolve::model::{Coding, Rows, UNDEFINED, compute};
use crate::propagate::binary::RelationId;

/// A predicate in postfix order, with its variables numbered as they first occur.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    Slot(usize),
    Int(i64),
    Call(Op, usize),
}

#[derive(Clone, Copy)]
pub enum Tabulated {
    Relation(RelationId),
    Rows(Rows, bool),
}

/// The coding and the frame of a slot.
pub type Axis = (Coding, i64, i64);

#[derive(Default)]
pub struct Tabulations(pub FxHashMap<(Vec<Node>, Vec<Axis>), Option<Tabulated>>);

/// One step of `op`, with the rules for undefined operands.
#[inline(always)]
fn step(op: Op, a: i64, b: i64) -> Option<i64> {
    let is_true = |value: i64| value != 0 && value != UNDEFINED;
    match op {
        Op::And if a == 0 || b == 0 => Some(0),
        Op::Or if is_true(a) || is_true(b) => Some(1),
        Op::Imp if a == 0 || is_true(b) => Some(1),
        _ if a == UNDEFINED || b == UNDEFINED => Some(UNDEFINED),
        Op::And => Some(1),
        Op::Or | Op::Imp => Some(0),
        _ => compute(op, a, b),
    }
}

/// The values of `program` on columns of equal length, or `None` on overflow.
pub fn evaluate(program: &[Node], columns: &[Vec<i64>]) -> Option<Vec<i64>> {
    let mut stack: Vec<Vec<i64>> = Vec::new();
    for &node in program {
        let column = match node {
            Node::Slot(slot) => columns[slot].clone(),
            Node::Int(value) => vec![value; columns[0].len()],
            Node::Call(Op::If, _) => {
                let (otherwise, then, condition) = (stack.pop()?, stack.pop()?, stack.pop()?);
                let pick = |row: usize| match condition[row] {
                    UNDEFINED => UNDEFINED,
                    0 => otherwise[row],
                    _ => then[row],
                };
                (0..condition.len()).map(pick).collect()
            }
            Node::Call(op, arity) => {
                let mut result = stack.pop()?;
                let first = if arity == 2 { stack.pop()? } else { result.clone() };
                for (result, &first) in result.iter_mut().zip(&first) {
                    *result = step(op, first, *result)?;
                }
                result
            }
        };
        stack.push(column);
    }
    stack.pop()
}
