//! A stack of entries, each about one value of one variable, with a hash index. It holds the holes of wide domains.
//!
//! Invariant: each bucket chains its entries from the latest to the earliest, so the top of the stack leads its bucket.

use super::{Arena, Columns, Flat, Var};

const END: u32 = u32::MAX;

pub(super) struct ValueMap<T: Copy> {
    /// The value; the variable, with the next entry of the bucket; the item.
    entries: Columns<i64, (Var, u32), T>,
    /// A power of two of them, and at least as many as there are entries.
    buckets: Flat<u32>,
}

impl<T: Copy> ValueMap<T> {
    pub fn new(arena: &Arena) -> Self {
        Self { entries: Columns::new(arena), buckets: Flat::filled(16, END, arena) }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The value and the item of the entry at `index`, if there is one.
    #[inline]
    pub fn get(&self, index: u32) -> Option<(i64, T)> {
        let (values, _, items) = self.entries.columns();
        Some((*values.get(index as usize)?, items[index as usize]))
    }

    #[inline]
    pub fn find(&self, var: Var, value: i64) -> Option<T> {
        let (values, links, items) = self.entries.columns();
        let mut at = self.buckets[self.bucket(var, value)] as usize;
        while *values.get(at)? != value || links[at].0 != var {
            at = links[at].1 as usize;
        }
        Some(items[at])
    }

    /// Adds an entry for a value that has none, and gives its index.
    #[inline]
    pub fn push(&mut self, var: Var, value: i64, item: T) -> u32 {
        let index = self.len();
        if index == self.buckets.len() {
            self.double();
        }
        self.entries.push((value, (var, END), item));
        self.link(index);
        index as u32
    }

    #[inline]
    pub fn truncate(&mut self, length: usize) {
        while self.len() > length {
            let (value, (var, next), _) = self.entries.row(self.len() - 1);
            let bucket = self.bucket(var, value);
            self.buckets[bucket] = next;
            self.entries.truncate(self.len() - 1);
        }
    }

    #[inline(always)]
    fn bucket(&self, var: Var, value: i64) -> usize {
        // Multiplying by 2⁶⁴ over the golden ratio spreads any regular series over the high bits.
        let hash = (value as u64 ^ u64::from(var.0) << 35).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (hash >> (64 - self.buckets.len().trailing_zeros())) as usize
    }

    #[inline(always)]
    fn link(&mut self, index: usize) {
        let (value, (var, _), _) = self.entries.row(index);
        let bucket = self.bucket(var, value);
        self.entries.row_mut(index).1.1 = std::mem::replace(&mut self.buckets[bucket], index as u32);
    }

    #[cold]
    fn double(&mut self) {
        self.buckets.fill(END);
        self.buckets.resize(2 * self.buckets.len(), END);
        (0..self.len()).for_each(|index| self.link(index));
    }
}
