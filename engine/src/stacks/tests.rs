//! The four methods against dynamic programming, against each other, and under limits.

use std::time::Duration;

use super::graph::Graph;
use super::meter::{Budget, Meter};
use super::subproblem::Subproblem;
use super::*;
use crate::{Status, Stopper};

const METHODS: [Method; 4] = [Method::Customers, Method::Nr, Method::Gnr, Method::Exp];

/// A table as the customers of each product, one bit each.
pub fn random_columns(random: &mut fastrand::Rng, customers: usize, products: usize) -> Vec<u64> {
    let most = random.usize(2..=5);
    let mut column = || (0..random.usize(1..=most)).fold(0, |column, _| column | 1 << random.usize(..customers));
    (0..products).map(|_| column()).collect()
}

pub fn instance_of(columns: &[u64]) -> Instance {
    let order = |customer: u32| (0..columns.len()).filter(move |&product| columns[product] >> customer & 1 != 0);
    Instance::new(columns.len(), (0..64).map(order)).unwrap()
}

pub fn graph_of(instance: &Instance, meter: &mut Meter<'_>) -> Graph {
    let problem = Subproblem::new(instance.table());
    Graph::of_cliques(problem.customers(), &problem.customers_of, meter).unwrap()
}

/// The optimum by dynamic programming over every set of products.
pub fn optimum(columns: &[u64]) -> usize {
    let all = (1 << columns.len()) - 1;
    let (mut customers, mut best) = (vec![0; all + 1], vec![0; all + 1]);
    for set in 1..=all {
        customers[set] = customers[set & (set - 1)] | columns[set.trailing_zeros() as usize];
    }
    for set in 1..=all {
        let ending_with = |last: usize| {
            let before = set ^ 1 << last;
            best[before].max((customers[set] & customers[all ^ before]).count_ones())
        };
        best[set] = (0..columns.len()).filter(|last| set >> last & 1 != 0).map(ending_with).min().unwrap();
    }
    best[all] as usize
}

fn large_instance(size: usize) -> Instance {
    let mut random = fastrand::Rng::with_seed(5);
    Instance::new(size, (0..size).map(|_| [(); 4].map(|()| random.usize(..size)))).unwrap()
}

/// Options whose rounds are so short that small tables go through many, on every thread.
fn hurried(method: Method, threads: usize, seed: u64) -> Options {
    Options { first_effort: 1 << 10, ..Options::new().method(method).threads(threads).seed(seed) }
}

#[test]
fn every_method_agrees_with_dynamic_programming() {
    let mut random = fastrand::Rng::with_seed(1);
    for seed in 0..1200 {
        let (customers, products) = (random.usize(1..=24), random.usize(1..=14).max(random.usize(..=14)));
        let columns = random_columns(&mut random, customers, products);
        let (instance, optimum) = (instance_of(&columns), optimum(&columns));
        let threads = [1, 1, 1, 1, 1, 2, 4, 16][seed as usize % 8];
        for method in METHODS {
            let mut seen = Vec::new();
            let outcome = instance.solve_with(&hurried(method, threads, seed), |so_far| {
                assert_eq!(instance.stacks_of(so_far.order()), Some(so_far.stacks()));
                seen.push(so_far.stacks());
            });
            let found = (outcome.status(), outcome.stacks(), outcome.bound(), instance.stacks_of(outcome.order()));
            assert_eq!(found, (Status::Optimum, optimum, optimum, Some(optimum)), "{method:?} {columns:?}");
            assert!(seen.is_sorted_by(|a, b| a > b) && seen.last() == Some(&optimum));
        }
    }
}

#[test]
fn the_methods_agree_on_tables_beyond_brute_force() {
    let mut random = fastrand::Rng::with_seed(2);
    for seed in 0..60 {
        let instance = instance_of(&random_columns(&mut random, 26, 26));
        let optima = METHODS.map(|method| instance.solve(&hurried(method, 1 << (seed % 3), seed)).stacks());
        assert_eq!(optima, [optima[0]; 4], "seed {seed}");
    }
}

