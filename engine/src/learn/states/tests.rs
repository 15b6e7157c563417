//! The worked examples of the paper, and two watched values against arc consistency by its definition.

use impasse_formats::model::Op;

use super::Reducer;
use super::index_set::{IndexSet, Memo};
use super::reduce::find_unjustified;
use crate::learn::Stores;
use crate::learn::tests::engine_of;
use crate::state::{Fact, Logged, Var};
use crate::testing::{Listening, Sample};
use crate::{Combine, States};

type Bench = Listening<Logged>;

impl Bench {
    fn new(sample: Sample) -> (Self, Vec<Var>) {
        let (engine, vars) = engine_of(sample);
        (Self { stores: Stores::new(Combine::None, false, 1 << 24, &engine), engine }, vars)
    }

    /// Records that the variables cannot all lie in their sets, at the root.
    fn forbid(&mut self, decisions: &[(Var, &[i64])]) {
        let dominance = &mut self.stores.findings.dominance;
        for &(var, values) in decisions {
            dominance.push_any(var, values.iter().map(|&value| var.is(value)), &self.engine);
        }
        dominance.commit(None, &self.engine);
    }

    fn state(&self, vars: &[u32]) -> Vec<(Var, Vec<i64>)> {
        let mut state: Vec<_> = vars.iter().map(|&var| (Var(var), self.values(Var(var)))).collect();
        state.sort();
        state
    }
}

fn free_variables(count: usize, max: i64) -> (Bench, Vec<Var>) {
    let mut sample = Sample::new(0);
    (0..count).for_each(|_| _ = sample.interval(0, max));
    Bench::new(sample)
}

#[test]
fn watched_values_make_the_inferences_of_figures_4_to_6() {
    let (mut context, vars) = free_variables(4, 2);
    let ([w, x, y, z], [a, b, c]) = (vars.try_into().unwrap(), [0, 1, 2]);
    context.forbid(&[(x, &[c]), (y, &[a]), (z, &[a, b])]);
    context.forbid(&[(x, &[b, c]), (w, &[a, c])]);
    assert!(context.decide(z.is_not(c)) && [w, x, y].iter().all(|&var| context.values(var) == [a, b, c]));
    assert!(context.decide(x.is(c)));
    assert_eq!([y, w].map(|var| context.values(var)), [vec![b, c], vec![b]]);
}

#[test]
fn the_operators_give_the_states_of_figure_8() {
    let mut sample = Sample::new(0);
    let [w, x, y, z] = [1, 1, 0, 0].map(|min| sample.interval(min, 3));
    for (op, operands) in [(Op::Ne, [w, x]), (Op::Ge, [x, y]), (Op::Le, [x, z])] {
        sample.post_call(op, &operands);
    }
    let (mut context, vars) = Bench::new(sample);
    let [w, x, y, z] = vars.try_into().unwrap();
    assert!(context.decide(w.is(3)));
    let reduced = |operator| {
        context
            .state(Reducer::new(operator, context.engine.network()).unwrap().reduce(&context.engine, &context.stores))
    };
    // The figure also lists z ∈ {1, 2, 3}, which holds at the root and so says nothing.
    assert_eq!(context.values(z), [1, 2, 3]);
    assert_eq!(reduced(States::Ent), [(x, vec![1, 2]), (y, vec![0, 1, 2])]);
    assert_eq!(reduced(States::JstEnt), [(x, vec![1, 2])]);
    let (mut within, mut needed) = (Memo::new(9), IndexSet::new(9));
    find_unjustified(|_| true, &context.engine, &context.stores, &mut within, &mut needed, |_| {});
    assert_eq!(needed.members(), [w.0]);
}

