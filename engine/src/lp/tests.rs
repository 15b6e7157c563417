//! The relaxation against brute force, and the bounds that it is known to reach.

use impasse_formats::model::{Condition, Constraint, Model, Objective, Op, Rank, Sense, Term};

use super::Relaxation;
use crate::load::{Keep, Problem, load};
use crate::propagate::{Engine, Watchdog};
use crate::state::{Fact, Logged};
use crate::testing::{Sample, brute_force, check_search, flattened_model, random_network};
use crate::{Options, Restarts, Search, Solver, Statistics};

fn post_sum(sample: &mut Sample, list: &[Term], coefficients: &[Term], op: Op, bound: i64) {
    let condition = Condition { op, operand: sample.int(bound) };
    sample.post(Constraint::Sum { list, coefficients, condition });
}

fn minimise_sum(sample: &mut Sample, terms: &[Term]) {
    let term = sample.builder.call(Op::Add, terms);
    sample.builder.set_objective(Some(Objective { sense: Sense::Minimise, term }));
}

/// A variable that has a random price for each of the `count` values of `index`.
fn price_of(sample: &mut Sample, index: Term, count: usize) -> Term {
    let prices: Vec<i64> = (0..count).map(|_| sample.rng.i64(0..200)).collect();
    let list = &prices.iter().map(|&price| sample.int(price)).collect::<Vec<_>>();
    let condition = Condition { op: Op::Eq, operand: sample.var_of(prices) };
    sample.post(Constraint::Element { list, start: 0, index, rank: Rank::Any, condition });
    condition.operand
}

/// Linear rows of either sign around a planted point, with coefficients up to `scale`.
fn integer_program(seed: u64, count: usize, scale: i64) -> Model {
    let mut sample = Sample::new(seed);
    let list: Vec<Term> = (0..count).map(|var| sample.var_of(if var % 4 == 0 { -1..=2 } else { 0..=1 })).collect();
    for _ in 0..sample.rng.usize(2..6) {
        let weights: Vec<i64> = list.iter().map(|_| sample.rng.i64(-scale / 3..=scale)).collect();
        let (at_point, op) = (weights.iter().step_by(2).sum(), sample.pick(&[Op::Le, Op::Le, Op::Ge, Op::Eq]));
        let weights: Vec<Term> = weights.into_iter().map(|weight| sample.int(weight)).collect();
        post_sum(&mut sample, &list, &weights, op, at_point);
    }
    sample.add_objective();
    sample.finish()
}

#[derive(Clone, Copy)]
enum Tie {
    Permutation,
    /// A circuit through all nodes.
    Tour,
    /// A circuit that may leave nodes out.
    Round,
    Capacities,
}

/// Each of `count` things takes one of `count` places, at a price.
fn placement(seed: u64, count: usize, tie: Tie) -> Model {
    let mut sample = Sample::new(seed);
    let (mut places, mut prices) = (Vec::new(), Vec::new());
    for thing in 0..count as i64 {
        let may_stay = !matches!(tie, Tie::Tour) && sample.rng.u8(..3) > 0;
        places.push(sample.var_of((0..count as i64).filter(|&place| place != thing || may_stay)));
        prices.push(price_of(&mut sample, places[thing as usize], count));
    }
    let list = &places;
    match tie {
        Tie::Permutation => sample.post(Constraint::AllDifferent { list, except: &[] }),
        Tie::Tour | Tie::Round => sample.post(Constraint::Circuit { list, start: 0, size: Term::ANY }),
        Tie::Capacities => {
            let (sizes, condition) = (&sample.ints(count, 2, 9), Condition { op: Op::Le, operand: sample.int(10) });
            sample.post(Constraint::BinPacking { list, sizes, condition });
        }
    }
    minimise_sum(&mut sample, &prices);
    sample.finish()
}

const TIES: [Tie; 4] = [Tie::Permutation, Tie::Tour, Tie::Round, Tie::Capacities];

#[test]
fn optima_are_those_of_brute_force() {
    let mut totals = Statistics::default();
    for seed in 0..400 {
        let model = match seed % 4 {
            0 => integer_program(seed, 10, [9, 1000, 1 << 30, 1 << 50][seed as usize / 4 % 4]),
            1 => placement(seed, 5, TIES[seed as usize / 4 % 4]),
            _ => {
                let mut sample = random_network(seed);
                sample.add_objective();
                sample.finish()
            }
        };
        let options = Options::new().search(Search::Lp).restarts((seed % 3 == 0).then_some(Restarts::Luby(1)));
        let outcomes = check_search(&model, &options.presolve(seed % 7 > 0), &format!("seed {seed}"));
        totals.absorb(&outcomes[0].statistics);
    }
    assert!(totals.pivots > 2000 && totals.clauses > 100, "{totals:?}");
}

