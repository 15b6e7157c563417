//! The clause store against brute force, through learning, reductions and compaction.

use std::collections::BTreeSet;
use std::sync::Arc;

use impasse_formats::model::Run;

use crate::learn::Analysis;
use crate::propagate::{Engine, Halt, NetworkBuilder, Origins, Watchdog};
use crate::state::{Bounds, Fact, Logged, Var};

/// The values of each variable after `Var::ZERO`, and whether it is enumerated: every kind of directory of literals.
const FORMS: [(&[i64], bool); 8] = [
    (&[0, 1], true),
    (&[4, 5], true),
    (&[0, 1], true),
    (&[-1, 0, 2], true),
    (&[1, 2, 3], true),
    (&[0, 63, 64, 130], true),
    (&[-2, -1, 0, 1], false),
    (&[1 << 40, (1 << 40) + 1, (1 << 40) + 2], false),
];

struct Case {
    rng: fastrand::Rng,
    clauses: Vec<Vec<Fact>>,
    solutions: BTreeSet<Vec<i64>>,
}

fn admits(clause: &[Fact], values: &[i64]) -> bool {
    clause.iter().any(|fact| fact.admits(values[fact.var.index()]))
}

fn random_fact(rng: &mut fastrand::Rng) -> Fact {
    let index = rng.usize(..FORMS.len());
    let (var, value) = (Var(index as u32 + 1), FORMS[index].0[rng.usize(1..FORMS[index].0.len())]);
    let fact = if rng.bool() { var.is(value) } else { var.at_least(value) };
    if rng.bool() { fact } else { !fact }
}

impl Case {
    fn new(seed: u64) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let clause = |rng: &mut fastrand::Rng| (0..rng.usize(3..6)).map(|_| random_fact(rng)).collect::<Vec<_>>();
        let clauses: Vec<_> = (0..rng.usize(40..110)).map(|_| clause(&mut rng)).collect();
        let extended = |rows: Vec<Vec<i64>>, (values, _): (&[i64], bool)| {
            rows.iter().flat_map(|row| values.iter().map(|&value| [&row[..], &[value]].concat())).collect()
        };
        let all = FORMS.into_iter().fold(vec![vec![0]], extended).into_iter();
        let solutions = all.filter(|values| clauses.iter().all(|clause| admits(clause, values))).collect();
        Self { rng, clauses, solutions }
    }

    fn engine(&self) -> Result<Engine<Logged>, Halt> {
        let mut builder = NetworkBuilder::new();
        (builder.tuning.core_glue, builder.tuning.middle_glue) = (1, 2);
        for (values, is_enumerated) in [(&[0][..], true)].into_iter().chain(FORMS) {
            let (min, max) = (values[0], values[values.len() - 1]);
            match is_enumerated {
                true => builder.layout.add_enumerated(min, max, values.iter().map(|&min| Run { min, max: min })),
                false => builder.layout.add_interval(Bounds { min, max }),
            }
        }
        self.clauses.iter().for_each(|clause| builder.add_clause(clause.iter().copied(), Origins::default()));
        Engine::new(&Arc::new(builder.finish()), Watchdog::default())
    }

    fn open_fact(&mut self, engine: &Engine<Logged>) -> Option<Fact> {
        let is_open = |&fact: &Fact| !engine.holds(fact) && !engine.holds(!fact);
        let has_choice = (0..engine.var_count() as u32).any(|var| !engine.is_fixed(Var(var)));
        has_choice.then(|| std::iter::repeat_with(|| random_fact(&mut self.rng)).find(is_open))?
    }

    /// Whatever the store has forgotten, each clause of the problem is satisfied or has two open facts.
    fn assert_propagated(&self, engine: &Engine<Logged>) {
        engine.check_invariants();
        for clause in self.clauses.iter().filter(|clause| !clause.iter().any(|&fact| engine.holds(fact))) {
            assert!(clause.iter().filter(|&&fact| !engine.holds(!fact)).count() >= 2, "{clause:?} is unit");
        }
    }

    /// Finds and blocks one solution after another, learning from each conflict and reducing the store at random.
    /// It ends in the conflict at the root, and counts the reductions that freed memory.
    fn exhaust(&mut self, reductions: &mut usize) -> Result<(), Halt> {
        let (mut engine, mut analysis) = (self.engine()?, Analysis::default());
        loop {
            self.assert_propagated(&engine);
            if self.rng.u8(..12) == 0 {
                engine.clauses_mut().0.reduce(self.rng.bool());
            }
            if self.rng.u8(..12) == 0 {
                engine.backtrack(0);
                let before = engine.clauses().bytes();
                let (store, state) = engine.clauses_mut();
                store.compact(state);
                *reductions += usize::from(engine.clauses().bytes() < before);
                self.assert_propagated(&engine);
            }
            if let Some(fact) = self.open_fact(&engine) {
                engine.push_level();
                engine.decide(fact).unwrap();
            } else {
                let values: Vec<i64> = (0..engine.var_count() as u32).map(|var| engine.min(Var(var))).collect();
                assert!(self.solutions.remove(&values), "{values:?} is no solution, or came twice");
                self.clauses.push((0..).map(Var).zip(values).map(|(var, value)| var.is_not(value)).collect());
                engine.backtrack(0);
                let (store, state) = engine.clauses_mut();
                store.add_given(&self.clauses[self.clauses.len() - 1], Origins::default(), state)?;
            }
            while engine.propagate().is_err() {
                let learned =
                    (engine.level() > 0).then(|| analysis.learn(&mut engine)).flatten().ok_or(Halt::Conflict)?;
                let clause = &analysis.clause;
                assert!(self.solutions.iter().all(|values| admits(clause, values)), "{clause:?} loses a solution");
                engine.backtrack(learned.level);
                let (store, state) = engine.clauses_mut();
                match learned.level {
                    0 => store.add_learned(clause, learned.glue, state)?,
                    _ => store.add_asserting(clause, learned.glue, state).unwrap(),
                }
            }
        }
    }
}

#[test]
fn every_solution_is_met_once_through_reductions() {
    let (mut solutions, mut reductions) = (0, 0);
    for seed in 0..150 {
        let mut case = Case::new(seed);
        solutions += case.solutions.len();
        assert_eq!(case.exhaust(&mut reductions), Err(Halt::Conflict));
        assert_eq!(case.solutions.first(), None, "seed {seed}");
    }
    assert!(solutions > 1000 && reductions > 300, "{solutions} solutions, {reductions} reductions");
}

#[test]
fn a_reduction_forgets_the_worst_and_never_the_problem() {
    let given = vec![vec![Var(1).is(1), Var(2).is(4), Var(3).is(1)]];
    let mut engine = Case { rng: fastrand::Rng::new(), clauses: given, solutions: BTreeSet::new() }.engine().unwrap();
    let (store, state) = engine.clauses_mut();
    for glue in 1..=9 {
        store.add_learned(&[Var(4).is(0), Var(5).is(2), Var(6).is(63)], glue, state).unwrap();
    }
    let mut glues_after = |pressed| {
        store.reduce(pressed);
        store.compact(state);
        store.list.refs().map(|clause| store.list.get(clause).0.glue).collect::<Vec<_>>()
    };
    assert_eq!(glues_after(false), [0, 1, 2, 3]);
    assert_eq!(glues_after(false), [0, 1]);
    assert_eq!(glues_after(true), [0]);
}
