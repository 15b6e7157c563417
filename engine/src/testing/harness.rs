//! One harness for all propagators.
//!
//! The author posts a random constraint, whose predicate is the naive checker. The harness loads it, and checks:
//! - that the loaded network has exactly the solutions of the predicate;
//! - under random pruning and backtracking, that no solution is lost, that a fixpoint is one, and that the claimed
//!   consistency is reached;
//! - that every explanation held when it was given, stays within its scope, and is true in every solution;
//! - that logging and the instruction set change nothing, and that a claim of entailment is true.

use std::collections::BTreeSet;

use impasse_formats::model::Model;

use super::oracle::counted_part;
use super::reasons::{explain_changes, explain_dead_end};
use super::walk::{all_vars, assignment, decoded, descend, load_case, random_splits, random_value};
use super::{Sample, brute_force};
use crate::load::Problem;
use crate::propagate::{Engine, Watchdog};
use crate::state::kernels::Isa;
use crate::state::{Fact, Logged, Mode, Plain};

/// The levels that one trial opens.
const STEPS: usize = 24;

/// What a fixpoint guarantees on the model's variables, besides soundness.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Consistency {
    /// As `Checking`, for a propagator that refines a bound, so that each further run may prune more.
    Anytime,
    /// A full assignment that violates the constraint fails.
    Checking,
    /// Each bound has a support within the bounds of the others. Domains must be made, and stay, free of holes.
    Bounds,
    /// Each value has a support.
    Domain,
}

/// Runs the harness on `cases` models made by `post`, which says what consistency to expect of each.
pub fn check_propagation(cases: u64, mut post: impl FnMut(&mut Sample) -> Consistency) {
    let mut satisfiable = 0;
    for seed in 0..cases {
        let mut sample = Sample::new(seed);
        let consistency = post(&mut sample);
        let (rng, model) = (sample.rng.fork(), sample.finish());
        let (problem, context) = load_case(&model, seed);
        let solutions = network_solutions(&model, &problem, &context);
        satisfiable += u64::from(!solutions.is_empty());
        Trial { problem: &problem, solutions, consistency, rng, context }.run(seed as usize);
    }
    assert!(satisfiable * 10 >= cases, "only {satisfiable} of {cases} cases have a solution");
}

/// Runs the harness on whole models, of which no consistency is expected.
pub fn check_models(cases: u64, model_of: impl Fn(u64) -> Model) {
    for seed in 0..cases {
        let (model, rng) = (model_of(seed), fastrand::Rng::with_seed(seed));
        let (problem, context) = load_case(&model, seed);
        let solutions = network_solutions(&model, &problem, &context);
        Trial { problem: &problem, solutions, consistency: Consistency::Checking, rng, context }.run(seed as usize);
    }
}

/// The solutions on the engine's variables, after checking them against brute force.
fn network_solutions(model: &Model, problem: &Problem, context: &str) -> Vec<Vec<i64>> {
    fn explore(engine: &mut Engine<Plain>, found: &mut Vec<Vec<i64>>) {
        let Some(var) = all_vars(engine).find(|&var| !engine.is_fixed(var)) else {
            return found.push(assignment(engine));
        };
        let (level, min) = (engine.level(), engine.min(var));
        for fact in [var.at_most(min), var.at_least(min + 1)] {
            if descend(engine, &[fact]) {
                explore(engine, found);
            }
            engine.backtrack(level);
        }
    }
    let mut found = Vec::new();
    if let Ok(mut engine) = Engine::new(&problem.network, Watchdog::default()) {
        explore(&mut engine, &mut found);
    }
    let actual: BTreeSet<_> = found.iter().map(|solution| counted_part(model, &decoded(problem, solution))).collect();
    let expected = brute_force(model).0;
    let (invented, lost) = (actual.difference(&expected).next(), expected.difference(&actual).next());
    assert!(actual == expected, "invented {invented:?}, lost {lost:?}; {context}");
    found
}

fn snapshot<M: Mode>(engine: &Engine<M>) -> Vec<(i64, i64, u64)> {
    all_vars(engine)
        .map(|var| (engine.min(var), engine.max(var), engine.values(var).take(4096).count() as u64))
        .collect()
}

struct Trial<'a> {
    problem: &'a Problem,
    solutions: Vec<Vec<i64>>,
    consistency: Consistency,
    rng: fastrand::Rng,
    context: String,
}

