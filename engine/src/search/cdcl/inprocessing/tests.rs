//! Each step against all the solutions of random clauses and sums, which are built around a planted one.

use std::sync::Arc;

use impasse_formats::model::Run;

use super::{probe, vivify};
use crate::learn::Analysis;
use crate::propagate::linear::{Scaled, Sum};
use crate::propagate::{Engine, Halt, NetworkBuilder, Origins, Watchdog};
use crate::state::{Bounds, Fact, Logged, Var};

/// The greatest value of each variable. The last one is an interval, whose literals are reclaimed.
const MAXIMA: [i64; 11] = [0, 1, 1, 1, 1, 1, 1, 1, 1, 2, 4];

fn random_fact(rng: &mut fastrand::Rng) -> Fact {
    let var = Var(rng.u32(1..MAXIMA.len() as u32));
    let value = rng.i64(1..=MAXIMA[var.index()]);
    let fact = if rng.bool() { var.is(value) } else { var.at_least(value) };
    if rng.bool() { fact } else { !fact }
}

fn admits(clause: &[Fact], values: &[i64]) -> bool {
    clause.iter().any(|fact| fact.admits(values[fact.var.index()]))
}

/// An engine, and all its solutions.
fn random_case(rng: &mut fastrand::Rng) -> (Engine<Logged>, Vec<Vec<i64>>) {
    let (mut builder, planted) = (NetworkBuilder::new(), MAXIMA.map(|max| rng.i64(0..=max)));
    let mut solutions = vec![Vec::new()];
    for max in MAXIMA {
        match max {
            4 => builder.layout.add_interval(Bounds { min: 0, max }),
            _ => builder.layout.add_enumerated(0, max, [Run { min: 0, max }].into_iter()),
        }
        solutions =
            solutions.iter().flat_map(|row| (0..=max).map(move |value| [&row[..], &[value]].concat())).collect();
    }
    for _ in 0..40 {
        let clause: Vec<Fact> = (0..rng.usize(3..6)).map(|_| random_fact(rng)).collect();
        if admits(&clause, &planted) {
            solutions.retain(|values| admits(&clause, values));
            builder.add_clause(clause, Origins::default());
        }
    }
    for _ in 0..3 {
        let term = |var| Scaled { var: Var(var), coefficient: rng.i64(-3..=3) };
        let terms: Arc<[Scaled]> = (1..MAXIMA.len() as u32).map(term).filter(|term| term.coefficient != 0).collect();
        let total = |values: &[i64]| terms.iter().map(|term| term.coefficient * values[term.var.index()]).sum::<i64>();
        let bound = total(&planted) + rng.i64(0..3);
        solutions.retain(|values| total(values) <= bound);
        builder.add(Sum { terms, bound, guard: Fact::TRUE }, Origins::default());
    }
    (Engine::new(&Arc::new(builder.finish()), Watchdog::default()).unwrap(), solutions)
}

/// Learns the decisions of a few random dives that fail: clauses that are right, but needlessly long.
fn learn_loosely(engine: &mut Engine<Logged>, rng: &mut fastrand::Rng) -> Result<(), Halt> {
    for _ in 0..12 {
        let mut clause = Vec::new();
        let mut has_failed = false;
        for fact in (0..30).map(|_| random_fact(rng)) {
            if !has_failed && !engine.holds(!fact) {
                clause.push(!fact);
                has_failed = !engine.try_assuming(fact)?;
            }
        }
        engine.backtrack(0);
        if has_failed {
            let (clauses, state) = engine.clauses_mut();
            clauses.add_learned(&clause, clause.len(), state)?;
            engine.propagate()?;
        }
    }
    Ok(())
}

/// Runs `step` between bouts of learning, and adds up what it counts.
fn changes_made_by(mut step: impl FnMut(&mut Engine<Logged>, &mut Analysis) -> Result<u64, Halt>) -> u64 {
    let (mut changes, mut analysis) = (0, Analysis::default());
    for seed in 0..60 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (mut engine, solutions) = random_case(&mut rng);
        for _ in 0..4 {
            learn_loosely(&mut engine, &mut rng).unwrap();
            changes += step(&mut engine, &mut analysis).unwrap();
            let (clauses, state) = engine.clauses_mut();
            clauses.compact(state);
            engine.check_invariants();
            let clauses = engine.clauses();
            for learned in clauses.learned() {
                let mut clause = Vec::new();
                clauses.write_facts(clauses.lits(learned), &engine, &mut clause);
                assert!(solutions.iter().all(|values| admits(&clause, values)), "{clause:?}, seed {seed}");
            }
            for values in &solutions {
                assert!((0..).map(Var).zip(values).all(|(var, &value)| engine.contains(var, value)), "seed {seed}");
            }
        }
    }
    changes
}

#[test]
fn subsumption_keeps_every_solution() {
    let changes = changes_made_by(|engine, _| {
        let (clauses, state) = engine.clauses_mut();
        let changes = clauses.subsume(u64::MAX, state)?;
        engine.propagate().map(|()| changes)
    });
    assert!(changes > 50, "{changes}");
}

#[test]
fn vivification_keeps_every_solution() {
    let changes = changes_made_by(|engine, analysis| vivify(u64::MAX, engine, analysis));
    assert!(changes > 200, "{changes}");
}

#[test]
fn probing_keeps_every_solution() {
    let changes = changes_made_by(|engine, analysis| probe(&mut 0, u64::MAX, engine, analysis));
    assert!(changes > 20, "{changes}");
}
