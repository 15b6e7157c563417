//! The relaxation against brute force, and the bounds that it is known to reach.

use impasse_formats::model::{Condition, Constraint, Model, Objective, Op, Rank, Sense, Term};

use super::expression::Expression;
use super::program::{Program, Row, bounds_of};
use super::{Relaxation, rounding};
use crate::load::{Keep, Problem, load};
use crate::propagate::{Engine, Watchdog};
use crate::state::{Bounds, Logged};
use crate::testing::{Sample, brute_force, check_search, random_network};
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
        while relaxation.prepare(&mut engine).unwrap() {}
        assert_eq!(Some(proved_cost(&problem, &engine)), brute_force(&model).1, "seed {seed}");
    }
}

#[test]
fn no_multipliers_can_cut_off_the_optimum() {
    let (mut rng, mut prunings) = (fastrand::Rng::with_seed(0), 0);
    for seed in 0..40 {
        let model = integer_program(seed, 9, [20, 1 << 40][seed as usize % 2]);
        let (Some(optimum), Some((problem, mut engine, relaxation))) = (brute_force(&model).1, relaxed(&model)) else {
            continue;
        };
        let Relaxation { program, mut certificate, cost, .. } = *relaxation;
        let goal = problem.objective.as_ref().unwrap();
        let optimum = (engine.min(cost)..).find(|&cost| goal.for_user(cost) == optimum).unwrap();
        for _ in 0..200 {
            let wild = [0.0, 0.0, 0.01, -0.01, 0.1, -0.1, 1e-12, -1e-12, 1e300, -1e300, f64::INFINITY, f64::NAN];
            let multipliers: Vec<f64> =
                program.rows.iter().map(|_| wild[rng.usize(..wild.len())] * rng.f64()).collect();
            certificate.combine(&program, multipliers.into_iter().enumerate(), rng.bool());
            let bounds: Vec<_> = program.columns.iter().map(|&column| bounds_of(column, &engine)).collect();
            let before = engine.min(cost);
            certificate.enforce(&program, &bounds, cost, engine.state_mut()).unwrap();
            prunings += usize::from(engine.min(cost) > before);
            assert!(engine.min(cost) <= optimum, "seed {seed}");
        }
    }
    assert!(prunings > 5, "{prunings}");
}

/// Every integer point within the root's bounds that satisfies the rows.
fn integer_points(program: &Program) -> Vec<Vec<f64>> {
    let mut points = program.root_bounds.iter().fold(vec![Vec::new()], |points, bounds| {
        let extended =
            |point: Vec<f64>| (bounds.min..=bounds.max).map(move |last| [&point[..], &[last as f64]].concat());
        points.into_iter().flat_map(extended).collect()
    });
    for Row { terms, bounds } in &program.rows {
        let sum = Expression::of(terms, 1, 0);
        points.retain(|point| (bounds.min..=bounds.max).contains(&(sum.at(point) as i64)));
    }
    points
}

#[test]
fn no_multipliers_can_round_off_an_integer_point() {
    let (mut rng, mut cuts) = (fastrand::Rng::with_seed(0), 0);
    for seed in 0..60 {
        let model = integer_program(seed, 8, [9, 1000, 1 << 30][seed as usize % 3]);
        let Some((.., relaxation)) = relaxed(&model) else { continue };
        let (program, points) = (&relaxation.program, integer_points(&relaxation.program));
        for _ in 0..300 {
            let near = |bounds: &Bounds| [bounds.min, bounds.max][rng.usize(..2)] as f64 + (rng.f64() - 0.5).powi(3);
            let point: Vec<f64> = program.root_bounds.iter().map(near).collect();
            let wild = [0.0, 0.0, 1.0, -1.0, 0.1, -0.1, 1e-3, -1e-8, 6e4, 1e300, f64::NAN];
            let multipliers = (0..program.rows.len()).map(|row| (row, wild[rng.usize(..wild.len())] * rng.f64()));
            let Some((_, cut)) = rounding::cut(program, &point, multipliers) else { continue };
            assert!(points.iter().all(|point| cut.at(point) <= 0.0), "seed {seed}: {:?}", cut.terms);
            cuts += usize::from(!points.is_empty());
        }
    }
    assert!(cuts > 500, "{cuts}");
}
