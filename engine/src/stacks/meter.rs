//! Counting work, and noticing limits.
//!
//! A tick is about one operation on a word. Ticks alone share out the work, so a run does not depend on the clock until
//! the clock ends it. Once a meter has stopped, it stays stopped.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use super::Options;
use crate::Stopper;

/// The ticks between two looks at the clock: a fraction of a millisecond.
const POLL_PERIOD: u64 = 1 << 17;

const MOST_THREADS: usize = 256;

/// The most bytes of one store of nogoods, on one thread and over all threads.
const MOST_MEMORY_EACH: usize = 128 << 20;
const MOST_MEMORY: usize = 1 << 30;

/// A thread may hold two stores, the old copy of one that is growing, and a beam.
const STORES_AT_ONCE: usize = 4;

/// The limits of one call, shared by its threads.
pub struct Budget {
    threads: usize,
    /// The bytes of one store, over all threads.
    memory: usize,
    deadline: Option<Instant>,
    stopper: Stopper,
    conflict_limit: Option<u64>,
    /// Kept only under a conflict limit.
    conflicts: AtomicU64,
}

impl Budget {
    pub fn new(options: &Options) -> Self {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            threads: options.threads.unwrap_or_else(cores).clamp(1, MOST_THREADS),
            memory: options.memory_limit.map_or(MOST_MEMORY, |limit| MOST_MEMORY.min(limit / STORES_AT_ONCE)),
            deadline: options.time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            stopper: options.stopper.clone(),
            conflict_limit: options.conflict_limit,
            conflicts: AtomicU64::new(0),
        }
    }

    pub fn is_spent(&self) -> bool {
        self.stopper.is_stopped()
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || self.conflict_limit.is_some_and(|limit| self.conflicts.load(Ordering::Relaxed) >= limit)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Counters {
    pub nodes: u64,
    pub conflicts: u64,
    pub restarts: u64,
    pub nogoods: u64,
    pub nogood_hits: u64,
    pub backjumps: u64,
    pub beam_states: u64,
}

impl Counters {
    pub fn named(&self) -> [(&'static str, u64); 7] {
        [
            ("nodes", self.nodes),
            ("conflicts", self.conflicts),
            ("restarts", self.restarts),
            ("nogoods", self.nogoods),
            ("nogood_hits", self.nogood_hits),
            ("backjumps", self.backjumps),
            ("beam_states", self.beam_states),
        ]
    }

    pub fn add(&mut self, other: &Self) {
        self.nodes += other.nodes;
        self.conflicts += other.conflicts;
        self.restarts += other.restarts;
        self.nogoods += other.nogoods;
        self.nogood_hits += other.nogood_hits;
        self.backjumps += other.backjumps;
        self.beam_states += other.beam_states;
    }
}

/// One thread's count of work.
pub struct Meter<'b> {
    budget: &'b Budget,
    ticks: u64,
    next_poll: u64,
    stopped: bool,
    pub counters: Counters,
}

impl<'b> Meter<'b> {
    pub fn new(budget: &'b Budget) -> Self {
        Self { budget, ticks: 0, next_poll: POLL_PERIOD, stopped: budget.is_spent(), counters: Counters::default() }
    }

    pub fn ticks(&self) -> u64 {
        self.ticks
    }

    pub fn threads(&self) -> usize {
        self.budget.threads
    }

    /// The bytes that each of `threads` threads may spend on a store of nogoods.
    pub fn memory_share(&self, threads: usize) -> usize {
        (self.budget.memory / threads).min(MOST_MEMORY_EACH)
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped
    }

    /// Whether work that is to pause at the tick `until` may go on.
    #[inline]
    pub fn is_before(&self, until: u64) -> bool {
        self.ticks < until && !self.stopped
    }

    /// Counts work, and tells whether more is allowed.
    #[inline]
    pub fn spend(&mut self, ticks: usize) -> bool {
        self.ticks += ticks as u64;
        if self.ticks >= self.next_poll {
            self.poll();
        }
        !self.stopped
    }

    #[cold]
    fn poll(&mut self) {
        self.next_poll = self.ticks + POLL_PERIOD;
        self.stopped |= self.budget.is_spent();
    }

    #[inline]
    pub fn count_conflict(&mut self) {
        self.counters.conflicts += 1;
        if let Some(limit) = self.budget.conflict_limit {
            self.stopped |= self.budget.conflicts.fetch_add(1, Ordering::Relaxed) + 1 >= limit;
        }
    }

    /// Runs `work` on each item at once, the first on this thread, and counts the ticks of the slowest. If the
    /// system refuses a thread, its item waits for this one.
    pub fn in_parallel<T: Send, R: Send>(
        &mut self,
        items: &mut [T],
        work: impl Fn(&mut T, &mut Meter<'b>) -> R + Sync,
    ) -> Vec<R> {
        let Some((first, others)) = items.split_first_mut() else { return Vec::new() };
        let (budget, start) = (self.budget, self.ticks);
        // A closure that fails to start is lost, so it only borrows its item.
        let others: Vec<Mutex<&mut T>> = others.iter_mut().map(Mutex::new).collect();
        let work_apart = &|item: &Mutex<&mut T>| {
            let mut meter = Meter::new(budget);
            let result = work(&mut item.lock().unwrap_or_else(PoisonError::into_inner), &mut meter);
            (result, meter)
        };
        std::thread::scope(|scope| {
            let spawn = |item| std::thread::Builder::new().spawn_scoped(scope, move || work_apart(item));
            let threads: Vec<_> = others.iter().map(spawn).collect();
            let mut results = vec![work(first, self)];
            for (thread, item) in threads.into_iter().zip(&others) {
                let (result, meter) = match thread {
                    Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                    Err(_) => work_apart(item),
                };
                results.push(result);
                self.ticks = self.ticks.max(start + meter.ticks);
                self.stopped |= meter.stopped;
                self.counters.add(&meter.counters);
            }
            results
        })
    }
}
