//! Models whose size or width once made the work explode. Each is solved within a budget of ticks.

use impasse_formats::model::{Condition, Constraint, Op, Term};

use super::{Consistency, Sample, check_propagation, root_bounds};
use crate::load::{Keep, load};
use crate::propagate::{Engine, Watchdog};
use crate::state::{Plain, Var};
use crate::{Model, Options, Search, Solver, Status};

const BILLION: i64 = 1_000_000_000;

/// Asserts what each search finds on the items of a FlatZinc model, and that it takes little work.
fn assert_quick(items: &str, status: Status, objective: Option<i64>) {
    let model = Model::from_bytes(items.replace("wide", &format!("var -{BILLION}..{BILLION}"))).unwrap();
    for search in [Search::Mac, Search::Cdcl] {
        let outcome = Solver::new(&model).options(Options::new().threads(1).search(search)).solve().unwrap();
        let found = outcome.solution.as_ref().and_then(|solution| solution.objective());
        assert_eq!((outcome.status, found), (status, objective), "{search:?} on {items}");
        assert!(outcome.statistics.ticks < 5_000_000, "{search:?} took {} on {items}", outcome.statistics.ticks);
    }
}

#[test]
fn equations_are_solved_by_their_remainders() {
    let vars = "var 0..1000000000: a; var 0..1000000000: b; var 0..1000000000: c; var 0..1000000000: d;";
    for (terms, status) in [
        ("[6, 10, 14, 15], [a, b, c, d], 999999999", Status::Satisfiable),
        ("[100000007, -99999989], [a, b], 1", Status::Satisfiable),
        ("[1000, -2000, 3000, 1], [a, b, c, s], 500", Status::Unsatisfiable),
    ] {
        assert_quick(&format!("{vars} var 0..400: s; constraint int_lin_eq({terms}); solve satisfy;"), status, None);
    }
}

#[test]
fn cycles_through_maxima_elements_and_remainders_fail_at_once() {
    for constraints in [
        "int_max(x, y, z); constraint int_lt(z, w); constraint int_max(y, x, v); constraint int_le(w, v)",
        "int_min(x, y, z); constraint int_lt(z, x); constraint int_lt(z, y)",
        "array_var_int_element(i, [x, y], z); constraint int_lt(x, z); constraint int_le(y, x)",
        "int_mod(x, y, y)",
        "int_mod(x, x, i)",
        "int_abs(x, y); constraint int_lt(x, y); constraint int_lin_le([-1, -1], [x, y], -1)",
        "int_lin_le([10, -10, 1], [x, y, i], 9); constraint int_lin_le([-10, 10, -1], [x, y, i], -3)",
    ] {
        let vars = "wide: v; wide: w; wide: x; wide: y; wide: z; var 1..2: i;";
        assert_quick(&format!("{vars} constraint {constraints}; solve satisfy;"), Status::Unsatisfiable, None);
    }
}

#[test]
fn a_cycle_with_a_way_out_ends_there() {
    let items =
        "wide: x; wide: z; var 0..7: y; constraint int_max(x, y, z); constraint int_lt(x, z); solve maximize x;";
    assert_quick(items, Status::Optimum, Some(6));
}

#[test]
fn shortcuts_and_remainders_lose_no_solution() {
    check_propagation(600, |sample| {
        let vars = sample.vars(4, -4, 4);
        for _ in 0..sample.rng.usize(2..5) {
            let [x, y, z] = [(); 3].map(|()| sample.pick(&vars));
            let scaled = [x, y, z].map(|var| {
                let factor = sample.pick(&[-6, -2, 1, 1, 1, 3, 4]);
                let factor = sample.int(factor);
                sample.builder.call(Op::Mul, &[factor, var])
            });
            let test = sample.builder.call(Op::Lt, &[y, z]);
            let calls = [
                (Op::Max, &[x, y][..]),
                (Op::Min, &[x, y, z]),
                (Op::If, &[test, x, y]),
                (Op::Add, &scaled[..2]),
                (Op::Add, &scaled),
            ];
            let (op, operands) = sample.pick(&calls);
            let (sides, order) =
                ([sample.builder.call(op, operands), sample.pick(&vars)], sample.pick(&[Op::Eq, Op::Le, Op::Gt]));
            sample.post_call(order, &sides);
        }
        Consistency::Checking
    });
}

