//! Growable lists in one pool: the rows or the columns of a sparse matrix.

use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    length: u32,
    room: u32,
}

/// A list that outgrows its room moves to the end of the pool.
#[derive(Clone, Default)]
pub struct Lists<T> {
    spans: Vec<Span>,
    pool: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    pub fn count(&self) -> usize {
        self.spans.len()
    }

    pub fn clear(&mut self) {
        self.spans.clear();
        self.pool.clear();
    }

    /// Adds a list after the others.
    pub fn add(&mut self, items: impl IntoIterator<Item = T>) {
        let start = self.pool.len() as u32;
        self.pool.extend(items);
        let length = self.pool.len() as u32 - start;
        self.spans.push(Span { start, length, room: length });
    }

    pub fn remove_last(&mut self) {
        self.spans.pop();
    }

    /// Becomes `count` lists of these items, each of which comes after the number of its list.
    pub fn refill(&mut self, count: usize, spare_room: u32, items: impl Iterator<Item = (u32, T)> + Clone) {
        self.spans.clear();
        self.spans.resize(count, Span { start: 0, length: 0, room: spare_room });
        items.clone().for_each(|(list, _)| self.spans[list as usize].room += 1);
        let mut end = 0;
        for span in &mut self.spans {
            span.start = end;
            end += span.room;
        }
        self.pool.resize(end as usize, T::default());
        items.for_each(|(list, item)| {
            let span = &mut self.spans[list as usize];
            self.pool[(span.start + span.length) as usize] = item;
            span.length += 1;
        });
    }

    #[inline]
    pub fn push(&mut self, list: usize, item: T) {
        let span = &mut self.spans[list];
        if span.length == span.room {
            let start = self.pool.len();
            self.pool.extend_from_within(span.start as usize..(span.start + span.length) as usize);
            (span.start, span.room) = (start as u32, 2 * span.room + 4);
            self.pool.resize(start + span.room as usize, T::default());
        }
        self.pool[(span.start + span.length) as usize] = item;
        span.length += 1;
    }

    pub fn pop(&mut self, list: usize) {
        self.spans[list].length -= 1;
    }

    /// Removes an item that `is_sought`, and puts the last in its place.
    #[inline]
    pub fn take(&mut self, list: usize, is_sought: impl Fn(&T) -> bool) -> T {
        let items = &mut self[list];
        let place = items.iter().position(is_sought).expect("the list has the item");
        let item = items[place];
        items[place] = items[items.len() - 1];
        self.pop(list);
        item
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, list: usize) -> &[T] {
        let Span { start, length, .. } = self.spans[list];
        &self.pool[start as usize..start as usize + length as usize]
    }
}

impl<T> IndexMut<usize> for Lists<T> {
    #[inline(always)]
    fn index_mut(&mut self, list: usize) -> &mut [T] {
        let Span { start, length, .. } = self.spans[list];
        &mut self.pool[start as usize..start as usize + length as usize]
    }
}