#[test]
fn optima_of_larger_problems_are_those_of_plain_learning() {
    let mut clauses = 0;
    for seed in 0..48 {
        let model = if seed % 2 == 0 {
            integer_program(seed, 17, 50)
        } else {
            placement(seed, 10, TIES[seed as usize / 2 % 4])
        };
        let model = crate::Model::from_flat(model);
        let [relaxed, plain] = [Search::Lp, Search::Cdcl]
            .map(|search| Solver::new(&model).options(Options::new().search(search).threads(1)).solve().unwrap());
        assert!(relaxed.complete && plain.complete);
        assert_eq!((relaxed.status, relaxed.bound), (plain.status, plain.bound), "seed {seed}");
        clauses += relaxed.statistics.clauses;
    }
    assert!(clauses > 1000, "{clauses}");
}

fn relaxed(model: &Model) -> Option<(Problem, Engine<Logged>, Box<Relaxation>)> {
    let problem = load(model, &Options::new(), Keep::CountedVariables, &Watchdog::default()).unwrap().unwrap();
    let mut engine = Engine::new(&problem.network, Watchdog::default()).ok()?;
    Relaxation::new(&problem, &mut engine, 1 << 30, 0).ok()?.map(|relaxation| (problem, engine, relaxation))
}

fn proved_cost(problem: &Problem, engine: &Engine<Logged>) -> i64 {
    let objective = problem.objective.as_ref().unwrap();
    objective.for_user(engine.min(objective.var))
}

#[test]
fn the_root_proves_the_optimum_of_an_assignment() {
    for seed in 0..20 {
        let model = placement(seed, 6, Tie::Permutation);
        let (problem, mut engine, mut relaxation) = relaxed(&model).unwrap();
        while relaxation.prepare(&mut engine, false, None).unwrap() {}
        assert_eq!(Some(proved_cost(&problem, &engine)), brute_force(&model).1, "seed {seed}");
    }
}

#[test]
fn no_multipliers_can_cut_off_the_optimum() {
    let (mut rng, mut prunings) = (fastrand::Rng::with_seed(0), 0);
    for seed in 0..40 {
        let model = integer_program(seed, 9, [20, 1 << 40][seed as usize % 2]);
        let (Some(optimum), Some((problem, mut engine, mut relaxation))) = (brute_force(&model).1, relaxed(&model))
        else {
            continue;
        };
        let Relaxation { components, pruning, .. } = &mut *relaxation;
        let cost = pruning.cost;
        let goal = problem.objective.as_ref().unwrap();
        let optimum = (engine.min(cost)..).find(|&cost| goal.for_user(cost) == optimum).unwrap();
        for _ in 0..200 {
            let wild = [0.0, 0.0, 0.01, -0.01, 0.1, -0.1, 1e-12, -1e-12, 1e300, -1e300, f64::INFINITY, f64::NAN];
            for component in components.iter_mut() {
                let multiplier = |row| (row, wild[rng.usize(..wild.len())] * rng.f64());
                let multipliers: Vec<_> = (0..component.program.rows.len() as u32).map(multiplier).collect();
                component.follow(&engine, cost);
                for counts_cost in [false, true] {
                    component.certificate.combine(&component.program, multipliers.iter().copied(), counts_cost);
                    component.certificate.evaluate(&component.bounds);
                    assert!(!component.certificate.refutes(), "seed {seed}");
                }
            }
            let before = engine.min(cost);
            pruning.enforce(components, engine.state_mut()).unwrap();
            prunings += usize::from(engine.min(cost) > before);
            assert!(engine.min(cost) <= optimum, "seed {seed}");
        }
    }
    assert!(prunings > 5, "{prunings}");
}

