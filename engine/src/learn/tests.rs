//! Every mix of the learning options against brute force, and against planted solutions.

use std::sync::Arc;

use impasse_formats::model::{Condition, Constraint, Model, Op, Rank, Run, Term};

use super::{Branch, Minimiser, Sign};
use crate::load::{Keep, Problem, load};
use crate::propagate::{Engine, Halt, Instantiate, Watchdog};
use crate::search::{Configuration, ConflictBudget, Mac, Request, SearchContext, SearchResult, TreeSearch};
use crate::state::{Atom, Fact, Logged, Mode, Plain, Var};
use crate::testing::{Sample, check_search, random_network};
use crate::{Combine, Nogoods, Options, Restarts, Search, Solver, States, Statistics, Status, ValueOrder};

const RULES: [Combine; 5] = [Combine::None, Combine::Negative, Combine::Alpha, Combine::Pivot, Combine::All];
const OPERATORS: [States; 5] = [States::None, States::Ent, States::Prf, States::JstEnt, States::JstPrf];

pub fn problem_of(model: &Model) -> Arc<Problem> {
    Arc::new(
        load(model, &crate::Options::new().presolve(false), Keep::CountedVariables, &Watchdog::default())
            .unwrap()
            .unwrap(),
    )
}

/// An engine on the model of `sample`, and its variables in the order of the model's.
pub fn engine_of<M: Instantiate>(sample: Sample) -> (Engine<M>, Vec<Var>) {
    let problem = problem_of(&sample.finish());
    (Engine::new(&problem.network, Watchdog::default()).unwrap(), problem.primary.clone())
}

/// A variable with every value from `min` to `max`.
pub fn range_var(sample: &mut Sample, min: i64, max: i64) -> Term {
    let domain = sample.builder.domain([Run { min, max }]);
    sample.vars.push(sample.builder.var(domain).into());
    sample.vars[sample.vars.len() - 1]
}

pub fn post_call(sample: &mut Sample, op: Op, operands: &[Term]) {
    let predicate = sample.builder.call(op, operands);
    sample.post(Constraint::Intension { predicate });
}

/// The branch on which each `≠` is a refutation, and anything else a decision.
pub fn branch_of<M: Mode>(facts: &[Fact], engine: &mut Engine<M>) -> Branch {
    let sign = |fact: Fact| if fact == fact.var.is_not(fact.value) { Sign::Negative } else { Sign::Positive };
    Branch { steps: facts.iter().map(|&fact| (engine.state_mut().pack(fact), sign(fact))).collect() }
}

/// A random binary network that is hard for its size, and has `planted` as a solution.
fn hard_network(seed: u64, count: usize, size: i64, planted: &[i64]) -> Sample {
    let mut sample = Sample::new(seed);
    let vars: Vec<Term> = (0..count).map(|_| range_var(&mut sample, 0, size - 1)).collect();
    for (x, y) in (0..count).flat_map(|x| (0..x).map(move |y| (x, y))) {
        let is_forbidden = |rng: &mut fastrand::Rng, pair| {
            rng.f64() < 4.2 * (size as f64).ln() / (count as f64 + 4.0) && [planted[x], planted[y]] != pair
        };
        if sample.rng.bool() {
            let pairs = (0..size * size).map(|pair| [pair / size, pair % size]);
            let cells = pairs.filter(|&pair| is_forbidden(&mut sample.rng, pair)).flatten();
            let cells: Vec<Term> = cells.map(|value| Term::small(value).unwrap()).collect();
            let table = sample.builder.table(2, &cells);
            sample.post(Constraint::Extension { list: &[vars[x], vars[y]], table, supports: false });
        }
    }
    sample
}

/// Tables on four variables near their phase transition, against which propagation can do little.
fn loose_network(seed: u64) -> Sample {
    let mut sample = Sample::new(seed);
    let mut vars: Vec<Term> = (0..9).map(|_| range_var(&mut sample, 0, 2)).collect();
    for _ in 0..sample.rng.usize(30..40) {
        sample.rng.shuffle(&mut vars);
        let cells = sample.ints(4 * 20, 0, 2);
        let table = sample.builder.table(4, &cells);
        sample.post(Constraint::Extension { list: &vars[..4], table, supports: false });
    }
    sample
}

