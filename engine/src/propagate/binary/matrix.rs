//! A binary relation as a matrix of bits.

use crate::state::bits;

/// Row `a` has bit `b` if the first variable's bit `a` is compatible with the second's bit `b`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Matrix {
    height: usize,
    width: usize,
    words: Box<[u64]>,
}

impl Matrix {
    /// The empty relation, or the full one.
    pub fn filled(height: usize, width: usize, allowed: bool) -> Self {
        let word = |index: usize| bits::between(0, (width - index * 64) as i64 - 1) * u64::from(allowed);
        let row: Vec<u64> = (0..width.div_ceil(64)).map(word).collect();
        Self { height, width, words: row.repeat(height).into() }
    }

    pub fn from_fn(height: usize, width: usize, mut allowed: impl FnMut(usize, usize) -> bool) -> Self {
        let mut matrix = Self::filled(height, width, false);
        for a in 0..height {
            (0..width).for_each(|b| matrix.set(a, b, allowed(a, b)));
        }
        matrix
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn width(&self) -> usize {
        self.width
    }

    #[inline(always)]
    pub fn row(&self, a: usize) -> &[u64] {
        let stride = self.width.div_ceil(64);
        &self.words[a * stride..][..stride]
    }

    /// The rows, which are `W` words long.
    #[inline(always)]
    pub(super) fn rows<const W: usize>(&self) -> &[[u64; W]] {
        debug_assert_eq!(self.width.div_ceil(64), W);
        self.words.as_chunks().0
    }

    #[inline]
    pub fn get(&self, a: usize, b: usize) -> bool {
        bits::contains(self.row(a), b)
    }

    #[inline]
    pub fn set(&mut self, a: usize, b: usize, allowed: bool) {
        let word = &mut self.words[a * self.width.div_ceil(64) + b / 64];
        *word = *word & !(1 << (b % 64)) | u64::from(allowed) << (b % 64);
    }

    /// The number of allowed pairs.
    pub fn count(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn transposed(&self) -> Self {
        let mut transposed = Self::filled(self.width, self.height, false);
        for a in 0..self.height {
            bits::all_ones(self.row(a)).for_each(|b| transposed.set(b, a, true));
        }
        transposed
    }

    pub fn intersect(&mut self, other: &Matrix) {
        self.words.iter_mut().zip(&other.words).for_each(|(word, other)| *word &= other);
    }

    /// With more columns left than this, every row that has any support still has one.
    pub(super) fn most_conflicts(&self) -> u32 {
        let mut live = vec![0; self.width.div_ceil(64)];
        (0..self.height).for_each(|a| live.iter_mut().zip(self.row(a)).for_each(|(live, word)| *live |= word));
        let count = |words: &[u64]| words.iter().map(|word| word.count_ones()).sum::<u32>();
        let fewest_supports = (0..self.height).map(|a| count(self.row(a))).filter(|&supports| supports > 0).min();
        count(&live) - fewest_supports.unwrap_or(0)
    }
}