#[test]
fn a_proof_leaves_out_the_variables_that_played_no_part() {
    // Once `lid` is 2, three pigeons share two holes: `c` follows `a` out of the third. Apart, `tail` follows `head`.
    let mut sample = Sample::new(0);
    let [lid, a, b, c, head, tail] = [(); 6].map(|()| sample.interval(0, 2));
    for pair in [[lid, a], [lid, b], [a, b], [a, c], [b, c], [lid, head]] {
        sample.post_call(Op::Ne, &pair);
    }
    let two = sample.int(2);
    let cases = [sample.builder.call(Op::Ne, &[c, two]), sample.builder.call(Op::Eq, &[a, two])];
    sample.post_call(Op::Or, &cases);
    sample.post_call(Op::Le, &[tail, head]);
    let (mut context, vars) = Bench::new(sample);
    let [lid, a, b, c, head, tail] = vars.try_into().unwrap();
    let mut needed = |operator| {
        context.backtrack(0);
        let mut reducer = Reducer::new(operator, context.engine.network()).unwrap();
        assert!(context.decide(lid.is(2)));
        for (fact, is_refutation) in [(a.is(0), false), (a.is_not(0), true)] {
            assert!(!context.decide(fact));
            reducer.note_failure(&context.engine, &context.stores);
            reducer.leave_level(&context.engine, &context.stores);
            context.backtrack(1);
            if is_refutation { reducer.join_proofs(Some(a)) } else { reducer.keep_proof() }
        }
        context
            .state(reducer.reduce(&context.engine, &context.stores))
            .into_iter()
            .map(|pair| pair.0)
            .collect::<Vec<_>>()
    };
    assert_eq!(needed(States::Ent), [a, b, c, head, tail]);
    assert_eq!(needed(States::JstEnt), [a, b, head]);
    assert_eq!(needed(States::Prf), [a, b, c]);
    assert_eq!(needed(States::JstPrf), [a, b]);
}

#[test]
fn a_variable_that_a_learned_state_brings_in_gives_way_to_its_neighbours_in_the_proof() {
    for has_proof in [true, false] {
        let mut sample = Sample::new(0);
        let [lid, a, b, c, aside, tail] = [(); 6].map(|()| sample.interval(0, 2));
        for pair in [[lid, a], [lid, b], [lid, c], [a, b], [a, c], [b, c], [lid, aside], [aside, tail]] {
            sample.post_call(Op::Ne, &pair);
        }
        let (mut context, vars) = Bench::new(sample);
        let [lid, a, b, c, aside, _] = vars.try_into().unwrap();
        assert!(context.decide(lid.is(2)));
        let support = [lid.0, a.0, b.0, c.0];
        context.stores.add_state([lid].into_iter(), has_proof.then_some(&support), context.engine.state_mut());
        context.engine.push_level();
        context.stores.backtrack(0);
        assert!(context.stores.resume(context.engine.state_mut()).is_err());
        let mut reducer = Reducer::new(States::Prf, context.engine.network()).unwrap();
        reducer.note_failure(&context.engine, &context.stores);
        let needed = context.state(reducer.reduce(&context.engine, &context.stores));
        let needed: Vec<Var> = needed.into_iter().map(|pair| pair.0).collect();
        assert_eq!(needed, [a, b, c, aside][..if has_proof { 3 } else { 4 }]);
    }
}

/// Search that checks each state before it records it.
struct Audit<'a> {
    bench: Bench,
    reducer: Reducer,
    by_entailment: Reducer,
    vars: Vec<Var>,
    solutions: &'a [Vec<i64>],
    /// The variables that the operator has kept, and that `ent` would have.
    kept: [usize; 2],
}

impl Audit<'_> {
    /// Explores the whole subtree of `fact`, and says whether it is a dead end. If so, it leaves the proof.
    fn is_dead(&mut self, fact: Fact, rng: &mut fastrand::Rng) -> bool {
        let level = self.bench.engine.level();
        let is_dead = if self.bench.decide(fact) {
            self.branch(rng)
        } else {
            self.reducer.note_failure(&self.bench.engine, &self.bench.stores);
            true
        };
        self.reducer.leave_level(&self.bench.engine, &self.bench.stores);
        self.bench.backtrack(level);
        is_dead
    }

    fn branch(&mut self, rng: &mut fastrand::Rng) -> bool {
        let open: Vec<Var> =
            self.vars.iter().copied().filter(|&var| !self.bench.engine.is_fixed(var)).take(2).collect();
        let Some(var) = rng.choice(open) else { return false };
        let decision = var.is(self.bench.engine.min(var));
        let is_left_dead = self.is_dead(decision, rng);
        self.reducer.keep_proof();
        let is_dead = self.is_dead(!decision, rng) && is_left_dead;
        self.reducer.join_proofs(Some(var));
        if is_dead && self.bench.engine.level() > 0 {
            let Bench { engine, stores } = &mut self.bench;
            let (needed, most) = (self.reducer.reduce(engine, stores), self.by_entailment.reduce(engine, stores));
            assert!(needed.iter().all(|var| most.contains(var)), "{needed:?} is not within {most:?}");
            let is_within = |solution: &Vec<i64>| {
                self.vars
                    .iter()
                    .zip(solution)
                    .all(|(var, &value)| !needed.contains(&var.0) || engine.contains(*var, value))
            };
            assert!(!self.solutions.iter().any(is_within), "{needed:?} holds a solution");
            self.kept = [self.kept[0] + needed.len(), self.kept[1] + most.len()];
            self.reducer.record(false, engine, stores);
        }
        is_dead
    }
}

