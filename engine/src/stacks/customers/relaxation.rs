//! Proves the best order optimal on a smaller graph, made by merging customers.
//!
//! If a minor has no order within the target, neither has the table. Merges are kept while a beam search finds no such
//! order. When a wider beam or the exact search does find one, the merge to blame is undone; if none is, the order
//! holds for the table itself. Each merge is an edge of the full graph, so any subset of them gives a minor.

use rustc_hash::FxHashSet;

use super::beam::{self, Plan};
use super::proof::{Proof, new_proof};
use crate::stacks::graph::{Graph, Merge, Minor};
use crate::stacks::meter::Meter;
use crate::stacks::run::{RoundResult, Run};
use crate::stacks::set::{Set, Wide};

/// A customer is left alone once this many of its merges are rejected.
const TRIES: usize = 2;

pub struct Relaxation<'g> {
    graph: &'g Graph,
    target: usize,
    merges: Vec<Merge>,
    minor: Minor,
    /// Merges that let an order within the target through.
    rejected: FxHashSet<Merge>,
    /// How many merges were rejected for each customer.
    rejections: Vec<usize>,
    /// The exact search on the minor, with its threads.
    proof: Option<(Box<dyn Proof>, usize)>,
}

impl<'g> Relaxation<'g> {
    pub fn new(run: &mut Run<'_>, graph: &'g Graph) -> Self {
        Self {
            graph,
            target: run.target(),
            merges: Vec::new(),
            minor: Minor { graph: graph.clone(), group_of: (0..graph.size()).collect() },
            rejected: FxHashSet::default(),
            rejections: vec![0; graph.size()],
            proof: None,
        }
    }

    /// Catches up with the best order, and tells whether there is anything left to prove.
    fn is_open(&mut self, run: &Run<'_>) -> bool {
        if run.is_open() && run.target() != self.target {
            self.target = run.target();
            self.rejected.clear();
            self.rejections.fill(0);
            self.proof = None;
        }
        run.is_open()
    }

    /// Tries merges for about `effort` ticks, one on each thread at a time, against beams of `width` states.
    pub fn merge(&mut self, run: &mut Run<'_>, effort: u64, width: usize, threads: usize) {
        let until = run.meter.ticks() + effort;
        while self.is_open(run) && run.meter.is_before(until) {
            let mut trials = self.candidates(threads, &mut run.meter);
            let seed = run.random.u64(..);
            let (graph, merges, target) = (self.graph, &self.merges, self.target);
            let holds = run.meter.in_parallel(&mut trials, |&mut merge, meter| {
                let minor = Minor::new(graph, &[merges.as_slice(), &[merge]].concat(), meter);
                beam::search(&minor.graph, Plan::new(target, width, seed), meter).is_none()
            });
            if trials.is_empty() {
                return;
            }
            trials.iter().zip(&holds).filter(|(_, holds)| !**holds).for_each(|(&merge, _)| self.reject(merge));
            if let Some(first) = holds.iter().position(|&holds| holds) {
                self.merges.push(trials[first]);
                self.rebuild(&mut run.meter);
            }
        }
    }

    /// Undoes merges until a beam of `width` states finds no order for the minor.
    pub fn test(&mut self, run: &mut Run<'_>, width: usize, threads: usize) {
        while self.is_open(run) && !self.merges.is_empty() {
            let Some(closing) = super::improve::beams(run, &self.minor.graph, width, threads).pop() else { return };
            self.unmerge(run, &closing);
        }
    }

    /// Searches the minor exactly for about `effort` ticks.
    pub fn prove(&mut self, run: &mut Run<'_>, effort: u64, width: usize, threads: usize) {
        let until = run.meter.ticks() + effort;
        while self.is_open(run) && run.meter.is_before(until) {
            self.proof.take_if(|(_, old_threads)| *old_threads != threads);
            let (proof, _) = self
                .proof
                .get_or_insert_with(|| (new_proof(&self.minor.graph, self.target, threads, &mut run.meter), threads));
            match proof.resume(until.saturating_sub(run.meter.ticks()), &mut run.meter) {
                RoundResult::Paused => return,
                RoundResult::Refuted => run.raise_bound(self.target + 1),
                RoundResult::Found(closing) => {
                    self.unmerge(run, &closing);
                    self.test(run, width, threads);
                }
            }
        }
    }

