//! Minimising a core by deletion.
//!
//! The open constraints wait in order of promise: first those that a trace has not seen at work, the farthest from its
//! proof ahead, then the others, the least used ahead. They are tried in chunks, which grow while they can be dropped
//! and shrink when they cannot. A part may be far harder than the whole, so each has a budget, and a constraint whose
//! test runs out goes to the back, to be tried again on a smaller core. One without which the solver cannot take the
//! others stays in the core, unproved.

use std::cmp::Reverse;

use super::oracle::{Answer, Oracle};
use super::rotation::{Graph, Standing, rotate};
use super::selectors::Selectors;
use super::{Question, trace};
use crate::{Error, Statistics};

/// The conflicts that a part gets at first, beyond those that the whole took.
const FIRST_BUDGET: u64 = 5000;

/// Selectors slow propagation down, and pay only over many tests.
const TESTS_BEFORE_SELECTORS: usize = 8;

/// The budget doubles once this many constraints in a row have run out of it.
const PATIENCE: usize = 4;

pub struct Deletion<'q> {
    question: &'q Question,
    oracle: Oracle,
    standings: Vec<Standing>,
    open: Vec<u32>,
    budget: u64,
    tests: usize,
    selectors: Option<Selectors>,
}

impl<'q> Deletion<'q> {
    /// Starts from the whole question, whose refutation took `statistics`.
    pub fn new(question: &'q Question, oracle: Oracle, statistics: &Statistics) -> Self {
        let mut standings = vec![Standing::Open; question.candidates() as usize];
        standings.extend(question.fixed().map(|_| Standing::Needed));
        let (open, budget) = ((0..question.candidates()).collect(), FIRST_BUDGET + statistics.conflicts);
        Self { question, oracle, standings, open, budget, tests: 0, selectors: None }
    }

    /// The user's constraints in the core, in order.
    fn core(&self) -> Vec<u32> {
        (0..self.question.candidates()).filter(|&index| self.standings[index as usize] != Standing::Dropped).collect()
    }

    fn needed(&self) -> Vec<u32> {
        (0..self.question.candidates()).filter(|&index| self.standings[index as usize] == Standing::Needed).collect()
    }

    /// Calls `announce` on each smaller core, and says whether the last is minimal.
    pub fn run(mut self, announce: &mut impl FnMut(Vec<u32>)) -> Result<bool, Error> {
        let Some(graph) = Graph::new(&self.question.model, &self.oracle.watchdog) else { return Ok(false) };
        let (mut size, mut traced_size) = (self.open.len(), usize::MAX);
        let (mut chunk, mut undecided, mut has_just_dropped) = (1, 0, false);
        let mut is_minimal = true;
        while !self.open.is_empty() {
            if self.oracle.is_spent() {
                return Ok(false);
            }
            // A new trace is worth its time once the core has lost a sixteenth.
            if self.selectors.is_none() && size <= traced_size - traced_size.div_ceil(16) {
                (chunk, traced_size) = (self.sort_by_trace(&graph)?, size);
            }
            chunk = chunk.clamp(1, self.open.len());
            let open_before = self.open.len();
            match self.decide_without(chunk)? {
                Answer::Refuted(used) => {
                    self.discard(chunk, used);
                    announce(self.core());
                    (size, undecided) = (size - (open_before - self.open.len()), 0);
                    chunk *= if std::mem::replace(&mut has_just_dropped, true) { 2 } else { 1 };
                    continue;
                }
                Answer::Satisfied(values) => self.learn_from(values, &graph)?,
                Answer::Undecided if chunk == 1 => {
                    self.open.rotate_left(1);
                    undecided += 1;
                    if undecided >= self.open.len().min(PATIENCE) {
                        (self.budget, undecided) = (self.budget.saturating_mul(2), 0);
                    }
                }
                Answer::Unsupported if chunk == 1 => {
                    self.standings[self.open.remove(0) as usize] = Standing::Needed;
                    is_minimal = false;
                }
                Answer::Undecided | Answer::Unsupported => {}
            }
            (chunk, has_just_dropped) = (chunk / 2, false);
        }
        Ok(is_minimal)
    }