/// Global constraints of many families, which overlap on seven variables.
fn global_network(seed: u64) -> Sample {
    let mut sample = Sample::new(seed);
    let mut vars: Vec<Term> = (0..7).map(|_| range_var(&mut sample, 0, 3)).collect();
    for _ in 0..sample.rng.usize(4..8) {
        sample.rng.shuffle(&mut vars);
        let (list, sizes, op) = (&vars[..4], &sample.ints(4, 1, 2)[..], sample.pick(&[Op::Eq, Op::Ne, Op::Le]));
        let condition = Condition { op, operand: vars[4] };
        let capacity = Condition { op: Op::Le, operand: sample.int(3) };
        let constraints = [
            Constraint::AllDifferent { list, except: &[] },
            Constraint::Lex { cells: &vars[..6], width: 3, op: Op::Lt, matrix: false },
            Constraint::Sum { list: &vars[..2], coefficients: &sizes[..2], condition },
            Constraint::Count { list, values: &vars[5..6], condition },
            Constraint::NValues { list, except: &[], condition },
            Constraint::Maximum { list, condition },
            Constraint::Element { list, start: 0, index: vars[5], rank: Rank::Any, condition },
            Constraint::Channel { list, start: 0 },
            Constraint::NoOverlap { origins: &vars[..3], lengths: &sizes[..3], dimensions: 1, zero_ignored: true },
            Constraint::Cumulative { origins: list, lengths: sizes, ends: &[], heights: sizes, condition: capacity },
            Constraint::BinPacking { list, sizes, condition: capacity },
            Constraint::Circuit { list, start: 0, size: Term::ANY },
        ];
        let constraint = sample.pick(&constraints);
        sample.post(constraint);
    }
    sample
}

/// Tasks on one machine, with starts from `offset` on that are too many to enumerate.
fn schedule(seed: u64, offset: i64) -> Sample {
    let mut sample = Sample::new(seed);
    let lengths: Vec<i64> = (0..6).map(|_| sample.rng.i64(40..100)).collect();
    let horizon = lengths.iter().sum::<i64>() + sample.rng.i64(-10..40);
    let mut spans = Vec::new();
    for &length in &lengths {
        let release = sample.rng.i64(0..30);
        let parts = [range_var(&mut sample, offset + release, offset + horizon - length), sample.int(length)];
        spans.push((parts[0], sample.builder.call(Op::Add, &parts)));
    }
    for (first, second) in (0..6).flat_map(|first| (0..first).map(move |second| (first, second))) {
        let orders =
            [(first, second), (second, first)].map(|(a, b)| sample.builder.call(Op::Le, &[spans[a].1, spans[b].0]));
        post_call(&mut sample, Op::Or, &orders);
    }
    sample
}

/// Each of the mixes in turn.
fn mix(number: u64) -> Options {
    let digit = |place: u64, base: u64| (number / place % base) as usize;
    let options = Options::new().threads(1).states(OPERATORS[digit(1, 5)]).minimise(digit(5, 2) == 1);
    let options = match digit(10, 11) {
        0 => options.nogoods(Nogoods::None).minimise(false),
        1 => options.nogoods(Nogoods::Nld),
        2 => options.nogoods(Nogoods::Incng),
        kind => options.combine(RULES[1 + (kind - 3) / 2]).derive(kind % 2 == 0),
    };
    let restarts = if number.is_multiple_of(7) { Restarts::None } else { Restarts::Luby(1) };
    options.restarts(restarts).presolve(!number.is_multiple_of(3)).memory_limit((number % 13 < 3).then_some(500))
}

#[test]
fn every_mix_counts_and_optimises_as_brute_force_does() {
    let mut total = Statistics::default();
    for seed in 0..550 {
        let mut sample =
            [loose_network, loose_network, global_network, global_network, random_network][seed as usize / 110](seed);
        if seed / 110 % 2 == 1 {
            sample.add_objective();
        }
        let outcomes = check_search(&sample.finish(), &mix(seed), &format!("seed {seed}"));
        outcomes.iter().for_each(|outcome| total.absorb(&outcome.statistics));
    }
    let counts = [total.nogood_removals, total.derived, total.minimised, total.state_removals, total.forgotten_states];
    assert!(counts.iter().all(|&count| count > 0), "{total:?}");
}

#[test]
fn every_mix_agrees_with_plain_search_on_wide_domains() {
    let mut total = Statistics::default();
    for seed in 0..110 {
        let mut sample = schedule(seed, if seed % 2 == 0 { 0 } else { 1 << 40 });
        sample.add_objective();
        let model = crate::Model::from_flat(sample.finish());
        let solve = |options| Solver::new(&model).options(options).solve().unwrap();
        let [plain, learning] = [Options::new().threads(1).nogoods(Nogoods::None), mix(seed)].map(solve);
        assert_eq!((learning.status, learning.bound), (plain.status, plain.bound), "seed {seed}");
        total.absorb(&learning.statistics);
    }
    assert!(total.nogood_removals > 0 && total.state_removals > 0, "{total:?}");
}

fn config(combine: Combine, states: States, derive: bool, minimise: bool) -> Configuration {
    Configuration {
        restarts: Some(Restarts::Luby(3)),
        nogoods: Nogoods::Incng,
        combine,
        derive,
        minimise,
        states,
        value_order: Some(ValueOrder::Random),
        ..Configuration::plain(Search::Mac, 1 << 20)
    }
}

