//! The arrays that hold the domains, and all the ways to read them.

use super::trails::Trails;
use super::value_sets::ValueSets;
use crate::state::atom::FarValues;
use crate::state::cells::Cells;
use crate::state::layout::Shape;
use crate::state::value_map::ValueMap;
use crate::state::{Arena, Atom, Bounds, Cell, Cmp, Columns, Fact, Flat, Var, bits};

pub(super) const NO_HOLE: u32 = u32::MAX;

pub struct Domains {
    /// The shape, the bounds and the size of each variable.
    pub(super) vars: Columns<Shape, Bounds, u32>,
    /// The word of a small variable has the variable's own index. Those of long variables follow.
    pub(super) words: Flat<u64>,
    pub(super) value_sets: ValueSets,
    /// For each interval variable, its latest hole, and the epoch in which it last went on the trail.
    pub(super) intervals: Columns<u32, u64>,
    /// With each hole, the one before it in the same variable.
    pub(super) holes: ValueMap<u32>,
    pub(super) cells: Cells,
    /// Changes whenever the level does, so that "saved in this epoch" means "saved at this level".
    pub(super) epoch: u64,
    pub(super) trails: Trails,
    pub(super) far: FarValues,
}

#[inline(always)]
pub(super) fn interval_size(bounds: Bounds) -> u32 {
    u32::try_from(bounds.span()).unwrap_or(u32::MAX)
}

impl Domains {
    /// The arena of the engine, for the stores that live as long as it does.
    pub fn arena(&self) -> &Arena {
        self.words.arena()
    }

    pub fn var_count(&self) -> usize {
        self.vars.len()
    }

    /// The number of levels above the root.
    #[inline(always)]
    pub fn level(&self) -> usize {
        self.trails.levels.len()
    }

    #[inline(always)]
    pub fn bounds(&self, var: Var) -> Bounds {
        self.vars.row(var.index()).1
    }

    #[inline(always)]
    pub fn min(&self, var: Var) -> i64 {
        self.bounds(var).min
    }

    #[inline(always)]
    pub fn max(&self, var: Var) -> i64 {
        self.bounds(var).max
    }

    /// The number of values. For an interval variable it ignores holes, and saturates.
    #[inline(always)]
    pub fn size(&self, var: Var) -> u32 {
        self.vars.row(var.index()).2
    }

    #[inline(always)]
    pub fn is_fixed(&self, var: Var) -> bool {
        self.size(var) == 1
    }

    /// The value of `var`, if it has only one.
    #[inline(always)]
    pub fn value(&self, var: Var) -> Option<i64> {
        let Bounds { min, max } = self.bounds(var);
        (min == max).then_some(min)
    }

    #[inline]
    pub fn contains(&self, var: Var, value: i64) -> bool {
        let (bounds, shape) = (self.bounds(var), self.shape(var));
        if value < bounds.min || value > bounds.max {
            false
        } else if shape.word_count == 0 {
            !self.is_hole(var, value)
        } else {
            bits::contains(&self.words, shape.first_word as usize * 64 + (value - shape.base) as usize)
        }
    }

    /// Whether every value left satisfies `fact`.
    #[inline(always)]
    pub fn holds(&self, fact: Fact) -> bool {
        match fact.cmp {
            Cmp::Eq => self.value(fact.var) == Some(fact.value),
            Cmp::Ne => !self.contains(fact.var, fact.value),
            Cmp::Ge => self.min(fact.var) >= fact.value,
            Cmp::Le => self.max(fact.var) <= fact.value,
        }
    }

    /// The least value of `var` that is at least `value`.
    #[inline]
    pub fn first_from(&self, var: Var, value: i64) -> Option<i64> {
        let (bounds, shape) = (self.bounds(var), self.shape(var));
        let value = value.max(bounds.min);
        if value > bounds.max {
            None
        } else if shape.word_count == 0 {
            (value..).find(|&value| self.contains(var, value))
        } else {
            bits::next(self.words(var), (value - shape.base) as usize).map(|offset| shape.base + offset as i64)
        }
    }

    /// The greatest value of `var` that is at most `value`.
    #[inline]
    pub fn last_until(&self, var: Var, value: i64) -> Option<i64> {
        let (bounds, shape) = (self.bounds(var), self.shape(var));
        let value = value.min(bounds.max);
        if value < bounds.min {
            None
        } else if shape.word_count == 0 {
            (bounds.min..=value).rev().find(|&value| self.contains(var, value))
        } else {
            bits::previous(self.words(var), (value - shape.base) as usize).map(|offset| shape.base + offset as i64)
        }
    }

