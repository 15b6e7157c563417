//! What the user asks to be shown, in whichever style.

/// Which solutions the user wants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    /// One solution, or the best, at the end.
    Best,
    /// Each one as it comes, up to so many.
    Each(u64),
    /// Their number alone.
    Count,
}
