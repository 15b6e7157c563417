//! `noOverlap` and `cumulative` through the harness, and each filtering rule on an example.

use impasse_formats::model::{Condition, Constraint, Objective, Op, Sense, Term};

use crate::testing::{Consistency, Sample, check_propagation, root_bounds};

/// Mostly constants from `min` to `max`, and sometimes terms that may be zero or negative.
fn sizes(sample: &mut Sample, count: usize, min: i64, max: i64) -> Vec<Term> {
    let size = |_| match sample.rng.u8(..12) {
        0 => sample.term(-1, 1),
        1 => sample.var(0, 2),
        2 => sample.var(max - 1, max),
        _ => sample.ints(1, min, max)[0],
    };
    (0..count).map(size).collect()
}

/// Starts within windows of a few values each, somewhere up to `horizon`.
fn starts(sample: &mut Sample, count: usize, horizon: i64) -> Vec<Term> {
    let start = |_| {
        let first = sample.rng.i64(-2..horizon - 4);
        let last = first + sample.rng.i64(1..=4);
        sample.var(first, last)
    };
    (0..count).map(start).collect()
}

fn cumulative<'a>(origins: &'a [Term], lengths: &'a [Term], heights: &'a [Term], limit: Term) -> Constraint<'a> {
    Constraint::Cumulative { origins, lengths, ends: &[], heights, condition: Condition { op: Op::Le, operand: limit } }
}

#[test]
fn no_overlap_in_every_form() {
    check_propagation(150, |sample| {
        let (dimensions, count) = sample.pick(&[(1, 1), (1, 3), (1, 4), (2, 2), (2, 3), (3, 2)]);
        let origins = sample.terms(dimensions * count, -1, if dimensions == 1 { 3 } else { 1 });
        let (lengths, zero_ignored) = (sizes(sample, origins.len(), 0, 2), sample.rng.bool());
        sample.post(Constraint::NoOverlap { origins: &origins, lengths: &lengths, dimensions, zero_ignored });
        Consistency::Checking
    });
}

#[test]
fn crowded_machines() {
    check_propagation(300, |sample| {
        let (origins, lengths) = (starts(sample, 5, 11), sizes(sample, 5, 1, 3));
        sample.post(Constraint::NoOverlap { origins: &origins, lengths: &lengths, dimensions: 1, zero_ignored: true });
        Consistency::Checking
    });
}

#[test]
fn too_many_boxes_for_a_variable_per_pair() {
    check_propagation(40, |sample| {
        let (dimensions, count) = sample.pick(&[(1, 3), (2, 2)]);
        let mut origins = sample.terms(dimensions * count, 0, if dimensions == 1 { 3 } else { 1 });
        let (mut lengths, zero_ignored) = (sizes(sample, origins.len(), 1, 2), sample.rng.bool());
        for place in 0..100 / dimensions as i64 + 14 * (dimensions as i64 - 1) {
            origins.extend(sample.ints(dimensions, 4 + place, 4 + place));
            lengths.extend(sample.ints(dimensions, 1, 1));
        }
        sample.post(Constraint::NoOverlap { origins: &origins, lengths: &lengths, dimensions, zero_ignored });
        Consistency::Checking
    });
}

#[test]
fn cumulative_in_every_form() {
    check_propagation(300, |sample| {
        let count = sample.rng.usize(1..=3);
        let origins = sample.terms(count, -1, 2);
        let (lengths, heights) = (sizes(sample, count, 0, 3), sizes(sample, count, 0, 3));
        let ends = if sample.rng.u8(..5) == 0 { sample.terms(count, 0, 3) } else { Vec::new() };
        let condition = sample.condition(-1, 4);
        sample.post(Constraint::Cumulative {
            origins: &origins,
            lengths: &lengths,
            ends: &ends,
            heights: &heights,
            condition,
        });
        Consistency::Checking
    });
}

#[test]
fn crowded_resources() {
    check_propagation(80, |sample| {
        let (origins, mut lengths, heights) = (starts(sample, 5, 5), sizes(sample, 5, 2, 3), sizes(sample, 5, 1, 2));
        if sample.rng.u8(..3) == 0 {
            (lengths[0], lengths[1]) = (sample.int(7), sample.int(6));
        }
        let limit = if sample.rng.u8(..4) == 0 { sample.var(2, 4) } else { sample.ints(1, 2, 4)[0] };
        sample.post(cumulative(&origins, &lengths, &heights, limit));
        Consistency::Checking
    });
}

