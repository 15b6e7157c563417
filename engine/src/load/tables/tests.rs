//! Random tables of every form, through the harness.

use impasse_formats::model::{Builder, Constraint, Op, Term};

use crate::testing::{Consistency, Sample, check_propagation};

/// Posts `count` rows on `list`. Cells come from `value`, and one in `star_odds` is the wildcard, unless that is 0.
fn post_rows(
    sample: &mut Sample,
    list: &[Term],
    (count, star_odds, supports): (usize, u8, bool),
    value: impl Fn(&mut Sample, usize, usize) -> i64,
) {
    let cell = |at: usize| {
        let value = value(sample, at / list.len(), at % list.len());
        if star_odds > 0 && sample.rng.u8(..star_odds) == 0 { Term::ANY } else { sample.int(value) }
    };
    let cells: Vec<Term> = (0..count * list.len()).map(cell).collect();
    let table = sample.builder.table(list.len(), &cells);
    sample.post(Constraint::Extension { list, table, supports });
}

#[test]
fn small_tables_are_arc_consistent() {
    check_propagation(600, |sample| {
        let arity = sample.rng.usize(1..=5);
        let term = |_| match sample.rng.u8(..10) {
            0 => sample.ints(1, -1, 1)[0],
            1 if !sample.vars.is_empty() => sample.old_var(),
            2 => sample.var_of([-900, -1, 1, 2]),
            _ => sample.var(-1, 2),
        };
        let list: Vec<Term> = (0..arity).map(term).collect();
        let shape = (sample.pick(&[0, 2, 8, 30, 100, 300]), sample.pick(&[0, 0, 4, 12]), sample.rng.bool());
        post_rows(sample, &list, shape, |sample, _, _| sample.rng.i64(-2..=2));
        Consistency::Domain
    });
}

#[test]
fn long_tables_are_arc_consistent() {
    check_propagation(16, |sample| {
        let (arity, max) = sample.pick(&[(4, 6), (4, 6), (9, 1)]);
        let list = sample.vars(arity, -1, max);
        let shape = (sample.pick(&[200, 1500]), sample.pick(&[0, 0, 40]), sample.rng.u8(..4) > 0);
        post_rows(sample, &list, shape, |sample, row, column| match column {
            0 => row as i64 * (max + 2) / shape.0 as i64 - 1,
            _ => sample.rng.i64(-1..=max),
        });
        Consistency::Domain
    });
}

#[test]
fn boolean_tables_are_arc_consistent() {
    check_propagation(200, |sample| {
        let arity = sample.rng.usize(3..=7);
        let list = sample.vars(arity, -1, 0);
        let shape = (sample.pick(&[2, 10, 60]), sample.pick(&[0, 4]), sample.rng.bool());
        post_rows(sample, &list, shape, |sample, _, _| sample.rng.i64(-1..=0));
        Consistency::Domain
    });
}

#[test]
fn columns_of_many_values_are_arc_consistent() {
    check_propagation(40, |sample| {
        let (max, is_key) = (sample.pick(&[100, 300]), sample.rng.bool());
        let list = [sample.var(-5, max), sample.var(0, 3), sample.var(0, 2)];
        let shape = (sample.pick(&[40, 280]), sample.pick(&[0, 0, 30]), sample.rng.u8(..4) > 0);
        post_rows(sample, &list, shape, |sample, row, column| match column {
            0 if is_key => row as i64,
            0 => sample.rng.i64(-6..=max),
            _ => sample.rng.i64(0..=3),
        });
        Consistency::Domain
    });
}

#[test]
fn crowded_columns_of_many_values_are_arc_consistent() {
    check_propagation(12, |sample| {
        let list = [sample.var(0, 270), sample.var(0, 4), sample.var(0, 3)];
        let shape = (sample.pick(&[900, 2500]), sample.pick(&[0, 0, 0, 200]), true);
        post_rows(sample, &list, shape, |sample, _, column| sample.rng.i64(0..=[270, 4, 3][column]));
        Consistency::Domain
    });
}

#[test]
fn sparse_conflicts_are_arc_consistent() {
    check_propagation(60, |sample| {
        let list = [sample.var_of((0..4).chain([60])), sample.var_of([-59, 0, 1, 2]), sample.var_of([0, 1, 2, 63])];
        let count = sample.pick(&[8, 25, 60]);
        post_rows(sample, &list, (count, 0, false), |sample, _, _| sample.rng.i64(0..=2));
        Consistency::Domain
    });
}

#[test]
fn tables_on_wide_terms_keep_their_meaning() {
    const SCALE: i64 = 1 << 59;
    check_propagation(200, |sample| {
        let operands = [sample.var(-3, 3), sample.int(SCALE)];
        let wide = sample.builder.call(Op::Mul, &operands);
        let list = [wide, sample.var(-2, 2), sample.pick(&[wide, operands[0]])];
        let (list, shape) =
            (&list[..sample.rng.usize(1..=3)], (sample.pick(&[0, 5, 40]), sample.pick(&[0, 4]), sample.rng.bool()));
        post_rows(sample, list, shape, |sample, _, column| match sample.rng.i64(-3..=3) {
            3 => sample.pick(&[i64::MIN, i64::MAX]),
            value => value * if list[column] == wide { SCALE } else { 1 },
        });
        Consistency::Checking
    });
}

#[test]
fn hybrid_tables_are_arc_consistent() {
    check_propagation(200, |sample| {
        let vars = sample.vars(4, -1, 2);
        let row = |_| {
            let condition = |_| {
                let (op, left) = (sample.pick(&[Op::Eq, Op::Eq, Op::Ne, Op::Lt, Op::In]), sample.pick(&vars));
                let right = match op {
                    Op::In => sample.set(false, -1, 2),
                    Op::Eq if sample.rng.bool() => sample.pick(&vars),
                    _ => sample.ints(1, -1, 2)[0],
                };
                sample.builder.call(op, &[left, right])
            };
            let conditions: Vec<Term> = (0..2).map(condition).collect();
            sample.builder.call(Op::And, &conditions)
        };
        let rows: Vec<Term> = (0..3).map(row).collect();
        sample.post_call(Op::Or, &rows);
        Consistency::Domain
    });
}

#[test]
fn a_reified_table_of_flatzinc_is_arc_consistent() {
    check_propagation(150, |sample| {
        let cells: Vec<i64> = (0..3 * sample.rng.usize(..30)).map(|_| sample.rng.i64(0..3)).collect();
        let text = format!(
            "var 0..1: x; var 0..2: y; var 0..2: z; var bool: b;
             array [1..4] of var int: all :: output_array([1..4]) = [x, y, z, b];
             constraint impasse_table_{}([x, y, z], {cells:?}, b); solve satisfy;",
            sample.pick(&["reif", "imp"])
        );
        sample.builder = Builder::resume(crate::Model::from_bytes(text).unwrap().flat().clone());
        Consistency::Domain
    });
}
