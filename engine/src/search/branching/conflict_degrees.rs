//! The sparse matrix of possibly incompatible pairs: a pair in a nogood of `T` assignments has a degree of `2 / T`.

use rustc_hash::FxHashMap;

use crate::state::{Fact, Var};

const BLOCK: usize = 32;

/// An assignment, another variable, and which run of `BLOCK` of its values is meant.
type Key = (Var, Var, i64, i64);

pub struct ConflictDegrees {
    /// For each value of a block, the size of the shortest nogood that held the pair, or 0.
    blocks: FxHashMap<Key, [u8; BLOCK]>,
    max_blocks: usize,
}

fn degree(size: u8) -> f32 {
    if size == 0 { 0.0 } else { 2.0 / f32::from(size) }
}

fn place(from: Fact, var: Var, value: i64) -> (Key, usize) {
    ((from.var, var, from.value, value.div_euclid(BLOCK as i64)), value.rem_euclid(BLOCK as i64) as usize)
}

impl ConflictDegrees {
    /// A matrix that takes no new blocks once it could outgrow `bytes`.
    pub fn new(bytes: usize) -> Self {
        Self { blocks: FxHashMap::default(), max_blocks: bytes / (4 * size_of::<(Key, [u8; BLOCK])>()) }
    }

    /// Raises the degree from one assignment to another for a nogood of `size`, and gives the rise.
    #[inline]
    pub fn raise(&mut self, from: Fact, to: Fact, size: usize) -> f32 {
        let (key, at) = place(from, to.var, to.value);
        if self.blocks.len() >= self.max_blocks && !self.blocks.contains_key(&key) {
            return 0.0;
        }
        let (shortest, size) = (&mut self.blocks.entry(key).or_default()[at], size as u8);
        if (1..=size).contains(shortest) { 0.0 } else { degree(size) - degree(std::mem::replace(shortest, size)) }
    }

    /// Adds to the cost of each value of `var`, given in order, its degree with `assignment`.
    #[inline]
    pub fn add_degrees(&self, assignment: Fact, var: Var, costs: &mut [(i64, f32)]) {
        let place = |value| place(assignment, var, value);
        for run in costs.chunk_by_mut(|a, b| place(a.0).0 == place(b.0).0) {
            if let Some(block) = self.blocks.get(&place(run[0].0).0) {
                run.iter_mut().for_each(|(value, cost)| *cost += degree(block[place(*value).1]));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pair_keeps_its_highest_degree() {
        let (mut matrix, from, var) = (ConflictDegrees::new(1 << 20), Var(1).is(7), Var(2));
        let rises = [8, 4, 16].map(|size| matrix.raise(from, var.is(-1), size));
        assert_eq!(rises, [0.25, 0.25, 0.0]);
        matrix.raise(from, var.is(1 << 40), 2);
        let mut costs = [(-1, 0.0), (31, 0.0), (1 << 40, 0.0)];
        matrix.add_degrees(from, var, &mut costs);
        assert_eq!(costs.map(|cost| cost.1), [0.5, 0.0, 1.0]);
        assert_eq!(ConflictDegrees::new(0).raise(from, var.is(0), 2), 0.0);
    }
}