#[test]
fn a_state_from_a_proof_holds_no_solution_and_keeps_no_more_than_entailment() {
    let (mut kept, mut uses) = ([0; 2], 0);
    for seed in 0..200 {
        // Colouring: propagation sees little, and one subproblem recurs under many assignments.
        let (mut sample, mut rng) = (Sample::new(seed), fastrand::Rng::with_seed(seed));
        let sizes = [(); 8].map(|()| rng.i64(3..=4));
        let terms = sizes.map(|size| sample.interval(0, size - 1));
        let pairs = (0..8).flat_map(|a| (0..a).map(move |b| (a, b)));
        let edges: Vec<(usize, usize)> = pairs.filter(|&(_, b)| rng.usize(..10) < 4 + b).collect();
        edges.iter().for_each(|&(a, b)| sample.post_call(Op::Ne, &[terms[a], terms[b]]));
        let mut solutions: Vec<Vec<i64>> = vec![Vec::new()];
        for size in sizes {
            solutions = solutions.iter().flat_map(|start| (0..size).map(move |v| [start, &[v][..]].concat())).collect();
            solutions.retain(|start| edges.iter().all(|&(a, b)| a >= start.len() || start[a] != start[b]));
        }
        let (bench, vars) = Bench::new(sample);
        let operators = [[States::Prf, States::JstPrf][seed as usize % 2], States::Ent];
        let [reducer, by_entailment] =
            operators.map(|operator| Reducer::new(operator, bench.engine.network()).unwrap());
        let mut audit = Audit { bench, reducer, by_entailment, vars, solutions: &solutions, kept };
        assert_eq!(audit.branch(&mut rng), solutions.is_empty(), "seed {seed}");
        kept = audit.kept;
        uses += audit.bench.stores.findings.tally.state_failures;
    }
    assert!(kept[0] < kept[1] && uses > 100, "{kept:?}, {uses}");
}

#[test]
fn states_recorded_anywhere_stay_arc_consistent() {
    for seed in 0..120 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (mut context, vars) = free_variables(6, if seed % 2 == 0 { 4 } else { 1000 });
        assert!(
            vars.iter().all(|var| context.engine.decide(var.at_most(4)).is_ok()) && context.engine.propagate().is_ok()
        );
        let mut states: Vec<Vec<(Var, Vec<i64>)>> = Vec::new();
        for _ in 0..150 {
            let (var, value) = (vars[rng.usize(..6)], rng.i64(0..=4));
            let fact = [var.is(value), var.is_not(value), var.is_not(value), var.at_least(value)][rng.usize(..4)];
            let mut domains: Vec<Vec<i64>> = (0..=6).map(|var| context.values(Var(var))).collect();
            domains[var.index()].retain(|&value| fact.admits(value));
            for state in std::iter::repeat_n(&states, 30).flatten() {
                let mut free = state.iter().filter(|(var, set)| domains[var.index()].iter().any(|v| !set.contains(v)));
                if let (first, None) = (free.next(), free.next()) {
                    let (var, set) = first.unwrap_or(&state[0]);
                    domains[var.index()].retain(|value| !set.contains(value));
                }
            }
            let is_consistent = context.decide(fact);
            assert_eq!(is_consistent, domains.iter().all(|values| !values.is_empty()), "seed {seed}");
            assert!(
                !is_consistent || vars.iter().all(|&var| context.values(var) == domains[var.index()]),
                "seed {seed}"
            );
            let is_dead_end = is_consistent && context.engine.level() > 3 && states.len() < 12 && rng.bool();
            if is_dead_end {
                let scope = rng.choose_multiple(vars.iter().copied(), 4);
                states.push(context.state(&scope.iter().map(|var| var.0).collect::<Vec<_>>()));
                context.stores.add_state(scope.into_iter(), None, context.engine.state_mut());
            }
            if is_dead_end || !is_consistent || context.engine.level() > 8 {
                context.backtrack(rng.usize(..context.engine.level()));
            }
        }
    }
}