/// The facts of a solution that a few random descents find, with its cost as the bound.
fn random_solution(problem: &Problem, rng: &mut fastrand::Rng) -> Option<Vec<Fact>> {
    let (mut engine, goal) =
        (Engine::<Logged>::new(&problem.network, Watchdog::default()).ok()?, problem.objective.as_ref()?);
    let mut vars = problem.branching.clone();
    (0..10).find_map(|_| {
        engine.backtrack(0);
        rng.shuffle(&mut vars);
        for &var in &vars {
            let mut values: Vec<i64> = engine.values(var).take(40).collect();
            rng.shuffle(&mut values);
            values.into_iter().find(|&value| engine.try_assuming(var.is(value)).unwrap())?;
        }
        let facts = vars.iter().map(|&var| var.is(engine.min(var)));
        Some([goal.var.at_most(engine.min(goal.var))].into_iter().chain(facts).collect())
    })
}

/// Checks that no row, cut or reduced cost removes some solutions of `model`, and gives their number and that of the cuts.
fn check_planted(model: &Model, seed: u64) -> [usize; 2] {
    let Some((problem, mut engine, mut relaxation)) = relaxed(model) else { return [0; 2] };
    let rng = &mut fastrand::Rng::with_seed(seed);
    let solutions: Vec<_> = (0..4).filter_map(|_| random_solution(&problem, rng)).collect();
    for solution in &solutions {
        engine.backtrack(0);
        while relaxation.prepare(&mut engine, false, None).unwrap() {}
        for &fact in solution {
            assert!(engine.try_assuming(fact).unwrap() && relaxation.prune(&mut engine).is_ok(), "seed {seed}");
        }
    }
    [solutions.len(), relaxation.components.iter().map(|it| it.program.rows.len() - it.program.first_cut).sum()]
}

/// One constraint of a kind that has a linearisation of its own, on variables that all have a price.
fn priced_constraint(seed: u64) -> Model {
    let mut sample = Sample::new(seed);
    let most = sample.pick(&[2, 3, 12]);
    let vars = sample.vars(5, -most / 2, most);
    let (list, condition) = (&vars[..3], Condition { op: Op::Eq, operand: vars[4] });
    match seed % 8 {
        0 => sample.post(Constraint::Element { list, start: 0, index: vars[3], rank: Rank::Any, condition }),
        1 => sample.post(Constraint::NValues { list, except: &[], condition }),
        2 => {
            let step = |_| [sample.ints(1, 0, 3), sample.ints(1, -1, 2), sample.ints(1, 0, 3)].concat();
            let cells: Vec<Term> = (0..24).flat_map(step).collect();
            let (transitions, start, finals) = (sample.builder.table(3, &cells), sample.int(0), &sample.ints(2, 0, 3));
            sample.post(Constraint::Regular { list: &vars, transitions, start, finals });
        }
        _ => {
            let (op, arity) = sample.pick(&[
                (Op::Mul, 2),
                (Op::Sqr, 1),
                (Op::Abs, 1),
                (Op::Dist, 2),
                (Op::Div, 2),
                (Op::Max, 3),
                (Op::Min, 3),
                (Op::Eq, 2),
            ]);
            let result = sample.builder.call(op, &vars[..arity]);
            sample.post_call(Op::Eq, &[result, vars[4]]);
        }
    }
    let weights = sample.ints(5, -3, 3);
    post_sum(&mut sample, &vars, &weights, Op::Le, 2);
    sample.add_objective();
    sample.finish()
}

#[test]
fn no_row_or_cut_removes_a_planted_solution() {
    let mut totals = [0; 2];
    for seed in 0..600 {
        let model = match seed % 6 {
            0 => integer_program(seed, 12, [9, 1000, 1 << 30][seed as usize / 6 % 3]),
            1 => placement(seed, 7, TIES[seed as usize / 6 % 4]),
            2 => flattened_model(seed, None),
            3 => lot_sizes(seed, 2, 3),
            _ => priced_constraint(seed / 3),
        };
        let counts = check_planted(&model, seed);
        totals = [0, 1].map(|at| totals[at] + counts[at]);
    }
    assert!(totals[0] > 1000 && totals[1] > 300, "{totals:?}");
}

/// Independent items, each made in some periods at a fixed cost, and stocked at a cost.
fn lot_sizes(seed: u64, items: usize, periods: usize) -> Model {
    let (mut sample, mut costs) = (Sample::new(seed), Vec::new());
    for _ in 0..items {
        let mut before = sample.int(0);
        for _ in 0..periods {
            let [made, stock, is_set_up] = [60, 60, 1].map(|max| sample.interval(0, max));
            let [one, minus_one, most] = [1, -1, -60].map(|value| sample.int(value));
            let (demand, price) = (sample.rng.i64(1..10), sample.ints(1, 5, 30)[0]);
            post_sum(&mut sample, &[before, made, stock], &[one, one, minus_one], Op::Eq, demand);
            post_sum(&mut sample, &[made, is_set_up], &[one, most], Op::Le, 0);
            costs.extend([stock, sample.builder.call(Op::Mul, &[price, is_set_up])]);
            before = stock;
        }
    }
    minimise_sum(&mut sample, &costs);
    sample.finish()
}