/// Tasks that all but fill a common horizon, so that the rules on sets of tasks fire below the root.
#[test]
fn full_horizons() {
    check_propagation(160, |sample| {
        let (count, capacity) = sample.pick(&[(4, 1), (5, 2), (5, 3)]);
        let sizes: Vec<[i64; 2]> =
            (0..count).map(|_| [sample.rng.i64(1..=3), sample.rng.i64(1..capacity.max(2))]).collect();
        let energy: i64 = sizes.iter().map(|[length, height]| length * height).sum();
        let horizon = ((energy + sample.rng.i64(1..=2)) / capacity).max(3);
        let origins: Vec<Term> = sizes.iter().map(|size| sample.var_of(0..=horizon - size[0])).collect();
        let [mut lengths, heights] = [0, 1].map(|at| sizes.iter().map(|size| sample.int(size[at])).collect::<Vec<_>>());
        if sample.rng.u8(..4) == 0 {
            lengths[0] = sample.var_of([sizes[0][0], sizes[0][0] + 1]);
        }
        let limit = sample.int(capacity);
        sample.post(cumulative(&origins, &lengths, &heights, limit));
        Consistency::Checking
    });
}

/// Each of `amounts`, of which about half are multiplied by a new Boolean.
fn masked(sample: &mut Sample, amounts: &[Term]) -> Vec<Term> {
    let mask = |&amount: &Term| {
        if sample.rng.bool() {
            return amount;
        }
        let presence = sample.interval(0, 1);
        sample.builder.call(Op::Mul, &[presence, amount])
    };
    amounts.iter().map(mask).collect()
}

#[test]
fn machines_with_optional_tasks() {
    check_propagation(120, |sample| {
        let (origins, mut lengths) = (starts(sample, 4, 4), sample.ints(4, 1, 3));
        lengths[0] = sizes(sample, 1, 1, 2)[0];
        let lengths = masked(sample, &lengths);
        sample.post(Constraint::NoOverlap { origins: &origins, lengths: &lengths, dimensions: 1, zero_ignored: true });
        Consistency::Checking
    });
}

#[test]
fn resources_with_optional_tasks() {
    check_propagation(60, |sample| {
        let (origins, lengths, heights) = (sample.vars(4, 0, 2), sample.ints(4, 1, 4), sizes(sample, 4, 1, 2));
        let (heights, limit) = (masked(sample, &heights), sample.ints(1, 2, 3)[0]);
        sample.post(cumulative(&origins, &lengths, &heights, limit));
        Consistency::Checking
    });
}

/// Makes the model an optimisation, since only that has a graph of precedences.
fn minimise(sample: &mut Sample, term: Term) {
    sample.builder.set_objective(Some(Objective { sense: Sense::Minimise, term }));
}

#[test]
fn precedences_with_guards_lags_and_cycles() {
    check_propagation(150, |sample| {
        let (origins, lengths) = (sample.vars(3, 0, 4), sample.ints(3, 1, 1));
        let (flag, lag) = (sample.interval(0, 1), sample.var(0, 2));
        sample.post(Constraint::NoOverlap { origins: &origins, lengths: &lengths, dimensions: 1, zero_ignored: true });
        for _ in 0..4 {
            let (earlier, step) = (sample.rng.usize(..3), sample.rng.usize(1..3));
            let list = &[origins[earlier], sample.pick(&[flag, lag]), origins[(earlier + step) % 3]];
            let scale = sample.pick(&[0, 0, 1, 1, -1, 2]);
            let coefficients = sample.constants(&[1, scale, -1]);
            let products = list.iter().zip(coefficients).map(|(&var, by)| sample.builder.call(Op::Mul, &[by, var]));
            let products: Vec<Term> = products.collect();
            let sides = [sample.builder.call(Op::Add, &products), sample.ints(1, -1, 3)[0]];
            let operands = [sample.pick(&[flag, lag]), sample.ints(1, 0, 1)[0]];
            let op = sample.pick(&[Op::Eq, Op::Ne, Op::Ge]);
            let parts = [sample.builder.call(op, &operands), sample.builder.call(Op::Le, &sides)];
            sample.post_call(Op::Imp, &parts);
        }
        minimise(sample, origins[0]);
        Consistency::Checking
    });
}