#[test]
fn a_memory_limit_changes_no_optimum() {
    let mut random = fastrand::Rng::with_seed(9);
    for seed in 0..40 {
        let columns = random_columns(&mut random, 20, 13);
        let options = hurried(METHODS[seed % 4], 2, 0).memory_limit(1000 * (seed / 4));
        assert_eq!(instance_of(&columns).solve(&options).bound(), optimum(&columns), "seed {seed}");
    }
}

#[test]
fn sets_of_every_width_give_the_same_optimum() {
    let mut random = fastrand::Rng::with_seed(3);
    for copies in [4, 8, 16, 60, 90] {
        // Repeating each customer multiplies the optimum.
        let columns = random_columns(&mut random, 16, 12);
        let small = instance_of(&columns);
        let orders = (0..16 * copies).map(|c| small.table().order_of(c % 16).iter().map(|&product| product as usize));
        let instance = Instance::new(columns.len(), orders).unwrap();
        for method in METHODS {
            assert_eq!(instance.solve(&Options::new().method(method)).bound(), copies * optimum(&columns));
        }
    }
}

#[test]
fn a_table_of_blocks_needs_as_many_stacks_as_its_worst() {
    let mut random = fastrand::Rng::with_seed(7);
    for seed in 0..200 {
        let blocks: [_; 4] = std::array::from_fn(|_| random_columns(&mut random, 16, 11));
        let mut columns = Vec::from_iter((0..44).map(|index| blocks[index / 11][index % 11] << (index / 11 * 16)));
        columns.push(0);
        random.shuffle(&mut columns);
        let (instance, worst) = (instance_of(&columns), blocks.iter().map(|block| optimum(block)).max());
        let outcome = instance.solve(&hurried(METHODS[seed % 4], 1, 0));
        assert_eq!([Some(outcome.stacks()), Some(outcome.bound()), instance.stacks_of(outcome.order())], [worst; 3]);
    }
}

#[test]
fn no_bound_exceeds_the_optimum() {
    let (budget, mut random) = (Budget::new(&Options::new()), fastrand::Rng::with_seed(4));
    let mut meter = Meter::new(&budget);
    for _ in 0..500 {
        let columns = random_columns(&mut random, 12, 11);
        let graph = graph_of(&instance_of(&columns), &mut meter);
        let widest = columns.iter().map(|column| column.count_ones() as usize).max().unwrap();
        assert!((widest..=optimum(&columns)).contains(&bounds::largest_clique(&graph, 0, &mut meter)));
        assert!(bounds::lower_bound(&graph, usize::MAX, &mut meter) <= optimum(&columns));
    }
}

#[test]
fn explanations_force_the_optimum_and_are_minimal() {
    let mut random = fastrand::Rng::with_seed(5);
    for seed in 0..400 {
        let columns = random_columns(&mut random, 14, 11);
        let explanation = instance_of(&columns).explain(&hurried(METHODS[seed % 4], 1, 0));
        let kept: Vec<u64> = explanation.products().iter().map(|&product| columns[product]).collect();
        assert!(explanation.is_minimal());
        assert_eq!(optimum(&kept), optimum(&columns), "{columns:?}");
        for gone in 0..kept.len() {
            assert!(optimum(&[&kept[..gone], &kept[gone + 1..]].concat()) < optimum(&columns), "{columns:?}");
        }
    }
}

