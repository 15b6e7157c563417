use impasse_formats::model::{Constraint, Model, Op, Term};

use crate::testing::{Sample, brute_force, check_search, random_network};
use crate::{Options, Outcome, Search, Solver, Status, ValueOrder, VarOrder};

const SEARCHES: [Search; 5] = [Search::Lds, Search::Ilds, Search::Dds, Search::Yields, Search::NgYields];

fn solve(model: &Model, options: Options) -> Outcome {
    Solver::new(&crate::Model::from_flat(model.clone())).options(options.threads(1)).solve().unwrap()
}

fn allow(sample: &mut Sample, list: [Term; 2], pairs: impl IntoIterator<Item = [i64; 2]>) {
    let cells: Vec<Term> = pairs.into_iter().flatten().map(|value| sample.int(value)).collect();
    let table = sample.builder.table(2, &cells);
    sample.post(Constraint::Extension { list: &list, table, supports: true });
}

fn relate(sample: &mut Sample, op: Op, operands: [Term; 2]) {
    let predicate = sample.builder.call(op, &operands);
    sample.post(Constraint::Intension { predicate });
}

/// One pigeon more than there are holes, in pairs that only search can refute unless presolve joins them.
fn pigeons(holes: i64) -> Sample {
    let mut sample = Sample::new(0);
    let pigeons: Vec<Term> = (0..=holes).map(|_| sample.var_of(0..holes)).collect();
    for (position, &pigeon) in pigeons.iter().enumerate() {
        pigeons[..position].iter().for_each(|&other| relate(&mut sample, Op::Ne, [other, pigeon]));
    }
    sample
}

#[test]
fn all_five_match_brute_force_under_every_ordering() {
    let var_orders =
        [None, Some(VarOrder::DomWdeg), Some(VarOrder::Dom), Some(VarOrder::MinConflict), Some(VarOrder::Input)];
    let value_orders = [None, Some(ValueOrder::Random), Some(ValueOrder::Max), Some(ValueOrder::MinConflict)];
    let mut discrepancies = [0; 5];
    for seed in 0..400 {
        let (mut sample, mut rng) = (random_network(seed), fastrand::Rng::with_seed(seed));
        if seed % 2 == 0 {
            sample.add_objective();
        }
        let which = rng.usize(..5);
        let options = Options::new().search(SEARCHES[which]).presolve(rng.bool());
        let options = options.var_order(var_orders[rng.usize(..5)]).value_order(value_orders[rng.usize(..4)]);
        let outcomes = check_search(&sample.finish(), &options, &format!("seed {seed}"));
        discrepancies[which] += outcomes[0].statistics.discrepancies;
    }
    assert!(discrepancies.iter().all(|&total| total > 10), "{discrepancies:?}");
}

#[test]
fn the_min_conflict_orderings_serve_the_other_searches() {
    for seed in 0..40 {
        let options = Options::new().search([Search::Mac, Search::Cdcl][seed as usize % 2]);
        let options = options.var_order(VarOrder::MinConflict).value_order(ValueOrder::MinConflict);
        check_search(&random_network(seed).finish(), &options, &format!("seed {seed}"));
    }
}

#[test]
fn min_conflict_takes_the_most_involved_variable_and_its_least_involved_value() {
    let mut sample = Sample::new(0);
    let [x, y, z] = [(); 3].map(|()| sample.var_of(0..3));
    for other in [x, y] {
        allow(&mut sample, [z, other], [[0, 0], [1, 1], [1, 2], [2, 2]]);
    }
    // Presolve would break the symmetry of the model, and with it the ties.
    let options = Options::new().search(Search::Mac).var_order(VarOrder::MinConflict).presolve(false);
    let outcome = solve(&sample.finish(), options.value_order(ValueOrder::MinConflict));
    assert_eq!(outcome.solution.unwrap().values(), [1, 1, 1]);
}

#[test]
fn the_second_example_of_karoui_is_refuted() {
    let mut sample = Sample::new(0);
    let [x0, x1, x2] = [(); 3].map(|()| sample.var_of(0..5));
    allow(&mut sample, [x0, x1], (0..4).map(|a| [a, 4]));
    allow(&mut sample, [x0, x2], (0..4).map(|a| [a, 4]).chain([[4, 2], [4, 3]]));
    allow(&mut sample, [x1, x2], (0..16).map(|pair| [pair / 4, pair % 4]));
    let model = sample.finish();
    for search in SEARCHES {
        assert_eq!(solve(&model, Options::new().search(search)).status, Status::Unsatisfiable);
    }
}

#[test]
fn yields_learns_where_the_trouble_is_and_stops_early() {
    // Twenty pairs come first, and their variables are no larger than the pigeons.
    let mut sample = Sample::new(0);
    let vars: Vec<Term> = (0..44).map(|_| sample.var_of(0..3)).collect();
    vars[..40].chunks(2).for_each(|pair| relate(&mut sample, Op::Ne, [pair[0], pair[1]]));
    (40..44).for_each(|a| (40..a).for_each(|b| relate(&mut sample, Op::Ne, [vars[a], vars[b]])));
    let model = sample.finish();
    let bounded = |search| Options::new().search(search).presolve(false).max_discrepancies(3);
    assert_eq!(solve(&model, bounded(Search::Lds)).status, Status::Unknown);
    let outcome = solve(&model, bounded(Search::Yields).max_discrepancies(None));
    assert_eq!(outcome.status, Status::Unsatisfiable);
    assert!(outcome.statistics.discrepancy_limit <= 8, "of a possible 88: {:?}", outcome.statistics);
}

#[test]
fn a_bound_leaves_the_question_open() {
    let model = pigeons(5).finish();
    for search in SEARCHES {
        let bounded = |bound| solve(&model, Options::new().search(search).presolve(false).max_discrepancies(bound));
        assert_eq!([bounded(2).status, bounded(20).status], [Status::Unknown, Status::Unsatisfiable], "{search}");
    }
}

#[test]
fn a_bounded_search_claims_nothing_false() {
    for seed in 0..150 {
        let mut sample = random_network(seed);
        sample.add_objective();
        let (model, bound) = (sample.finish(), seed as u32 % 3);
        let outcome = solve(&model, Options::new().search(SEARCHES[seed as usize % 5]).max_discrepancies(bound));
        assert!(outcome.statistics.discrepancies <= bound.into());
        if matches!(outcome.status, Status::Optimum | Status::Unsatisfiable) {
            assert_eq!(outcome.solution.and_then(|best| best.objective), brute_force(&model).1, "seed {seed}");
        }
    }
}

#[test]
fn a_long_pass_resumes_where_it_paused() {
    let model = pigeons(8).finish();
    let options = Options::new().presolve(false).var_order(VarOrder::Input).value_order(ValueOrder::Min);
    let outcome = solve(&model, options.search(Search::Dds));
    assert_eq!(outcome.status, Status::Unsatisfiable);
    assert!(outcome.statistics.conflicts > 3 * Options::new().tuning.pause_conflicts);
}