#[test]
fn nothing_learned_cuts_off_a_planted_solution_and_every_rule_fires() {
    let mut totals = RULES.map(|_| Statistics::default());
    for seed in 0..100 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let planted: Vec<i64> = (0..24).map(|_| rng.i64(0..6)).collect();
        let problem = problem_of(&hard_network(seed, 24, 6, &planted).finish());
        let facts: Vec<Fact> = problem.primary.iter().zip(&planted).map(|(var, &value)| var.is(value)).collect();
        let (rule, operator) = (seed as usize % 5, seed as usize / 5 % 5);
        let config = config(RULES[rule], OPERATORS[operator], seed / 25 % 2 == 1, seed >= 75);
        let budget = ConflictBudget::default();
        let mut context = SearchContext::<Logged>::new(&problem, &config, Watchdog::default(), budget).unwrap();
        let mut mac = Mac::new(&config);
        for _ in 0..80 {
            // Steering away from the solution keeps search in the part where there is something to learn.
            let away = [!facts[seed as usize % 24]];
            for assumptions in [&away[..rng.usize(..8).min(1)], &facts] {
                context.engine.backtrack(0);
                let verdict = mac.run(&mut context, Request { assumptions, budget: None }).unwrap();
                assert!(assumptions != facts || verdict == SearchResult::Solution, "seed {seed}");
            }
        }
        totals[rule].absorb(&context.statistics);
    }
    let fired = totals.each_ref().map(|t| [t.negative_removals, t.alpha_removals, t.pivot_removals].map(|n| n > 0));
    assert_eq!(fired, [[false; 3], [true, false, false], [false, true, false], [false, false, true], [true; 3]]);
    let all = &totals[4];
    assert!([all.derived, all.nogood_failures, all.minimised, all.state_failures].iter().all(|&n| n > 0), "{all:?}");
}

#[test]
fn states_cut_the_tree_of_a_pigeonhole_problem() {
    let mut sample = Sample::new(0);
    let pigeons: Vec<Term> = (0..9).map(|_| range_var(&mut sample, 1, 8)).collect();
    for (index, &pigeon) in pigeons.iter().enumerate() {
        pigeons[..index].iter().for_each(|&other| post_call(&mut sample, Op::Ne, &[other, pigeon]));
    }
    let solver = Solver::new(&crate::Model::from_flat(sample.finish()));
    let nodes = OPERATORS.map(|operator| {
        let outcome =
            solver.clone().options(Options::new().threads(1).presolve(false).states(operator)).solve().unwrap();
        assert_eq!(outcome.status, Status::Unsatisfiable);
        outcome.statistics.nodes
    });
    assert!(nodes[1..].iter().all(|&with_states| 3 * with_states < 2 * nodes[0]), "{nodes:?}");
    let [_, ent, prf, jst_ent, jst_prf] = nodes;
    assert!(prf <= ent && jst_prf <= jst_ent, "{nodes:?}");
}

#[test]
fn a_branch_gives_the_reduced_nogoods_of_the_paper() {
    let mut sample = Sample::new(0);
    (0..7).for_each(|_| _ = range_var(&mut sample, 0, 2));
    let (mut engine, x) = engine_of::<Plain>(sample);
    let facts = [x[2].is(1), x[3].is_not(0), x[4].is_not(1), x[5].is(2), x[1].is_not(1), x[6].is_not(2)];
    let mut nogoods: Vec<Vec<Fact>> = Vec::new();
    let outcome = branch_of(&facts, &mut engine).retain_nogoods(&mut Vec::new(), |atoms| {
        nogoods.push(atoms.iter().map(|&atom| engine.unpack(atom)).collect());
        Ok::<_, Halt>(true)
    });
    let expected = [
        vec![x[2].is(1), x[3].is(0)],
        vec![x[2].is(1), x[4].is(1)],
        vec![x[2].is(1), x[5].is(2), x[1].is(1)],
        vec![x[2].is(1), x[5].is(2), x[6].is(2)],
    ];
    assert_eq!((outcome, nogoods), (Ok(()), expected.to_vec()));
}

#[test]
fn minimising_keeps_the_decisions_that_a_failure_needs() {
    let mut sample = Sample::new(0);
    let vars: Vec<Term> = (0..6).map(|_| range_var(&mut sample, 0, 2)).collect();
    [0, 2, 4].iter().for_each(|&other| post_call(&mut sample, Op::Ne, &[vars[other], vars[5]]));
    let (mut engine, x) = engine_of::<Plain>(sample);
    let mut shortened = |facts: &[Fact]| {
        let mut atoms: Vec<Atom> = facts.iter().map(|&fact| engine.state_mut().pack(fact)).collect();
        Minimiser::default().shorten(&mut atoms, &mut engine).unwrap();
        atoms.sort();
        atoms.iter().map(|&atom| engine.unpack(atom)).collect::<Vec<_>>()
    };
    let failing = [x[1].is(0), x[0].is(0), x[3].is(0), x[2].is(1), x[4].is(2)];
    assert_eq!(shortened(&failing), [x[0].is(0), x[2].is(1), x[4].is(2)]);
    assert_eq!(shortened(&[x[0].is(0), x[5].is(2), x[2].is(1)]), [x[0].is(0), x[2].is(1)]);
    assert_eq!(shortened(&[x[1].is(0), x[3].is(1)]), [x[1].is(0), x[3].is(1)]);
}
