//! The heuristics against brute force. Whatever one proposes must be a solution, at the cost that it claims.

use std::sync::Arc;

use impasse_formats::model::Model;

use super::{Coordination, LocalSearch, SolutionPool, SubproblemSearch, SumModel, Surroundings, complete};
use crate::load::{Keep, Problem, load};
use crate::propagate::Watchdog;
use crate::search::{Configuration, ConflictBudget, Searcher, new_searcher};
use crate::state::Fact;
use crate::testing::{brute_force, flattened_model, random_cover, random_network, with_extremes};
use crate::{Expr, ModelBuilder, Options, Search, Solver, Var};

/// A loaded model, and the best of the proposals for it.
struct Bench<'m> {
    model: &'m Model,
    problem: Arc<Problem>,
    searcher: Box<dyn Searcher>,
    best: Option<(i64, Arc<[i64]>)>,
}

impl<'m> Bench<'m> {
    /// `None` if the root is refuted.
    fn new(model: &'m Model, options: &Options) -> Option<Self> {
        let problem = Arc::new(load(model, options, Keep::Optimum, &Watchdog::default()).unwrap().unwrap());
        let config = Configuration::plain(Search::Mac, 1 << 20);
        let searcher = new_searcher(&problem, &config, Watchdog::default(), ConflictBudget::default()).ok()?;
        Some(Self { model, problem, searcher, best: None })
    }

    fn sums(&self) -> Option<SumModel> {
        SumModel::of(&self.problem, self.model, true, 1 << 20, &Watchdog::default())
    }

    /// Checks a proposal, and gives its cost.
    fn accept(&mut self, facts: &[Fact], context: &str) -> i64 {
        self.searcher.return_to_root();
        assert_eq!(complete(facts, 1000, &mut *self.searcher), Ok(true), "{context}");
        let (solution, mut values) = (self.searcher.values(), Vec::new());
        self.problem.decode(|var| solution[var.index()], &mut values);
        assert!(self.model.is_solution(&values), "{context}");
        let cost = self.problem.objective.as_ref().map_or(0, |objective| objective.cost(&solution));
        self.best = Some((cost, solution));
        cost
    }

    /// Runs a decomposition, and gives the user's objective at the best of its proposals.
    fn coordinate(&mut self, sums: &SumModel, seed: u64, options: &Options, context: &str) -> i64 {
        let mut search = Coordination::new(sums, seed, &options.tuning, &Watchdog::default(), &mut 0).expect(context);
        for _ in 0..3000 {
            search.step(sums, &options.tuning);
            if let Some(cost) = search.cost().filter(|&cost| self.best.as_ref().is_none_or(|best| cost < best.0)) {
                assert_eq!(self.accept(&search.proposal(sums), context), cost, "{context}");
            }
        }
        self.problem.objective.as_ref().unwrap().for_user(self.best.as_ref().expect(context).0)
    }

    /// Whether it has a solution, and if there is an `optimum`, that.
    fn has_reached(&self, optimum: Option<i64>) -> bool {
        let for_user = |cost| self.problem.objective.as_ref().map(|objective| objective.for_user(cost));
        self.best.as_ref().is_some_and(|best| for_user(best.0) == optimum)
    }
}

/// A few globals and expressions on five small variables.
fn mixture(seed: u64) -> Model {
    let (mut builder, mut rng) = (ModelBuilder::new(), fastrand::Rng::with_seed(seed));
    let mut x = builder.array("x", 5, 0..=3);
    builder.minimise(Expr::max([x[0] * x[1], x[2] + 1]) - 2 * x[3] + (x[4] - x[0]).abs());
    for _ in 0..3 {
        rng.shuffle(&mut x);
        match rng.u8(..9) {
            0 => builder.all_different([x[0] + 1, x[1] + 0, x[2] + 0]),
            1 => builder.element(x[..3].to_vec(), x[3], x[4]),
            2 => builder.cardinality(x[..4].to_vec(), [(1, x[4])]),
            3 => builder.inverse(x[..2].to_vec(), x[2..4].to_vec()),
            4 => builder.regular(x.clone(), (0..8).map(|arc| [arc / 4, arc % 4, arc * arc / 3 % 2]), [1]),
            5 => builder.allow(x[..3].to_vec(), (0..16).map(|row| [row / 4, row % 4, rng.i64(0..4)])),
            6 => builder.post(x[0].equals(x[1]).implies((x[2] + x[3]).le(x[4]))),
            7 => builder.post(Expr::sum(x[..4].iter().map(|var| var.equals(2))).ge(x[4])),
            _ => builder.post((x[0] + 2 * x[1]).differs(x[2] + x[3])),
        }
    }
    builder.build().unwrap().flat().clone()
}