    /// Decides the core without the first `chunk` open constraints.
    fn decide_without(&mut self, chunk: usize) -> Result<Answer, Error> {
        self.tests += 1;
        if self.tests == TESTS_BEFORE_SELECTORS {
            self.selectors = Selectors::new(self.question, &self.needed(), &self.open, &self.oracle)?;
        }
        let (left_out, kept) = self.open.split_at(chunk);
        if let Some(selectors) = &mut self.selectors {
            match selectors.decide(&self.standings, left_out, self.budget, &mut self.oracle) {
                // Selectors hide structure from presolve, such as cliques. Where that hurts, they are given up.
                Answer::Undecided => self.selectors = None,
                answer => return Ok(answer),
            }
        }
        let part = self.question.part(&[&self.needed(), kept].concat()).finish()?;
        self.oracle.decide(&part, self.budget)
    }

    /// Drops the first `chunk` open constraints, or all but those that a refutation has `used`.
    fn discard(&mut self, chunk: usize, used: Option<Vec<u32>>) {
        let dropped = if used.is_some() { &self.open[..] } else { &self.open[..chunk] };
        dropped.iter().for_each(|&index| self.standings[index as usize] = Standing::Dropped);
        used.into_iter().flatten().for_each(|index| self.standings[index as usize] = Standing::Open);
        self.open.retain(|&index| self.standings[index as usize] == Standing::Open);
    }

    /// Finds needed constraints from an assignment, if it violates only one of the core.
    fn learn_from(&mut self, mut values: Vec<i64>, graph: &Graph) -> Result<(), Error> {
        let model = &self.question.model;
        values.truncate(model.var_count());
        let in_core = self.core().into_iter().chain(self.question.fixed());
        let violated = in_core.filter(|&index| !model.satisfies(model.constraint(index as usize), &values));
        match violated.take(2).collect::<Vec<_>>()[..] {
            [only] if self.standings[only as usize] == Standing::Open => {
                rotate(model, graph, only, values, &mut self.standings, &self.oracle.watchdog);
            }
            [_, _] => {}
            _ => return Err(Error::internal("the checker disagrees with a search on a part of the constraints")),
        }
        self.open.retain(|&index| self.standings[index as usize] == Standing::Open);
        Ok(())
    }

    /// Puts the open constraints in order of promise, and gives the number that are worth trying at once.
    fn sort_by_trace(&mut self, graph: &Graph) -> Result<usize, Error> {
        let core = self.core();
        let counts = trace::uses(&self.question.part(&core).finish()?, self.budget.saturating_mul(4), &mut self.oracle);
        let mut uses = vec![0; self.standings.len()];
        core.iter().zip(counts).for_each(|(&index, count)| uses[index as usize] = count);
        let distances = self.distances(core.iter().copied().filter(|&index| uses[index as usize] > 0), graph);
        self.open.sort_by_cached_key(|&index| {
            let scope = graph.scopes[index as usize].iter();
            (uses[index as usize], Reverse(scope.map(|var| distances[var.index()]).max()), Reverse(index))
        });
        Ok(match self.open.partition_point(|&index| uses[index as usize] == 0) {
            unused if unused == core.len() => unused / 2,
            unused => unused,
        })
    }

    /// For each variable, the number of constraints of the core between it and one of `sources`.
    fn distances(&self, sources: impl Iterator<Item = u32>, graph: &Graph) -> Vec<u32> {
        let mut distances = vec![u32::MAX; graph.constraints.len()];
        let mut is_seen: Vec<bool> = self.standings.iter().map(|&standing| standing == Standing::Dropped).collect();
        let mut queue: std::collections::VecDeque<_> = sources.map(|index| (index, 0)).collect();
        while let Some((index, distance)) = queue.pop_front() {
            for var in &graph.scopes[index as usize] {
                if distances[var.index()] == u32::MAX {
                    distances[var.index()] = distance;
                    let unseen = graph.constraints[var.index()].iter();
                    let unseen = unseen.filter(|&&next| !std::mem::replace(&mut is_seen[next as usize], true));
                    queue.extend(unseen.map(|&next| (next, distance + 1)));
                }
            }
        }
        distances
    }
}
