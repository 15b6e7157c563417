//! `count`, `cardinality` and `nValues`, through the harness.

use impasse_formats::model::{Condition, Constraint, Op, Term};

use crate::testing::{Consistency, Sample, check_propagation, root_bounds};

#[test]
fn counting_constants_is_arc_consistent() {
    check_propagation(400, |sample| {
        let (length, value_count) = (sample.rng.usize(1..6), sample.rng.usize(1..3));
        let (list, values) = (sample.vars(length, -1, 2), sample.ints(value_count, -2, 2));
        let op = sample.pick(&[Op::Lt, Op::Le, Op::Ge, Op::Gt, Op::Eq, Op::Ne, Op::In, Op::NotIn]);
        let operand = match (op, sample.rng.bool()) {
            (Op::In | Op::NotIn, is_range) => sample.set(is_range, -1, 5),
            (_, true) => sample.ints(1, -1, 4)[0],
            (_, false) => sample.var(-1, 4),
        };
        sample.post(Constraint::Count { list: &list, values: &values, condition: Condition { op, operand } });
        Consistency::Domain
    });
}

#[test]
fn count_keeps_its_meaning_on_any_terms() {
    check_propagation(300, |sample| {
        let (length, value_count) = (sample.rng.usize(0..5), sample.rng.usize(0..3));
        let (list, values) = (sample.terms(length, -1, 1), sample.terms(value_count, -1, 1));
        let condition = sample.condition(-1, 3);
        sample.post(Constraint::Count { list: &list, values: &values, condition });
        Consistency::Checking
    });
}

#[test]
fn cardinality_with_constant_quotas_is_arc_consistent() {
    check_propagation(700, |sample| {
        let (length, step) = (sample.rng.usize(2..8), sample.pick(&[1, 1, 30, 200]));
        let var = |_| {
            let values: Vec<i64> = (0..sample.rng.usize(1..5)).map(|_| sample.rng.i64(-1..4) * step).collect();
            sample.var_of(values)
        };
        let list: Vec<Term> = (0..length).map(var).collect();
        let (mut values, mut occurs) = (Vec::new(), Vec::new());
        for rank in -1..sample.rng.i64(2..6) {
            let least = sample.pick(&[0, 0, 0, 1, 1, 2]);
            let most = least + sample.rng.i64(0..3);
            let ends = [sample.int(least), sample.int(most)];
            values.push(sample.int(rank * step));
            occurs.push(if least == most { ends[0] } else { sample.builder.call(Op::Range, &ends) });
        }
        let closed = sample.rng.u8(..4) == 0;
        sample.post(Constraint::Cardinality { list: &list, values: &values, occurs: &occurs, closed });
        Consistency::Domain
    });
}

#[test]
fn cardinality_keeps_its_meaning_on_any_terms() {
    check_propagation(500, |sample| {
        let (length, value_count) = (sample.rng.usize(0..5), sample.rng.usize(0..4));
        let mut list = sample.terms(length, 0, 2);
        if sample.rng.u8(..6) == 0 {
            list.push(sample.var_of([-1_000_000, 0, 1]));
        }
        let has_variable_values = value_count < 3 && sample.rng.u8(..3) == 0;
        let values =
            if has_variable_values { sample.terms(value_count, 0, 2) } else { sample.ints(value_count, -1, 2) };
        let occurs = |_| if sample.rng.u8(..4) == 0 { sample.set(true, -1, 3) } else { sample.term(0, 2) };
        let (occurs, closed): (Vec<Term>, _) = ((0..value_count).map(occurs).collect(), sample.rng.u8(..3) == 0);
        sample.post(Constraint::Cardinality { list: &list, values: &values, occurs: &occurs, closed });
        Consistency::Checking
    });
}

#[test]
fn magic_sequences_count_themselves() {
    check_propagation(12, |sample| {
        let length = sample.rng.i64(4..6);
        let list: Vec<Term> = (0..length).map(|_| sample.var_of(0..length)).collect();
        let values: Vec<Term> = (0..length).map(|value| sample.int(value)).collect();
        sample.post(Constraint::Cardinality { list: &list, values: &values, occurs: &list, closed: false });
        Consistency::Checking
    });
}

#[test]
fn n_values_keeps_its_meaning() {
    check_propagation(700, |sample| {
        let (length, step) = (sample.rng.usize(0..6), sample.pick(&[1, 1, 40, 1 << 40]));
        let term = |_| match sample.rng.u8(..4) {
            0 => sample.term(-1, 1),
            _ => {
                let values: Vec<i64> = (0..3).map(|_| sample.rng.i64(-1..4) * step).collect();
                sample.var_of(values)
            }
        };
        let list: Vec<Term> = (0..length).map(term).collect();
        let exceptions = sample.pick(&[0, 0, 1, 2]);
        let (except, condition) = (sample.ints(exceptions, -1, 1), sample.condition(0, 4));
        sample.post(Constraint::NValues { list: &list, except: &except, condition });
        Consistency::Checking
    });
}

/// If the bounds of `x < y` followed each other's range, they would meet after half a million rounds.
#[test]
fn n_values_does_not_creep_along_wide_ranges() {
    let mut sample = Sample::new(0);
    let list = [sample.interval(0, 1_000_000), sample.interval(0, 1_000_000)];
    let condition = Condition { op: Op::Eq, operand: sample.interval(0, 1) };
    sample.post_call(Op::Lt, &list);
    sample.post(Constraint::NValues { list: &list, except: &[], condition });
    assert_eq!(root_bounds(sample).unwrap(), [(0, 999_999), (1, 1_000_000), (1, 1)]);
}

#[test]
fn one_value_or_several_is_arc_consistent() {
    check_propagation(150, |sample| {
        let length = sample.rng.usize(1..5);
        let mut list = sample.vars(length, -1, 1);
        list.push(sample.old_var());
        let (op, count) = sample.pick(&[(Op::Gt, 1), (Op::Ne, 1), (Op::Ge, 2), (Op::Le, 1), (Op::Eq, 1)]);
        let condition = Condition { op, operand: sample.int(count) };
        sample.post(Constraint::NValues { list: &list, except: &[], condition });
        Consistency::Domain
    });
}
