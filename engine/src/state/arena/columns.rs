//! A struct of arrays in an arena: up to three columns that share one length.
//!
//! A row has no padding, a loop reads only the columns that it needs, and one bounds check serves the whole row.

use std::ops::Range;
use std::ptr::NonNull;
use std::slice::{from_raw_parts, from_raw_parts_mut};

use super::pool::{Arena, next_capacity};

/// Invariant: each start is a block of `arena` for `capacity` items, of which the first `length` are initialised.
pub struct Columns<A: Copy, B: Copy, C: Copy = ()> {
    starts: (NonNull<A>, NonNull<B>, NonNull<C>),
    length: usize,
    capacity: usize,
    arena: Arena,
}

// SAFETY: it owns its blocks alone, and the arena is behind a lock.
unsafe impl<A: Copy + Send, B: Copy + Send, C: Copy + Send> Send for Columns<A, B, C> {}

impl<A: Copy, B: Copy, C: Copy> Columns<A, B, C> {
    pub fn new(arena: &Arena) -> Self {
        let starts = (NonNull::dangling(), NonNull::dangling(), NonNull::dangling());
        Self { starts, length: 0, capacity: 0, arena: arena.clone() }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.length
    }

    pub fn bytes(&self) -> usize {
        self.length * (size_of::<A>() + size_of::<B>() + size_of::<C>())
    }

    #[inline(always)]
    pub fn columns(&self) -> (&[A], &[B], &[C]) {
        let ((a, b, c), length) = (self.starts, self.length);
        // SAFETY: by the invariant.
        unsafe {
            (from_raw_parts(a.as_ptr(), length), from_raw_parts(b.as_ptr(), length), from_raw_parts(c.as_ptr(), length))
        }
    }

    #[inline(always)]
    pub fn columns_mut(&mut self) -> (&mut [A], &mut [B], &mut [C]) {
        let ((a, b, c), length) = (self.starts, self.length);
        // SAFETY: by the invariant. The blocks are apart, and `&mut self` is exclusive.
        unsafe {
            (
                from_raw_parts_mut(a.as_ptr(), length),
                from_raw_parts_mut(b.as_ptr(), length),
                from_raw_parts_mut(c.as_ptr(), length),
            )
        }
    }

    #[inline(always)]
    pub fn row(&self, index: usize) -> (A, B, C) {
        let (a, b, c) = self.columns();
        (a[index], b[index], c[index])
    }

    #[inline(always)]
    pub fn row_mut(&mut self, index: usize) -> (&mut A, &mut B, &mut C) {
        let (a, b, c) = self.columns_mut();
        (&mut a[index], &mut b[index], &mut c[index])
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, row: (A, B, C)) {
        let (a, b, c) = self.row_mut(index);
        (*a, *b, *c) = row;
    }

    #[inline(always)]
    pub fn push(&mut self, (a, b, c): (A, B, C)) {
        if self.length == self.capacity {
            self.grow(1);
        }
        // SAFETY: there is room.
        unsafe {
            self.starts.0.add(self.length).write(a);
            self.starts.1.add(self.length).write(b);
            self.starts.2.add(self.length).write(c);
        }
        self.length += 1;
    }

    /// Takes the rows from `mark` on, and gives them the last first: the order in which a trail is undone.
    #[inline(always)]
    pub fn unwind(&mut self, mark: usize) -> impl Iterator<Item = (A, B, C)> {
        let (starts, end) = (self.starts, self.length);
        self.truncate(mark);
        // SAFETY: these rows are initialised, and the iterator borrows `self`, so nothing overwrites them.
        (mark..end)
            .rev()
            .map(move |at| unsafe { (starts.0.add(at).read(), starts.1.add(at).read(), starts.2.add(at).read()) })
    }

    #[inline(always)]
    pub fn truncate(&mut self, length: usize) {
        self.length = self.length.min(length);
    }

    #[inline]
    pub fn resize(&mut self, length: usize, row: (A, B, C)) {
        self.truncate(length);
        self.extend(std::iter::repeat_n(row, length - self.length));
    }

    #[inline]
    pub fn copy_within(&mut self, rows: Range<usize>, to: usize) {
        let (a, b, c) = self.columns_mut();
        a.copy_within(rows.clone(), to);
        b.copy_within(rows.clone(), to);
        c.copy_within(rows, to);
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, extra: usize) {
        self.relocate(next_capacity(self.capacity, self.length.saturating_add(extra)));
    }

    fn relocate(&mut self, capacity: usize) {
        assert!(self.length <= capacity);
        // Should a later column fail to move, the array is left empty and leaks, rather than freeing a block twice.
        let (length, capacities) = (std::mem::take(&mut self.length), [std::mem::take(&mut self.capacity), capacity]);
        // SAFETY: the invariant described the old blocks, which are replaced here.
        self.starts = unsafe {
            (
                self.arena.relocate(self.starts.0, length, capacities),
                self.arena.relocate(self.starts.1, length, capacities),
                self.arena.relocate(self.starts.2, length, capacities),
            )
        };
        (self.length, self.capacity) = (length, capacity);
    }
}

impl<A: Copy, B: Copy, C: Copy> Drop for Columns<A, B, C> {
    fn drop(&mut self) {
        self.truncate(0);
        self.relocate(0);
    }
}

impl<A: Copy, B: Copy, C: Copy> Extend<(A, B, C)> for Columns<A, B, C> {
    #[inline]
    fn extend<I: IntoIterator<Item = (A, B, C)>>(&mut self, rows: I) {
        let rows = rows.into_iter();
        if rows.size_hint().0 > self.capacity - self.length {
            self.grow(rows.size_hint().0);
        }
        rows.for_each(|row| self.push(row));
    }
}
