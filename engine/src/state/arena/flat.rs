//! A growable array in an arena.

use std::ops::{Deref, DerefMut, Range};
use std::ptr::NonNull;

use super::pool::{Arena, next_capacity};

/// Invariant: `start` is a block of `arena` for `capacity` items, of which the first `length` are initialised.
pub struct Flat<T: Copy> {
    start: NonNull<T>,
    length: usize,
    capacity: usize,
    arena: Arena,
}

// SAFETY: it owns its block alone, as a `Vec` does, and the arena is behind a lock.
unsafe impl<T: Copy + Send> Send for Flat<T> {}

impl<T: Copy> Flat<T> {
    pub fn new(arena: &Arena) -> Self {
        Self { start: NonNull::dangling(), length: 0, capacity: 0, arena: arena.clone() }
    }

    pub fn filled(length: usize, item: T, arena: &Arena) -> Self {
        let mut flat = Self::new(arena);
        flat.resize(length, item);
        flat
    }

    pub fn arena(&self) -> &Arena {
        &self.arena
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        if self.length == self.capacity {
            self.grow(1);
        }
        // SAFETY: there is room.
        unsafe { self.start.add(self.length).write(item) };
        self.length += 1;
    }

    #[inline(always)]
    pub fn truncate(&mut self, length: usize) {
        self.length = self.length.min(length);
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.length = 0;
    }

    #[inline]
    pub fn resize(&mut self, length: usize, item: T) {
        self.reserve(length.saturating_sub(self.length));
        // SAFETY: there is room for `length` items.
        (self.length..length).for_each(|index| unsafe { self.start.add(index).write(item) });
        self.length = length;
    }

    #[inline]
    pub fn extend_from_slice(&mut self, items: &[T]) {
        self.reserve(items.len());
        // SAFETY: there is room, and `items` cannot borrow from `self`.
        unsafe { items.as_ptr().copy_to_nonoverlapping(self.start.add(self.length).as_ptr(), items.len()) };
        self.length += items.len();
    }

    /// Puts `items` in the place of those in `range`.
    pub fn splice(&mut self, range: Range<usize>, items: &[T]) {
        let (length, end) = (self.length, range.start + items.len());
        self.extend_from_slice(items);
        self.copy_within(range.end..length, end);
        self[range.start..end].copy_from_slice(items);
        self.truncate(end + length - range.end);
    }

    /// Makes room for `extra` more items.
    #[inline(always)]
    pub fn reserve(&mut self, extra: usize) {
        if extra > self.capacity - self.length {
            self.grow(extra);
        }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, extra: usize) {
        self.relocate(next_capacity(self.capacity, self.length.saturating_add(extra)));
    }

    fn relocate(&mut self, capacity: usize) {
        assert!(self.length <= capacity);
        // SAFETY: the invariant describes the old block, which is replaced here.
        self.start = unsafe { self.arena.relocate(self.start, self.length, [self.capacity, capacity]) };
        self.capacity = capacity;
    }
}

impl<T: Copy> Drop for Flat<T> {
    fn drop(&mut self) {
        self.clear();
        self.relocate(0);
    }
}

impl<T: Copy> Extend<T> for Flat<T> {
    #[inline]
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        let items = items.into_iter();
        self.reserve(items.size_hint().0);
        items.for_each(|item| self.push(item));
    }
}

impl<T: Copy> Deref for Flat<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: by the invariant.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.length) }
    }
}

impl<T: Copy> DerefMut for Flat<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: by the invariant, and `&mut self` is exclusive.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.length) }
    }
}
