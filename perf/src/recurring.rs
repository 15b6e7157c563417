//! Problems that are symmetric, or in which one subproblem recurs. Each is written as a modeller would, without a thought
//! for either.

use fastrand::Rng;
use impasse::{Expr, Model, ModelBuilder, Var};

use crate::families::build;

/// One pigeon more than there are holes, with a `≠` for each two.
pub fn pigeons(count: usize) -> Model {
    let mut builder = ModelBuilder::new();
    let holes = builder.array("hole", count, 1..=count as i64 - 1);
    (0..count).for_each(|a| (0..a).for_each(|b| builder.post(holes[b].differs(holes[a]))));
    build(builder)
}

/// The fewest colours for a random graph in which half of the pairs of `vertices` are edges.
pub fn colouring(vertices: usize, seed: u64) -> Model {
    let (mut builder, mut rng) = (ModelBuilder::new(), Rng::with_seed(seed));
    let most = vertices as i64 / 4;
    let colours = builder.array("colour", vertices, 0..=most);
    for a in 0..vertices {
        (0..a).filter(|_| rng.bool()).for_each(|b| builder.post(colours[b].differs(colours[a])));
    }
    builder.minimise(Expr::sum((0..=most).map(|colour| Expr::any(colours.iter().map(|var| var.equals(colour))))));
    build(builder)
}

/// The least peak load of `jobs` on identical `machines`, with a 0/1 variable for each pair.
pub fn identical_machines(jobs: usize, machines: usize, seed: u64) -> Model {
    let (mut builder, mut rng) = (ModelBuilder::new(), Rng::with_seed(seed));
    let lengths: Vec<i64> = (0..jobs).map(|_| rng.i64(200..1000)).collect();
    let runs = builder.array("runs", jobs * machines, 0..=1);
    runs.chunks(machines).for_each(|job| builder.post(Expr::sum(job).equals(1)));
    let load = |machine: usize| Expr::sum((0..jobs).map(|job| runs[job * machines + machine] * lengths[job]));
    builder.minimise(Expr::max((0..machines).map(load)));
    build(builder)
}

/// A knapsack whose profits are its weights plus a constant. Bounds say little of it, but it has few states.
pub fn correlated_knapsack(items: usize, seed: u64) -> Model {
    let (mut builder, mut rng) = (ModelBuilder::new(), Rng::with_seed(seed));
    let taken = builder.array("taken", items, 0..=1);
    let weights: Vec<i64> = (0..items).map(|_| rng.i64(20..200)).collect();
    let total = |bonus: i64| Expr::sum(taken.iter().zip(&weights).map(|(&item, weight)| item * (weight + bonus)));
    builder.post(total(0).le(weights.iter().sum::<i64>() / 2));
    builder.maximise(total(20));
    build(builder)
}

/// As many customers as `products`, each of whom orders three.
fn orders(products: usize, seed: u64) -> Vec<Vec<usize>> {
    let mut rng = Rng::with_seed(seed);
    (0..products).map(|_| rng.choose_multiple(0..products, 3)).collect()
}

fn permutation(builder: &mut ModelBuilder, name: &str, length: usize) -> Vec<Var> {
    let vars = builder.array(name, length, 0..=length as i64 - 1);
    builder.all_different(&vars);
    vars
}

/// Open stacks with a product for each time, and a running count of each customer's products.
pub fn stacks_by_sequence(products: usize, seed: u64) -> Model {
    let mut builder = ModelBuilder::new();
    let sequence = permutation(&mut builder, "product", products);
    let mut open: Vec<Vec<Expr>> = vec![Vec::new(); products];
    for (customer, order) in orders(products, seed).iter().enumerate() {
        let is_served = builder.array(&format!("served{customer}"), products, 0..=1);
        let counts = builder.array(&format!("count{customer}"), products + 1, 0..=order.len() as i64);
        builder.post(counts[0].equals(0));
        for time in 0..products {
            let ordered = (0..products).map(|product| i64::from(order.contains(&product)));
            builder.element(ordered, sequence[time], is_served[time]);
            builder.post(counts[time + 1].equals(counts[time] + is_served[time]));
            open[time].push(Expr::all([counts[time].lt(order.len() as i64), counts[time + 1].gt(0)]));
        }
    }
    builder.minimise(Expr::max(open.into_iter().map(Expr::sum)));
    build(builder)
}

/// The same tables, with a time for each product, and the first and the last time of each customer.
pub fn stacks_by_times(products: usize, seed: u64) -> Model {
    let mut builder = ModelBuilder::new();
    let (times, last) = (permutation(&mut builder, "time", products), products as i64 - 1);
    let (starts, ends) = (builder.array("start", products, 0..=last), builder.array("end", products, 0..=last));
    for (customer, order) in orders(products, seed).iter().enumerate() {
        builder.post(starts[customer].equals(Expr::min(order.iter().map(|&product| times[product]))));
        builder.post(ends[customer].equals(Expr::max(order.iter().map(|&product| times[product]))));
    }
    let open =
        |time: i64| Expr::sum(starts.iter().zip(&ends).map(|(start, end)| Expr::all([start.le(time), end.ge(time)])));
    builder.minimise(Expr::max((0..=last).map(open)));
    build(builder)
}
