//! The local search on random instances, and from each wording of a model to its optimum, against brute force.

use std::sync::Arc;

use fastrand::Rng;

use super::{LocalSearch, Proposals};
use crate::load::{Keep, load};
use crate::presolve::routing::{ArcValues, Capacity, Dimension, FORBIDDEN, Instance, Routes, Window};
use crate::propagate::Watchdog;
use crate::search::{Configuration, ConflictBudget, new_searcher};
use crate::state::Fact;
use crate::testing::RouteWording::{BigM, Flows, Guarded, Predecessors, Sequences, Successors};
use crate::testing::{Fleet, RouteWording, with_extremes};
use crate::tuning::Tuning;
use crate::{Model, Options, Search, Solver, Status};

const WORDINGS: [RouteWording; 6] = [Successors, Predecessors, Guarded, Sequences, BigM, Flows];

fn random_instance(rng: &mut Rng) -> Instance {
    let (routes, is_symmetric) = (rng.usize(1..=2), rng.bool());
    let nodes = routes + rng.usize(3..=6);
    let drawn = ArcValues::from_fn(nodes, |_, _| if rng.u8(..12) == 0 { FORBIDDEN } else { rng.i64(0..50) });
    let has_options = rng.u8(..4) == 0;
    let cost = |from: usize, to: usize| match from == to {
        true if !has_options || from < routes => FORBIDDEN,
        _ => drawn[if is_symmetric { (from.min(to), from.max(to)) } else { (from, to) }],
    };
    let mut instance = Instance::new(routes, ArcValues::from_fn(nodes, cost));
    if rng.u8(..3) == 0 {
        let demands = (0..nodes).map(|node| i64::from(node >= routes) * rng.i64(1..5)).collect();
        instance.capacities.push(Capacity { demands, limits: (0..routes).map(|_| rng.i64(6..14)).collect() });
    }
    if rng.u8(..3) == 0 {
        let transits = ArcValues::from_fn(nodes, |_, _| rng.i64(-2..10));
        let window = |node| Window {
            earliest: rng.i64(0..15),
            latest: rng.i64(15..30) + 20 * i64::from(node < routes),
            duration: rng.i64(0..3),
        };
        instance.dimensions.push(Dimension { transits, windows: (0..nodes).map(window).collect() });
    }
    if rng.u8(..3) == 0 && !has_options {
        instance.ties.push((routes..routes + rng.usize(2..=3)).collect());
        instance.precedences.extend(rng.bool().then_some((routes + 1, routes)));
        instance.barred_routes[nodes - 1].extend((routes > 1).then_some(0));
    }
    instance
}

/// The definition of the instance, without segments.
fn is_feasible(instance: &Instance, routes: &Routes) -> bool {
    routes.iter().enumerate().all(|(route, stops)| {
        let position = |stop: usize| stops.iter().position(|&other| other == stop);
        let is_on_time = |Dimension { transits, windows }: &Dimension| {
            let visit = |(last, leaves): (usize, i64), &next: &usize| {
                let (arrives, window) = (leaves + transits[(last, next)], windows[next]);
                (arrives <= window.latest).then_some((next, window.earliest.max(arrives + window.duration)))
            };
            stops.iter().chain(&[instance.end_of(route)]).try_fold((route, windows[route].earliest), visit).is_some()
        };
        let fits = |capacity: &Capacity| {
            stops.iter().map(|&stop| capacity.demands[stop]).sum::<i64>() <= capacity.limits[route]
        };
        instance.dimensions.iter().all(is_on_time)
            && instance.capacities.iter().all(fits)
            && stops.iter().all(|&stop| !instance.barred_routes[stop].contains(&route))
            && instance
                .ties
                .iter()
                .all(|tie| tie.iter().all(|&stop| position(stop).is_some() == position(tie[0]).is_some()))
            && instance
                .precedences
                .iter()
                .all(|&(first, second)| position(first).zip(position(second)).is_none_or(|(a, b)| a < b))
    })
}

/// The least cost of any way to add the stops from `stop` on to `routes`.
fn least_cost(instance: &Instance, routes: &mut Routes, stop: usize) -> i64 {
    if stop == instance.nodes() {
        return if is_feasible(instance, routes) { instance.cost_of(routes) } else { i64::MAX };
    }
    let mut least = if instance.is_optional(stop) { least_cost(instance, routes, stop + 1) } else { i64::MAX };
    for route in 0..routes.len() {
        for position in 0..=routes[route].len() {
            routes[route].insert(position, stop);
            least = least.min(least_cost(instance, routes, stop + 1));
            routes[route].remove(position);
        }
    }
    least
}

#[test]
fn the_search_finds_the_optimum_of_small_instances() {
    let (mut solvable, mut solved) = (0, 0);
    for seed in 0..150 {
        let instance = Arc::new(random_instance(&mut Rng::with_seed(seed)));
        let least = least_cost(&instance, &mut vec![Vec::new(); instance.routes], instance.routes);
        let mut search = LocalSearch::new(&instance, &Tuning::default(), seed);
        (0..20).any(|_| search.run(20_000) > 0 && search.best.cost == least);
        if let Some(routes) = &search.best.routes {
            assert!(is_feasible(&instance, routes) && instance.cost_of(routes) == search.best.cost, "seed {seed}");
        }
        solvable += usize::from(least < FORBIDDEN);
        solved += usize::from(search.best.cost == least);
    }
    assert!(solvable > 100 && 100 * solved >= 95 * solvable, "{solved} of {solvable}");
}

