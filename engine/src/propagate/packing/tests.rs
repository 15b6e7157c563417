//! `binPacking` and `knapsack` through the harness, and each filtering rule on an example.

use impasse_formats::model::{Condition, Constraint, Op, Term};

use crate::testing::{Consistency, Sample, check_propagation, root_bounds};

fn sizes(sample: &mut Sample, count: usize) -> Vec<Term> {
    let least = sample.pick(&[-2, 0, 1, 2]);
    sample.ints(count, least, 5)
}

#[test]
fn one_condition_on_the_used_bins() {
    check_propagation(400, |sample| {
        let count = sample.rng.usize(1..=5);
        let (mut list, sizes, condition) = (sample.terms(count, -1, 1), sizes(sample, count), sample.condition(0, 9));
        if sample.rng.u8(..8) == 0 {
            list[0] = sample.var_of([0, 1, 1_000_000_000]);
        }
        sample.post(Constraint::BinPacking { list: &list, sizes: &sizes, condition });
        Consistency::Checking
    });
}

#[test]
fn loads_and_limits() {
    check_propagation(300, |sample| {
        let (bins, exact) = (sample.rng.usize(1..=3), sample.rng.bool());
        let (list, sizes, loads) = (sample.terms(3, -1, 2), sizes(sample, 3), sample.terms(bins, 0, 6));
        sample.post(Constraint::BinLoads { list: &list, sizes: &sizes, start: -1, loads: &loads, exact });
        Consistency::Checking
    });
}

#[test]
fn tight_bins() {
    check_propagation(300, |sample| {
        let (list, sizes) = ((0..7).map(|_| sample.var_of(0..3)).collect::<Vec<_>>(), sample.ints(7, 2, 9));
        let total: i64 = sizes.iter().filter_map(|&size| sample.builder.model().int(size)).sum();
        let loads = sample.ints(3, total / 3, total / 3 + 3);
        sample.post(Constraint::BinLoads { list: &list, sizes: &sizes, start: 0, loads: &loads, exact: false });
        Consistency::Checking
    });
}

#[test]
fn knapsacks_in_every_form() {
    check_propagation(400, |sample| {
        let (list, weights, profits) = (sample.terms(4, -1, 2), sizes(sample, 4), sizes(sample, 4));
        let (mut weight, mut profit) = (sample.condition(2, 8), sample.condition(4, 10));
        if sample.rng.u8(..4) > 0 {
            weight = Condition { op: Op::Le, operand: sample.term(3, 6) };
            profit = Condition { op: Op::Ge, operand: sample.term(7, 10) };
        }
        sample.post(Constraint::Knapsack { list: &list, weights: &weights, weight, profits: &profits, profit });
        Consistency::Checking
    });
}

fn packed(sizes: &[i64], bins: i64, capacity: i64) -> Option<Vec<(i64, i64)>> {
    let mut sample = Sample::new(0);
    let list: Vec<Term> = sizes.iter().map(|_| sample.var_of(0..bins)).collect();
    let (sizes, condition) = (sample.constants(sizes), Condition { op: Op::Le, operand: sample.int(capacity) });
    sample.post(Constraint::BinPacking { list: &list, sizes: &sizes, condition });
    root_bounds(sample)
}

#[test]
fn too_few_bins_fail() {
    assert_eq!(packed(&[5, 5, 5, 5, 1], 2, 10), None);
    assert_eq!(packed(&[60, 60, 60, 60, 1, 2], 3, 100), None);
    assert_eq!(packed(&[70, 70, 40, 40, 40, 1], 3, 100), None);
    assert!(packed(&[70, 70, 40, 40, 30, 1], 3, 100).is_some());
}

#[test]
fn a_load_is_a_sum_of_sizes() {
    let mut sample = Sample::new(0);
    let loads = [sample.var_of(11..=14), sample.var_of(0..=30)];
    let list: Vec<Term> = (0..4).map(|_| sample.var_of(0..2)).collect();
    let sizes = sample.constants(&[10, 10, 9, 3]);
    sample.post(Constraint::BinLoads { list: &list, sizes: &sizes, start: 0, loads: &loads, exact: true });
    let bounds = root_bounds(sample).unwrap();
    assert_eq!([bounds[0], bounds[1], bounds[5]], [(12, 13), (19, 20), (0, 0)]);
}

#[test]
fn the_fractional_bound_limits_the_profit() {
    let mut sample = Sample::new(0);
    let profit = Condition { op: Op::Eq, operand: sample.var_of(18..100) };
    let weight = Condition { op: Op::Le, operand: sample.int(10) };
    let list: Vec<Term> = (0..6).map(|_| sample.var_of(0..2)).collect();
    let (weights, profits) = (sample.ints(6, 4, 4), sample.constants(&[10, 9, 8, 8, 8, 1]));
    sample.post(Constraint::Knapsack { list: &list, weights: &weights, weight, profits: &profits, profit });
    let bounds = root_bounds(sample).unwrap();
    assert_eq!([bounds[0], bounds[6]], [(18, 23), (0, 0)]);
}
