//! The reversible sparse bit set of Compact-Table: the tuples whose values are all still there.
//!
//! Its non-zero words lie back to back in a *frame*, so that loops over them are contiguous. The first change at a
//! level copies the frame to the top of a stack, and backtracking only has to restore two cells.

use crate::propagate::Context;
use crate::state::{CellRange, Domains, Layout, Mode};

#[derive(Clone)]
pub(super) struct Live {
    /// Where the current frame starts and its length; its level and its number of tuples.
    cells: CellRange,
    indices: Vec<u32>,
    words: Vec<u64>,
}

/// The current frame, open to change.
pub(super) struct Frame<'a> {
    /// The position of each word in the full bit set, in increasing order.
    pub indices: &'a mut [u32],
    pub words: &'a mut [u64],
    /// The number of tuples when it was last compacted.
    pub count: usize,
    start: usize,
    cells: CellRange,
}

fn join(high: usize, low: usize) -> i64 {
    (high << 32 | low) as i64
}

fn split(cell: i64) -> (usize, usize) {
    ((cell as u64 >> 32) as usize, cell as u32 as usize)
}

impl Live {
    pub fn new(present: &[u64], layout: &mut Layout) -> Self {
        let count = present.iter().map(|word| word.count_ones() as usize).sum();
        Self { cells: layout.cells([join(0, present.len()), join(0, count)]), indices: Vec::new(), words: Vec::new() }
    }

    /// Makes the first frame, unless there is one, and says whether it did.
    #[inline(always)]
    pub fn start(&mut self, present: &[u64]) -> bool {
        let is_new = self.words.is_empty();
        if is_new {
            self.indices.extend(0..present.len() as u32);
            self.words.extend(present);
        }
        is_new
    }

    /// A frame that belongs to the current level. [`Frame::commit`] makes its changes count.
    #[inline(always)]
    pub fn open(&mut self, domains: &Domains) -> Frame<'_> {
        let (mut start, length) = split(domains.get(self.cells.at(0)));
        let (level, count) = split(domains.get(self.cells.at(1)));
        if level != domains.level() {
            let frame = start..start + length;
            start = frame.end;
            self.indices.truncate(start);
            self.words.truncate(start);
            self.indices.extend_from_within(frame.clone());
            self.words.extend_from_within(frame);
        }
        let (indices, words) = (&mut self.indices[start..][..length], &mut self.words[start..][..length]);
        Frame { indices, words, count, start, cells: self.cells }
    }
}

impl Frame<'_> {
    /// Intersects each word with `mask` of its index and itself.
    #[inline(always)]
    pub fn intersect(&mut self, mut mask: impl FnMut(usize, u64) -> u64) {
        for (word, &index) in self.words.iter_mut().zip(&*self.indices) {
            *word &= mask(index as usize, *word);
        }
    }

    /// Drops the words that have become zero, and counts the tuples.
    #[inline(always)]
    pub fn compact(&mut self) {
        let (indices, words) = (std::mem::take(&mut self.indices), std::mem::take(&mut self.words));
        let (mut length, mut count) = (0, 0);
        for at in 0..words.len() {
            let word = words[at];
            (indices[length], words[length]) = (indices[at], word);
            length += usize::from(word != 0);
            count += word.count_ones() as usize;
        }
        (self.indices, self.words, self.count) = (&mut indices[..length], &mut words[..length], count);
    }

    #[inline(always)]
    pub fn commit(&self, cx: &mut Context<impl Mode>) {
        cx.set(self.cells.at(0), join(self.start, self.words.len()));
        cx.set(self.cells.at(1), join(cx.level(), self.count));
    }

    /// Each word, with its index.
    #[inline(always)]
    pub fn entries(&self) -> impl Iterator<Item = (usize, u64)> {
        self.indices.iter().zip(&*self.words).map(|(&index, &word)| (index as usize, word))
    }

    /// The index of a word in which the frame meets the full bit set `other`.
    #[inline(always)]
    pub fn meeting(&self, other: &[u64]) -> Option<usize> {
        self.entries().find(|&(index, word)| word & other[index] != 0).map(|(index, _)| index)
    }
}
