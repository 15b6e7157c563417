//! An engine that grows, or moves to another thread, against one that was built all at once.

use std::collections::BTreeSet;
use std::sync::Arc;

use impasse_formats::model::Run;

use super::{Engine, Halt};
use crate::propagate::arithmetic::Extremum;
use crate::propagate::binary::Matrix;
use crate::propagate::linear::{LongSum, Scaled};
use crate::propagate::table::{CompactTable, Tuples};
use crate::propagate::{Network, NetworkBuilder, Origins, Watchdog};
use crate::state::{Bounds, Fact, Logged, Past, Position, Source, Var};

/// Adds variables of every form, and constraints of every kind on old and new ones. `spans` has the span of each
/// enumerated variable, whose bits start at 0, and 0 for an interval.
fn add_stage(builder: &mut NetworkBuilder, spans: &mut Vec<usize>, rng: &mut fastrand::Rng) {
    if spans.is_empty() {
        builder.layout.add_enumerated(0, 0, [Run { min: 0, max: 0 }].into_iter());
        spans.push(1);
    }
    for _ in 0..if spans.len() == 1 { 3 } else { rng.usize(..3) } {
        let span = rng.choice([0, 2, 4, 70, 300]).unwrap();
        let (middle, max) = (span as i64 / 2, span as i64 - 1);
        match span {
            0 => builder.layout.add_interval(Bounds { min: 0, max: 3 }),
            _ => {
                builder.layout.add_enumerated(0, max, [0, 1, middle, max].map(|min| Run { min, max: min }).into_iter())
            }
        }
        spans.push(span);
    }
    for _ in 0..2 {
        let mut vars: Vec<Var> = (1..spans.len() as u32).map(Var).collect();
        rng.shuffle(&mut vars);
        let (vars, origins) = (&vars[..3], Origins::default());
        let sizes: Vec<usize> = vars.iter().map(|var| spans[var.index()]).collect();
        match rng.u8(..6) {
            0 if sizes[..2].iter().all(|&size| size > 0) => {
                let relation = builder.relations.intern(Matrix::from_fn(sizes[0], sizes[1], |_, _| rng.u8(..4) > 0));
                builder.relations.add(vars[0], vars[1], relation, origins);
            }
            1 | 2 if sizes.iter().all(|&size| size > 0) => {
                let mut code = |size: usize| rng.choice([0, 1, size / 2, size - 1]).unwrap() as u32;
                let rows: BTreeSet<Vec<u32>> =
                    (0..60).map(|_| sizes.iter().map(|&size| code(size)).collect()).collect();
                let tuples = Tuples::new(&sizes, |visit| rows.iter().for_each(|row| visit(row)));
                let table = CompactTable::new(vars, Arc::new(tuples), &mut builder.layout);
                builder.add(table, origins);
            }
            3 => {
                let term = |&var: &Var| {
                    (Scaled { var, coefficient: rng.choice([-2, 1, 3]).unwrap() }, builder.layout.bounds(var))
                };
                let sum = LongSum::new(vars.iter().map(term).collect(), 40, Fact::TRUE, &mut builder.layout);
                builder.add(sum, origins);
            }
            4 => builder.add(Extremum::<true>::new(&vars[1..], vars[0]), origins),
            _ => builder.add_clause([vars[0].is_not(1), vars[1].at_least(1)], origins),
        }
    }
}

/// The domains at every node of the whole tree. Each change on the way is explained.
fn tree(engine: &mut Engine<Logged>, nodes: &mut Vec<Vec<Vec<i64>>>) {
    engine.check_invariants();
    let vars = (0..engine.var_count() as u32).map(Var);
    nodes.push(vars.clone().map(|var| engine.values(var).collect()).collect());
    let Some(var) = vars.rev().find(|&var| !engine.is_fixed(var)) else { return };
    for fact in [var.is(engine.min(var)), var.is_not(engine.min(var))] {
        if engine.try_assuming(fact).unwrap() {
            for position in (engine.log().start_of(engine.level()).0..engine.log().end().0).map(Position) {
                let (event, mut facts) = (engine.log().event(position), Vec::new());
                if event.cause.source != Source::DECISION {
                    engine.explain_event(position, event.stated(), &mut facts);
                    assert!(facts.iter().all(|&fact| Past::new(engine, engine.log(), position).holds(fact)));
                }
            }
            tree(engine, nodes);
            engine.backtrack(engine.level() - 1);
        }
    }
}

fn whole_tree(engine: &mut Result<Engine<Logged>, Halt>) -> Vec<Vec<Vec<i64>>> {
    let mut nodes = Vec::new();
    engine.iter_mut().for_each(|engine| tree(engine, &mut nodes));
    nodes
}

fn at_once(seed: u64, stages: usize) -> Arc<Network> {
    let (mut builder, mut spans, mut rng) = (NetworkBuilder::new(), Vec::new(), fastrand::Rng::with_seed(seed));
    (0..stages).for_each(|_| add_stage(&mut builder, &mut spans, &mut rng));
    Arc::new(builder.finish())
}

#[test]
fn a_grown_engine_is_the_one_built_at_once() {
    let mut nodes = 0;
    for seed in 0..120 {
        let (mut spans, mut rng) = (Vec::new(), fastrand::Rng::with_seed(seed));
        let mut network = at_once(seed, 0);
        let mut grown = Engine::new(&network, Watchdog::default());
        for stages in 1..=3 {
            let mut builder = NetworkBuilder::extending(&network);
            add_stage(&mut builder, &mut spans, &mut rng);
            network = Arc::new(builder.finish());
            grown = grown.and_then(|mut engine| engine.grow(&network).map(|()| engine));
            let expected = whole_tree(&mut Engine::new(&at_once(seed, stages), Watchdog::default()));
            assert!(whole_tree(&mut grown) == expected, "seed {seed}, stage {stages}");
            nodes += expected.len();
        }
    }
    assert!(nodes > 10_000, "{nodes}");
}

#[test]
fn growing_keeps_what_was_learned() {
    let mut builder = NetworkBuilder::new();
    (0..4).for_each(|var| builder.layout.add_interval(Bounds { min: 0, max: 1000 * var }));
    let mut engine = Engine::<Logged>::new(&Arc::new(builder.finish()), Watchdog::default()).unwrap();
    let (store, state) = engine.clauses_mut();
    store.add_learned(&[Var(1).at_most(5), Var(2).at_least(70)], 2, state).unwrap();
    engine.decide(Var(3).at_most(9)).unwrap();
    let mut builder = NetworkBuilder::extending(engine.network());
    builder.add_clause([Var(3).at_least(10), Var(1).is(6)], Origins::default());
    engine.grow(&Arc::new(builder.finish())).unwrap();
    assert_eq!(engine.min(Var(2)), 70);
}

#[test]
fn an_engine_carries_on_in_another_thread() {
    for seed in 0..10 {
        let mut engine = Engine::new(&at_once(seed, 2), Watchdog::default());
        let here = whole_tree(&mut engine);
        assert!(std::thread::spawn(move || whole_tree(&mut engine)).join().unwrap() == here);
    }
}
