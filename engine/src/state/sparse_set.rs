//! A set that only shrinks down a branch, and whose size is all that backtracking has to restore.

use super::{Cell, Domains, Mode, State};

/// A reversible sparse set. Members come first in `items`; the removed follow, the latest first.
#[derive(Clone, Debug)]
pub struct SparseSet<T> {
    items: Box<[T]>,
    size: Cell,
}

impl<T: Copy> SparseSet<T> {
    /// `size` must start at the number of items.
    pub fn new(items: impl Into<Box<[T]>>, size: Cell) -> Self {
        Self { items: items.into(), size }
    }

    #[inline(always)]
    pub fn members(&self, domains: &Domains) -> &[T] {
        &self.items[..domains.get(self.size) as usize]
    }

    /// Members and removed items alike.
    pub fn universe(&self) -> &[T] {
        &self.items
    }

    /// Removes the members that `keep` rejects.
    #[inline(always)]
    pub fn retain(&mut self, state: &mut State<impl Mode>, mut keep: impl FnMut(&Domains, T) -> bool) {
        let before = state.get(self.size) as usize;
        let mut size = before;
        for index in (0..before).rev() {
            if !keep(state, self.items[index]) {
                size -= 1;
                self.items.swap(index, size);
            }
        }
        if size != before {
            state.set(self.size, size as i64);
        }
    }
}
