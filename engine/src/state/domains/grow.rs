//! Building the domains from a layout, at first and whenever the layout has grown.

use super::read::{Domains, NO_HOLE, interval_size};
use super::trails::Trails;
use super::value_sets::ValueSets;
use crate::state::atom::FarValues;
use crate::state::cells::Cells;
use crate::state::layout::Shape;
use crate::state::value_map::ValueMap;
use crate::state::{Arena, Columns, Flat, Layout};

impl Domains {
    /// With no variable yet.
    pub(in crate::state) fn new(arena: &Arena) -> Self {
        Self {
            vars: Columns::new(arena),
            words: Flat::new(arena),
            value_sets: ValueSets::new(arena),
            intervals: Columns::new(arena),
            holes: ValueMap::new(arena),
            cells: Cells::new(arena),
            epoch: 1,
            trails: Trails::new(arena),
            far: FarValues::default(),
        }
    }

    /// At the root, adds what `layout` has beyond the layout from which the domains were built.
    pub(in crate::state) fn grow(&mut self, layout: &Layout) {
        assert_eq!(self.level(), 0);
        let (old_count, count) = (self.var_count(), layout.var_count());
        let old_long_words = self.words.len() - old_count;
        // The words of small variables are indexed by variable, so those of long ones move up to make room.
        self.words.reserve(count + layout.long_words.len() - self.words.len());
        self.words.splice(old_count..old_count, &layout.small_words[old_count..]);
        self.words.extend_from_slice(&layout.long_words[old_long_words..]);
        let moved = self.vars.columns_mut().0.iter_mut().filter(|shape| shape.word_count > 1);
        moved.for_each(|shape| shape.first_word += (count - old_count) as u32);

        self.vars.extend(layout.shapes.iter().zip(&layout.bounds).skip(old_count).map(|(&shape, &bounds)| {
            let first_word = shape.first_word + if shape.word_count > 1 { count as u32 } else { 0 };
            let shape = Shape { first_word, ..shape };
            let bits = self.words[shape.words()].iter().map(|word| word.count_ones());
            (shape, bounds, if shape.word_count == 0 { interval_size(bounds) } else { bits.sum() })
        }));
        self.intervals.resize(count, (NO_HOLE, 0, ()));
        self.cells.grow(&layout.cells);
        self.value_sets.grow(count);
        for &var in &layout.with_sparse_set {
            let words = &self.words[self.shape(var).words()];
            if words.len() > 1 && !self.value_sets.has(var) {
                self.value_sets.add(var, words);
            }
        }
    }
}
