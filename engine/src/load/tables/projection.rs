//! Reading a table's rows as tuples of codes on distinct variables, in place.

use std::sync::Arc;

use crate::presolve::model::{Cells, Coding, STAR};
use crate::propagate::table::ANY;

/// How the user's values map to the bits of a variable.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Axis {
    pub coding: Coding,
    pub base: i64,
    pub span: usize,
}

/// What stands in a column.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    Fixed(i64),
    /// A variable, by its position among the distinct ones.
    Open(usize, Axis),
}

pub(super) struct Projection<'a> {
    cells: Cells<'a>,
    slots: &'a [Slot],
    ranks: &'a [Arc<[i64]>],
    /// The number of codes of each distinct variable.
    pub spans: Vec<usize>,
}

impl<'a> Projection<'a> {
    pub fn new(cells: Cells<'a>, slots: &'a [Slot], ranks: &'a [Arc<[i64]>]) -> Self {
        let mut spans = Vec::new();
        for slot in slots {
            match *slot {
                Slot::Open(position, axis) if position == spans.len() => spans.push(axis.span),
                _ => {}
            }
        }
        Self { cells, slots, ranks, spans }
    }

    /// The number of rows, including those that cannot match.
    pub fn row_count(&self) -> usize {
        self.cells.count() / self.slots.len()
    }

    /// Calls `visit` on the codes of each row that can match.
    #[inline]
    pub fn for_each(&self, visit: impl FnMut(&[u32])) {
        match &self.cells {
            Cells::Given(model, cells) => self.project(cells, |cell| Cells::value_of(model, cell), visit),
            Cells::Made(cells) => self.project(cells, |cell| cell, visit),
        }
    }

    #[inline]
    fn project<T: Copy>(&self, cells: &[T], value: impl Fn(T) -> i64, mut visit: impl FnMut(&[u32])) {
        if let &[Slot::Open(0, first), Slot::Open(1, second)] = self.slots {
            for &[a, b] in cells.as_chunks().0 {
                if let (Some(a), Some(b)) = (self.code(first, value(a)), self.code(second, value(b))) {
                    visit(&[a, b]);
                }
            }
            return;
        }
        let mut codes = vec![ANY; self.spans.len()];
        for row in cells.chunks_exact(self.slots.len()) {
            codes.fill(ANY);
            let can_match = self.slots.iter().zip(row).all(|(&slot, &cell)| match (slot, value(cell)) {
                (_, STAR) => true,
                (Slot::Fixed(fixed), value) => value == fixed,
                (Slot::Open(position, axis), value) => self.code(axis, value).is_some_and(|code| {
                    let earlier = std::mem::replace(&mut codes[position], code);
                    earlier == ANY || earlier == code
                }),
            });
            if can_match {
                visit(&codes);
            }
        }
    }

    #[inline(always)]
    fn code(&self, Axis { coding, base, span }: Axis, value: i64) -> Option<u32> {
        let coded = match coding {
            _ if value == STAR => return Some(ANY),
            Coding::Identity => value,
            Coding::Ranks(list) => self.ranks[list as usize].binary_search(&value).ok()? as i64,
        };
        let offset = coded.wrapping_sub(base) as u64;
        (offset < span as u64).then_some(offset as u32)
    }
}
