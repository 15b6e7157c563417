//! Claims from small windows, against brute force over far wider ones.

use std::collections::BTreeSet;

use super::Exhausted;
use crate::model::Constraint::*;
use crate::model::specimen::random_term;
use crate::model::*;

const WINDOW: i64 = 14;
const WORLD: i64 = 30;

/// A constraint on the two unbounded variables and the bounded one of `vars`.
fn post_random(builder: &mut Builder, random: &mut fastrand::Rng, vars: &[Term; 3]) {
    let mut leaf = || if random.u8(..4) == 0 { builder.int(random.i64(-3..=3)) } else { vars[random.usize(..3)] };
    let [a, b, c, d] = [(); 4].map(|()| leaf());
    let numbers = &[(); 3].map(|()| builder.int([-9, -2, -1, -1, 1, 1, 2, 20][random.usize(..8)]));
    let op = [Op::Lt, Op::Le, Op::Ge, Op::Gt, Op::Eq, Op::Eq, Op::Ne][random.usize(..7)];
    let (list, condition) = (&[a, b][..], Condition { op, operand: c });
    let (lengths, start, rank) =
        (&[vars[2], if random.bool() { d } else { numbers[0] }], random.i32(-20..20), Rank::Any);
    let constraint = match random.u8(..20) {
        0 => AllDifferent { list, except: &numbers[..1] },
        1 => Ordered { list: &[a, b, c], lengths: &[], op: Op::Lt },
        2 => Minimum { list, condition },
        3 => Maximum { list, condition },
        4 => Count { list, values: &[d], condition },
        5 => Element { list, start, index: d, rank, condition },
        6 => MaximumArg { list, start, rank, condition },
        7 => NoOverlap { origins: list, lengths, dimensions: 1, zero_ignored: true },
        8 => Cumulative { origins: list, lengths, ends: &[], heights: &numbers[1..], condition },
        9 => Cardinality { list, values: &[c], occurs: &[d], closed: random.bool() },
        10 => Extension { list: &[a], table: builder.table(1, numbers), supports: random.bool() },
        11 => BinLoads { list: &[a], sizes: &numbers[..1], start, loads: &[b, c], exact: random.bool() },
        12..16 => {
            let condition = Condition { op, operand: numbers[2] };
            Sum { list, coefficients: &numbers[..2], condition }
        }
        16 => Intension { predicate: random_term(builder, random, 2, Op::ALL) },
        _ => {
            let left = random_term(builder, random, 1, Op::ALL);
            Intension { predicate: builder.call(op, &[left, c]) }
        }
    };
    builder.post(constraint, 0, Label::default());
}

fn solutions(model: &Model, reach: i64) -> Vec<[i64; 3]> {
    let all = (-reach..=reach).flat_map(|x| (-reach..=reach).flat_map(move |y| (0..3).map(move |z| [x, y, z])));
    all.filter(|values| model.is_solution(values)).collect()
}

#[test]
fn a_claim_without_a_loophole_is_true() {
    let (mut random, mut proved) = (fastrand::Rng::with_seed(11), [0; 3]);
    for round in 0..1200 {
        let mut builder = Builder::default();
        let (window, small) =
            (builder.domain([Run { min: -WINDOW, max: WINDOW }]), builder.domain([Run { min: 0, max: 2 }]));
        let ids = [builder.unbounded_var(window), builder.unbounded_var(window), builder.var(small)];
        ids.iter().for_each(|&var| builder.set_counts(var, random.bool()));
        let vars = ids.map(Term::from);
        (0..random.usize(1..=4)).for_each(|_| post_random(&mut builder, &mut random, &vars));
        let objective = Objective { sense: Sense::ALL[random.usize(..2)], term: vars[random.usize(..3)] };
        builder.set_objective(random.bool().then_some(objective));
        let model = builder.finish().unwrap();

        // What an answer says: the counted part of each solution, or the best cost.
        let answer = |reach| -> BTreeSet<Vec<i64>> {
            let solutions = solutions(&model, reach).into_iter();
            let counted = |values: [i64; 3]| {
                ids.iter().filter(|&&var| model.counts(var)).map(|var| values[var.index()]).collect()
            };
            let costs = solutions.clone().filter_map(|values| Some(vec![model.cost(&values)?]));
            match model.objective().map(|objective| objective.sense) {
                None => solutions.map(counted).collect(),
                Some(Sense::Minimise) => costs.min().into_iter().collect(),
                Some(Sense::Maximise) => costs.max().into_iter().collect(),
            }
        };
        let inside = answer(WINDOW);
        let (kind, shown) = match (inside.first(), model.objective()) {
            (None, _) => (0, Exhausted::Solutions(0)),
            (Some(_), None) => (1, Exhausted::Solutions(inside.len() as u64)),
            (Some(cost), Some(_)) => (2, Exhausted::Cost(cost[0])),
        };
        if model.loophole(shown).is_none() {
            assert_eq!(inside, answer(WORLD), "round {round}: {:?}", model.constraints().collect::<Vec<_>>());
            proved[kind] += 1;
        }
    }
    assert!(proved.iter().all(|&count| count > 30), "{proved:?}");
}

fn flatzinc(items: &str) -> Model {
    let text = format!("var int: x :: output_var; var int: y; var int: z; var bool: a; var bool: b; {items};");
    crate::flatzinc::read(&text, &Default::default()).unwrap()
}

#[test]
fn windows_reach_the_values_that_constraints_force() {
    let cubed = flatzinc(
        "constraint int_eq(x, 100000); constraint int_times(x, x, y); constraint int_times(x, y, z); solve satisfy",
    );
    assert!(cubed.domain(VarId(2)).contains(10_i64.pow(15)));
    assert_eq!(cubed.loophole(Exhausted::Solutions(1)), None);
    let large =
        flatzinc("constraint int_le(100000, x); constraint int_times(x, x, y); constraint int_lt(y, z); solve satisfy");
    assert!(large.domain(VarId(2)).contains(10_i64.pow(12)));
}

#[test]
fn the_usual_models_keep_their_verdicts() {
    let cycle = flatzinc("constraint int_lt(x, y); constraint int_lt(y, x); solve satisfy");
    assert_eq!(cycle.loophole(Exhausted::Solutions(0)), None);
    let cost = flatzinc("constraint set_in(y, 0..9); constraint int_lin_le([3, -1], [y, x], -4); solve minimize x");
    assert_eq!(cost.loophole(Exhausted::Cost(4)), None);
    let either = flatzinc(
        "constraint int_eq_reif(x, 1, a); constraint int_eq_reif(x, 7, b); constraint bool_clause([a, b], []); solve satisfy",
    );
    assert_eq!(either.loophole(Exhausted::Solutions(2)), None);
}

#[test]
fn what_may_lie_outside_is_not_ruled_out() {
    let free = flatzinc("solve minimize x");
    assert_eq!(free.loophole(Exhausted::Cost(-2147483647)), Some(VarId(0)));
    assert!(free.is_solution(&[i64::MIN, 0, 0, 0, 0]));
    let remainders = flatzinc("constraint int_mod(y, 1000003, 1); constraint int_mod(y, 1000033, 2); solve satisfy");
    assert_eq!(remainders.loophole(Exhausted::Solutions(0)), Some(VarId(1)));
}
