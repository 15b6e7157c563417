//! The items and the bins of a packing.

use crate::state::Var;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Item {
    pub bin: Var,
    pub size: i64,
}

/// Each load is the total size of the items in its bin.
///
/// The total size times the number of items and bins fits in 62 bits, and no load can exceed it.
pub struct Packing {
    /// On distinct variables that can only name bins, with positive sizes, the largest first.
    pub items: Box<[Item]>,
    pub loads: Box<[Var]>,
    /// The value that stands for the first bin.
    pub first_bin: i64,
}

impl Packing {
    #[inline(always)]
    pub(super) fn value_of(&self, bin: usize) -> i64 {
        self.first_bin + bin as i64
    }

    pub(super) fn total_size(&self) -> i64 {
        self.items.iter().map(|item| item.size).sum()
    }
}
