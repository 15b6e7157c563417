//! The workers on trial: each is right, wins where it should, and retires where it should.

use impasse_formats::model::{Condition, Constraint, Model, Op};

use crate::testing::{Sample, check_search, flattened_model, random_cover, symmetric_model, with_tiny_limits};
use crate::{Expr, ModelBuilder, Options, Outcome, Solver, Statistics, Status};

/// One thread, on which only the trials whose limits are named in `kept` take part.
fn with_trials(kept: &[&str]) -> Options {
    let mut options = Options::new().threads(1);
    for trial in [
        "size_for_symmetries",
        "size_for_caching",
        "vars_for_states",
        "vars_for_combinations",
        "vars_for_discrepancies",
    ] {
        if !kept.iter().any(|kept| trial.ends_with(kept)) {
            options.tuning.set(&format!("most_{trial}"), "0").unwrap();
        }
    }
    options.tuning.symmetry_rule_ticks = 0;
    options
}

/// The same, where they start at once and get nearly all the ticks.
fn favouring(kept: &[&str]) -> Options {
    let mut options = with_tiny_limits(with_trials(kept));
    let tuning = &mut options.tuning;
    (tuning.untried_gain, tuning.symmetry_gain, tuning.least_symmetry_merit) = (10.0, 100.0, 0.0);
    tuning.least_caching_speedup = 1.0;
    options
}

fn solve(model: &Model, options: Options) -> Outcome {
    Solver::new(&crate::Model::from_flat(model.clone())).options(options).solve().unwrap()
}

fn statistics_of<'o>(outcome: &'o Outcome, name: &str) -> &'o Statistics {
    &outcome.searches.iter().find(|search| search.0.contains(name)).unwrap().1
}

fn pigeons(count: usize) -> Model {
    let mut sample = Sample::new(0);
    let pigeons = Vec::from_iter((0..count).map(|_| sample.interval(1, count as i64 - 1)));
    (0..count).for_each(|a| (0..a).for_each(|b| sample.post_call(Op::Ne, &[pigeons[b], pigeons[a]])));
    sample.finish()
}

#[test]
fn each_trial_agrees_with_brute_force() {
    let teams: [&[&str]; 6] =
        [&["symmetries"], &["caching"], &["symmetries", "caching"], &["states"], &["combinations"], &["discrepancies"]];
    let (mut symmetries, mut states) = (0, 0);
    for seed in 0..360 {
        let model = match seed % 5 {
            0 => random_cover(seed, 10).finish(),
            1 => flattened_model(seed, None),
            _ => symmetric_model(seed),
        };
        let outcome =
            check_search(&model, &favouring(teams[seed as usize % 6]), &format!("seed {seed}")).swap_remove(0);
        (symmetries, states) = (symmetries + outcome.statistics.symmetries, states + outcome.statistics.states);
    }
    assert!(symmetries > 5 && states > 5, "{symmetries} {states}");
}

#[test]
fn cached_subproblems_refute_thirteen_pigeons_unasked() {
    let outcome = solve(&pigeons(13), Options::new().threads(1).presolve(false).conflict_limit(2_000_000));
    let cached = statistics_of(&outcome, "caching");
    assert!(outcome.status == Status::Unsatisfiable && cached.state_failures > 10_000, "{:?}", outcome.searches);
}

#[test]
fn partial_states_share_their_short_ones() {
    let outcome = solve(&pigeons(9), favouring(&["states"]).presolve(false));
    let states = statistics_of(&outcome, "states=");
    assert!(outcome.status == Status::Unsatisfiable && states.state_failures > 100 && states.sent > 0, "{states:?}");
}

#[test]
fn open_stacks_written_as_a_model_meet_their_subproblems_again() {
    let mut rng = fastrand::Rng::with_seed(1);
    let orders: Vec<Vec<usize>> = (0..10).map(|_| rng.choose_multiple(0..10, 3)).collect();
    let optimum =
        crate::stacks::Instance::new(10, orders.clone()).unwrap().solve(&crate::stacks::Options::new()).stacks();
    let mut builder = ModelBuilder::new();
    let times = builder.array("time", 10, 0..=9);
    builder.all_different(times.clone());
    let is_open = |order: &[usize], time: i64| {
        let times = || order.iter().map(|&product| times[product]);
        Expr::all([Expr::min(times()).le(time), Expr::max(times()).ge(time)])
    };
    builder.minimise(Expr::max((0..10).map(|time| Expr::sum(orders.iter().map(|order| is_open(order, time))))));
    let outcome = Solver::new(&builder.build().unwrap()).options(favouring(&["caching"])).solve().unwrap();
    let cached = statistics_of(&outcome, "caching");
    assert_eq!((outcome.status, outcome.solution.as_ref().unwrap().objective), (Status::Optimum, Some(optimum as i64)));
    assert!(cached.saved_ticks > cached.ticks / 2, "{cached:?}");
}

#[test]
fn trials_retire_where_they_prune_nothing() {
    // Sums with large, unrelated weights: no two assignments leave the same subproblem.
    let mut sample = Sample::new(0);
    let list = [(); 40].map(|()| sample.interval(0, 1));
    for _ in 0..4 {
        let coefficients = sample.ints(40, 500, 1500);
        let condition = Condition { op: Op::Eq, operand: sample.int(20_000) };
        sample.post(Constraint::Sum { list: &list, coefficients: &coefficients, condition });
    }
    let mut options = favouring(&["symmetries", "caching", "states", "combinations", "discrepancies"]);
    options.tuning.least_caching_speedup = Options::new().tuning.least_caching_speedup;
    let outcome = solve(&sample.finish(), options.conflict_limit(12_000));
    for (name, most) in [("symmetries", 0), ("caching", 600), ("states=", 300), ("combine=", 400), ("yields", 800)] {
        let Statistics { conflicts, ticks, .. } = *statistics_of(&outcome, name);
        assert!(conflicts <= most && (ticks > 0 || most == 0), "{name}: {conflicts}");
    }
}
