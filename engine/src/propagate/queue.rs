//! The propagators that are due to run, and for each the tracked subscriptions that have fired.
//!
//! Invariant: a propagator is in the ring of its priority exactly while it is due, and on the stack of the entailed
//! exactly while it is marked so.

use super::profile::Profile;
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

/// First in, first out. Its size is a power of two, with room for all the propagators of its priority.
struct Ring {
    items: Flat<Source>,
    head: usize,
    tail: usize,
}

impl Ring {
    #[inline(always)]
    fn push(&mut self, propagator: Source) {
        let wrap = self.items.len() - 1;
        self.items[self.tail & wrap] = propagator;
        self.tail += 1;
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Source> {
        (self.head != self.tail).then(|| {
            self.head += 1;
            self.items[(self.head - 1) & (self.items.len() - 1)]
        })
    }
}

pub(super) struct PropagationQueue {
    entries: Flat<Entry>,
    next_fired: Flat<u32>,
    rings: [Ring; 3],
    running: Option<Source>,
    entailed: Flat<Source>,
    /// The number of entailed propagators when each level began.
    levels: Flat<u32>,
}

impl PropagationQueue {
    pub fn new(arena: &Arena) -> Self {
        Self {
            entries: Flat::new(arena),
            next_fired: Flat::new(arena),
            rings: std::array::from_fn(|_| Ring { items: Flat::new(arena), head: 0, tail: 0 }),
            running: None,
            entailed: Flat::new(arena),
            levels: Flat::new(arena),
        }
    }

    /// While nothing is due, takes in the propagators that it lacks, and makes them due.
    pub fn grow(&mut self, profiles: &[Profile]) {
        let first = self.entries.len();
        self.entries.extend(profiles[first..].iter().map(|profile| Entry {
            standing: Standing::Idle,
            priority: profile.priority as u8,
            idempotent: profile.idempotent,
            first_slot: profile.slots.start,
            fired: END,
        }));
        self.next_fired.resize(profiles.last().map_or(0, |last| last.slots.end as usize), NOT_FIRED);
        for (priority, ring) in (0..).zip(&mut self.rings) {
            assert_eq!(ring.head, ring.tail);
            let count = self.entries.iter().filter(|entry| entry.priority == priority).count();
            ring.items.resize(count.next_power_of_two(), Source(0));
        }
        (first..profiles.len()).for_each(|index| self.fire_all(Source(index as u32), profiles));
    }

    /// Makes `propagator` due, as though all its subscriptions had fired.
    pub fn fire_all(&mut self, propagator: Source, profiles: &[Profile]) {
        for slot in profiles[propagator.0 as usize].slots.clone().rev().chain([UNTRACKED]) {
            self.wake(&[Subscriber { propagator, slot }], Source::DECISION);
        }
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
                self.rings[usize::from(entry.priority)].push(propagator);
            }
        }
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Source> {
        self.running = self.rings.iter_mut().find_map(Ring::pop);
        let entry = &mut self.entries[self.running?.0 as usize];
        debug_assert!(entry.standing == Standing::Due);
        entry.standing = Standing::Idle;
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
        debug_assert!(self.running == Some(propagator) && !self.is_marked_entailed(propagator));
        self.forget_fired(propagator);
        self.entries[propagator.0 as usize].standing = Standing::Entailed;
        self.entailed.push(propagator);
    }

    /// Marks a propagator as entailed while none is running.
    pub fn retire(&mut self, propagator: Source) {
        if !self.is_marked_entailed(propagator) {
            self.entries[propagator.0 as usize].standing = Standing::Entailed;
            self.entailed.push(propagator);
        }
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
        for propagator in &self.entailed[self.levels[level] as usize..] {
            self.entries[propagator.0 as usize].standing = Standing::Idle;
        }
        self.entailed.truncate(self.levels[level] as usize);
        self.levels.truncate(level);
    }

    /// At a fixpoint nothing is due, and every fired subscription has been taken.
    pub fn check_invariants(&self, level: usize) {
        assert!(self.rings.iter().all(|ring| ring.head == ring.tail) && self.levels.len() == level);
        for (index, entry) in self.entries.iter().enumerate() {
            assert!(entry.standing != Standing::Due && entry.fired == END, "propagator {index} has work left");
        }
        assert!(self.next_fired.iter().all(|&next| next == NOT_FIRED));
        assert!(self.entailed.iter().all(|&propagator| self.is_marked_entailed(propagator)));
        assert_eq!(
            self.entries.iter().filter(|entry| entry.standing == Standing::Entailed).count(),
            self.entailed.len()
        );
    }

    #[inline]
    fn forget_fired(&mut self, propagator: Source) {
        while self.next_fired(propagator).is_some() {}
    }
}
