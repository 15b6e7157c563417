//! The reversible sparse sets of long variables (Le Clément de Saint-Marcq, Schaus, Solnon and Lecoutre, 2013).
//!
//! A set is a permutation of the variable's bit positions. Invariant: those that are set come first, and the others
//! follow, the latest removed first. Its size is the domain's, so backtracking has nothing more to restore.

use crate::state::{Arena, Columns, Flat, Var, bits};

const NO_SET: u32 = u32::MAX;

pub(super) struct ValueSets {
    /// Where the set of each variable starts.
    starts: Flat<u32>,
    /// The bit position at each place, and the place of each bit position.
    rows: Columns<u32, u32>,
}

impl ValueSets {
    pub fn new(arena: &Arena) -> Self {
        Self { starts: Flat::new(arena), rows: Columns::new(arena) }
    }

    pub fn grow(&mut self, var_count: usize) {
        self.starts.resize(var_count, NO_SET);
    }

    #[inline(always)]
    pub fn has(&self, var: Var) -> bool {
        self.starts[var.index()] != NO_SET
    }

    /// Gives a set to a variable that has the bits `words` at the root.
    pub fn add(&mut self, var: Var, words: &[u64]) {
        let start = self.rows.len();
        assert!(start + 64 * words.len() < NO_SET as usize, "the sparse sets have outgrown their pool");
        self.starts[var.index()] = start as u32;
        let absent = (0..64 * words.len()).filter(|&bit| !bits::contains(words, bit));
        self.rows.resize(start + 64 * words.len(), (0, 0, ()));
        let (positions, places, _) = self.rows.columns_mut();
        for (place, bit) in bits::all_ones(words).chain(absent).enumerate() {
            (positions[start + place], places[start + bit]) = (bit as u32, place as u32);
        }
    }

    /// The first `count` bit positions of the set of `var`.
    #[inline(always)]
    pub fn first(&self, var: Var, count: u32) -> &[u32] {
        &self.rows.columns().0[self.starts[var.index()] as usize..][..count as usize]
    }

    /// Swaps the bit positions `moved` into consecutive places from `first` on.
    #[inline]
    pub fn place(&mut self, var: Var, moved: impl IntoIterator<Item = usize>, first: u32) {
        let (start, (positions, places, _)) = (self.starts[var.index()] as usize, self.rows.columns_mut());
        let (positions, places, mut target) = (&mut positions[start..], &mut places[start..], first);
        moved.into_iter().for_each(|bit| {
            let displaced = std::mem::replace(&mut positions[target as usize], bit as u32);
            let place = std::mem::replace(&mut places[bit], target);
            (positions[place as usize], places[displaced as usize]) = (displaced, place);
            target += 1;
        });
    }

    pub fn check_invariants(&self, var: Var, words: &[u64], size: u32) {
        let places = &self.rows.columns().1[self.starts[var.index()] as usize..];
        for (place, &bit) in (0..).zip(self.first(var, 64 * words.len() as u32)) {
            assert_eq!(places[bit as usize], place, "the sparse set of {var:?} is no permutation");
            assert_eq!(bits::contains(words, bit as usize), place < size, "the sparse set of {var:?} is stale");
        }
    }
}
