//! A bounded hash table of sets, in one flat array of words.
//!
//! Keys are stored whole, so a hit is never false. The table doubles until it reaches its bound; then a full bucket
//! forgets its largest set, which stands for the smallest subtree. The empty set marks a free slot and is never stored.

use super::meter::Meter;
use super::set::{Set, hash};

/// The slots of a bucket.
const WAYS: usize = 4;
const FIRST_BUCKETS: usize = 64;

pub struct SetTable {
    words: Vec<u64>,
    buckets: usize,
    most_buckets: usize,
    /// Insertions since the table last grew.
    inserted: usize,
}

impl SetTable {
    /// A table for sets of `width` words that stays within `bytes`.
    pub fn new(width: usize, bytes: usize) -> Self {
        let most_buckets = bytes / (8 * WAYS * width);
        Self { words: vec![0; FIRST_BUCKETS * WAYS * width], buckets: FIRST_BUCKETS, most_buckets, inserted: 0 }
    }

    #[inline]
    fn bucket_of(&self, key: &[u64]) -> std::ops::Range<usize> {
        let bucket = (hash(key.iter().copied()) >> (64 - self.buckets.trailing_zeros())) as usize;
        bucket * WAYS * key.len()..(bucket + 1) * WAYS * key.len()
    }

    #[inline]
    pub fn contains<S: Set>(&self, set: &S) -> bool {
        let key = set.as_ref();
        self.words[self.bucket_of(key)].chunks_exact(key.len()).any(|slot| slot == key) && !set.is_void()
    }

    pub fn insert<S: Set>(&mut self, set: &S, meter: &mut Meter<'_>) {
        self.inserted += 1;
        if self.inserted > self.buckets && 2 * self.buckets <= self.most_buckets {
            self.grow(set.width(), meter);
        }
        self.place(set.as_ref());
    }

    #[inline]
    fn place(&mut self, key: &[u64]) {
        let bucket = self.bucket_of(key);
        // A free slot has size 0, which wraps to the highest rank.
        let rank = |slot: &&mut [u64]| slot.iter().map(|word| word.count_ones()).sum::<u32>().wrapping_sub(1);
        if let Some(slot) = self.words[bucket].chunks_exact_mut(key.len()).max_by_key(rank) {
            slot.copy_from_slice(key);
        }
    }

    #[cold]
    fn grow(&mut self, width: usize, meter: &mut Meter<'_>) {
        (self.buckets, self.inserted) = (2 * self.buckets, 0);
        let old = std::mem::replace(&mut self.words, vec![0; self.buckets * WAYS * width]);
        for key in old.chunks_exact(width).take_while(|_| meter.spend(8 * width)) {
            if key.iter().any(|&word| word != 0) {
                self.place(key);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stacks::Options;
    use crate::stacks::meter::Budget;

    #[test]
    fn a_full_table_forgets_but_never_invents() {
        let budget = Budget::new(&Options::new());
        let mut table = SetTable::new(2, 1 << 14);
        for key in 1..10_000 {
            table.insert(&[key, 1], &mut Meter::new(&budget));
            assert!(table.contains(&[key, 1]) && !table.contains(&[key, 2]) && !table.contains(&[0, 0]));
        }
        assert_eq!(8 * table.words.len(), 1 << 14);
    }
}
