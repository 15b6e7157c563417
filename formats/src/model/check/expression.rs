//! The value of a term under an assignment. Throughout the checker, `None` means undefined.

use super::lists::{all_different, distinct};
use super::values::{Test, Values, compare};
use crate::model::{Condition, Model, Op, Term, View};

#[derive(Clone, Copy)]
pub(super) struct Assignment<'a> {
    pub(super) model: &'a Model,
    pub(super) values: &'a [i64],
}

fn power(base: i128, exponent: i128) -> Option<i128> {
    match base {
        0 if exponent < 0 => None,
        0 => Some((exponent == 0).into()),
        1 => Some(1),
        -1 => Some(if exponent % 2 == 0 { 1 } else { -1 }),
        _ if exponent < 0 => Some(0),
        _ => base.checked_pow(exponent.try_into().ok()?),
    }
}

impl Assignment<'_> {
    #[inline]
    pub(super) fn value(self, term: Term) -> Option<i128> {
        match self.model.view(term) {
            View::Var(var) => Some(self.values[var.index()].into()),
            View::Int(value) => Some(value.into()),
            View::Call(op, operands) => self.call(op, operands),
            View::Any => None,
        }
    }

    pub(super) fn truth(self, term: Term) -> Option<bool> {
        Some(self.value(term)? != 0)
    }

    pub(super) fn list(self, terms: &[Term]) -> Option<Values> {
        let mut values = Values::with_capacity(terms.len());
        for &term in terms {
            values.push(self.value(term)?);
        }
        Some(values)
    }

    pub(super) fn count_true(self, terms: &[Term]) -> Option<usize> {
        terms.iter().try_fold(0, |count, &term| Some(count + usize::from(self.truth(term)?)))
    }

    pub(super) fn test(self, condition: Condition) -> Option<Test> {
        if !matches!(condition.op, Op::In | Op::NotIn) {
            return Some(Test::Compare(condition.op, self.value(condition.operand)?));
        }
        let members = match self.model.view(condition.operand) {
            View::Call(Op::Set, members) => members,
            _ => std::slice::from_ref(&condition.operand),
        };
        let runs = members.iter().map(|&member| self.run(member)).collect::<Option<_>>()?;
        Some(Test::Member { runs, wanted: condition.op == Op::In })
    }

    /// The bounds of a `Range`, or twice the value of any other term.
    pub(super) fn run(self, term: Term) -> Option<(i128, i128)> {
        match self.model.view(term) {
            View::Call(Op::Range, &[min, max]) => Some((self.value(min)?, self.value(max)?)),
            _ => self.value(term).map(|value| (value, value)),
        }
    }

    fn call(self, op: Op, operands: &[Term]) -> Option<i128> {
        let operand = |position: usize| self.value(operands[position]);
        let fold = |first: i128, step: fn(i128, i128) -> Option<i128>| {
            operands.iter().try_fold(first, |result, &term| step(result, self.value(term)?))
        };
        match op {
            Op::Neg => operand(0)?.checked_neg(),
            Op::Abs => operand(0)?.checked_abs(),
            Op::Sqr => operand(0)?.checked_pow(2),
            Op::Add => fold(0, i128::checked_add),
            Op::Sub => operand(0)?.checked_sub(operand(1)?),
            Op::Mul => fold(1, i128::checked_mul),
            Op::Div => operand(0)?.checked_div(operand(1)?),
            Op::Mod => operand(0)?.checked_rem(operand(1)?),
            Op::Pow => power(operand(0)?, operand(1)?),
            Op::Dist => operand(0)?.checked_sub(operand(1)?)?.checked_abs(),
            Op::Min => fold(i128::MAX, |least, value| Some(least.min(value))),
            Op::Max => fold(i128::MIN, |greatest, value| Some(greatest.max(value))),
            Op::If => operand(if self.truth(operands[0])? { 1 } else { 2 }),
            Op::NValues => Some(distinct(self.list(operands)?, &[]).len() as i128),
            Op::Set | Op::Range => None,
            _ => self.predicate(op, operands).map(i128::from),
        }
    }

    fn predicate(self, op: Op, operands: &[Term]) -> Option<bool> {
        let truths = operands.iter().map(|&term| self.truth(term));
        match (op, operands) {
            (Op::Lt | Op::Le | Op::Ge | Op::Gt | Op::Eq | Op::Ne, &[left, right]) => {
                Some(compare(op, &self.value(left)?, &self.value(right)?))
            }
            (Op::Eq, _) => Some(distinct(self.list(operands)?, &[]).len() == 1),
            (Op::Ne, _) => Some(all_different(self.list(operands)?, &[])),
            (Op::In | Op::NotIn, &[member, operand]) => {
                Some(self.test(Condition { op, operand })?.accepts(self.value(member)?))
            }
            (Op::Not, &[operand]) => Some(!self.truth(operand)?),
            (Op::And, _) => settled_by(false, truths),
            (Op::Or, _) => settled_by(true, truths),
            (Op::Imp, &[premise, conclusion]) => {
                settled_by(true, [self.truth(premise).map(|truth| !truth), self.truth(conclusion)])
            }
            (Op::Xor, _) => Some(self.count_true(operands)? % 2 == 1),
            (Op::Iff, _) => Some([0, operands.len()].contains(&self.count_true(operands)?)),
            _ => None,
        }
    }
}

/// `decisive` if some truth is, whatever the others; otherwise its opposite, if all are defined.
fn settled_by(decisive: bool, truths: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let mut result = Some(!decisive);
    for truth in truths {
        match truth {
            Some(truth) if truth == decisive => return Some(decisive),
            Some(_) => {}
            None => result = None,
        }
    }
    result
}