#[test]
fn the_refutation_by_exp_explains_the_optimum() {
    let (budget, mut random) = (Budget::new(&Options::new()), fastrand::Rng::with_seed(6));
    let mut meter = Meter::new(&budget);
    for _ in 0..1000 {
        let columns = random_columns(&mut random, 18, 12);
        let (instance, stacks) = (instance_of(&columns), optimum(&columns));
        let problem = Subproblem::new(instance.table());
        let essential = problem.essential_products(&mut meter);
        let blamed = products::explain(&problem, &essential, stacks - 1, &mut meter).unwrap();
        assert_eq!(optimum(&Vec::from_iter(blamed.iter().map(|&product| columns[product]))), stacks, "{columns:?}");
        assert_eq!(products::explain(&problem, &essential, stacks, &mut meter), None);
    }
}

#[test]
fn tables_without_orders_need_no_stack() {
    for (products, customers) in [(0, 0), (3, 0), (0, 3), (3, 3)] {
        let instance = Instance::new(products, vec![[]; customers]).unwrap();
        for options in METHODS.map(|method| Options::new().method(method)) {
            let explanation = instance.explain(&options);
            let outcome = explanation.outcome();
            assert_eq!((outcome.status(), outcome.stacks(), outcome.order().len()), (Status::Optimum, 0, products));
            assert!(explanation.is_minimal() && explanation.products().is_empty());
        }
    }
}

#[test]
fn every_limit_leaves_a_valid_order() {
    let (instance, stopper) = (large_instance(200), Stopper::new());
    stopper.stop();
    for method in METHODS {
        let options = Options::new().method(method).threads(2);
        for options in [options.clone().stopper(stopper.clone()), options.clone().time_limit(Duration::ZERO)]
            .into_iter()
            .chain([options.conflict_limit(20)])
        {
            let outcome = instance.solve(&options);
            assert_eq!(outcome.status(), Status::Satisfiable);
            assert_eq!(instance.stacks_of(outcome.order()), Some(outcome.stacks()));
            assert!(!instance.explain(&options).is_minimal());
        }
    }
}

#[test]
fn one_thread_and_one_seed_give_one_run() {
    let instance = large_instance(70);
    for method in METHODS {
        let run = || {
            let outcome = instance.solve(&Options::new().method(method).threads(1).seed(7).conflict_limit(2000));
            (outcome.order().to_vec(), outcome.statistics().collect::<Vec<_>>())
        };
        assert_eq!(run(), run());
        assert!(run().1.contains(&("conflicts", 2000)));
    }
}

#[test]
fn the_samples_load() {
    let instances = Instance::from_bytes(include_str!("../../../formats/samples/stacks.txt"), Rows::Customers).unwrap();
    assert_eq!(Vec::from_iter(instances.iter().map(|instance| instance.solve(&Options::new()).stacks())), [2, 4]);
}

#[test]
fn a_shuffled_band_is_solved_from_its_end() {
    let (mut random, size) = (fastrand::Rng::with_seed(8), 400);
    let mut places = Vec::from_iter(0..size);
    random.shuffle(&mut places);
    let orders = Vec::from_iter(places.iter().map(|&place| [(); 3].map(|()| place + random.usize(..12))));
    let instance = Instance::new(size + 12, orders).unwrap();
    let planted = instance.stacks_of(&Vec::from_iter(0..size + 12)).unwrap();
    let outcome = instance.solve(&Options::new().threads(1).conflict_limit(1_000_000));
    assert!(outcome.status() == Status::Optimum && outcome.stacks() <= planted);
}

#[test]
fn generalised_nogoods_save_nodes() {
    let mut random = fastrand::Rng::with_seed(6);
    let instances = [(); 30].map(|()| instance_of(&random_columns(&mut random, 22, 28)));
    let nodes = [Method::Nr, Method::Gnr, Method::Exp].map(|method| {
        let outcomes = instances.iter().map(|instance| instance.solve(&Options::new().method(method).threads(1)));
        outcomes
            .flat_map(|outcome| outcome.statistics().find(|count| count.0 == "nodes"))
            .map(|count| count.1)
            .sum::<u64>()
    });
    assert!(nodes[1] < nodes[0] && nodes[2] < nodes[0], "{nodes:?}");
}
