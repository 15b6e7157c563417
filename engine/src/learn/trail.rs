//! The undo stack of a store that lives outside the engine.
//!
//! Each item knows its level, so a store needs to hear only of backtracks, and nothing is spent on opening a level.

use crate::state::{Columns, Domains};

/// The level of each item, and the item.
pub struct Trail<T: Copy>(Columns<u32, T>);

impl<T: Copy> Trail<T> {
    /// An empty one, in the arena of `domains`.
    pub fn new(domains: &Domains) -> Self {
        Self(Columns::new(domains.arena()))
    }

    /// Adds `item` at the level of `domains`, and gives its index.
    #[inline]
    pub fn push(&mut self, item: T, domains: &Domains) -> u32 {
        self.0.push((domains.level() as u32, item, ()));
        self.0.len() as u32 - 1
    }

    /// The last item, if it was added above `level`.
    #[inline]
    pub fn pop_above(&mut self, level: usize) -> Option<T> {
        let last = self.0.len().checked_sub(1).filter(|&last| self.0.row(last).0 as usize > level)?;
        let item = self.0.row(last).1;
        self.0.truncate(last);
        Some(item)
    }

    /// The item at `index`; none for the index that ends a list.
    #[inline]
    pub fn get(&self, index: u32) -> Option<&T> {
        self.0.columns().1.get(index as usize)
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.columns().1.iter()
    }

    pub fn clear(&mut self) {
        self.0.truncate(0);
    }

    pub fn bytes(&self) -> usize {
        self.0.bytes()
    }
}
