//! The watch lists of all literals, in one pool. A list that outgrows its room moves to the end.

use super::Lit;
use super::arena::ClauseRef;

#[derive(Clone, Copy)]
pub(super) struct Watcher {
    /// Another literal of the clause: while it is true, the clause need not be read.
    pub blocker: Lit,
    /// The clause, then whether it is binary, then for a binary clause the position of the blocker.
    packed: u32,
}

impl Watcher {
    #[inline(always)]
    pub fn long(clause: ClauseRef, blocker: Lit) -> Self {
        Self { blocker, packed: clause.0 << 2 }
    }

    pub fn binary(clause: ClauseRef, blocker: Lit, position: u32) -> Self {
        Self { blocker, packed: clause.0 << 2 | 2 | position }
    }

    #[inline(always)]
    pub fn clause(self) -> ClauseRef {
        ClauseRef(self.packed >> 2)
    }

    #[inline(always)]
    pub fn binary_position(self) -> Option<u32> {
        (self.packed & 2 != 0).then_some(self.packed & 1)
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct List {
    pub start: u32,
    pub length: u32,
    room: u32,
}

#[derive(Default)]
pub(super) struct Watches {
    pub lists: Vec<List>,
    pub pool: Vec<Watcher>,
}

impl Watches {
    #[inline(always)]
    pub fn push(&mut self, lit: Lit, watcher: Watcher) {
        let list = &mut self.lists[lit.index()];
        if list.length == list.room {
            let (old, start) = (list.start as usize..(list.start + list.length) as usize, self.pool.len());
            *list = List { start: start as u32, length: list.length, room: (list.room * 2).max(2) };
            self.pool.extend_from_within(old);
            self.pool.resize(start + list.room as usize, watcher);
        }
        self.pool[(list.start + list.length) as usize] = watcher;
        list.length += 1;
    }

    pub fn attach(&mut self, clause: ClauseRef, lits: &[Lit]) {
        for (own, other) in [(0, 1), (1, 0)] {
            let watcher = match lits.len() {
                2 => Watcher::binary(clause, lits[other], other as u32),
                _ => Watcher::long(clause, lits[other]),
            };
            self.push(lits[own], watcher);
        }
    }

    /// Empties the lists and packs them, each with room for a little more than it held.
    pub fn reset(&mut self) {
        let mut start = 0;
        for list in &mut self.lists {
            *list = List { start, length: 0, room: list.length + list.length / 2 };
            start += list.room;
        }
        self.pool.resize(start as usize, Watcher::long(ClauseRef(0), Lit::of_pair(0)));
    }
}
