//! The queue of the variables that changed and whose constraints have not heard of it yet.

use super::{Arena, Bounds, Flat, Source, Var};

/// What happened to a domain. Any change at all sets `REMOVED`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Events(u32);

impl Events {
    const NONE: Events = Events(0);
    const REMOVED: Events = Events(1);
    pub const MIN: Events = Events(2);
    pub const MAX: Events = Events(4);
    pub const BOUNDS: Events = Events(2 | 4);
    pub const FIXED: Events = Events(8);

    #[inline(always)]
    pub(super) fn between(old: Bounds, new: Bounds) -> Events {
        let bit = |happened: bool, events: Events| u32::from(happened) * events.0;
        Events(
            Self::REMOVED.0
                | bit(old.min != new.min, Self::MIN)
                | bit(old.max != new.max, Self::MAX)
                | bit(new.min == new.max, Self::FIXED),
        )
    }

    #[inline(always)]
    pub fn any(self, of: Events) -> bool {
        self.0 & of.0 != 0
    }
}

/// Everything that happened to one variable since it was last taken from the queue.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub events: Events,
    /// The source of all those events, or `Source::DECISION` if they have several.
    pub author: Source,
}

/// A ring that holds each variable at most once.
pub(super) struct Changes {
    pending: Flat<Change>,
    ring: Flat<Var>,
    head: usize,
    tail: usize,
}

impl Changes {
    pub fn new(arena: &Arena) -> Self {
        Self { pending: Flat::new(arena), ring: Flat::new(arena), head: 0, tail: 0 }
    }

    /// Makes room for `var_count` variables, while the ring is empty.
    pub fn grow(&mut self, var_count: usize) {
        assert!(self.is_empty());
        self.pending.resize(var_count, Change { events: Events::NONE, author: Source::DECISION });
        self.ring.resize((var_count + 1).next_power_of_two(), Var::ZERO);
    }

    /// A variable has events exactly while it is in the ring.
    pub fn check_invariants(&self) {
        let mut queued = (self.head..self.tail).map(|slot| self.ring[slot & (self.ring.len() - 1)]);
        assert!(queued.all(|var| self.pending[var.index()].events != Events::NONE));
        assert_eq!(self.pending.iter().filter(|change| change.events != Events::NONE).count(), self.tail - self.head);
    }

    #[inline(always)]
    pub fn push(&mut self, var: Var, events: Events, author: Source) {
        let change = &mut self.pending[var.index()];
        let is_new = change.events == Events::NONE;
        change.author = if is_new | (change.author == author) { author } else { Source::DECISION };
        change.events.0 |= events.0;
        // The ring always has a free slot, so writing before deciding spares an unpredictable branch.
        let wrap = self.ring.len() - 1;
        self.ring[self.tail & wrap] = var;
        self.tail += usize::from(is_new);
    }

    /// Takes the variable with the fewest values among the first few: it is the likeliest to cause a failure.
    #[inline(always)]
    pub fn pop(&mut self, sizes: &[u32]) -> Option<(Var, Change)> {
        const LOOKAHEAD: usize = 8;
        if self.head == self.tail {
            return None;
        }
        let wrap = self.ring.len() - 1;
        let first = self.ring[self.head & wrap];
        let mut var = first;
        if sizes[first.index()] > 1 {
            let key = |step: usize| u64::from(sizes[self.ring[(self.head + step) & wrap].index()]) << 8 | step as u64;
            let best = (0..LOOKAHEAD.min(self.tail - self.head)).map(key).fold(u64::MAX, u64::min);
            var = std::mem::replace(&mut self.ring[(self.head + (best & 0xff) as usize) & wrap], first);
        }
        self.head += 1;
        let change = self.pending[var.index()];
        self.pending[var.index()].events = Events::NONE;
        Some((var, change))
    }

    pub fn is_empty(&self) -> bool {
        self.head == self.tail
    }

    #[inline]
    pub fn clear(&mut self) {
        let wrap = self.ring.len() - 1;
        for slot in self.head..self.tail {
            self.pending[self.ring[slot & wrap].index()].events = Events::NONE;
        }
        self.head = self.tail;
    }
}
