//! Random expressions and sums, through the harness.

use impasse_formats::model::{Condition, Constraint, Op, Term};

use super::{Consistency, Sample, check_propagation};

impl Sample {
    /// An expression of any operators on the variables so far.
    pub fn expression(&mut self, depth: u32, wants_truth: bool) -> Term {
        use Op::*;
        if depth == 0 || (!wants_truth && self.rng.u8(..4) == 0) {
            return if self.rng.u8(..4) == 0 { self.ints(1, -2, 3)[0] } else { self.old_var() };
        }
        let op = match wants_truth != (self.rng.u8(..8) == 0) {
            true => self.pick(&[Lt, Le, Ge, Gt, Eq, Eq, Ne, In, NotIn, Not, And, Or, Or, Xor, Iff, Imp]),
            false => self.pick(&[Neg, Abs, Sqr, Add, Add, Sub, Mul, Div, Mod, Pow, Dist, Min, Max, If, NValues]),
        };
        let arity = if *op.arity().end() > 3 { self.pick(&[2, 2, 3]) } else { *op.arity().start() };
        let operand = |position| match (op, position) {
            (In | NotIn, 1) if self.rng.u8(..4) == 0 => {
                let members = [self.old_var(), self.int(1)];
                self.builder.call(Set, &members)
            }
            (In | NotIn, 1) => {
                let is_range = self.rng.bool();
                self.set(is_range, -2, 4)
            }
            (Pow, _) => {
                self.ints(1, -2, 3).into_iter().chain(self.vars.first().copied()).nth(self.rng.usize(..2)).unwrap()
            }
            _ => self.expression(depth - 1, matches!((op, position), (Not | And | Or | Xor | Iff | Imp, _) | (If, 0))),
        };
        let operands: Vec<Term> = (0..arity).map(operand).collect();
        self.builder.call(op, &operands)
    }
}

#[test]
fn any_expression_keeps_its_meaning() {
    check_propagation(2500, |sample| {
        sample.var(-2, 2);
        for _ in 0..sample.rng.usize(1..4) {
            match sample.rng.u8(..8) {
                0 => sample.var_of([-70, -1, 0, 2, 90]),
                1 | 2 => sample.var(0, 1),
                _ => sample.var(-2, 3),
            };
        }
        for _ in 0..sample.rng.usize(1..3) {
            let predicate = sample.expression(3, true);
            sample.post(Constraint::Intension { predicate });
        }
        Consistency::Checking
    });
}

#[test]
fn expressions_on_wide_domains_keep_their_meaning() {
    check_propagation(120, |sample| {
        sample.var(-2, 2);
        sample.var_of(-30..40);
        let start = sample.pick(&[-5, 20]);
        sample.var_of(start..start + 66);
        let predicate = sample.expression(2, true);
        sample.post(Constraint::Intension { predicate });
        Consistency::Checking
    });
}

#[test]
fn predicates_on_two_small_variables_are_arc_consistent() {
    check_propagation(400, |sample| {
        let vars = sample.vars(2, -3, 4);
        let distance = sample.builder.call(Op::Dist, &vars);
        let (op, other) = (sample.pick(&[Op::Mul, Op::Mod, Op::Sub, Op::Min]), sample.old_var());
        let operands = [distance, sample.builder.call(op, &[vars[0], other])];
        let op = sample.pick(&[Op::Eq, Op::Gt, Op::Ne]);
        sample.post_call(op, &operands);
        Consistency::Domain
    });
}

#[test]
fn relations_on_long_domains_are_arc_consistent() {
    check_propagation(24, |sample| {
        let vars = [sample.var(0, 70), sample.var(-200, 100)];
        let (op, modulus) = (sample.pick(&[Op::Dist, Op::Mul]), sample.ints(1, 5, 60)[0]);
        let operands = [sample.builder.call(op, &vars), modulus];
        let predicate = match sample.rng.bool() {
            true => sample.builder.call(Op::Gt, &operands),
            false => {
                let operands = [sample.builder.call(Op::Mod, &operands), sample.int(1)];
                sample.builder.call(Op::Eq, &operands)
            }
        };
        sample.post(Constraint::Intension { predicate });
        Consistency::Domain
    });
}

#[test]
fn inequalities_are_bounds_consistent() {
    check_propagation(200, |sample| {
        let (count, max) = sample.pick(&[(2, 6), (4, 3), (11, 0)]);
        let scale = sample.pick(&[1, 1, 1 << 59]);
        let list: Vec<Term> = (0..count).map(|_| sample.var_of(-1..=max)).collect();
        let weights: Vec<i64> = (0..count).map(|_| sample.rng.i64(-3..=3) * scale + sample.rng.i64(0..2)).collect();
        let coefficients: Vec<Term> = weights.into_iter().map(|weight| sample.int(weight)).collect();
        let bound = sample.rng.i64(-4..=4) * scale;
        let condition = Condition { op: sample.pick(&[Op::Le, Op::Gt]), operand: sample.int(bound) };
        sample.post(Constraint::Sum { list: &list, coefficients: &coefficients, condition });
        Consistency::Bounds
    });
}

#[test]
fn sums_clauses_and_instantiations_keep_their_meaning() {
    check_propagation(500, |sample| {
        let count = sample.rng.usize(1..5);
        let list = sample.terms(count, -2, 2);
        let constants = sample.ints(count, -2, 2);
        match sample.rng.u8(..8) {
            0 => sample.post(Constraint::Clause { positive: &list[..count / 2], negative: &list[count / 2..] }),
            1 => sample.post(Constraint::Instantiation { list: &list, values: &constants }),
            kind => {
                let coefficients = if kind == 2 && count < 3 { sample.terms(count, -1, 2) } else { constants };
                let condition = sample.condition(-3, 3);
                sample.post(Constraint::Sum { list: &list, coefficients: &coefficients, condition });
            }
        }
        Consistency::Checking
    });
}
