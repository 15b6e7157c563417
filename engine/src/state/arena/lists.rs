//! Many growable lists in one pair of columns, with no allocation of their own.
//!
//! A list that outgrows its room moves to the end, with twice as much. So less is ever abandoned than is in use.
//! Invariant: the rooms of the lists lie apart within the pool, and each holds its list.

use std::ops::Range;

use super::columns::Columns;
use super::pool::Arena;

pub struct Lists<A: Copy, B: Copy = ()> {
    /// The start, the length and the room of each list.
    spans: Columns<u32, u32, u32>,
    /// The items. Whoever edits a list in place may read and write them by position.
    pub pool: Columns<A, B>,
}

impl<A: Copy, B: Copy> Lists<A, B> {
    pub fn new(arena: &Arena) -> Self {
        Self { spans: Columns::new(arena), pool: Columns::new(arena) }
    }

    pub fn count(&self) -> usize {
        self.spans.len()
    }

    /// Adds empty lists until there are at least `count`.
    #[inline]
    pub fn grow(&mut self, count: usize) {
        (self.count()..count).for_each(|_| self.spans.push((0, 0, 0)));
    }

    /// The positions of a list in the pool.
    #[inline(always)]
    pub fn range(&self, list: usize) -> Range<usize> {
        let (start, length, _) = self.spans.row(list);
        start as usize..start as usize + length as usize
    }

    #[inline(always)]
    pub fn get(&self, list: usize) -> (&[A], &[B]) {
        let (a, b, _) = self.pool.columns();
        (&a[self.range(list)], &b[self.range(list)])
    }

    #[inline(always)]
    pub fn push(&mut self, list: usize, (a, b): (A, B)) {
        let (mut start, length, room) = self.spans.row(list);
        *self.spans.row_mut(list).1 = length + 1;
        if length == room {
            start = self.relocate(list, (a, b));
        }
        self.pool.set(start as usize + length as usize, (a, b, ()));
    }

    pub fn insert(&mut self, list: usize, index: usize, (a, b): (A, B)) {
        self.push(list, (a, b));
        let range = self.range(list);
        self.pool.copy_within(range.start + index..range.end - 1, range.start + index + 1);
        self.pool.set(range.start + index, (a, b, ()));
    }

    #[inline(always)]
    pub fn truncate(&mut self, list: usize, length: usize) {
        let kept = self.spans.row_mut(list).1;
        debug_assert!(length <= *kept as usize);
        *kept = length as u32;
    }

    pub fn retain(&mut self, list: usize, mut keeps: impl FnMut(A, B) -> bool) {
        let (range, mut length) = (self.range(list), 0);
        for at in range.clone() {
            let (a, b, ()) = self.pool.row(at);
            self.pool.set(range.start + length, (a, b, ()));
            length += usize::from(keeps(a, b));
        }
        self.truncate(list, length);
    }

    /// Empties the lists and packs them, each with room for half as much again as it held.
    pub fn clear_and_pack(&mut self, filler: (A, B)) {
        let mut start = 0;
        for list in 0..self.count() {
            let length = self.spans.row(list).1;
            self.spans.set(list, (start, 0, length + length / 2));
            start += length + length / 2;
        }
        self.pool.resize(start as usize, (filler.0, filler.1, ()));
    }

    /// Moves a list whose room is full to the end of the pool, and gives its new start.
    #[inline(never)]
    fn relocate(&mut self, list: usize, filler: (A, B)) -> u32 {
        let ((old, length, room), start) = (self.spans.row(list), self.pool.len());
        let new_room = (2 * room as usize).max(4);
        assert!(start + new_room <= u32::MAX as usize, "the lists have outgrown their pool");
        self.pool.resize(start + new_room, (filler.0, filler.1, ()));
        if room > 0 {
            self.pool.copy_within(old as usize..(old + room) as usize, start);
        }
        self.spans.set(list, (start as u32, length, new_room as u32));
        start as u32
    }

    pub fn check_invariants(&self) {
        let mut rooms: Vec<_> = (0..self.count()).map(|list| self.spans.row(list)).filter(|span| span.2 > 0).collect();
        rooms.sort_unstable();
        let mut free = 0;
        for (start, length, room) in rooms {
            assert!(start >= free && length <= room, "a list has left its room");
            free = start + room;
        }
        assert!(free as usize <= self.pool.len());
    }
}