    /// Follows an order of the minor back through the merges, and undoes the last one that it cannot do without.
    fn unmerge(&mut self, run: &mut Run<'_>, closing: &[usize]) {
        let mut turn = vec![0; self.minor.graph.size()];
        for (step, group) in self.minor.graph.opening_order(closing).into_iter().enumerate() {
            turn[group] = step;
        }
        let mut opening = Vec::from_iter(0..self.graph.size());
        opening.sort_by_key(|&customer| turn[self.minor.group_of[customer]]);
        let blamed = (0..self.merges.len()).rev().find(|&count| {
            stacks_of(&Minor::new(self.graph, &self.merges[..count], &mut run.meter), &opening) > self.target
        });
        match blamed {
            Some(position) => {
                let merge = self.merges.remove(position);
                self.reject(merge);
                self.rebuild(&mut run.meter);
            }
            None => run.offer(&opening),
        }
    }

    fn reject(&mut self, merge: Merge) {
        self.rejected.insert(merge);
        self.rejections[merge.0] += 1;
    }

    fn rebuild(&mut self, meter: &mut Meter<'_>) {
        self.minor = Minor::new(self.graph, &self.merges, meter);
        self.proof = None;
    }

    /// The `count` most promising merges. Customers with few neighbours multiply the states of the search, yet are
    /// seldom open at the peak, so they go first, each into the neighbour that shares the least with it.
    fn candidates(&self, count: usize, meter: &mut Meter<'_>) -> Vec<Merge> {
        let (rows, group_of) = (&self.minor.graph.rows, &self.minor.group_of);
        let mut rejections = vec![0; rows.len()];
        (0..group_of.len()).for_each(|customer| rejections[group_of[customer]] += self.rejections[customer]);
        let groups = |(a, b): Merge| (group_of[a].min(group_of[b]), group_of[a].max(group_of[b]));
        let rejected: FxHashSet<_> = self.rejected.iter().map(|&merge| groups(merge)).collect();
        let degrees: Vec<usize> = rows.iter().map(Set::size).collect();
        let mut ranked = Vec::new();
        for (customer, &group) in group_of.iter().enumerate().filter(|(_, group)| rejections[**group] < TRIES) {
            for neighbour in self.graph.rows[customer].members() {
                let (merge, other) = ((customer, neighbour), group_of[neighbour]);
                if other != group && degrees[group] <= degrees[other] && !rejected.contains(&groups(merge)) {
                    let shared = rows[group].common_size(&rows[other]);
                    ranked.push(((degrees[group] + 4 * rejections[group], shared, degrees[other]), merge));
                }
            }
        }
        meter.spend(32 * ranked.len() + 16 * group_of.len());
        if ranked.len() > count {
            ranked.select_nth_unstable(count);
            ranked.truncate(count);
        }
        ranked.sort_unstable();
        ranked.into_iter().map(|(_, merge)| merge).collect()
    }
}

/// The stacks that `minor` needs if its vertices open with their first customer in `opening`, and close when they can.
fn stacks_of(minor: &Minor, opening: &[usize]) -> usize {
    let rows = &minor.graph.rows;
    let mut unopened: Vec<usize> = rows.iter().map(Set::size).collect();
    let (mut opened, mut open, mut peak) = (Wide::empty(rows.len()), 0, 0);
    for group in opening.iter().map(|&customer| minor.group_of[customer]) {
        if !opened.has(group) {
            opened.add(group);
            open += 1;
            peak = peak.max(open);
            for neighbour in rows[group].members() {
                unopened[neighbour] -= 1;
                open -= usize::from(unopened[neighbour] == 0);
            }
        }
    }
    peak
}