fn optimum(model: Model, search: Search) -> Option<i64> {
    let outcome =
        Solver::new(&crate::Model::from_flat(model)).options(Options::new().search(search).threads(1)).solve();
    outcome.ok().filter(|outcome| outcome.complete)?.bound
}

#[test]
fn cuts_close_the_gap_of_independent_lot_sizes() {
    for seed in 0..6 {
        let (problem, mut engine, mut relaxation) = relaxed(&lot_sizes(seed, 2, 4)).unwrap();
        assert!(relaxation.components.len() >= 2, "seed {seed}");
        while relaxation.prepare(&mut engine, false, None).unwrap() {}
        assert_eq!(Some(proved_cost(&problem, &engine)), optimum(lot_sizes(seed, 2, 4), Search::Cdcl), "seed {seed}");
    }
}

#[test]
fn bins_in_booleans_are_bounded_by_the_total_size() {
    let mut sample = Sample::new(0);
    let sizes: Vec<i64> = (0..20).map(|_| sample.rng.i64(20..=100)).collect();
    let mut flags = |count: usize| (0..count).map(|_| sample.interval(0, 1)).collect::<Vec<_>>();
    let (used, contents): (_, Vec<_>) = (flags(14), (0..14).map(|_| flags(20)).collect());
    let weights: Vec<Term> = sizes.iter().chain(&[-150]).map(|&size| sample.int(size)).collect();
    let ones = vec![sample.int(1); 14];
    (0..14).for_each(|bin| post_sum(&mut sample, &[&contents[bin][..], &[used[bin]]].concat(), &weights, Op::Le, 0));
    (0..20).for_each(|item| {
        post_sum(&mut sample, &contents.iter().map(|bin| bin[item]).collect::<Vec<_>>(), &ones, Op::Eq, 1)
    });
    minimise_sum(&mut sample, &used);
    let (problem, mut engine, mut relaxation) = relaxed(&sample.finish()).unwrap();
    relaxation.prepare(&mut engine, false, None).unwrap();
    assert_eq!(proved_cost(&problem, &engine), (sizes.iter().sum::<i64>() + 149) / 150);
}

/// One tour through `depots` copies of a depot and some customers, whose loads follow from their predecessors'.
fn vehicles(seed: u64, customers: usize, depots: usize) -> Model {
    let (mut sample, count) = (Sample::new(seed), customers + depots);
    let before: Vec<Term> =
        (0..count as i64).map(|node| sample.var_of((0..count as i64).filter(|&it| it != node))).collect();
    let loads: Vec<Term> = (0..count).map(|node| sample.interval(0, if node < customers { 100 } else { 0 })).collect();
    let signs = [1, -1].map(|sign| sample.int(sign));
    for node in 0..customers {
        let (condition, demand) = (Condition { op: Op::Eq, operand: sample.interval(0, 100) }, sample.rng.i64(25..45));
        sample.post(Constraint::Element { list: &loads, start: 0, index: before[node], rank: Rank::Any, condition });
        post_sum(&mut sample, &[loads[node], condition.operand], &signs, Op::Eq, demand);
    }
    sample.post(Constraint::Circuit { list: &before, start: 0, size: Term::ANY });
    let prices: Vec<Term> = before.iter().map(|&index| price_of(&mut sample, index, count)).collect();
    minimise_sum(&mut sample, &prices);
    sample.finish()
}

#[test]
fn the_capacity_of_vehicles_is_found_and_costs_no_solution() {
    let mut found = 0;
    for seed in 0..12 {
        let model = || vehicles(seed, 6, 3);
        let (.., relaxation) = relaxed(&model()).unwrap();
        let mut graphs = relaxation.components.iter().flat_map(|component| &component.program.graphs);
        found += usize::from(graphs.any(|graph| !graph.capacities.is_empty()));
        check_planted(&model(), seed);
        assert_eq!(optimum(model(), Search::Lp), optimum(model(), Search::Cdcl), "seed {seed}");
    }
    assert!(found >= 8, "{found}");
}
