//! Changing domains without checks, and restoring them. The caller has made sure that a value is left.

use super::read::{Domains, NO_HOLE, interval_size};
use super::trails::Marks;
use crate::state::layout::Shape;
use crate::state::{Atom, Bounds, Cell, Fact, Var, bits};

impl Domains {
    #[inline(always)]
    pub(in crate::state) fn set(&mut self, cell: Cell, value: i64) {
        self.cells.set(cell, value, self.epoch);
    }

    #[inline]
    pub(in crate::state) fn pack(&mut self, fact: Fact) -> Atom {
        self.far.pack(fact)
    }

    /// Gives a small variable the bits `word`.
    #[inline(always)]
    pub(in crate::state) fn replace_small(&mut self, var: Var, word: u64) -> Bounds {
        let old = std::mem::replace(&mut self.words[var.index()], word);
        debug_assert!(word != 0 && word & !old == 0);
        let (shape, bounds, size) = self.vars.row_mut(var.index());
        let new = Bounds::of_word(shape.base, word);
        (*bounds, *size) = (new, word.count_ones());
        self.trails.small.push((var, old, ()));
        new
    }

    /// Removes the member at bit `position` of a long variable.
    #[inline]
    pub(in crate::state) fn remove_long(&mut self, var: Var, position: usize) -> Bounds {
        self.clear_bits(var, position / 64, 1 << (position % 64));
        if self.value_sets.has(var) {
            self.value_sets.place(var, [position], self.size(var));
        }
        self.trails.values.push((var, position as u32, ()));
        let (bounds, value) = (self.bounds(var), self.base(var) + position as i64);
        if value == bounds.min || value == bounds.max { self.settle_long(var) } else { bounds }
    }

    /// Clears the bits `removed`, all set, in one word of a long variable. [`Domains::finish_clearing`] must follow.
    #[inline]
    pub(in crate::state) fn clear_long(&mut self, var: Var, index: usize, removed: u64) {
        self.clear_bits(var, index, removed);
        self.trails.words.push((var, index as u32, removed));
    }

    #[inline(always)]
    fn clear_bits(&mut self, var: Var, index: usize, removed: u64) {
        let (shape, _, size) = self.vars.row_mut(var.index());
        let word = &mut self.words[shape.first_word as usize + index];
        debug_assert!(removed != 0 && removed & !*word == 0 && index < shape.word_count as usize);
        (*word, *size) = (*word ^ removed, *size - removed.count_ones());
    }

    /// Brings the sparse set and the bounds of a long variable up to date, after it lost words from `old_size` values.
    #[inline]
    pub(in crate::state) fn finish_clearing(&mut self, var: Var, old_size: u32) -> Bounds {
        if self.value_sets.has(var) {
            self.sort_sparse_set(var, old_size);
        }
        self.settle_long(var)
    }

    /// Moves the values that are left or those that were lost, whichever are fewer. Fixing takes one swap.
    fn sort_sparse_set(&mut self, var: Var, old_size: u32) {
        let size = self.size(var);
        if size <= old_size - size {
            let words = &self.words[self.shape(var).words()];
            return self.value_sets.place(var, bits::all_ones(words), 0);
        }
        let (mut end, mut entry) = (old_size, self.trails.words.len());
        while end > size {
            entry -= 1;
            let (_, index, lost) = self.trails.words.row(entry);
            end -= lost.count_ones();
            self.value_sets.place(var, bits::ones(lost).map(|bit| 64 * index as usize + bit), end);
        }
    }

    /// Moves the bounds of a long variable inwards to its bits.
    #[inline]
    fn settle_long(&mut self, var: Var) -> Bounds {
        let (old, base, words) = (self.bounds(var), self.base(var), self.words(var));
        let value = |offset: Option<usize>| base + offset.expect("a value is left") as i64;
        let min = value(bits::next(words, (old.min - base) as usize));
        let max = value(bits::previous(words, (old.max - base) as usize));
        *self.vars.row_mut(var.index()).1 = Bounds { min, max };
        Bounds { min, max }
    }

    /// Removes the values outside `within`, which lies inside the bounds.
    #[inline(always)]
    pub(in crate::state) fn narrow(&mut self, var: Var, within: Bounds) -> Bounds {
        debug_assert!(self.min(var) <= within.min && within.min <= within.max && within.max <= self.max(var));
        let Shape { base, word_count, .. } = self.shape(var);
        match word_count {
            1 => {
                let kept = u64::MAX << (within.min - base) & u64::MAX >> (63 - (within.max - base));
                self.replace_small(var, self.word(var) & kept)
            }
            0 => self.narrow_interval(var, within),
            _ => self.narrow_long(var, within),
        }
    }

