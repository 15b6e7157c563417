//! The harness for constraints too large for brute force, which alone reach the wider representations.
//!
//! The author builds a model around a solution. A random walk that mostly agrees with it must never lose it, and each
//! leaf must satisfy the checker. No explanation may exclude a known solution, and some are put to a harder test: a
//! second engine assumes what they forbid, and dives for a solution.

use std::ops::{Deref, DerefMut};

use impasse_formats::model::{Model, Term};

use super::Sample;
use super::reasons::{Nogood, explain_changes, explain_dead_end};
use super::walk::{all_vars, assignment, decoded, descend, load_case, random_splits, random_value, takes};
use crate::load::Problem;
use crate::propagate::{Engine, Watchdog};
use crate::state::{Fact, Logged, Plain};

/// The decisions of one walk.
const STEPS: usize = 120;

/// One decision in this many may contradict the planted solution, and one step in this many puts a nogood to the test.
const STRAY_ODDS: u8 = 4;
const PROBE_ODDS: u8 = 3;

/// A sample whose variables each come with their value in a solution.
pub struct Planted {
    sample: Sample,
    values: Vec<i64>,
}

impl Deref for Planted {
    type Target = Sample;

    fn deref(&self) -> &Sample {
        &self.sample
    }
}

impl DerefMut for Planted {
    fn deref_mut(&mut self) -> &mut Sample {
        &mut self.sample
    }
}

impl Planted {
    /// A variable with every value up to a random distance, at most `reach`, on each side of `value`.
    pub fn near(&mut self, value: i64, reach: i64) -> Term {
        let (min, max) = (value - self.rng.i64(0..=reach), value + self.rng.i64(0..=reach));
        self.between(value, min, max)
    }

    /// A variable with every value from `min` to `max`, of which it takes `value`.
    pub fn between(&mut self, value: i64, min: i64, max: i64) -> Term {
        self.values.push(value);
        self.interval(min, max)
    }

    /// A variable that takes `value`, and has up to `count` others from `pool`.
    pub fn among(&mut self, value: i64, pool: &[i64], count: usize) -> Term {
        let others: Vec<i64> = (0..self.rng.usize(1..=count)).map(|_| self.pick(pool)).collect();
        self.values.push(value);
        self.var_of(others.into_iter().chain([value]))
    }
}

/// Runs the harness on `cases` models made by `post`.
pub fn check_planted(cases: u64, mut post: impl FnMut(&mut Planted)) {
    for seed in 0..cases {
        let mut planted = Planted { sample: Sample::new(seed), values: Vec::new() };
        post(&mut planted);
        let (rng, model) = (planted.rng.fork(), planted.sample.finish());
        let (problem, context) = load_case(&model, seed);
        assert!(model.is_solution(&planted.values), "the test planted no solution; {context}");
        let prober =
            Engine::new(&problem.network, Watchdog::default()).unwrap_or_else(|_| panic!("the root fails; {context}"));
        let mut walk = Walk { model: &model, problem: &problem, prober, solutions: Vec::new(), rng, context };
        let facts: Vec<Fact> = model.vars().map(|var| takes(&problem, var, planted.values[var.index()])).collect();
        let solution = walk.dive(&facts).unwrap_or_else(|| panic!("the planted solution is lost; {}", walk.context));
        walk.solutions.push(solution);
        walk.run();
    }
}

struct Walk<'a> {
    model: &'a Model,
    problem: &'a Problem,
    /// It stands at the root between dives.
    prober: Engine<Plain>,
    /// Assignments of the engine's variables, the planted one first.
    solutions: Vec<Vec<i64>>,
    rng: fastrand::Rng,
    context: String,
}

impl Walk<'_> {
    fn run(&mut self) {
        let mut engine = Engine::<Logged>::new(&self.problem.network, Watchdog::default()).unwrap();
        for _ in 0..STEPS {
            let Some(splits) = random_splits(&engine, &mut self.rng) else {
                self.solutions.push(self.checked(assignment(&engine)));
                engine.backtrack(self.rng.usize(..engine.level().max(1)));
                continue;
            };
            let fact = splits[self.rng.usize(..splits.len())];
            let planted = self.solutions[0][fact.var.index()];
            let is_kept = fact.admits(planted) || self.rng.u8(..STRAY_ODDS) == 0;
            let is_consistent = descend(&mut engine, &[if is_kept { fact } else { !fact }]);
            let mut nogoods = explain_changes(&mut engine, &mut self.rng, &self.context);
            if !is_consistent {
                nogoods.push(explain_dead_end(&mut engine, &self.context));
                engine.backtrack(engine.level().saturating_sub(self.rng.usize(1..=4)));
            }
            self.check(nogoods);
        }
    }

    /// Every change has a nogood, so if none excludes a solution, the walk has lost none.
    fn check(&mut self, mut nogoods: Vec<Nogood>) {
        for nogood in &nogoods {
            let lost = self.solutions.iter().find(|solution| nogood.excludes(solution));
            assert!(lost.is_none(), "{nogood:?} excludes {lost:?}; {}", self.context);
        }
        nogoods.retain(|nogood| (nogood.source.0 as usize) < self.problem.network.propagators().len());
        if let Some(nogood) = self.rng.choice(&nogoods).filter(|_| self.rng.u8(..PROBE_ODDS) == 0) {
            let lost = self.dive(&nogood.facts);
            assert!(lost.is_none(), "{nogood:?} excludes {lost:?}; {}", self.context);
        }
    }

    /// A solution that satisfies `facts`, if one is found close to the planted one without undoing a success.
    fn dive(&mut self, facts: &[Fact]) -> Option<Vec<i64>> {
        let mut is_consistent = descend(&mut self.prober, facts);
        for var in self.problem.primary.iter().copied().chain(all_vars(&self.prober)) {
            while is_consistent && !self.prober.is_fixed(var) {
                let (engine, planted) = (&mut self.prober, self.solutions.first().map(|values| values[var.index()]));
                let value = planted.filter(|&value| engine.contains(var, value));
                let value = value.unwrap_or_else(|| random_value(var, engine, &mut self.rng));
                if !descend(engine, &[var.is(value)]) {
                    engine.backtrack(engine.level() - 1);
                    let is_least = value == engine.min(var);
                    is_consistent =
                        descend(engine, &[if is_least { var.is_not(value) } else { var.at_most(value - 1) }]);
                }
            }
        }
        let solution = is_consistent.then(|| self.checked(assignment(&self.prober)));
        self.prober.backtrack(0);
        solution
    }

    fn checked(&self, assignment: Vec<i64>) -> Vec<i64> {
        let values = decoded(self.problem, &assignment);
        assert!(self.model.is_solution(&values), "invented {values:?}; {}", self.context);
        assignment
    }
}
