//! Tables and automata, indexed so that one assignment is quickly looked up.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::presolve::model::{Cells, Coded, Coding, STAR, Tables};

/// From the value of a variable to the one that tuples name, and back.
#[derive(Clone)]
pub struct Column {
    offset: i64,
    ranks: Option<Arc<[i64]>>,
}

impl Column {
    pub(super) fn new(coded: Coded, tables: &Tables) -> Self {
        let ranks = match coded.coding {
            Coding::Identity => None,
            Coding::Ranks(list) => Some(Arc::clone(&tables.ranks[list as usize])),
        };
        Self { offset: coded.code.offset, ranks }
    }

    #[inline]
    pub fn decode(&self, value: i64) -> i64 {
        let code = value + self.offset;
        self.ranks.as_ref().map_or(code, |ranks| ranks.get(code as usize).copied().unwrap_or(STAR))
    }

    pub(super) fn encode(&self, cell: i64) -> Option<i64> {
        let code = self.ranks.as_ref().map_or(Some(cell), |ranks| Some(ranks.binary_search(&cell).ok()? as i64))?;
        code.checked_sub(self.offset)
    }
}

/// Tuples are known by their hashes alone. A collision costs a proposal that is refused.
fn hash(cells: impl Iterator<Item = i64>) -> u64 {
    cells.fold(1, |hash: u64, cell| (hash.rotate_left(29) ^ cell as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15))
}

pub struct Tuples {
    /// For each tuple without wildcards, its cell in the output column, which its key leaves out.
    plain: FxHashMap<u64, i64>,
    starred: Vec<Box<[i64]>>,
}

impl Tuples {
    /// `None` if the other columns do not settle `output`.
    pub(super) fn new(cells: &Cells, arity: usize, output: Option<usize>) -> Option<Self> {
        let mut tuples = Self { plain: FxHashMap::default(), starred: Vec::new() };
        for start in (0..cells.count()).step_by(arity) {
            let row = (start..start + arity).map(|index| cells.at(index));
            if row.clone().any(|cell| cell == STAR) {
                output.is_none().then(|| tuples.starred.push(row.collect()))?;
                continue;
            }
            let key = hash(row.enumerate().filter(|&(column, _)| Some(column) != output).map(|(_, cell)| cell));
            let result = output.map_or(0, |column| cells.at(start + column));
            if tuples.plain.insert(key, result).is_some_and(|other| other != result) {
                return None;
            }
        }
        Some(tuples)
    }

    /// The output of a tuple that matches, which is 0 if there is no such column.
    pub(super) fn find(&self, cells: impl Iterator<Item = i64> + Clone) -> Option<i64> {
        let matches = |row: &[i64]| row.iter().zip(cells.clone()).all(|(&own, cell)| own == STAR || own == cell);
        let plain = self.plain.get(&hash(cells.clone())).copied();
        plain.or_else(|| self.starred.iter().any(|row| matches(row)).then_some(0))
    }

    pub(super) fn scanned_rows(&self) -> usize {
        self.starred.len()
    }
}

/// The transitions of a deterministic automaton.
pub struct Transitions(FxHashMap<(i64, i64), i64>);

impl Transitions {
    /// `None` if rows of (state, letter, state) are not deterministic.
    pub(super) fn new(cells: &Cells) -> Option<Self> {
        let mut next = FxHashMap::default();
        for start in (0..cells.count()).step_by(3) {
            let [from, letter, to] = [0, 1, 2].map(|column| cells.at(start + column));
            if letter == STAR || next.insert((from, letter), to).is_some_and(|other| other != to) {
                return None;
            }
        }
        Some(Self(next))
    }

    #[inline]
    pub fn next(&self, state: i64, letter: i64) -> Option<i64> {
        self.0.get(&(state, letter)).copied()
    }
}
