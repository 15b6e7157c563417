//! When a term is defined.
//!
//! The rest of the lowering treats every operator as total, with 0 for a division by zero. That value is right
//! wherever the term is defined, so posting definedness beside it gives the model's meaning.

use impasse_formats::model::{Op, Term, View};

use super::Lowering;
use crate::presolve::model::Supported;
use crate::state::Fact;

impl Lowering<'_> {
    /// Posts that `term` is defined.
    pub fn require_defined(&mut self, term: Term) -> Supported {
        let defined = self.defined(term)?;
        self.working.enforce(defined);
        Ok(())
    }

    fn defined(&mut self, term: Term) -> Supported<Fact> {
        let View::Call(op, operands) = self.model.view(term) else { return Ok(Fact::TRUE) };
        let mut needs = Vec::new();
        for (position, &operand) in operands.iter().enumerate() {
            let defined = self.defined(operand)?;
            if defined != Fact::TRUE {
                needs.resize(operands.len(), Fact::TRUE);
                needs[position] = defined;
            }
        }
        match op {
            Op::Div | Op::Mod => needs.push(self.truth(operands[1], None)?),
            Op::Pow => {
                let exponent = self.linear_of(operands[1])?;
                let is_natural = self.working.linear_fact(exponent, Op::Ge, None)?;
                if is_natural != Fact::TRUE {
                    let base_is_not_zero = self.truth(operands[0], None)?;
                    needs.push(self.working.any_of([is_natural, base_is_not_zero], None));
                }
            }
            _ if needs.is_empty() => return Ok(Fact::TRUE),
            Op::If => {
                let condition = self.truth(operands[0], None)?;
                needs[1] = self.working.any_of([!condition, needs[1]], None);
                needs[2] = self.working.any_of([condition, needs[2]], None);
            }
            Op::And | Op::Or | Op::Imp => {
                let mut ways = vec![self.working.all_of(needs.clone(), None)];
                for (position, (&operand, defined)) in operands.iter().zip(needs).enumerate() {
                    let truth = self.truth(operand, None)?;
                    let settles_if_false = op == Op::And || (op == Op::Imp && position == 0);
                    ways.push(self.working.all_of([defined, if settles_if_false { !truth } else { truth }], None));
                }
                return Ok(self.working.any_of(ways, None));
            }
            _ => {}
        }
        Ok(self.working.all_of(needs, None))
    }
}