#[test]
fn kicks_and_chains_find_a_planted_tour() {
    for is_symmetric in [false, true] {
        let (mut rng, mut order) = (Rng::with_seed(1), Vec::from_iter(0..60));
        let drawn = ArcValues::from_fn(60, |_, _| rng.i64(11..100));
        rng.shuffle(&mut order);
        let mut costs = ArcValues::from_fn(60, |a, b| {
            if a == b { FORBIDDEN } else { drawn[if is_symmetric { (a.min(b), a.max(b)) } else { (a, b) }] }
        });
        for at in 0..60 {
            // A cheaper arc that skips a node lures the construction away; tours that use it pay elsewhere.
            let arcs = [(order[at], order[(at + 1) % 60], 10)].into_iter().chain((at % 6 == 0).then_some((
                order[at],
                order[(at + 3) % 60],
                9,
            )));
            for (from, to, cost) in arcs {
                costs[(from, to)] = cost;
                costs[(to, from)] = if is_symmetric { cost } else { costs[(to, from)] };
            }
        }
        let instance = Arc::new(Instance::new(1, costs));
        let mut search = LocalSearch::new(&instance, &Tuning::default(), 0);
        search.run(500_000);
        assert!(search.best.cost <= 600, "{}", search.best.cost);
        assert_eq!(instance.cost_of(search.best.routes.as_ref().unwrap()), search.best.cost);
    }
}

fn fleet(seed: u64, stops: usize, wording: RouteWording) -> Fleet {
    Fleet::new(seed, stops, 1 + seed as usize % 2, seed % 4 >= 2 && wording != Flows)
}

/// Rules out the optimum, by a constraint on two of its arcs that no dimension expresses.
fn with_clash(mut fleet: Fleet) -> Fleet {
    let walk = fleet.optimum().map_or(Vec::new(), |(_, walk)| walk);
    fleet.clash = walk.windows(2).filter(|arc| !arc.contains(&0)).map(|arc| (arc[0], arc[1])).take(2).collect();
    fleet
}

/// The least objective that the local search and its proposals reach on their own, and how often they were refused.
fn search_alone(fleet: &Fleet, wording: RouteWording, rounds: usize) -> (Option<i64>, usize) {
    let (model, options) = (fleet.model(wording), Options::new());
    let problem = Arc::new(load(&model, &options, Keep::Optimum, &Watchdog::default()).unwrap().unwrap());
    let (routing, objective) =
        (problem.routing.as_ref().expect("routes are recognised"), problem.objective.as_ref().unwrap());
    let mut searcher = new_searcher(
        &problem,
        &Configuration::plain(Search::Mac, 1 << 24),
        Watchdog::default(),
        ConflictBudget::default(),
    )
    .unwrap();
    let (mut search, mut proposals) = (LocalSearch::new(&routing.instance, problem.tuning(), 0), Proposals::new());
    let (mut costs, mut refusals) = (Vec::new(), 0);
    for _ in 0..rounds {
        search.run(150_000);
        let Some(routes) = search.best.routes.clone() else { continue };
        let reception = proposals.make(&routes, Fact::TRUE, routing, &search, &mut *searcher).unwrap();
        costs.extend(reception.is_solution.then(|| objective.for_user(objective.cost(&searcher.values()))));
        let Some(arc) = reception.blamed else {
            let decoded = routing.routes(&searcher.values()).expect("a solution has routes");
            assert_eq!(routing.instance.cost_of(&decoded), routing.instance.cost_of(&routes));
            break;
        };
        search.avoid(arc);
        refusals += 1;
    }
    (costs.into_iter().min(), refusals)
}

#[test]
fn every_wording_is_read_whole() {
    for (wording, seed) in WORDINGS.into_iter().flat_map(|wording| (0..8).map(move |seed| (wording, seed))) {
        let fleet = fleet(seed, 7, wording);
        if let Some((optimum, _)) = fleet.optimum() {
            assert_eq!(search_alone(&fleet, wording, 1), (Some(optimum), 0), "{wording:?}, seed {seed}");
        }
    }
}

#[test]
fn refused_routes_are_repaired_or_avoided() {
    let mut refusals = 0;
    for (wording, seed) in WORDINGS.into_iter().flat_map(|wording| (0..4).map(move |seed| (wording, seed))) {
        let fleet = with_clash(fleet(seed, 6, wording));
        if let Some((optimum, _)) = fleet.optimum() {
            let (reached, refused) = search_alone(&fleet, wording, 20);
            assert!(
                reached.is_some_and(|cost| cost >= optimum && 10 * cost <= 11 * optimum),
                "{wording:?}, seed {seed}"
            );
            refusals += refused;
        }
    }
    assert!(refusals >= 6, "{refusals}");
}

#[test]
fn the_solver_proves_the_optimum_of_brute_force() {
    for (wording, seed) in WORDINGS.into_iter().flat_map(|wording| (0..12).map(move |seed| (wording, seed))) {
        let fleet = if seed % 3 == 0 { fleet(seed, 5, wording) } else { with_clash(fleet(seed, 5, wording)) };
        let options = Options::new().threads(1).seed(seed);
        let options = if seed >= 8 { with_extremes(options, seed) } else { options };
        let outcome = Solver::new(&Model::from_flat(fleet.model(wording))).options(options).solve().unwrap();
        let expected = fleet.optimum().map_or((Status::Unsatisfiable, None), |(cost, _)| (Status::Optimum, Some(cost)));
        assert_eq!(
            (outcome.status, outcome.solution.and_then(|solution| solution.objective)),
            expected,
            "{wording:?}, seed {seed}"
        );
    }
}
