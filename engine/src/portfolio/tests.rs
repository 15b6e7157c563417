//! Whole runs against brute force, under limits so tight that every worker, restart and reduction happens.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use impasse_formats::model::{Model, Stage, Term, ValueChoice, VarChoice};

use super::team::{Team, Technique};
use super::{Goal, plan};
use crate::load::{Keep, load};
use crate::propagate::Watchdog;
use crate::testing::{Sample, check_search, random_cover, random_network, with_extremes, with_tiny_limits};
use crate::{Options, Outcome, Progress, Restarts, Search, Solver, Statistics, Status};

fn problem(seed: u64) -> Model {
    let mut sample = if seed.is_multiple_of(3) { random_cover(seed, 11) } else { random_network(seed) };
    if seed % 3 == 1 {
        sample.add_objective();
    }
    sample.finish()
}

fn annotated(mut sample: Sample) -> Model {
    let list: Vec<Term> = sample.builder.model().vars().map(Term::from).collect();
    sample.builder.stage(Stage { list: &list, var_choice: VarChoice::InputOrder, value_choice: ValueChoice::Max });
    sample.finish()
}

/// The outcome, and every report of progress on the way.
fn solve(model: &Model, options: Options) -> (Outcome, Vec<Progress>) {
    let reports = Arc::new(Mutex::new(Vec::new()));
    let listener = Arc::clone(&reports);
    let solver = Solver::new(&crate::Model::from_flat(model.clone())).options(options);
    let outcome = solver.on_progress(move |progress| listener.lock().unwrap().push(progress.clone())).solve();
    (outcome.unwrap(), std::mem::take(&mut reports.lock().unwrap()))
}

fn teams(model: &Model, options: Options) -> Vec<Team> {
    plan::teams(
        &load(model, &options, Keep::CountedVariables, &Watchdog::default()).unwrap().unwrap(),
        Goal::Best,
        &options,
    )
}

#[test]
fn tiny_limits_match_brute_force() {
    let mut totals = Statistics::default();
    for seed in 0..420 {
        let search = [Search::Auto, Search::Auto, Search::Mac, Search::Cdcl, Search::Lp][seed as usize % 5];
        let options = Options::new().search(search).threads([1, 1, 1, 1, 2, 4, 8][seed as usize % 7]).seed(seed % 4);
        let options = with_tiny_limits(options.restarts((seed % 11 == 0).then_some(Restarts::None)));
        let outcomes = check_search(&problem(seed), &options, &format!("seed {seed}"));
        outcomes.iter().for_each(|outcome| totals.absorb(&outcome.statistics));
    }
    let Statistics { restarts, nogoods, clauses, cores, probes, neighbourhoods, pivots, used, .. } = totals;
    let counts = [restarts, nogoods, clauses, cores, probes, neighbourhoods, pivots, used];
    assert!(counts.iter().all(|&count| count > 20), "{totals:?}");
}

#[test]
fn no_tunable_number_changes_an_answer() {
    for seed in 0..420 {
        let search = [Search::Auto, Search::Auto, Search::Mac, Search::Cdcl, Search::NgYields][seed as usize % 5];
        let options = Options::new().search(search).threads([1, 1, 1, 1, 1, 2, 5][seed as usize % 7]);
        check_search(&problem(seed), &with_extremes(options, seed), &format!("seed {seed}"));
    }
}

#[test]
fn every_worker_finds_a_solution_or_a_bound_and_all_agree() {
    let mut credited = BTreeSet::new();
    for seed in 0..24 {
        let model = annotated(random_cover(seed, 36));
        let optimum = solve(&model, Options::new().threads(1).search(Search::Cdcl).free_search(true)).0.bound;
        let search = if seed % 4 == 3 { Search::Mac } else { Search::Auto };
        let options = Options::new().threads(1).search(search).free_search(seed % 2 == 1);
        let (outcome, reports) = solve(&model, with_tiny_limits(options));
        assert_eq!((outcome.status, outcome.bound), (Status::Optimum, optimum), "seed {seed}");
        for worker in reports.iter().flat_map(|report| [report.finder, report.prover]).flatten() {
            credited.insert(if worker.search == Search::Lp { "relaxation" } else { worker.technique });
        }
    }
    let expected = [
        "annotated search",
        "cores",
        "lower-bound probing",
        "neighbourhood walk",
        "neighbourhoods",
        "objective probing",
        "relaxation",
        "tree search",
    ];
    assert!(expected.iter().all(|name| credited.contains(name)), "{credited:?}");
}

#[test]
fn many_threads_report_in_order_and_end_at_the_optimum() {
    for seed in 0..6 {
        let model = random_cover(seed, 36).finish();
        let (outcome, reports) = solve(&model, with_tiny_limits(Options::new().threads(8)));
        assert_eq!(outcome.bound, solve(&model, Options::new().threads(1)).0.bound, "seed {seed}");
        assert!(reports.iter().map(|report| report.bound).is_sorted());
        assert!(reports.iter().filter_map(|report| report.objective).rev().is_sorted());
        assert_eq!(reports.last().map(|report| (report.bound, report.objective)), Some((outcome.bound, outcome.bound)));
    }
}

#[test]
fn one_thread_and_one_seed_give_one_run() {
    for seed in 0..6 {
        let (model, options) =
            (annotated(random_cover(seed, 30)), Options::new().threads(1).free_search(seed % 2 == 0));
        let run = || solve(&model, with_tiny_limits(options.clone().seed(seed))).0;
        let (first, second) = (run(), run());
        assert_eq!((first.searches, first.solution), (second.searches, second.solution));
    }
}

#[test]
fn an_easy_problem_pays_for_one_searcher() {
    let (outcome, _) = solve(&random_cover(0, 8).finish(), Options::new().threads(1));
    let started = outcome.searches.iter().filter(|search| search.1.ticks > 0).count();
    assert!(outcome.status == Status::Optimum && outcome.searches.len() > 3 && started == 1);
}

#[test]
fn threads_together_keep_to_the_conflict_limit() {
    let (outcome, _) = solve(&random_cover(1, 400).finish(), Options::new().threads(4).conflict_limit(300));
    assert_eq!((outcome.complete, outcome.statistics.conflicts), (false, 300));
}

#[test]
fn neighbourhoods_the_relaxation_and_cores_get_threads() {
    let options = Options::new().threads(4);
    let teams = teams(&random_cover(0, 8).finish(), options.clone());
    let featured = |team: &Team| -> Vec<Technique> {
        let workers = team.workers.iter().filter(|worker| worker.gain >= options.tuning.featured_gain);
        workers.map(|worker| worker.technique).collect()
    };
    assert_eq!(featured(&teams[1]), [Technique::Lns, Technique::Walk, Technique::Decomposition]);
    assert!(teams[2].searchers.iter().any(|searcher| searcher.config.search == Search::Lp));
    assert_eq!(featured(&teams[3]), [Technique::Cores]);
}

#[test]
fn an_option_binds_every_thread() {
    let options = Options::new().threads(20).search(Search::Mac).restarts(Restarts::Luby(7));
    let teams = teams(&random_cover(0, 8).finish(), options);
    let configs: Vec<_> = teams.iter().flat_map(|team| &team.searchers).map(|searcher| &searcher.config).collect();
    assert!(configs.iter().all(|config| (config.search, config.restarts) == (Search::Mac, Some(Restarts::Luby(7)))));
    assert_eq!(configs.len(), 20);
}
