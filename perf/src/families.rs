//! Hard little problems, each of which spends its time in one propagator.

use fastrand::Rng;
use impasse::stacks::Instance;
use impasse::{Expr, Model, ModelBuilder};

pub(crate) fn build(builder: ModelBuilder) -> Model {
    builder.build().expect("a generated model is sound")
}

/// `tables` random tables of `rows` rows, each on four of `vars` variables with eight values.
pub fn random_tables(vars: usize, tables: usize, rows: usize, seed: u64) -> Model {
    let (mut builder, mut rng) = (ModelBuilder::new(), Rng::with_seed(seed));
    let mut vars = builder.array("x", vars, 0..=7);
    for _ in 0..tables {
        rng.shuffle(&mut vars);
        builder.allow(vars[..4].iter().copied(), (0..rows).map(|_| [(); 4].map(|()| rng.i64(0..=7))));
    }
    build(builder)
}

/// Cornuéjols and Dawande's market split: choose items so that each of `sums` random sums is exactly halved.
pub fn market_split(items: usize, sums: usize, seed: u64) -> Model {
    let (mut builder, mut rng) = (ModelBuilder::new(), Rng::with_seed(seed));
    let items = builder.array("x", items, 0..=1);
    for _ in 0..sums {
        let weights: Vec<i64> = items.iter().map(|_| rng.i64(1..100)).collect();
        let half = weights.iter().sum::<i64>() / 2;
        builder.post(Expr::sum(items.iter().zip(weights).map(|(&item, weight)| item * weight)).equals(half));
    }
    build(builder)
}

/// The most profitable choice of items within `limits` random capacities, after Chu and Beasley.
pub fn knapsacks(items: usize, limits: usize, seed: u64) -> Model {
    let (mut builder, mut rng) = (ModelBuilder::new(), Rng::with_seed(seed));
    let items = builder.array("x", items, 0..=1);
    let weighed = |weights: &[i64]| Expr::sum(items.iter().zip(weights).map(|(&item, &weight)| item * weight));
    let mut profits: Vec<i64> = items.iter().map(|_| rng.i64(0..500)).collect();
    for _ in 0..limits {
        let weights: Vec<i64> = items.iter().map(|_| rng.i64(1..1000)).collect();
        profits.iter_mut().zip(&weights).for_each(|(profit, weight)| *profit += weight / limits as i64);
        builder.post(weighed(&weights).le(weights.iter().sum::<i64>() / 4));
    }
    builder.maximise(weighed(&profits));
    build(builder)
}

/// An idempotent quasigroup in which `(a * b) * (b * a) = a`. There is none of `order` 10 or 11.
pub fn quasigroup(order: usize) -> Model {
    let mut builder = ModelBuilder::new();
    let cells = builder.array("product", order * order, 0..=order as i64 - 1);
    let product = |a: usize, b: usize| cells[a * order + b];
    for a in 0..order {
        builder.post(product(a, a).equals(a as i64));
        builder.all_different((0..order).map(|b| product(a, b)));
        builder.all_different((0..order).map(|b| product(b, a)));
        for b in 0..order {
            builder.element(cells.iter().copied(), product(a, b) * order as i64 + product(b, a), a as i64);
        }
    }
    build(builder)
}

/// The shortest schedule of random tasks on three shared resources.
pub fn project(tasks: usize, seed: u64) -> Model {
    let (mut builder, mut rng) = (ModelBuilder::new(), Rng::with_seed(seed));
    let lengths: Vec<i64> = (0..tasks).map(|_| rng.i64(1..=9)).collect();
    let starts = builder.array("start", tasks, 0..=lengths.iter().sum::<i64>() / 2);
    for _ in 0..3 {
        builder.cumulative(starts.iter().copied(), lengths.iter().copied(), (0..tasks).map(|_| rng.i64(0..=6)), 12);
    }
    builder.minimise(Expr::max(starts.iter().zip(&lengths).map(|(&start, &length)| start + length)));
    build(builder)
}

/// A tour no longer than `budget`, of random points in a square of side 100.
pub fn tour(cities: usize, budget: i64, seed: u64) -> Model {
    let (mut builder, mut rng) = (ModelBuilder::new(), Rng::with_seed(seed));
    let points: Vec<_> = (0..cities).map(|_| (rng.i64(0..100), rng.i64(0..100))).collect();
    let successors = builder.array("next", cities, 0..=cities as i64 - 1);
    let legs = builder.array("leg", cities, 0..=141);
    for (city, (x, y)) in points.iter().enumerate() {
        let distances = points.iter().map(|to| ((to.0 - x).pow(2) + (to.1 - y).pow(2)).isqrt());
        builder.element(distances, successors[city], legs[city]);
    }
    builder.circuit(successors);
    builder.post(Expr::sum(legs).le(budget));
    build(builder)
}

/// The nonogram of a random picture, a third of which is black.
pub fn nonogram(side: usize, seed: u64) -> Model {
    let (mut builder, mut rng) = (ModelBuilder::new(), Rng::with_seed(seed));
    let cells = builder.array("cell", side * side, 0..=1);
    let picture: Vec<i64> = cells.iter().map(|_| (rng.u8(..3) == 0).into()).collect();
    for (first, step) in (0..side).flat_map(|line| [(line * side, 1), (line, side)]) {
        let line = (first..).step_by(step).take(side);
        // A state for each black cell and for each gap, the two margins included.
        let mut colours: Vec<i64> = [0].into_iter().chain(line.clone().map(|cell| picture[cell])).chain([0]).collect();
        colours.dedup_by(|next, kept| *next + *kept == 0);
        let stays = (0..).zip(&colours).filter(|(_, colour)| **colour == 0).map(|(state, _)| [state, 0, state]);
        let moves = (0..).zip(&colours[1..]).map(|(state, &colour)| [state, colour, state + 1]);
        let last = colours.len() as i64 - 1;
        builder.regular(line.map(|cell| cells[cell]), stays.chain(moves), [(last - 1).max(0), last]);
    }
    build(builder)
}

/// Open stacks with as many products as `customers`, each of whom orders up to `orders` of them.
pub fn open_stacks(customers: usize, orders: usize, seed: u64) -> Instance {
    let mut rng = Rng::with_seed(seed);
    let order = |_| (0..orders).map(|_| rng.usize(..customers)).collect::<std::collections::BTreeSet<_>>();
    Instance::new(customers, (0..customers).map(order)).expect("a generated table is sound")
}