    /// The values of `var`, in increasing order. Hot loops read [`Domains::words`] instead.
    #[inline]
    pub fn values(&self, var: Var) -> impl Iterator<Item = i64> + Clone {
        std::iter::successors(Some(self.min(var)), move |&value| self.first_from(var, value + 1))
    }

    /// The value that bit 0 of an enumerated variable stands for.
    #[inline(always)]
    pub fn base(&self, var: Var) -> i64 {
        self.shape(var).base
    }

    /// The bits of an enumerated variable; empty for an interval.
    #[inline(always)]
    pub fn words(&self, var: Var) -> &[u64] {
        &self.words[self.shape(var).words()]
    }

    /// The bits of a small variable.
    #[inline(always)]
    pub fn word(&self, var: Var) -> u64 {
        debug_assert_eq!(self.shape(var).word_count, 1);
        self.words[var.index()]
    }

    /// Which of the 64 values from `first` on the variable has, whatever its form.
    #[inline]
    pub fn window(&self, var: Var, first: i64) -> u64 {
        let (bounds, shape) = (self.bounds(var), self.shape(var));
        if shape.word_count > 0 {
            return bits::window(self.words(var), first.saturating_sub(shape.base));
        }
        let between = |low: i64, high: i64| bits::between(low.saturating_sub(first), high.saturating_sub(first));
        self.holes(var).fold(between(bounds.min, bounds.max), |word, hole| word & !between(hole, hole))
    }

    /// The bit positions of the values of a variable that keeps a sparse set, in no order.
    #[inline(always)]
    pub fn sparse_set(&self, var: Var) -> Option<&[u32]> {
        self.value_sets.has(var).then(|| self.value_sets.first(var, self.size(var)))
    }

    /// Whether `var` keeps a sparse set, and has so few values that this lists them faster than its bits do.
    #[inline(always)]
    fn is_thin(&self, var: Var) -> bool {
        self.size(var) < self.word_count(var) && self.value_sets.has(var)
    }

    /// Calls `visit` on the bit position of each value of an enumerated variable, in no order.
    #[inline(always)]
    pub fn for_each_position(&self, var: Var, mut visit: impl FnMut(usize)) {
        if self.is_thin(var) {
            self.value_sets.first(var, self.size(var)).iter().for_each(|&position| visit(position as usize));
        } else {
            bits::all_ones(self.words(var)).for_each(visit);
        }
    }

    /// The bit positions that a variable which keeps a sparse set has lost on this branch since it had `size` values.
    #[inline(always)]
    pub fn lost_since(&self, var: Var, size: u32) -> &[u32] {
        &self.value_sets.first(var, size)[self.size(var) as usize..]
    }

    /// The values removed from within an interval variable, the latest first. Some may now lie outside its bounds.
    #[inline]
    pub fn holes(&self, var: Var) -> impl Iterator<Item = i64> {
        let latest = self.holes.get(self.intervals.row(var.index()).0);
        std::iter::successors(latest, |&(_, earlier)| self.holes.get(earlier)).map(|(value, _)| value)
    }

    /// Whether `value` is among the [`Domains::holes`] of `var`.
    #[inline]
    pub fn is_hole(&self, var: Var, value: i64) -> bool {
        self.intervals.row(var.index()).0 != NO_HOLE && self.has_hole_at(var, value)
    }

    /// Out of line, as it is rare and its callers are everywhere.
    #[inline(never)]
    fn has_hole_at(&self, var: Var, value: i64) -> bool {
        self.holes.find(var, value).is_some()
    }

    /// The variables changed above `level`, which is below the current one, with repeats.
    #[inline]
    pub fn changed_above(&self, level: usize) -> impl Iterator<Item = Var> {
        self.trails.changed(Some(self.trails.levels[level]))
    }

    #[inline(always)]
    pub fn get(&self, cell: Cell) -> i64 {
        self.cells.get(cell)
    }

    #[inline]
    pub fn unpack(&self, atom: Atom) -> Fact {
        self.far.unpack(atom)
    }

    #[inline(always)]
    pub(super) fn shape(&self, var: Var) -> Shape {
        self.vars.row(var.index()).0
    }

    #[inline(always)]
    pub(in crate::state) fn word_count(&self, var: Var) -> u32 {
        self.shape(var).word_count
    }

    #[inline(always)]
    pub(in crate::state) fn sizes(&self) -> &[u32] {
        self.vars.columns().2
    }
}
