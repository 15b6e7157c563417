//! The propagators that are due to run, and for each the tracked subscriptions that have fired.

use std::collections::VecDeque;

use super::Network;
use super::subscribers::{Subscriber, UNTRACKED};
use crate::state::{Arena, Flat, Source};

const END: u32 = u32::MAX;
const NOT_FIRED: u32 = u32::MAX - 1;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Idle,
    Due,
    Entailed,
}

#[derive(Clone, Copy)]
struct Entry {
    standing: Standing,
    priority: u8,
    idempotent: bool,
    first_slot: u32,
    /// The head of its list of fired slots.
    fired: u32,
}

pub(super) struct PropagationQueue {
    entries: Flat<Entry>,
    next_fired: Flat<u32>,
    queues: [VecDeque<Source>; 3],
    running: Option<Source>,
    entailed: Vec<Source>,
    /// The number of entailed propagators when each level began.
    levels: Vec<u32>,
}

impl PropagationQueue {
    /// A queue on which everything is due.
    pub fn new(network: &Network, arena: &Arena) -> Self {
        let entries = arena.collected(network.profiles.iter().map(|profile| Entry {
            standing: Standing::Idle,
            priority: profile.priority as u8,
            idempotent: profile.idempotent,
            first_slot: profile.slots.start,
            fired: END,
        }));
        let next_fired = arena.filled(network.profiles.last().map_or(0, |last| last.slots.end as usize), NOT_FIRED);
        let mut queue = Self {
            entries,
            next_fired,
            queues: Default::default(),
            running: None,
            entailed: Vec::new(),
            levels: Vec::new(),
        };
        queue.wake_all(network);
        queue
    }

    pub fn wake_all(&mut self, network: &Network) {
        for (propagator, profile) in (0..).map(Source).zip(&network.profiles) {
            for slot in profile.slots.clone().rev().chain([UNTRACKED]) {
                self.wake(&[Subscriber { propagator, slot }], Source::DECISION);
            }
        }
    }

    /// Makes `propagator` the running one, with all its subscriptions fired. Nothing else may be due.
    #[cfg(test)]
    pub fn run_alone(&mut self, propagator: Source, network: &Network) {
        for slot in network.profiles[propagator.0 as usize].slots.clone().chain([UNTRACKED]) {
            self.wake(&[Subscriber { propagator, slot }], Source::DECISION);
        }
        self.pop();
    }

    /// Wakes `subscribers` for a change that `author` made.
    #[inline(always)]
    pub fn wake(&mut self, subscribers: &[Subscriber], author: Source) {
        for &Subscriber { propagator, slot } in subscribers {
            let entry = &mut self.entries[propagator.0 as usize];
            if entry.standing == Standing::Entailed || (propagator == author && entry.idempotent) {
                continue;
            }
            if slot != UNTRACKED && self.next_fired[slot as usize] == NOT_FIRED {
                self.next_fired[slot as usize] = std::mem::replace(&mut entry.fired, slot);
            }
            if entry.standing == Standing::Idle {
                entry.standing = Standing::Due;
                self.queues[usize::from(entry.priority)].push_back(propagator);
            }
        }
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Source> {
        self.running = self.queues.iter_mut().find_map(VecDeque::pop_front);
        self.entries[self.running?.0 as usize].standing = Standing::Idle;
        self.running
    }

    #[inline(always)]
    pub fn next_fired(&mut self, propagator: Source) -> Option<usize> {
        let entry = &mut self.entries[propagator.0 as usize];
        let slot = entry.fired;
        entry.fired = std::mem::replace(self.next_fired.get_mut(slot as usize)?, NOT_FIRED);
        Some((slot - entry.first_slot) as usize)
    }

    #[inline]
    pub fn mark_entailed(&mut self, propagator: Source) {
        self.forget_fired(propagator);
        self.entries[propagator.0 as usize].standing = Standing::Entailed;
        self.entailed.push(propagator);
    }

    pub fn is_marked_entailed(&self, propagator: Source) -> bool {
        self.entries[propagator.0 as usize].standing == Standing::Entailed
    }

    #[inline]
    pub fn push_level(&mut self) {
        self.levels.push(self.entailed.len() as u32);
    }

    #[inline]
    pub fn backtrack(&mut self, level: usize) {
        if let Some(failed) = self.running {
            self.forget_fired(failed);
        }
        while let Some(propagator) = self.pop() {
            self.forget_fired(propagator);
        }
        for propagator in self.entailed.drain(self.levels[level] as usize..) {
            self.entries[propagator.0 as usize].standing = Standing::Idle;
        }
        self.levels.truncate(level);
    }

    #[inline]
    fn forget_fired(&mut self, propagator: Source) {
        while self.next_fired(propagator).is_some() {}
    }
}
