//! Expressions in functional notation. XCSP3 wants two operands or more, 0 or 1 for a truth, and no range in a set.

use super::{MOST_REPEATED, Writer};
use crate::model::{Domain, Op, Run, Term, View};

/// The most members of a set that are written one by one, where bounds would do as well.
pub(super) const LISTED_MEMBERS: u64 = 1000;

/// The members of `runs`, with commas between them.
pub(super) fn listed(runs: &[Run]) -> String {
    Domain(runs).values().map(|value| value.to_string()).collect::<Vec<_>>().join(",")
}

/// `op(operands)`, for an associative `op` whose value without operands is `neutral`.
pub(super) fn joined(op: Op, neutral: i64, operands: impl IntoIterator<Item = String>) -> String {
    let operands: Vec<String> = operands.into_iter().collect();
    match &operands[..] {
        [] => neutral.to_string(),
        [only] => only.clone(),
        _ => format!("{}({})", op.name(), operands.join(",")),
    }
}

impl Writer<'_> {
    pub(super) fn expression(&self, term: Term) -> String {
        let (op, operands) = match self.model.view(term) {
            View::Var(var) => return self.var_names[var.index()].clone(),
            View::Int(value) => return value.to_string(),
            View::Any => return "*".to_owned(),
            View::Call(op, operands) => (op, operands),
        };
        let values = operands.iter().map(|&operand| self.expression(operand));
        let truths = operands.iter().map(|&operand| self.truth(operand));
        match (op, operands) {
            (Op::And, _) => joined(op, 1, truths),
            (Op::Or | Op::Xor | Op::Iff | Op::Imp, _) => joined(op, 0, truths),
            (Op::Not, &[operand]) => format!("not({})", self.truth(operand)),
            (Op::If, &[test, then, otherwise]) => {
                format!("if({},{},{})", self.truth(test), self.expression(then), self.expression(otherwise))
            }
            (Op::In, &[member, set]) => self.membership(member, set),
            (Op::NotIn, &[member, set]) => format!("not({})", self.membership(member, set)),
            (Op::Neg | Op::Abs | Op::Sqr, &[operand]) => format!("{}({})", op.name(), self.expression(operand)),
            (Op::NValues, _) => {
                let values: Vec<String> = values.collect();
                if !self.may_repeat(values.iter().map(|value| value.len() + "ne(,),".len()).sum(), values.len()) {
                    return String::new();
                }
                let is_new = |i| joined(Op::And, 1, values[..i].iter().map(|old| format!("ne({old},{})", values[i])));
                joined(Op::Add, 0, (0..values.len()).map(is_new))
            }
            _ => joined(op, (op == Op::Mul).into(), values),
        }
    }

    /// An expression that is 1 when `term` is true, and 0 when it is false.
    pub(super) fn truth(&self, term: Term) -> String {
        let Run { min, max } = self.bounds(term);
        let is_arithmetic = matches!(self.model.view(term), View::Call(op, _) if op < Op::Lt || op >= Op::If);
        let text = self.expression(term);
        if min >= 0 && max <= 1 && !is_arithmetic { text } else { format!("ne({text},0)") }
    }

    /// The constant members of a `Set` or a `Range`, and its other members.
    pub(super) fn set_members(&self, set: Term) -> (Vec<Run>, Vec<Term>) {
        let members = if let View::Call(Op::Set, members) = self.model.view(set) { members } else { &[set] };
        let (mut runs, mut others) = (Vec::new(), Vec::new());
        for &member in members {
            match self.model.view(member) {
                View::Int(value) => runs.push(Run { min: value, max: value }),
                View::Call(Op::Range, &[min, max]) => {
                    runs.extend(self.model.int(min).zip(self.model.int(max)).map(|(min, max)| Run { min, max }));
                }
                _ => others.push(member),
            }
        }
        Run::normalise(&mut runs);
        (runs, others)
    }

    /// Counts text that is written again: nested, such repeats grow exponentially.
    fn may_repeat(&self, bytes: usize, times: usize) -> bool {
        self.repeated.set(self.repeated.get().saturating_add(bytes.saturating_mul(times)));
        self.repeated.get() <= MOST_REPEATED
    }

    fn membership(&self, member: Term, set: Term) -> String {
        let ((runs, others), text) = (self.set_members(set), self.expression(member));
        let is_listed = (1..=LISTED_MEMBERS).contains(&Domain(&runs).size());
        if !self.may_repeat(text.len(), others.len() + if is_listed { 0 } else { 2 * runs.len() + 1 }) {
            return String::new();
        }
        let mut cases: Vec<String> =
            others.iter().map(|&other| format!("eq({text},{})", self.expression(other))).collect();
        match Domain(&runs).size() {
            0 => cases.push(format!("ne({text},{text})")),
            1..=LISTED_MEMBERS => cases.push(format!("in({text},set({}))", listed(&runs))),
            _ => cases.extend(runs.iter().map(|run| format!("and(ge({text},{}),le({text},{}))", run.min, run.max))),
        }
        joined(Op::Or, 0, cases)
    }
}