#[test]
fn the_result_of_a_power_bounds_its_exponent() {
    assert_quick(
        "var int: e; var 0..500: p; constraint int_le(0, e); constraint int_pow(3, e, p); solve maximize e;",
        Status::Optimum,
        Some(5),
    );
    for (predicate, count) in [
        ("and(eq(b,2),eq(pow(2,e),1024))", 1),
        ("eq(pow(b,e),1024)", 3),
        ("le(add(pow(b,e),b),10)", 8 + 4 + 2),
        ("eq(mul(pow(2,pow(2,e)),b),131072)", 1),
    ] {
        let text = format!(
            r#"<instance format="XCSP3" type="CSP"><variables><var id="b">2..100</var><var id="e">0..100</var>
            </variables><constraints><intension>{predicate}</intension></constraints></instance>"#
        );
        let outcome = Solver::new(&Model::from_bytes(text).unwrap()).count().unwrap();
        assert_eq!((outcome.count, outcome.complete), (count, true), "{predicate}");
    }
}

fn post_cumulative(sample: &mut Sample, origins: &[Term], lengths: &[Term], heights: &[Term], limit: Term) {
    let condition = Condition { op: Op::Le, operand: limit };
    sample.post(Constraint::Cumulative { origins, lengths, ends: &[], heights, condition });
}

#[test]
fn tied_tasks_are_pushed_together() {
    let mut sample = Sample::new(0);
    let (tied, zero, limit) = (sample.interval(0, BILLION), sample.int(0), sample.int(2));
    let (lengths, heights) = (sample.constants(&[5_000_000, 6, 7]), sample.constants(&[1; 3]));
    post_cumulative(&mut sample, &[zero, tied, tied], &lengths, &heights, limit);
    assert_eq!(root_bounds(sample).unwrap()[0].0, 5_000_000);
}

#[test]
fn tied_tasks_lose_no_solution() {
    check_propagation(150, |sample| {
        let starts = sample.vars(3, 0, 4);
        let origins = [(); 5].map(|()| sample.pick(&starts));
        let [mut lengths, mut heights] = [(0, 3), (0, 2)].map(|(min, max)| sample.ints(5, min, max));
        (lengths[0], heights[1]) = (sample.term(0, 2), sample.term(0, 2));
        let limit = sample.term(2, 4);
        post_cumulative(sample, &origins, &lengths, &heights, limit);
        Consistency::Checking
    });
}

/// The ticks that it takes to fix each variable in turn to its least value.
fn ticks_of_a_dive(sample: Sample) -> u64 {
    let problem =
        load(&sample.finish(), &Options::new(), Keep::CountedVariables, &Watchdog::default()).unwrap().unwrap();
    let mut engine = Engine::<Plain>::new(&problem.network, Watchdog::default()).unwrap();
    for var in (0..engine.var_count() as u32).map(Var) {
        assert!(engine.try_assuming(var.is(engine.min(var))).unwrap());
    }
    engine.ticks()
}

#[test]
fn chains_and_maxima_take_linear_work() {
    let work = |count: i64, is_chain: bool| {
        let mut sample = Sample::new(0);
        let mut list: Vec<Term> = (0..count).map(|_| sample.interval(0, 3 * count)).collect();
        sample.rng.shuffle(&mut list);
        let condition = Condition { op: Op::Eq, operand: sample.interval(0, 3 * count) };
        sample.post(match is_chain {
            true => Constraint::Ordered { list: &list, lengths: &[], op: Op::Lt },
            false => Constraint::Maximum { list: &list, condition },
        });
        ticks_of_a_dive(sample)
    };
    for is_chain in [true, false] {
        let (short, long) = (work(1000, is_chain), work(10_000, is_chain));
        assert!(long < 20 * short, "{short} ticks, then {long}");
    }
}
