//! Where a term is defined, as a predicate that is itself defined everywhere.

use super::{FALSE, Speller, too_large};
use crate::Error;
use crate::model::{Op, Term, View};

/// How deeply operators that shield an undefined operand may nest above one. Each level repeats the levels below it.
const MOST_SHIELDS: usize = 20;

impl Speller<'_> {
    /// Whether `term`, under `shields` such operators, is defined. None if it always is.
    pub(super) fn defined(&mut self, term: Term, shields: usize) -> Result<Option<Term>, Error> {
        let View::Call(op, operands) = self.builder.model().view(term) else { return Ok(None) };
        let (operands, is_shield) = (operands.to_vec(), matches!(op, Op::And | Op::Or | Op::Imp | Op::If));
        let mut guards = Vec::with_capacity(operands.len());
        for &operand in &operands {
            guards.push(self.defined(operand, shields + usize::from(is_shield))?);
        }
        let second = operands.get(1).and_then(|&operand| self.builder.model().int(operand));
        let own = match op {
            Op::Div | Op::Mod if second.is_none_or(|divisor| divisor == 0) => {
                Some(self.call(Op::Ne, [operands[1], FALSE]))
            }
            Op::Pow if second.is_none_or(|exponent| exponent < 0) => {
                let cases = [self.call(Op::Ne, [operands[0], FALSE]), self.call(Op::Ge, [operands[1], FALSE])];
                Some(self.or(cases))
            }
            _ => None,
        };
        if own.is_none() && guards.iter().all(Option::is_none) {
            return Ok(None);
        }
        if shields > MOST_SHIELDS {
            return Err(too_large());
        }
        let strict = self.and(guards.iter().copied().chain([own]).flatten());
        // Whether the operand at `position` is defined, and has the given truth.
        let is = |speller: &mut Self, position: usize, truth: bool| {
            let test = speller.call(if truth { Op::Ne } else { Op::Eq }, [operands[position], FALSE]);
            speller.and(guards[position].into_iter().chain([test]))
        };
        let settled = match op {
            Op::And | Op::Or => self.any(0..operands.len(), |speller, position| is(speller, position, op == Op::Or)),
            Op::Imp => self.any([(0, false), (1, true)], |speller, (position, truth)| is(speller, position, truth)),
            Op::If => self.any([(1, true), (2, false)], |speller, (branch, truth)| {
                let is_taken = is(speller, 0, truth);
                speller.and(guards[branch].into_iter().chain([is_taken]))
            }),
            _ => FALSE,
        };
        Ok(Some(self.or([strict, settled])))
    }
}
