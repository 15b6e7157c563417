//! The beam finds the optimum of most small tables, which would hide a fault of the exact search. So it is
//! tested here on its own, on both sides of the optimum.

use super::beam::{self, Plan};
use super::proof::{Proof, Team};
use crate::stacks::Options;
use crate::stacks::graph::Graph;
use crate::stacks::meter::{Budget, Meter};
use crate::stacks::run::RoundResult;
use crate::stacks::set::{Set, Wide};
use crate::stacks::subproblem::Subproblem;
use crate::stacks::tests::{graph_of, instance_of, random_columns};

/// Whether some order of closing stays within `limit`, by plain search over the sets of closed customers.
fn is_feasible(graph: &Graph, limit: usize) -> bool {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut pending = vec![(0_u64, 0_u64)];
    while let Some((closed, opened)) = pending.pop() {
        if closed.count_ones() as usize == graph.size() {
            return true;
        }
        for customer in (0..graph.size()).filter(|customer| closed >> customer & 1 == 0) {
            let opened = opened | graph.rows[customer][0];
            if (opened & !closed).count_ones() as usize <= limit && seen.insert(closed | 1 << customer) {
                pending.push((closed | 1 << customer, opened));
            }
        }
    }
    false
}

fn decide<S: Set>(graph: &Graph, limit: usize, threads: usize, meter: &mut Meter<'_>) -> RoundResult {
    let mut team = Team::<S>::new(graph, limit, threads, meter);
    std::iter::repeat_with(|| team.resume(2000, meter)).find(|verdict| *verdict != RoundResult::Paused).unwrap()
}

fn finds_what_a_beam_finds(graph: &Graph, threads: usize, meter: &mut Meter<'_>) -> bool {
    let limit = (1..).find(|&limit| beam::search(graph, Plan::new(limit, 16, 0), meter).is_some()).unwrap();
    matches!(decide::<[u64; 1]>(graph, limit, threads, meter), RoundResult::Found(_))
}

#[test]
fn the_exact_search_agrees_with_plain_search() {
    let (budget, mut random) = (Budget::new(&Options::new()), fastrand::Rng::with_seed(1));
    let mut meter = Meter::new(&budget);
    for round in 0..4000 {
        let customers = random.usize(4..=20);
        let products = random.usize(customers / 2..2 * customers);
        let instance = instance_of(&random_columns(&mut random, customers, products));
        let graph = graph_of(&instance, &mut meter);
        for limit in 1.. {
            let verdict = match round % 16 {
                0 => decide::<Wide>(&graph, limit, 1, &mut meter),
                1..=3 => decide::<[u64; 2]>(&graph, limit, [16, 2, 4][round % 3], &mut meter),
                _ => decide::<[u64; 1]>(&graph, limit, 1, &mut meter),
            };
            let RoundResult::Found(closing) = verdict else {
                assert!(!is_feasible(&graph, limit), "round {round}, limit {limit}");
                continue;
            };
            let order = Subproblem::new(instance.table()).production_order(&graph.opening_order(&closing));
            assert_eq!(instance.stacks_of(&order), Some(limit), "round {round}");
            break;
        }
    }
}

#[test]
fn the_exact_search_never_refutes_what_a_beam_reaches() {
    let (budget, mut random) = (Budget::new(&Options::new()), fastrand::Rng::with_seed(2));
    let mut meter = Meter::new(&budget);
    for round in 0..300 {
        let customers = random.usize(24..=48);
        let products = random.usize(customers / 2..2 * customers);
        let graph = graph_of(&instance_of(&random_columns(&mut random, customers, products)), &mut meter);
        assert!(finds_what_a_beam_finds(&graph, [1, 1, 2, 4][round % 4], &mut meter), "round {round}");
    }
}

#[test]
fn commitments_keep_the_answer_on_linked_blocks() {
    let (budget, mut random) = (Budget::new(&Options::new()), fastrand::Rng::with_seed(3));
    let mut meter = Meter::new(&budget);
    for round in 0..300 {
        let mut columns = Vec::from_iter((0..3).map(|_| 1 << random.u32(..60) | 1 << random.u32(..60)));
        for block in 0..4 {
            columns.extend(random_columns(&mut random, 15, 16).iter().map(|column| column << (15 * block)));
        }
        let graph = graph_of(&instance_of(&columns), &mut meter);
        assert!(finds_what_a_beam_finds(&graph, 1 + round % 2, &mut meter), "round {round}");
    }
    assert!(meter.counters.backjumps > 100);
}