impl Trial<'_> {
    fn run(mut self, seed: usize) {
        let network = &self.problem.network;
        let (Ok(mut engine), Ok(mut plain)) =
            (Engine::<Logged>::new(network, Watchdog::default()), Engine::<Plain>::new(network, Watchdog::default()))
        else {
            return;
        };
        plain.state_mut().isa = Isa::available()[seed % Isa::available().len()];
        let mut decided: Vec<Vec<Fact>> = Vec::new();
        self.check_fixpoint(&engine, &decided);
        for _ in 0..STEPS {
            let facts: Vec<Fact> = (0..self.rng.usize(1..=2)).filter_map(|_| self.random_fact(&engine)).collect();
            let facts = if facts.len() == 2 && facts[0].var == facts[1].var { facts[..1].to_vec() } else { facts };
            let is_consistent = descend(&mut engine, &facts);
            assert_eq!(is_consistent, descend(&mut plain, &facts), "the modes differ; {}", self.context);
            decided.push(facts);
            self.check_explanations(&mut engine, is_consistent);
            if is_consistent {
                assert_eq!(snapshot(&engine), snapshot(&plain), "the modes differ; {}", self.context);
                self.check_fixpoint(&engine, &decided);
                if self.consistency != Consistency::Anytime {
                    self.check_rest(&mut plain);
                    engine.wake_all();
                    assert!(engine.propagate().is_ok());
                }
            } else {
                assert!(self.surviving(&decided).next().is_none(), "failed under {decided:?}; {}", self.context);
            }
            if !is_consistent || decided[decided.len() - 1].is_empty() || self.rng.u8(..5) == 0 {
                decided.truncate(self.rng.usize(..decided.len()));
                engine.backtrack(decided.len());
                plain.backtrack(decided.len());
            }
        }
    }

    fn random_fact(&mut self, engine: &Engine<Logged>) -> Option<Fact> {
        let [value, bound, hole] = random_splits(engine, &mut self.rng)?;
        let hole = if self.consistency == Consistency::Bounds { bound } else { hole };
        Some([value, bound, hole, hole][self.rng.usize(..4)])
    }

    fn surviving<'s>(&'s self, decided: &'s [Vec<Fact>]) -> impl Iterator<Item = &'s Vec<i64>> {
        self.solutions
            .iter()
            .filter(|solution| decided.iter().flatten().all(|fact| fact.admits(solution[fact.var.index()])))
    }

    fn check_fixpoint(&self, engine: &Engine<Logged>, decided: &[Vec<Fact>]) {
        engine.check_invariants();
        let context = format_args!("under {decided:?}; {}", self.context);
        let surviving: Vec<_> = self.surviving(decided).collect();
        for solution in &surviving {
            assert!(
                all_vars(engine).all(|var| engine.contains(var, solution[var.index()])),
                "lost {solution:?} {context}"
            );
        }
        for &var in &self.problem.primary {
            let claimed: Vec<i64> = match self.consistency {
                Consistency::Anytime | Consistency::Checking => Vec::new(),
                Consistency::Bounds => vec![engine.min(var), engine.max(var)],
                Consistency::Domain => engine.values(var).collect(),
            };
            let unsupported =
                claimed.into_iter().find(|&value| surviving.iter().all(|solution| solution[var.index()] != value));
            assert!(unsupported.is_none(), "{var:?} keeps {unsupported:?} {context}");
        }
    }

    /// Running everything again prunes nothing, and what claims to be entailed accepts any assignment.
    fn check_rest(&mut self, engine: &mut Engine<Plain>) {
        let (before, level) = (snapshot(engine), engine.level());
        engine.wake_all();
        assert!(engine.propagate().is_ok() && snapshot(engine) == before, "not a fixpoint; {}", self.context);
        for propagator in
            self.problem.network.propagators().filter(|&propagator| engine.is_entailed(propagator)).collect::<Vec<_>>()
        {
            engine.push_level();
            for &var in self.problem.network.scope(propagator) {
                let value = random_value(var, engine, &mut self.rng);
                engine.decide(var.is(value)).unwrap();
            }
            assert!(engine.accepts(propagator), "{propagator:?} is not entailed; {}", self.context);
            engine.backtrack(level);
        }
    }

    fn check_explanations(&mut self, engine: &mut Engine<Logged>, is_consistent: bool) {
        let mut nogoods = explain_changes(engine, &mut self.rng, &self.context);
        nogoods.extend((!is_consistent).then(|| explain_dead_end(engine, &self.context)));
        for nogood in nogoods {
            let lost = self.solutions.iter().find(|solution| nogood.excludes(solution));
            assert!(lost.is_none(), "{nogood:?} excludes {lost:?}; {}", self.context);
        }
    }
}
