//! Predicates against the checker, on every assignment.

use super::*;
use crate::model::specimen::{random_term, specimen};
use crate::model::{Label, Rank};
use crate::xcsp3::tests::assignments;

/// Checks the predicate of `constraint`, whose terms belong to `model`.
fn assert_equivalent(model: &Model, constraint: Constraint<'_>) {
    let (mut builder, mut predicates) = (Builder::resume(model.clone()), Predicates::default());
    let predicate = predicates.of(constraint, &mut builder).unwrap();
    let definitions = predicates.definitions.clone();
    let whole = predicates.with_definitions(predicate, &mut builder);
    builder.retain_constraints(|_| false);
    builder.post(constraint, 0, Label::default());
    builder.post(Constraint::Intension { predicate: whole }, 0, Label::default());
    let extended = builder.finish().unwrap();
    extended.validate().unwrap();
    assert_eq!(extended.scope(1), [&extended.scope(0), predicates.auxiliaries()].concat());
    for mut values in assignments(model) {
        for &definition in &definitions {
            let View::Call(Op::Eq, &[var, term]) = extended.view(definition) else { panic!("no definition") };
            values.push(extended.evaluate(term, &values).expect("a definition is total") as i64);
            assert!(extended.admits(var.as_var().unwrap(), values[values.len() - 1]));
        }
        let truth = extended.evaluate(predicate, &values).map(|value| value != 0);
        assert_eq!(truth, Some(model.satisfies(constraint, &values)), "{constraint:?} on {values:?}");
    }
}

#[test]
fn every_kind_of_constraint_has_its_predicate() {
    let model = specimen();
    model.constraints().for_each(|constraint| assert_equivalent(&model, constraint));
}

#[test]
fn a_circuit_excludes_two_cycles() {
    let mut builder = Builder::default();
    let domain = builder.domain([Run { min: 0, max: 5 }]);
    let list: [Term; 5] = std::array::from_fn(|_| builder.var(domain).into());
    assert_equivalent(builder.model(), Constraint::Circuit { list: &list, start: 1, size: Term::ANY });
}

#[test]
fn terms_may_repeat_be_constant_or_be_undefined() {
    use Constraint::*;
    let mut random = fastrand::Rng::with_seed(1);
    let operators = [Op::Div, Op::Mod, Op::Pow, Op::Sub, Op::And, Op::Or, Op::Imp, Op::If, Op::Lt, Op::Not];
    for _ in 0..150 {
        let mut builder = Builder::default();
        let domain = builder.domain([Run { min: -1, max: 2 }]);
        (0..3).for_each(|_| _ = builder.var(domain));
        let terms: [Term; 9] = std::array::from_fn(|_| {
            let depth = [0, 0, 0, 0, 1, 2][random.usize(..6)];
            random_term(&mut builder, &mut random, depth, &operators)
        });
        let (length, start) = (random.usize(1..4), random.i32(-1..2));
        let (list, others, heights, [.., index, operand]) =
            (&terms[..length], &terms[3..3 + length], &terms[5..5 + length], terms);
        let op = [Op::Lt, Op::Le, Op::Ge, Op::Gt][random.usize(..4)];
        let condition = Condition { op: [op, Op::Eq, Op::Ne][random.usize(..3)], operand };
        let (rank, flag) = ([Rank::Any, Rank::First, Rank::Last][random.usize(..3)], random.bool());
        let constants = [TRUE, FALSE, builder.int(-1)];
        let (except, sizes, cells) = (&constants[..random.usize(..3)], &constants[..length], &terms[..6]);
        let rows: Vec<Term> = (0..24).map(|_| builder.int(random.i64(0..3))).collect();
        let transitions = builder.table(3, &rows);
        for constraint in [
            Intension { predicate: index },
            Regular { list, transitions, start: FALSE, finals: except },
            AllDifferent { list, except },
            AllDifferentLists { cells, width: 2, except: &constants[..2] },
            AllDifferentMatrix { cells, width: 3, except },
            AllEqual { list, except },
            Lex { cells, width: length, op, matrix: flag },
            Precedence { list, values: except, covered: flag },
            Count { list, values: others, condition },
            NValues { list, except, condition },
            Cardinality { list, values: others, occurs: heights, closed: flag },
            MinimumArg { list, start, rank, condition },
            MaximumArg { list, start, rank, condition },
            Element { list, start, index, rank, condition },
            ChannelPair { first: list, first_start: start, second: others, second_start: 0 },
            ChannelValue { list, start, value: index },
            NoOverlap { origins: list, lengths: others, dimensions: 1, zero_ignored: flag },
            Cumulative { origins: list, lengths: others, ends: &[], heights, condition },
            BinPacking { list, sizes, condition },
            BinLoads { list, sizes, start, loads: others, exact: flag },
            Circuit { list, start, size: if flag { index } else { Term::ANY } },
            Clause { positive: list, negative: others },
        ] {
            assert_equivalent(builder.model(), constraint);
        }
    }
}

#[test]
fn graphs_flows_and_weighted_automata_have_their_predicates() {
    let mut builder = Builder::default();
    let domain = builder.domain([Run { min: 0, max: 1 }]);
    let x: Vec<Term> = (0..8).map(|_| builder.var(domain).into()).collect();
    let mut ints = |values: &[i64]| values.iter().map(|&value| builder.int(value)).collect::<Vec<_>>();
    let (from, to, balances) = (&ints(&[1, 2, 3, 1]), &ints(&[2, 3, 1, 3]), &ints(&[1, 0, -1]));
    let steps = ints(&[0, 0, 0, 0, 0, 1, 1, 2, 1, 0, 0, -1]);
    let (graph, transitions) = (crate::model::Graph { from, to, start: 1 }, builder.table(4, &steps));
    let root = builder.call(Op::Add, &[x[7], TRUE]);
    let (nodes, edges) = (&x[..3], &x[3..7]);
    let reachable = |directed, tree| Constraint::Reachable { nodes, edges, graph, root, directed, tree };
    // Each with its number of solutions, times 2 for each variable that it leaves free.
    for (constraint, expected) in [
        (reachable(false, false), 28),
        (reachable(false, true), 17),
        (reachable(true, false), 16),
        (reachable(true, true), 8),
        (Constraint::NetworkFlow { flows: edges, graph, balances }, 3 * 16),
        (Constraint::CostRegular { list: nodes, transitions, start: FALSE, finals: &[FALSE], cost: x[7] }, 3 * 16),
    ] {
        assert_equivalent(builder.model(), constraint);
        let mut alone = Builder::resume(builder.model().clone());
        alone.post(constraint, 0, Label::default());
        let model = alone.finish().unwrap();
        assert_eq!(assignments(&model).into_iter().filter(|values| model.is_solution(values)).count(), expected);
        assert!(crate::writer::to_xcsp3(&model).unwrap().contains("<intension>"));
    }
}