    fn narrow_long(&mut self, var: Var, within: Bounds) -> Bounds {
        let (old, Shape { base, first_word, .. }) = (self.bounds(var), self.shape(var));
        let old_size = self.size(var);
        let [first, low, high, last] = [old.min, within.min, within.max, old.max].map(|end| (end - base) as usize);
        let mut clear = |index: usize, mask: u64| {
            let removed = self.words[first_word as usize + index] & mask;
            if removed != 0 {
                self.clear_long(var, index, removed);
            }
        };
        (first / 64..low / 64).for_each(|index| clear(index, u64::MAX));
        clear(low / 64, !(u64::MAX << (low % 64)));
        clear(high / 64, !(u64::MAX >> (63 - high % 64)));
        (high / 64 + 1..last / 64 + 1).for_each(|index| clear(index, u64::MAX));
        *self.vars.row_mut(var.index()).1 = within;
        self.finish_clearing(var, old_size)
    }

    #[inline]
    fn narrow_interval(&mut self, var: Var, mut within: Bounds) -> Bounds {
        if self.save_interval(var) != NO_HOLE {
            within.min = self.first_from(var, within.min).expect("a value is left");
            within.max = self.last_until(var, within.max).expect("a value is left");
        }
        let (_, bounds, size) = self.vars.row_mut(var.index());
        (*bounds, *size) = (within, interval_size(within));
        within
    }

    /// Removes a member of an interval variable.
    pub(in crate::state) fn punch_interval(&mut self, var: Var, value: i64) -> Bounds {
        let Bounds { min, max } = self.bounds(var);
        if value == min || value == max {
            let within = Bounds { min: min + i64::from(value == min), max: max - i64::from(value == max) };
            return self.narrow_interval(var, within);
        }
        let earlier = self.save_interval(var);
        *self.intervals.row_mut(var.index()).0 = self.holes.push(var, value, earlier);
        Bounds { min, max }
    }

    /// Puts an interval variable on the trail, unless it is there for this level, and gives its latest hole.
    #[inline(always)]
    fn save_interval(&mut self, var: Var) -> u32 {
        let (&mut latest_hole, saved_in, _) = self.intervals.row_mut(var.index());
        if std::mem::replace(saved_in, self.epoch) != self.epoch {
            self.trails.intervals.push((var, self.bounds(var), latest_hole));
        }
        latest_hole
    }

    #[inline]
    pub(in crate::state) fn push_level(&mut self) {
        self.epoch += 1;
        self.trails.levels.push(Marks {
            small: self.trails.small.len(),
            values: self.trails.values.len(),
            words: self.trails.words.len(),
            intervals: self.trails.intervals.len(),
            holes: self.holes.len(),
            cells: self.cells.mark(),
        });
    }

    /// Goes back to `level`, which is below the current one.
    #[inline]
    pub(in crate::state) fn backtrack(&mut self, level: usize) {
        let marks = self.trails.levels[level];
        self.trails.levels.truncate(level);
        self.epoch += 1;
        let ((shapes, bounds, sizes), words) = (self.vars.columns_mut(), &mut self.words[..]);
        for (var, word, ()) in self.trails.small.unwind(marks.small) {
            let var = var.index();
            (words[var], sizes[var], bounds[var]) = (word, word.count_ones(), Bounds::of_word(shapes[var].base, word));
        }
        // A long variable only takes back what it lost, so the order of its two trails does not matter.
        let mut restore = |var: Var, index: u32, lost: u64| {
            let (Shape { base, first_word, .. }, bounds) = (shapes[var.index()], &mut bounds[var.index()]);
            let regained = Bounds::of_word(base + 64 * i64::from(index), lost);
            *bounds = Bounds { min: bounds.min.min(regained.min), max: bounds.max.max(regained.max) };
            words[(first_word + index) as usize] |= lost;
            sizes[var.index()] += lost.count_ones();
        };
        self.trails.values.unwind(marks.values).for_each(|(var, bit, ())| restore(var, bit / 64, 1 << (bit % 64)));
        self.trails.words.unwind(marks.words).for_each(|(var, index, lost)| restore(var, index, lost));
        let latest_holes = self.intervals.columns_mut().0;
        for (var, old, latest_hole) in self.trails.intervals.unwind(marks.intervals) {
            let var = var.index();
            (bounds[var], sizes[var], latest_holes[var]) = (old, interval_size(old), latest_hole);
        }
        self.holes.truncate(marks.holes);
        self.cells.undo(marks.cells);
    }

    /// At the root, reports the variables changed since the last call, with repeats, and empties the trails.
    pub(in crate::state) fn drain_root_changes(&mut self, changed: &mut Vec<Var>) {
        debug_assert_eq!(self.level(), 0);
        changed.extend(self.trails.changed(None));
        self.trails.clear();
        self.cells.forget_trail();
        self.epoch += 1;
    }
}