#[test]
fn the_work_on_a_machine_bounds_the_makespan() {
    let mut sample = Sample::new(0);
    let makespan = sample.interval(0, 1000);
    let origins: Vec<Term> = (0..4).map(|_| sample.interval(2, 1000)).collect();
    let lengths = sample.ints(4, 5, 5);
    sample.post(Constraint::NoOverlap { origins: &origins, lengths: &lengths, dimensions: 1, zero_ignored: true });
    for origin in origins {
        let parts = [origin, sample.int(5 + 3)];
        let done = sample.builder.call(Op::Add, &parts);
        sample.post_call(Op::Le, &[done, makespan]);
    }
    minimise(&mut sample, makespan);
    assert_eq!(root_bounds(sample).unwrap()[0].0, 2 + 20 + 3);
}

#[test]
fn times_at_the_end_of_the_range() {
    check_propagation(60, |sample| {
        let far = sample.pick(&[(1 << 62) - 3, -(1 << 62), (1 << 59) - 20]);
        let (origins, lengths, heights) = (sample.vars(3, far, far + 3), sizes(sample, 3, 1, 2), sample.ints(3, 1, 2));
        let limit = sample.int(3);
        let constraint = sample.pick(&[
            cumulative(&origins, &lengths, &heights, limit),
            Constraint::NoOverlap { origins: &origins, lengths: &lengths, dimensions: 1, zero_ignored: false },
        ]);
        sample.post(constraint);
        Consistency::Checking
    });
}

/// The root bounds of the starts of tasks given as release, deadline, length and height. No capacity is a machine.
fn filtered(tasks: &[[i64; 4]], capacity: Option<i64>) -> Option<Vec<(i64, i64)>> {
    let mut sample = Sample::new(0);
    let origins: Vec<Term> = tasks.iter().map(|task| sample.interval(task[0], task[1] - task[2])).collect();
    let [lengths, heights] = [2, 3].map(|at| tasks.iter().map(|task| sample.int(task[at])).collect::<Vec<_>>());
    let constraint = match capacity {
        Some(capacity) => cumulative(&origins, &lengths, &heights, sample.int(capacity)),
        None => Constraint::NoOverlap { origins: &origins, lengths: &lengths, dimensions: 1, zero_ignored: true },
    };
    sample.post(constraint);
    root_bounds(sample)
}

#[test]
fn an_overloaded_machine_fails() {
    assert_eq!(filtered(&[[0, 11, 3, 1]; 4], None), None);
}

#[test]
fn detectable_precedences_add_up() {
    assert_eq!(filtered(&[[0, 25, 11, 1], [1, 27, 10, 1], [14, 35, 5, 1]], None).unwrap()[2], (21, 30));
}

#[test]
fn edge_finding_works_at_both_ends() {
    assert_eq!(filtered(&[[0, 30, 4, 1], [1, 11, 4, 1], [1, 11, 4, 1]], None).unwrap()[0], (9, 26));
    assert_eq!(filtered(&[[0, 30, 4, 1], [19, 29, 4, 1], [19, 29, 4, 1]], None).unwrap()[0], (0, 17));
}

#[test]
fn a_short_task_leaps_over_a_billion() {
    let long = [0, 1_000_000_000, 1_000_000_000, 1];
    assert_eq!(filtered(&[long, long, [0, 2_000_000_000, 1, 1]], Some(2)).unwrap()[2].0, 1_000_000_000);
}

#[test]
fn energy_pushes_and_fails_without_compulsory_parts() {
    let inner = [0, 4, 2, 1];
    assert_eq!(filtered(&[inner, inner, inner, inner, [0, 20, 3, 1]], Some(2)).unwrap()[4], (4, 17));
    assert_eq!(filtered(&[inner; 5], Some(2)), None);
}

#[test]
fn the_profile_bounds_heights_and_the_limit() {
    let mut sample = Sample::new(0);
    let (height, limit) = (sample.interval(1, 9), sample.interval(0, 6));
    let (origins, lengths, heights) = (sample.ints(2, 0, 1), sample.ints(2, 3, 3), [sample.int(4), height]);
    sample.post(cumulative(&origins, &lengths, &heights, limit));
    assert_eq!(root_bounds(sample).unwrap(), [(1, 2), (5, 6)]);
}

#[test]
fn boxes_must_fit_in_the_area() {
    let mut sample = Sample::new(0);
    let origins: Vec<Term> = (0..20).map(|_| sample.interval(0, 4)).collect();
    let lengths = sample.ints(20, 2, 2);
    sample.post(Constraint::NoOverlap { origins: &origins, lengths: &lengths, dimensions: 2, zero_ignored: true });
    assert_eq!(root_bounds(sample), None);
}