fn small_model(seed: u64) -> Model {
    match seed % 4 {
        0 => flattened_model(seed, None),
        1 => random_network(seed).finish(),
        2 => random_cover(seed, 9).finish(),
        _ => mixture(seed),
    }
}

#[test]
fn local_search_proposes_only_solutions_and_nearly_always_an_optimum() {
    let (mut solvable, mut reached) = (0, 0);
    for seed in 0..240 {
        let (model, mut options) = (small_model(seed), Options::new().presolve(seed % 3 > 0));
        options.tuning.local_patience = 5000;
        let ((solutions, optimum), Some(mut bench)) = (brute_force(&model), Bench::new(&model, &options)) else {
            continue;
        };
        let Some(sums) = bench.sums().filter(|sums| sums.unmodelled.is_empty() && !solutions.is_empty()) else {
            continue;
        };
        let mut search = LocalSearch::new(&sums, seed);
        while search.ticks() < 200_000 && !bench.has_reached(optimum) {
            let best = bench.best.as_ref().map(|best| (best.0, &best.1[..]));
            if let Some(find) = search.run(2000, best, &sums, &options.tuning) {
                assert_eq!(bench.accept(&find.proposal(&sums), &format!("seed {seed}")), find.cost, "seed {seed}");
            }
        }
        (solvable, reached) = (solvable + 1, reached + usize::from(bench.has_reached(optimum)));
    }
    assert!(solvable > 120 && 10 * reached >= 9 * solvable, "{reached} of {solvable}");
}

#[test]
fn subproblems_lead_from_any_solution_to_an_optimum() {
    let (mut improvable, mut reached) = (0, 0);
    for seed in (0..160).filter(|seed| seed % 4 != 1) {
        let (model, options) = (small_model(seed), Options::new().presolve(seed % 3 > 0));
        let options = if seed % 5 == 0 { with_extremes(options, seed) } else { options };
        let ((_, optimum @ Some(_)), Some(mut bench)) = (brute_force(&model), Bench::new(&model, &options)) else {
            continue;
        };
        let (problem, pool) = (Arc::clone(&bench.problem), SolutionPool::new(3));
        let objective = problem.objective.as_ref().unwrap();
        let dear =
            objective.terms.iter().map(|term| (term.var, bench.searcher.domains().bounds(term.var), term.coefficient));
        let dear: Vec<Fact> =
            dear.map(|(var, bounds, sign)| var.is(if sign > 0 { bounds.max } else { bounds.min })).collect();
        if complete(&dear[..dear.len() / 2], 1000, &mut *bench.searcher) != Ok(true) {
            continue;
        }
        bench.best = Some((objective.cost(&bench.searcher.values()), bench.searcher.values()));
        if bench.has_reached(optimum) {
            continue;
        }
        let (watchdog, budget, mut search) = (Watchdog::default(), ConflictBudget::default(), None);
        for _ in 0..60 {
            let around = Surroundings {
                schedules: None,
                problem: &problem,
                presolved: problem.presolved.as_ref().unwrap(),
                objective,
                source: &model,
                watchdog: &watchdog,
                budget: &budget,
                pool: &pool,
                best: bench.best.clone(),
                least_cost: 0,
                relaxed: Some(vec![1.0; bench.searcher.domains().var_count()].into()),
            };
            bench.searcher.return_to_root();
            let search = search.get_or_insert_with(|| SubproblemSearch::new(&around));
            if let Some(facts) = search.step(&around, &mut *bench.searcher).unwrap() {
                assert!(bench.accept(&facts, &format!("seed {seed}")) < around.best.unwrap().0, "seed {seed}");
            }
        }
        (improvable, reached) = (improvable + 1, reached + usize::from(bench.has_reached(optimum)));
    }
    assert!(improvable > 25 && 10 * reached >= 8 * improvable, "{reached} of {improvable}");
}

const STAFF: usize = 5;
const DAYS: usize = 12;

