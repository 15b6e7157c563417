//! The initial domains and cells of a problem, from which each thread builds its state. A layout only ever grows.

use impasse_formats::model::Run;

use super::{Bounds, Cell, CellRange, Var, bits};

/// The widest range of values that is ever held as bits.
pub const MAX_ENUMERATED: u64 = 1 << 20;

/// Where the bits of a variable are: bit `i` stands for the value `base + i`. An interval variable has no words.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub base: i64,
    pub first_word: u32,
    pub word_count: u32,
}

impl Shape {
    #[inline(always)]
    pub fn words(self) -> std::ops::Range<usize> {
        self.first_word as usize..self.first_word as usize + self.word_count as usize
    }
}

/// The root of the search, before any propagation.
#[derive(Clone, Default)]
pub struct Layout {
    pub(super) shapes: Vec<Shape>,
    pub(super) bounds: Vec<Bounds>,
    /// A word for each variable, which only a small one uses.
    pub(super) small_words: Vec<u64>,
    pub(super) long_words: Vec<u64>,
    pub(super) with_sparse_set: Vec<Var>,
    pub(super) cells: Vec<i64>,
}

impl Layout {
    /// Reserves reversible cells with the given initial values.
    pub fn cells(&mut self, initial: impl IntoIterator<Item = i64>) -> CellRange {
        let first = Cell(self.cells.len() as u32);
        self.cells.extend(initial);
        CellRange::new(first, self.cells.len() as u32 - first.0)
    }

    /// Asks that `var`, which may be added later, keep a sparse set if it is long: see `Domains::sparse_set`.
    pub fn keep_sparse_set(&mut self, var: Var) {
        self.with_sparse_set.push(var);
    }

    /// Makes room for `count` more variables.
    pub fn expect_vars(&mut self, count: usize) {
        self.shapes.reserve_exact(count);
        self.bounds.reserve_exact(count);
        self.small_words.reserve_exact(count);
    }

    /// Adds a variable that keeps only its bounds, and the holes that search makes.
    pub fn add_interval(&mut self, bounds: Bounds) {
        self.shapes.push(Shape { base: bounds.min, first_word: 0, word_count: 0 });
        self.bounds.push(bounds);
        self.small_words.push(0);
    }

    /// Adds a variable held as bits from `base` on, up to `end` included, with the non-empty `runs` as its values.
    pub fn add_enumerated(&mut self, base: i64, end: i64, runs: impl Iterator<Item = Run>) {
        let word_count = (end - base) as usize / 64 + 1;
        self.small_words.push(0);
        if word_count > 1 {
            self.long_words.resize(self.long_words.len() + word_count, 0);
        }
        let pool = if word_count == 1 { &mut self.small_words } else { &mut self.long_words };
        let first_word = pool.len() - word_count;
        let mut bounds = Bounds { min: i64::MAX, max: i64::MIN };
        for run in runs {
            let (low, high) = (run.min - base, run.max - base);
            for index in low / 64..=high / 64 {
                pool[first_word + index as usize] |= bits::between(low - index * 64, high - index * 64);
            }
            bounds = Bounds { min: bounds.min.min(run.min), max: run.max };
        }
        self.shapes.push(Shape { base, first_word: first_word as u32, word_count: word_count as u32 });
        self.bounds.push(bounds);
    }

    pub fn var_count(&self) -> usize {
        self.shapes.len()
    }

    pub fn bounds(&self, var: Var) -> Bounds {
        self.bounds[var.index()]
    }
}
