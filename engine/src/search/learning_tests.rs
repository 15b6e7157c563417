//! Clause learning, the two modes and the portfolio, on networks too large for brute force.

use std::sync::Arc;

use impasse_formats::model::{Condition, Constraint, Model, Op, Run, Term};

use super::{Configuration, ConflictBudget, Mac, Request, SearchContext, SearchResult, Setup, TreeSearch};
use crate::load::{Keep, Problem, load};
use crate::propagate::{Halt, Instantiate, Watchdog};
use crate::state::{Fact, Logged, Plain};
use crate::testing::{Sample, random_cover, takes};
use crate::{Options, Outcome, Search, Solver, Status};

/// A tight network of several kinds of constraint, all of which accept the values given with it.
fn planted(seed: u64) -> (Sample, Vec<i64>) {
    let mut sample = Sample::new(seed);
    let values: Vec<i64> = (0..18).map(|_| sample.rng.i64(0..6)).collect();
    let vars: Vec<Term> = values.iter().map(|_| sample.var_of(0..6)).collect();
    while sample.builder.model().constraint_count() < 60 {
        let list = sample.rng.choose_multiple(vars.iter().copied(), 4);
        let (cells, weights, bound) = (sample.ints(24, 0, 5), sample.ints(4, -3, 3), sample.ints(1, -4, 4)[0]);
        let constraint = match sample.rng.u8(..6) {
            0 => Constraint::Sum {
                list: &list,
                coefficients: &weights,
                condition: Condition { op: Op::Le, operand: bound },
            },
            1 => Constraint::AllDifferent { list: &list, except: &[] },
            2 => Constraint::Intension { predicate: sample.expression(2, true) },
            _ => Constraint::Extension { list: &list[..2], table: sample.builder.table(2, &cells), supports: false },
        };
        if sample.builder.model().satisfies(constraint, &values) {
            sample.post(constraint);
        }
    }
    (sample, values)
}

fn config_for(search: Search) -> Configuration {
    Configuration::plain(search, 1 << 30)
}

fn context<M: Instantiate>(problem: &Arc<Problem>, search: Search) -> SearchContext<M> {
    SearchContext::new(problem, &config_for(search), Watchdog::default(), ConflictBudget::default()).unwrap()
}

fn decide<M: Instantiate>(
    context: &mut SearchContext<M>,
    search: &mut dyn TreeSearch<M>,
    assumptions: &[Fact],
) -> Result<SearchResult, Halt> {
    loop {
        context.engine.backtrack(0);
        match search.run(context, Request { assumptions, budget: None })? {
            SearchResult::Paused => {}
            result => return Ok(result),
        }
    }
}

fn solve(model: &Model, options: Options) -> Outcome {
    Solver::new(&crate::Model::from_flat(model.clone())).options(options).solve().unwrap()
}

#[test]
fn no_learned_clause_cuts_off_a_planted_solution_and_cores_refute() {
    let mut clauses = 0;
    for seed in 0..60 {
        let (sample, values) = planted(seed);
        let (mut rng, model) = (fastrand::Rng::with_seed(seed), sample.finish());
        let problem = Arc::new(
            load(&model, &crate::Options::new().presolve(false), Keep::CountedVariables, &Watchdog::default())
                .unwrap()
                .unwrap(),
        );
        let Setup::Logged(mut learner) = Setup::new(&config_for(Search::Cdcl), problem.tuning()) else {
            panic!("it needs the log")
        };
        let (mut learning, mut plain) =
            (context::<Logged>(&problem, Search::Cdcl), context::<Plain>(&problem, Search::Mac));
        for _ in 0..25 {
            let guesses: Vec<Fact> =
                (0..3).map(|_| problem.primary[rng.usize(..problem.primary.len())].is_not(rng.i64(0..6))).collect();
            let guesses: Vec<Fact> =
                guesses.into_iter().map(|fact| if rng.u8(..3) == 0 { !fact } else { fact }).collect();
            let result = decide(&mut learning, &mut *learner, &guesses).unwrap();
            let asked = if result == SearchResult::Refuted { learner.core().unwrap() } else { &guesses };
            assert_eq!(decide(&mut plain, &mut Mac::new(&config_for(Search::Mac)), asked), Ok(result), "seed {seed}");
        }
        let planted: Vec<Fact> = model.vars().map(|var| takes(&problem, var, values[var.index()])).collect();
        assert_eq!(decide(&mut learning, &mut *learner, &planted), Ok(SearchResult::Solution), "seed {seed}");
        clauses += learning.statistics.clauses;
    }
    assert!(clauses > 500, "{clauses}");
}

#[test]
fn logging_does_not_change_the_tree() {
    for seed in 0..20 {
        let problem = Arc::new(
            load(&planted(seed).0.finish(), &crate::Options::new(), Keep::CountedVariables, &Watchdog::default())
                .unwrap()
                .unwrap(),
        );
        let (mut logged, mut plain) =
            (context::<Logged>(&problem, Search::Mac), context::<Plain>(&problem, Search::Mac));
        let mac = || Mac::new(&config_for(Search::Mac));
        assert_eq!(decide(&mut logged, &mut mac(), &[]), decide(&mut plain, &mut mac(), &[]));
        let trace = |statistics: &crate::Statistics| (statistics.nodes, statistics.conflicts, statistics.nogoods);
        assert_eq!(
            (trace(&logged.statistics), super::least_values(&logged.problem, &logged.engine)),
            (trace(&plain.statistics), super::least_values(&plain.problem, &plain.engine)),
            "seed {seed}"
        );
    }
}

#[test]
fn all_searches_agree_on_optima_and_one_thread_repeats_itself() {
    for seed in 0..18 {
        let model = random_cover(seed, 26).finish();
        let optimum =
            |outcome: &Outcome| (outcome.status, outcome.bound, outcome.solution.as_ref().unwrap().objective());
        let expected = optimum(&solve(&model, Options::new().threads(1).search(Search::Mac)));
        assert_eq!(expected.0, Status::Optimum);
        for (search, threads) in [(Search::Cdcl, 1), (Search::Auto, 1), (Search::Auto, 4)] {
            let options = Options::new().threads(threads).search(search).seed(seed);
            let outcome = solve(&model, options.clone());
            assert_eq!(optimum(&outcome), expected, "seed {seed}, {search}");
            if threads == 1 {
                assert_eq!(outcome.statistics, solve(&model, options).statistics);
            }
        }
    }
}

#[test]
fn cycles_of_inequalities_on_huge_domains_are_refuted_without_creeping() {
    for search in [Search::Mac, Search::Cdcl] {
        let mut sample = Sample::new(0);
        let domain = sample.builder.domain([Run { min: 0, max: 1 << 50 }]);
        let [x, y, z] = [(); 3].map(|()| Term::from(sample.builder.var(domain)));
        let orders = [[x, y], [y, x], [y, z], [z, x]].map(|pair| sample.builder.call(Op::Lt, &pair));
        let detour = sample.builder.call(Op::And, &orders[2..]);
        for predicate in [orders[0], sample.builder.call(Op::Or, &[orders[1], detour])] {
            sample.post(Constraint::Intension { predicate });
        }
        let outcome = solve(&sample.finish(), Options::new().threads(1).search(search));
        assert_eq!(outcome.status, Status::Unsatisfiable);
        assert!(outcome.statistics.ticks < 1_000_000);
    }
}
