//! The dense number of an atom that clauses mention.

use std::ops::Not;

use bytemuck::{Pod, Zeroable};

/// `x = v` or `x ≥ v` if even, and its negation if odd.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub struct Lit(u32);

impl Lit {
    pub(super) const NONE: Lit = Lit(u32::MAX);

    /// The even literal of a pair.
    #[inline(always)]
    pub fn of_pair(pair: usize) -> Lit {
        Lit(pair as u32 * 2)
    }

    /// The number that it shares with its negation.
    #[inline(always)]
    pub fn pair(self) -> usize {
        self.0 as usize / 2
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub(super) fn negated_if(self, negate: bool) -> Lit {
        Lit(self.0 ^ u32::from(negate))
    }
}

impl Not for Lit {
    type Output = Lit;

    #[inline(always)]
    fn not(self) -> Lit {
        self.negated_if(true)
    }
}
