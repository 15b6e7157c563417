//! Every rule against brute force, alone and with the others, and models that differ only in their wording.

use std::collections::BTreeSet;

use impasse_formats::model::{Condition, Constraint, Model, Objective, Op, Sense, Term};
use impasse_formats::writer::to_xcsp3;

use super::rules::RULES;
use super::{Keep, export, presolve};
use crate::load::load;
use crate::propagate::Watchdog;
use crate::propagate::linear::Scaled;
use crate::testing::{
    Sample, brute_force, check_search, flattened_model, random_network, solutions, time_indexed_resource, tiny_shop,
};
use crate::{Options, Search, Solver, Status};

pub(super) fn only_rules(mask: u32) -> Options {
    let mut options = Options::new();
    options.tuning.skipped_rules = !mask;
    options
}

/// Solves the presolved model by brute force, and compares what postsolve makes of each solution with `model`.
pub(super) fn check_presolve(model: &Model, options: &Options, keep: Keep, context: &str) {
    let watchdog = Watchdog::default();
    let (working, _) = presolve(model, options, keep, &watchdog).unwrap().unwrap();
    let presolved = export(&working).unwrap();
    let context = || format!("{context}, {keep:?}:\n{}\n{}", to_xcsp3(model).unwrap(), to_xcsp3(&presolved).unwrap());
    presolved.validate().unwrap_or_else(|error| panic!("{error}, {}", context()));
    let (expected, optimum) = brute_force(model);
    let (mut restored, mut values) = (BTreeSet::new(), Vec::new());
    for solution in solutions(&presolved) {
        working.postsolve.decode(|var| solution[var.index()], &mut values);
        assert!(model.is_solution(&values), "{solution:?} gives {values:?}, {}", context());
        assert_eq!(model.cost(&values), presolved.cost(&solution), "{}", context());
        restored
            .insert(model.vars().filter(|&var| model.counts(var)).map(|var| values[var.index()]).collect::<Vec<_>>());
        if let Some((goal, (terms, constant))) =
            working.objective.as_ref().and_then(|goal| Some((goal, goal.unfolded.as_ref()?)))
        {
            let total: i64 = terms.iter().map(|term| term.coefficient * solution[term.var.index()]).sum();
            assert_eq!(Some(goal.sign * (total + *constant as i64)), model.cost(&values), "{}", context());
        }
    }
    let (kept, kept_optimum) = brute_force(&presolved);
    assert_eq!((kept.is_empty(), kept_optimum), (expected.is_empty(), optimum), "{}", context());
    if keep != Keep::Optimum {
        assert!(
            restored == expected && kept.len() == expected.len(),
            "{} of {}, {}",
            kept.len(),
            expected.len(),
            context()
        );
    }
}

const KEEPS: [Keep; 4] = [Keep::Optimum, Keep::Solutions, Keep::Optimum, Keep::CountedVariables];

#[test]
fn each_rule_alone_keeps_what_it_claims() {
    for (number, rule) in RULES.iter().enumerate() {
        let (options, watchdog) = (only_rules(1 << number), Watchdog::default());
        let model_of = |seed| match seed % 49 {
            0 => time_indexed_resource(seed),
            1..8 => tiny_shop(seed),
            _ => flattened_model(seed, None),
        };
        let cases = (0..2400).map(|seed| (seed, model_of(seed), KEEPS[seed as usize % 4]));
        let fires = |(_, model, keep): &(u64, Model, Keep)| {
            presolve(model, &options, *keep, &watchdog).unwrap().unwrap().1.rules[number].changes > 0
        };
        let check =
            |(seed, model, keep)| check_presolve(&model, &options, keep, &format!("{}, seed {seed}", rule.name));
        let checked = cases.filter(fires).take(40).map(check).count();
        assert!(checked >= 10, "{} fired {checked} times", rule.name);
    }
}

#[test]
fn the_rules_together_keep_what_they_claim() {
    for seed in 0..1000 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut options = only_rules(if rng.bool() { u32::MAX } else { rng.u32(..) | rng.u32(..) });
        if seed % 5 == 0 {
            // A budget may run out anywhere.
            (options.tuning.presolve_ticks, options.tuning.presolve_ticks_per_occurrence) = (rng.u64(..4000), 0);
        }
        let model = if seed % 16 == 15 { random_network(seed).finish() } else { flattened_model(seed, None) };
        check_presolve(&model, &options, KEEPS[rng.usize(..4)], &format!("seed {seed}"));
    }
}