/// Two shifts, of which the second may not come before the first, and at most three days of work in a row. The
/// wordings are: expressions; automata and counts; and Booleans with slack variables.
fn roster(seed: u64, wording: u64) -> crate::Model {
    let (mut builder, mut rng) = (ModelBuilder::new(), fastrand::Rng::with_seed(seed));
    let (shifts, flags) = match wording {
        2 => (Vec::new(), builder.array("takes", 2 * STAFF * DAYS, 0..=1)),
        _ => (builder.array("shift", STAFF * DAYS, 0..=2), Vec::<Var>::new()),
    };
    let takes = |person: usize, day: usize, shift: i64| match wording {
        2 => Expr::from(flags[2 * (person * DAYS + day) + shift as usize - 1]),
        _ => shifts[person * DAYS + day].equals(shift),
    };
    let mut costs = Vec::new();
    for person in 0..STAFF {
        let worked = |days: std::ops::Range<usize>| {
            Expr::sum(days.flat_map(|day| [1, 2].map(|shift| takes(person, day, shift))))
        };
        builder.post(worked(0..DAYS).le(7));
        costs.extend((0..DAYS).map(|day| rng.i64(0..3) * takes(person, day, rng.i64(1..=2))));
        if wording == 1 {
            // A state is twice the length of the run, plus one after a second shift.
            let work = (0..6)
                .flat_map(|state| (1 + state % 2..=2).map(move |shift| [state, shift, state / 2 * 2 + 1 + shift]));
            builder.regular(
                shifts[person * DAYS..][..DAYS].to_vec(),
                work.chain((0..8).map(|state| [state, 0, 0])),
                0..8,
            );
            continue;
        }
        (0..DAYS).for_each(|day| builder.post(worked(day..day + 1).le(1)));
        (1..DAYS).for_each(|day| builder.post((takes(person, day - 1, 2) + takes(person, day, 1)).le(1)));
        (4..=DAYS).for_each(|end| builder.post(worked(end - 4..end).le(3)));
    }
    for (day, shift) in (0..DAYS).flat_map(|day| [(day, 1), (day, 2)]) {
        let (wanted, present) = (rng.i64(1..=2), Expr::sum((0..STAFF).map(|person| takes(person, day, shift))));
        let extra = builder.var(&format!("extra{day}_{shift}"), 0..=STAFF as i64);
        if wording == 2 {
            builder.post((present + extra).ge(wanted));
            costs.push(20 * extra);
        } else {
            builder.cardinality((0..STAFF).map(|person| shifts[person * DAYS + day]), [(shift, extra)]);
            costs.push(20 * Expr::max([wanted - extra, 0.into()]));
        }
    }
    builder.minimise(Expr::sum(costs));
    builder.build().unwrap()
}

#[test]
fn a_roster_is_decomposed_in_any_wording_and_ends_at_one_cost() {
    for seed in 0..2 {
        let best_of = |wording| {
            let (model, options) = (roster(seed, wording), Options::new());
            let mut bench = Bench::new(model.flat(), &options).unwrap();
            let (sums, context) = (bench.sums().unwrap(), format!("seed {seed}, wording {wording}"));
            bench.coordinate(&sums, seed, &options, &context)
        };
        let costs = [0, 1, 2].map(best_of);
        let by_search =
            Solver::new(&roster(seed, 2)).options(Options::new().threads(1).search(Search::Cdcl).conflict_limit(2000));
        let by_search = by_search.solve().unwrap().solution.and_then(|solution| solution.objective).unwrap();
        assert!(
            costs.iter().all(|&cost| cost <= by_search && cost <= costs.iter().min().unwrap() + 1),
            "{costs:?}, {by_search}"
        );
    }
}

/// Four sites of limited capacity, and 18 customers who each choose one that is open.
fn sites(seed: u64) -> Model {
    let (mut builder, mut rng) = (ModelBuilder::new(), fastrand::Rng::with_seed(seed));
    let (open, serves) = (builder.array("open", 4, 0..=1), builder.array("serves", 4 * 18, 0..=1));
    let demands: Vec<i64> = (0..18).map(|_| rng.i64(3..9)).collect();
    (0..18).for_each(|customer| builder.post(Expr::sum(serves[customer..].iter().copied().step_by(18)).equals(1)));
    for (&open, served) in open.iter().zip(serves.chunks(18)) {
        builder.post(Expr::sum(served.iter().zip(&demands).map(|(&var, &demand)| demand * var)).le(55 * open));
        served.iter().for_each(|var| builder.post(var.le(open)));
    }
    let costs: Vec<Expr> = serves.iter().map(|&var| rng.i64(1..30) * var).collect();
    builder.minimise(Expr::sum(costs) + 60 * Expr::sum(open));
    builder.build().unwrap().flat().clone()
}

#[test]
fn sites_are_blocks_whether_their_capacities_are_compiled_or_priced() {
    for seed in 0..4 {
        let (model, mut options, context) = (sites(seed), Options::new().threads(1), format!("seed {seed}"));
        let solver = Solver::new(&crate::Model::from_flat(model.clone())).options(options.clone().search(Search::Lp));
        let optimum = solver.solve().unwrap().bound.unwrap();
        (options.tuning.most_compiled_breadth, options.tuning.refinement_patience) = (seed as usize % 2 * 1000, 0);
        let mut bench = Bench::new(&model, &options).unwrap();
        let sums = SumModel::of(&bench.problem, &model, false, 1 << 20, &Watchdog::default()).unwrap();
        let cost = bench.coordinate(&sums, seed, &options, &context);
        assert!(100 * cost <= 103 * optimum, "{cost} against {optimum}, {context}");
    }
}
