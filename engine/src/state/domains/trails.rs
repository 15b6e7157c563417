//! What backtracking needs to restore the domains: one trail for each kind of change, each a struct of arrays.

use crate::state::{Arena, Bounds, Columns, Flat, Var};

/// The lengths of the stacks when a level began.
#[derive(Clone, Copy)]
pub(super) struct Marks {
    pub small: usize,
    pub values: usize,
    pub words: usize,
    pub intervals: usize,
    pub holes: usize,
    pub cells: usize,
}

pub(super) struct Trails {
    /// A small variable and its old word.
    pub small: Columns<Var, u64>,
    /// A long variable and the position of the one bit that it lost.
    pub values: Columns<Var, u32>,
    /// A long variable, the index of a word among its own, and the bits that it lost there.
    pub words: Columns<Var, u32, u64>,
    /// An interval variable, its old bounds and its old latest hole, once a level.
    pub intervals: Columns<Var, Bounds, u32>,
    pub levels: Flat<Marks>,
}

impl Trails {
    pub fn new(arena: &Arena) -> Self {
        Self {
            small: Columns::new(arena),
            values: Columns::new(arena),
            words: Columns::new(arena),
            intervals: Columns::new(arena),
            levels: Flat::new(arena),
        }
    }

    /// The variables changed since `marks`, or since the trails were last cleared, with repeats.
    #[inline]
    pub fn changed(&self, marks: Option<Marks>) -> impl Iterator<Item = Var> {
        let [small, values, words, intervals] =
            marks.map_or([0; 4], |at| [at.small, at.values, at.words, at.intervals]);
        let long = self.values.columns().0[values..].iter().chain(&self.words.columns().0[words..]);
        self.small.columns().0[small..].iter().chain(long).chain(&self.intervals.columns().0[intervals..]).copied()
    }

    pub fn clear(&mut self) {
        self.small.truncate(0);
        self.values.truncate(0);
        self.words.truncate(0);
        self.intervals.truncate(0);
    }
}
