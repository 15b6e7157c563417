//! The description of a subproblem, in three parts: what must be equal, and what may be tighter.
//!
//! What is written first settles what the later bits mean, so equal exact parts line up the other two.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

/// Bits, packed into words.
#[derive(Default)]
pub struct BitString {
    words: Vec<u64>,
    length: usize,
}

impl BitString {
    /// Appends the `width` low bits of `bits`, whose other bits are 0.
    #[inline]
    pub fn push(&mut self, bits: u64, width: u32) {
        debug_assert!((1..=64).contains(&width) && bits.checked_shr(width).unwrap_or(0) == 0);
        let used = (self.length % 64) as u32;
        match self.words.last_mut() {
            Some(last) if used > 0 => {
                *last |= bits << used;
                self.words.extend((used + width > 64).then_some(bits >> (64 - used)));
            }
            _ => self.words.push(bits),
        }
        self.length += width as usize;
    }

    /// Appends a number in a code that tells where it ends. A small one takes a byte.
    #[inline]
    pub fn push_number(&mut self, number: i64) {
        let mut rest = (number << 1 ^ number >> 63) as u64;
        while rest >= 0x80 {
            self.push(rest & 0x7f | 0x80, 8);
            rest >>= 7;
        }
        self.push(rest, 8);
    }

    pub fn words(&self) -> &[u64] {
        &self.words
    }

    fn clear(&mut self) {
        self.words.clear();
        self.length = 0;
    }
}

#[derive(Default)]
pub struct Key {
    pub(super) exact: BitString,
    /// Values of domains. A dominated key has no more.
    pub(super) values: BitString,
    /// What inequalities have left. A dominated key has no more of any.
    pub(super) slacks: Vec<i64>,
}

impl Key {
    pub(super) fn clear(&mut self) {
        self.exact.clear();
        self.values.clear();
        self.slacks.clear();
    }

    /// A slack beyond 64 bits has to be equal, and tells in the exact part where it stands.
    pub(super) fn push_slack(&mut self, slack: i128) {
        let narrow = i64::try_from(slack).ok();
        self.exact.push(narrow.is_some().into(), 1);
        match narrow {
            Some(slack) => self.slacks.push(slack),
            None => [slack >> 64, slack].into_iter().for_each(|half| self.exact.push(half as u64, 64)),
        }
    }

    pub(super) fn hash(&self) -> u64 {
        FxBuildHasher.hash_one(self.exact.words())
    }
}
