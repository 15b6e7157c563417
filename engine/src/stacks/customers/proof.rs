//! The exact answer to whether a graph can be closed within a limit, on any number of threads.
//!
//! With several threads the tree is cut into tasks, which they take in depth-first order. A task may assume that the
//! earlier ones are refuted: if one is not, the first such task finds an order, and the assumption no longer matters.
//! What a thread learns rests on that assumption, so threads keep their nogoods to themselves.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::search::{Search, Task};
use super::state::Space;
use crate::stacks::graph::Graph;
use crate::stacks::meter::Meter;
use crate::stacks::run::RoundResult;
use crate::stacks::set::{Set, with_set};

/// The ticks that threads work between two meetings, at which they learn of each other's verdicts.
const SLICE: u64 = 1 << 24;
/// Enough tasks to keep the threads equally busy.
const TASKS: usize = 256;
/// Trees that are still narrow after this many choices are left in fewer tasks.
const DEEPEST_SPLIT: usize = 8;

/// The tasks of a graph with more customers would take too much memory.
const LARGEST_SPLIT: usize = 1024;

pub trait Proof {
    /// Searches for about `effort` more ticks on each thread. An order found is a sequence of customers to close.
    fn resume(&mut self, effort: u64, meter: &mut Meter<'_>) -> RoundResult;
}

pub fn new_proof(graph: &Graph, limit: usize, threads: usize, meter: &mut Meter<'_>) -> Box<dyn Proof> {
    meter.counters.restarts += 1;
    with_set!(graph.size(), S => Box::new(Team::<S>::new(graph, limit, threads, meter)))
}

pub struct Team<S: Set> {
    space: Space<S>,
    /// The verdict on the part of the tree above the tasks.
    top: RoundResult,
    tasks: Vec<Task<S>>,
    taken: AtomicUsize,
    searches: Vec<Search<S>>,
}

impl<S: Set> Team<S> {
    pub fn new(graph: &Graph, limit: usize, threads: usize, meter: &mut Meter<'_>) -> Self {
        let mut space = Space::new(graph, limit);
        space.hold(clique_to_hold(graph, meter));
        meter.spend(graph.size() * space.ticks_to_advance(0));
        let threads = if graph.size() <= LARGEST_SPLIT { threads } else { 1 };
        let (mut top, mut tasks) = (RoundResult::Refuted, vec![Task::root(&space)]);
        for horizon in 1..=DEEPEST_SPLIT {
            if threads > 1 && top == RoundResult::Refuted && (1..TASKS.min(8 * graph.size())).contains(&tasks.len()) {
                (top, tasks) = Search::split(&space, horizon, meter);
            }
        }
        let searches =
            (0..threads.min(tasks.len())).map(|_| Search::new(&space, meter.memory_share(threads))).collect();
        Self { space, top, tasks, taken: AtomicUsize::new(0), searches }
    }
}

impl<S: Set> Proof for Team<S> {
    fn resume(&mut self, effort: u64, meter: &mut Meter<'_>) -> RoundResult {
        if self.top != RoundResult::Refuted {
            return self.top.clone();
        }
        let until = meter.ticks() + effort;
        while meter.is_before(until) {
            let slice = SLICE.min(until - meter.ticks());
            let mut verdicts = meter.in_parallel(&mut self.searches, |search, meter| {
                let until = meter.ticks() + slice;
                loop {
                    let verdict = search.resume(&self.space, until, meter);
                    if verdict != RoundResult::Refuted {
                        return verdict;
                    }
                    match self.tasks.get(self.taken.fetch_add(1, Ordering::Relaxed)) {
                        Some(task) => search.start(task),
                        None => return verdict,
                    }
                }
            });
            verdicts.retain(|verdict| *verdict != RoundResult::Refuted);
            if verdicts.is_empty() {
                return RoundResult::Refuted;
            }
            if let Some(found) = verdicts.into_iter().find(|verdict| *verdict != RoundResult::Paused) {
                return found;
            }
        }
        RoundResult::Paused
    }
}

/// A clique of customers that are likely to close early, which are those with few neighbours.
fn clique_to_hold(graph: &Graph, meter: &mut Meter<'_>) -> Vec<usize> {
    const STARTS: usize = 32;
    let degrees: Vec<usize> = graph.rows.iter().map(Set::size).collect();
    let mut customers = Vec::from_iter(0..graph.size());
    customers.sort_by_key(|&customer| degrees[customer]);
    let grow = |&first: &usize| {
        let (mut clique, mut candidates) = (Vec::new(), graph.rows[first].clone());
        for &customer in &customers {
            if candidates.has(customer) {
                clique.push(customer);
                candidates.intersect(&graph.rows[customer]);
            }
        }
        clique
    };
    // The chance of closing early falls steeply with the degree.
    let weight = |clique: &Vec<usize>| clique.iter().map(|&c| (degrees[c] as f64).powi(-8)).sum::<f64>();
    let cliques = customers.iter().take(STARTS).take_while(|_| meter.spend(4 * graph.size())).map(grow);
    cliques.max_by(|a, b| weight(a).total_cmp(&weight(b))).unwrap_or_default()
}
