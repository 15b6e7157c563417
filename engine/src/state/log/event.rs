//! One entry of the log.

use crate::state::{Bounds, Cause, Fact, Var};

/// An index into the log.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position(pub u32);

impl Position {
    pub const ROOT: Position = Position(0);
    pub(in crate::state) const NEVER: Position = Position(u32::MAX);

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One change to one variable.
#[derive(Clone, Copy, Debug)]
pub struct Event {
    pub(super) stated: Fact,
    /// The bounds before it.
    pub old: Bounds,
    pub cause: Cause,
    pub var: Var,
    pub level: u32,
}

impl Event {
    /// What its cause asked for.
    #[inline(always)]
    pub fn stated(&self) -> Fact {
        self.stated
    }
}
