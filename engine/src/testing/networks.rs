//! Random networks near their phase transition, small enough for brute force and hard enough to make search learn.

use impasse_formats::model::{Condition, Constraint, Objective, Op, Sense, Term};

use super::Sample;

/// Binary and ternary tables, with a few sums, orders and an allDifferent. In some, not every variable counts.
pub fn random_network(seed: u64) -> Sample {
    let mut sample = Sample::new(seed);
    let (count, size) = (sample.rng.usize(6..=9), sample.rng.i64(2..=4));
    let mut vars = sample.vars(count, -1, size - 1);
    for _ in 0..sample.rng.usize(count..2 * count) {
        sample.rng.shuffle(&mut vars);
        match sample.rng.u8(..12) {
            0 => {
                let (coefficients, operand) = (sample.ints(4, -2, 3), sample.ints(1, 0, 2 * size)[0]);
                sample.post(Constraint::Sum {
                    list: &vars[..4],
                    coefficients: &coefficients,
                    condition: Condition { op: Op::Le, operand },
                });
            }
            1 => sample.post(Constraint::AllDifferent { list: &vars[..3], except: &[] }),
            2 => {
                let parts = [sample.builder.call(Op::Lt, &vars[..2]), sample.builder.call(Op::Ne, &vars[2..4])];
                sample.post_call(Op::Or, &parts);
            }
            kind => {
                let arity = if kind < 6 { 3 } else { 2 };
                let cells: Vec<Term> =
                    sample.ints(arity * (size as usize + 1).pow(arity as u32) / 3 / arity * arity, -1, size - 1);
                let table = sample.builder.table(arity, &cells);
                sample.post(Constraint::Extension { list: &vars[..arity], table, supports: false });
            }
        }
    }
    if seed % 5 == 4 {
        vars[..3].iter().for_each(|var| sample.builder.set_counts(var.as_var().unwrap(), false));
    }
    sample
}

/// A weighted covering problem on `count` variables of two or three values, whose objective is a sum.
pub fn random_cover(seed: u64, count: i64) -> Sample {
    let mut sample = Sample::new(seed);
    let vars: Vec<Term> = (0..count).map(|index| sample.var_of(0..=1 + index % 3 / 2)).collect();
    for _ in 0..7 * count / 3 {
        let (list, operand) = (sample.rng.choose_multiple(vars.iter().copied(), 3), sample.ints(1, 1, 2)[0]);
        sample.post(Constraint::Sum { list: &list, coefficients: &[], condition: Condition { op: Op::Ge, operand } });
    }
    let weights = sample.ints(vars.len(), 1, 1 + seed as i64 % 3 * 10);
    let terms: Vec<Term> =
        vars.iter().zip(weights).map(|(&var, weight)| sample.builder.call(Op::Mul, &[weight, var])).collect();
    let term = sample.builder.call(Op::Add, &terms);
    sample.builder.set_objective(Some(Objective { sense: Sense::Minimise, term }));
    sample
}
