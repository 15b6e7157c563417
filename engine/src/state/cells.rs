//! Reversible integers: the only state of a propagator that backtracking restores.

use super::{Arena, Columns};

/// A reversible 64-bit integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell(pub(super) u32);

/// Consecutive cells.
#[derive(Clone, Copy, Debug)]
pub struct CellRange {
    first: Cell,
    length: u32,
}

impl CellRange {
    pub(super) fn new(first: Cell, length: u32) -> Self {
        Self { first, length }
    }

    #[inline(always)]
    pub fn at(self, index: usize) -> Cell {
        debug_assert!(index < self.length as usize);
        Cell(self.first.0 + index as u32)
    }
}

pub(super) struct Cells {
    /// The value of each, and the epoch in which its old value last went on the trail.
    slots: Columns<i64, u64>,
    trail: Columns<Cell, i64>,
}

impl Cells {
    pub fn new(arena: &Arena) -> Self {
        Self { slots: Columns::new(arena), trail: Columns::new(arena) }
    }

    /// Adds the cells of `initial` that it lacks.
    pub fn grow(&mut self, initial: &[i64]) {
        self.slots.extend(initial[self.slots.len()..].iter().map(|&value| (value, 0, ())));
    }

    #[inline(always)]
    pub fn get(&self, cell: Cell) -> i64 {
        self.slots.row(cell.0 as usize).0
    }

    #[inline(always)]
    pub fn set(&mut self, cell: Cell, value: i64, epoch: u64) {
        let (slot, saved_in, _) = self.slots.row_mut(cell.0 as usize);
        let old = std::mem::replace(slot, value);
        if *saved_in != epoch {
            *saved_in = epoch;
            self.trail.push((cell, old, ()));
        }
    }

    #[inline(always)]
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    #[inline]
    pub fn undo(&mut self, mark: usize) {
        let values = self.slots.columns_mut().0;
        self.trail.unwind(mark).for_each(|(cell, value, ())| values[cell.0 as usize] = value);
    }

    pub fn forget_trail(&mut self) {
        self.trail.truncate(0);
    }
}
