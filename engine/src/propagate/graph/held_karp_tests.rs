//! The Held–Karp bound through the harness.

use impasse_formats::model::{Condition, Constraint, Objective, Op, Rank, Sense, Term};

use crate::testing::{Consistency, Sample, check_propagation};

/// A circuit on a random graph that is symmetric in its costs or not, with the sum of those as a bounded objective.
fn weighted_circuit(sample: &mut Sample, nodes: usize) {
    let (is_symmetric, sign) = (sample.rng.bool(), sample.pick(&[1, -2]));
    let drawn: Vec<i64> = (0..nodes * nodes).map(|_| sample.rng.i64(0..12)).collect();
    let successor = |from: usize| {
        let has_arc = |&to: &usize| to == (from + 1) % nodes || (to != from && sample.rng.u8(..3) > 0);
        let heads: Vec<i64> = (0..nodes).filter(has_arc).map(|to| to as i64).collect();
        sample.var_of(heads)
    };
    let (list, mut legs): (Vec<Term>, _) = ((0..nodes).map(successor).collect(), Vec::new());
    for (from, &index) in list.iter().enumerate() {
        let cost =
            |to: usize| drawn[if is_symmetric { from.min(to) * nodes + from.max(to) } else { from * nodes + to }];
        let entries = sample.constants(&Vec::from_iter((0..nodes).map(cost)));
        let condition = Condition { op: Op::Eq, operand: sample.interval(0, 11) };
        sample.post(Constraint::Element { list: &entries, start: 0, index, rank: Rank::Any, condition });
        legs.push(condition.operand);
    }
    sample.post(Constraint::Circuit { list: &list, start: 0, size: Term::ANY });
    let operands = [sample.builder.call(Op::Add, &legs), sample.int(sign)];
    let term = sample.builder.call(Op::Mul, &operands);
    sample
        .builder
        .set_objective(Some(Objective { sense: if sign > 0 { Sense::Minimise } else { Sense::Maximise }, term }));
}

#[test]
fn the_held_karp_bound_loses_no_tour_and_explains_itself() {
    check_propagation(60, |sample| {
        weighted_circuit(sample, 6);
        Consistency::Anytime
    });
}