#[test]
fn search_on_the_presolved_model_agrees_with_brute_force() {
    for seed in 0..600 {
        let search = [Search::Auto, Search::Mac, Search::Cdcl, Search::Lp][seed as usize % 4];
        check_search(&flattened_model(seed, None), &Options::new().search(search), &format!("seed {seed}"));
    }
}

#[test]
fn another_wording_gives_the_same_answer() {
    for seed in 0..600 {
        let (expected, optimum) = brute_force(&flattened_model(seed, None));
        let model = crate::Model::from_flat(flattened_model(seed, Some(seed)));
        let solver = Solver::new(&model).options(Options::new().threads(1));
        let best = solver.solve().unwrap();
        assert_eq!(best.status == Status::Unsatisfiable, expected.is_empty(), "seed {seed}");
        assert_eq!(best.solution.and_then(|solution| solution.objective), optimum, "seed {seed}");
        if !model.has_objective() {
            assert_eq!(solver.count().unwrap().count, expected.len() as u64, "seed {seed}");
        }
    }
}

#[test]
fn a_view_may_have_any_scale() {
    for scale in [i32::MIN, i32::MIN + 1, i32::MAX].map(i64::from).into_iter().chain([1 << 31, -(1 << 50)]) {
        let mut sample = Sample::new(0);
        let operands = [sample.interval(0, 3), sample.int(scale)];
        let list = &[sample.builder.call(Op::Mul, &operands), sample.interval(-1, 1)];
        let condition = Condition { op: Op::Le, operand: sample.interval(-2, 0) };
        sample.post(Constraint::Minimum { list, condition });
        check_search(&sample.finish(), &Options::new(), &format!("scale {scale}"));
    }
}

#[test]
fn a_term_too_large_to_compute_is_refused_even_where_nothing_reads_it() {
    let mut sample = Sample::new(0);
    let operands = [sample.interval(0, 3), sample.int(500)];
    let list = &[sample.builder.call(Op::Pow, &operands)];
    sample.post(Constraint::Ordered { list, lengths: &[], op: Op::Ge });
    let error = Solver::new(&crate::Model::from_flat(sample.finish())).count().unwrap_err();
    assert_eq!(error.kind(), crate::ErrorKind::Unsupported);
}

/// A weighted vertex cover whose objective is nested `depth` deep, beside `noise` clauses on other variables.
fn cover(depth: usize, noise: usize, is_frozen: bool) -> Model {
    let mut sample = Sample::new(7);
    let nodes: Vec<Term> = (0..40).map(|_| sample.interval(0, 1)).collect();
    for _ in 0..160 {
        let positive = &[sample.pick(&nodes[..20]), sample.pick(&nodes[20..])];
        sample.post(Constraint::Clause { positive, negative: &[] });
    }
    let weights = sample.ints(nodes.len(), 5, 9);
    let mut parts: Vec<Term> =
        nodes.iter().zip(weights).map(|(&node, weight)| sample.builder.call(Op::Mul, &[weight, node])).collect();
    for _ in 0..depth {
        let total = |list: &[Term]| {
            let operand = sample.interval(0, 1000);
            sample.post(Constraint::Sum { list, coefficients: &[], condition: Condition { op: Op::Eq, operand } });
            sample.builder.set_counts(operand.as_var().unwrap(), is_frozen);
            operand
        };
        parts = parts.chunks(4).map(total).collect();
    }
    let term = sample.builder.call(Op::Add, &parts);
    sample.builder.set_objective(Some(Objective { sense: Sense::Minimise, term }));
    let others: Vec<Term> = (0..noise).map(|_| sample.interval(0, 1)).collect();
    for pair in others.windows(2) {
        sample.post(Constraint::Clause { positive: &pair[..1], negative: &pair[1..] });
    }
    sample.finish()
}

#[test]
fn neither_nesting_nor_unrelated_constraints_change_what_search_sees_of_a_cost() {
    let seen = |model: Model| {
        let problem = load(&model, &Options::new(), Keep::CountedVariables, &Watchdog::default()).unwrap().unwrap();
        let objective = problem.objective.unwrap();
        let is_boolean = |term: &&Scaled| problem.network.layout.bounds(term.var).span() == 2;
        let mut weights: Vec<i64> = objective.terms.iter().map(|term| term.coefficient).collect();
        weights.sort_unstable();
        (weights, objective.terms.iter().filter(is_boolean).count())
    };
    let flat = seen(cover(0, 0, false));
    assert_eq!((flat.0.len(), flat.1), (40, 40));
    for (depth, noise, is_frozen) in [(1, 0, false), (3, 0, false), (3, 0, true), (0, 3100, false), (2, 3100, true)] {
        assert_eq!(seen(cover(depth, noise, is_frozen)), flat, "{depth} {noise} {is_frozen}");
    }
}
