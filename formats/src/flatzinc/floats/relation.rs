//! The few relations over exact numbers that all float predicates come down to.

use std::rc::Rc;

use crate::Error;
use crate::flatzinc::program::{FloatRange, Value};
use crate::fractions::Checked;
use crate::fractions::Rational;
use crate::model::Op;

#[derive(Clone, Copy)]
pub(super) enum Operand {
    /// A float or an integer variable of the program.
    Var(usize),
    Constant(Rational),
}

/// A weighted sum of variables, which are distinct, compared with a constant by `Eq`, `Ne`, `Le` or `Lt`.
pub(super) struct Linear {
    pub(super) terms: Vec<(usize, Rational)>,
    pub(super) op: Op,
    pub(super) constant: Rational,
}

/// The Boolean that a relation is tied to.
pub(super) enum Control<'t> {
    Always,
    Iff(Value<'t>),
    Implies(Value<'t>),
}

/// A function whose value has the magnitude of one of its operands.
pub(super) enum Selection<'t> {
    Min,
    Max,
    Abs,
    Element(Value<'t>),
}

pub(super) enum Relation<'t> {
    Linear(Linear, Control<'t>),
    Member(Operand, Rc<[FloatRange]>, Control<'t>),
    Product { factors: Vec<Operand>, result: Operand },
    Quotient { dividend: Operand, divisor: usize, result: Operand },
    Select { selection: Selection<'t>, operands: Vec<Operand>, result: Operand },
}

impl Linear {
    /// `Σ coefficient · operand op 0`, for any comparison `op`.
    pub(super) fn new(sum: impl IntoIterator<Item = (Rational, Operand)>, op: Op) -> Result<Self, Error> {
        let (op, sign) = match op {
            Op::Ge => (Op::Le, -1),
            Op::Gt => (Op::Lt, -1),
            _ => (op, 1),
        };
        let (mut listed, mut constant) = (Vec::new(), Rational::from(0));
        for (coefficient, operand) in sum {
            let coefficient = coefficient.times(sign)?;
            match operand {
                Operand::Var(var) => listed.push((var, coefficient)),
                Operand::Constant(value) => constant = constant.plus(-coefficient.times(value)?)?,
            }
        }
        listed.sort_by_key(|term| term.0);
        let mut terms = Vec::with_capacity(listed.len());
        for repeats in listed.chunk_by(|first, second| first.0 == second.0) {
            let total = repeats[1..].iter().try_fold(repeats[0].1, |total, term| total.plus(term.1))?;
            terms.extend((*total.numer() != 0).then_some((repeats[0].0, total)));
        }
        Ok(Self { terms, op, constant })
    }
}
