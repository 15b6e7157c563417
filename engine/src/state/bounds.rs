//! A range of values.

/// The least and the greatest value of a domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub min: i64,
    pub max: i64,
}

impl Bounds {
    /// The number of integers from `min` to `max`.
    #[inline]
    pub fn span(self) -> u64 {
        self.max.abs_diff(self.min) + 1
    }

    /// Those of the values `first + i`, for the bits `i` of `word`, which is not 0.
    #[inline(always)]
    pub fn of_word(first: i64, word: u64) -> Bounds {
        Bounds { min: first + i64::from(word.trailing_zeros()), max: first + 63 - i64::from(word.leading_zeros()) }
    }
}
