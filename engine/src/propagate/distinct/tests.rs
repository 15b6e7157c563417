//! Every form of `allDifferent`, and cliques of `≠`, through the harness.

use impasse_formats::model::{Constraint, Op, Term};

use crate::state::VALUE_LIMIT;
use crate::testing::{Consistency, Sample, check_propagation};

/// Variables that each have a few of `values`.
fn vars_among(sample: &mut Sample, count: usize, values: &[i64]) -> Vec<Term> {
    let var = |_| {
        let chosen: Vec<i64> = (0..sample.rng.usize(1..=5)).map(|_| sample.pick(values)).collect();
        sample.var_of(chosen)
    };
    (0..count).map(var).collect()
}

#[test]
fn all_different_is_arc_consistent() {
    check_propagation(600, |sample| {
        let count = sample.rng.usize(3..=7);
        let step = sample.pick(&[1, 1, 1, 15, 30, 120]);
        let values: Vec<i64> = (0..count as i64 + sample.rng.i64(0..2)).map(|rank| (rank - 2) * step).collect();
        let mut list = vars_among(sample, count, &values);
        if sample.rng.u8(..4) == 0 {
            let operands = [list[0], sample.int(step)];
            list[0] = sample.builder.call(Op::Add, &operands);
        }
        let except: Vec<Term> = (0..sample.pick(&[0, 0, 1, 2])).map(|rank| sample.int(rank * step)).collect();
        sample.post(Constraint::AllDifferent { list: &list, except: &except });
        Consistency::Domain
    });
}

#[test]
fn all_different_on_wide_ranges_is_bounds_consistent() {
    check_propagation(300, |sample| {
        let mut list = vec![sample.var_of(VALUE_LIMIT - 1..=VALUE_LIMIT)];
        let base = sample.pick(&[-VALUE_LIMIT, -3, VALUE_LIMIT - 9]);
        for _ in 0..sample.rng.usize(3..7) {
            let min = base + sample.rng.i64(0..6);
            let max = min + sample.rng.i64(0..4);
            list.push(sample.var_of(min..=max));
        }
        list.push(sample.int(5000));
        sample.post(Constraint::AllDifferent { list: &list, except: &[] });
        Consistency::Bounds
    });
}

#[test]
fn all_different_keeps_its_meaning_on_any_terms() {
    check_propagation(900, |sample| {
        let (width, height) = sample.pick(&[(2, 2), (2, 3), (3, 2), (1, 4)]);
        let mut cells = sample.terms(width * height, -1, 2);
        if sample.rng.u8(..4) == 0 {
            cells[0] = sample.var_of([-1_000_000, 0, 1, 70_000]);
        }
        let exceptions = sample.rng.usize(0..3);
        let except = sample.ints(exceptions * width, -1, 1);
        match sample.rng.u8(..3) {
            0 => sample.post(Constraint::AllDifferent { list: &cells[..4], except: &except }),
            1 => sample.post(Constraint::AllDifferentMatrix { cells: &cells, width, except: &except }),
            _ => sample.post(Constraint::AllDifferentLists { cells: &cells, width, except: &except }),
        }
        Consistency::Checking
    });
}

#[test]
fn all_different_on_one_sparse_domain_is_arc_consistent() {
    check_propagation(40, |sample| {
        let list: Vec<Term> = (0..4).map(|_| sample.var_of([-90_000, 0, 7, 5000, 1 << 40])).collect();
        let except: Vec<Term> = (0..sample.rng.i64(0..3)).map(|rank| sample.int(5000 + rank)).collect();
        sample.post(Constraint::AllDifferent { list: &list, except: &except });
        Consistency::Domain
    });
}

#[test]
fn two_distinct_rows_are_arc_consistent() {
    check_propagation(200, |sample| {
        let (cells, exceptions) = (sample.vars(6, 0, 1), sample.rng.usize(0..3));
        let except = sample.ints(3 * exceptions, 0, 1);
        sample.post(Constraint::AllDifferentLists { cells: &cells, width: 3, except: &except });
        Consistency::Domain
    });
}

#[test]
fn cliques_of_disequalities_keep_their_meaning() {
    check_propagation(300, |sample| {
        let step = sample.pick(&[1, 1, 40]);
        let values: Vec<i64> = (0..sample.rng.i64(4..8)).map(|rank| rank * step).collect();
        let vars = vars_among(sample, 7, &values);
        for (position, &x) in vars.iter().enumerate() {
            for &y in &vars[..position] {
                if sample.rng.u8(..6) > 0 {
                    sample.post_call(Op::Ne, &[x, y]);
                }
            }
        }
        Consistency::Checking
    });
}
