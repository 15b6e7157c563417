//! Who made a change, and what went wrong at a dead end.

use super::{Fact, Var};

/// The reason payload: a number that a source chooses, to find out later why it made a change.
/// The top bit is reserved.
pub type Payload = u32;

/// Who made a change: a propagator by its index, or one of the parts of the engine named here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Source(pub u32);

impl Source {
    /// Search itself: a decision, an assumption or a refutation.
    pub const DECISION: Source = Source(u32::MAX);
    /// Earlier changes to the same variable, as when a bound steps over removed values.
    pub const DOMAIN: Source = Source(u32::MAX - 1);
    /// The binary network; the payload is the arc.
    pub const BINARY: Source = Source(u32::MAX - 2);
    /// The clause store; the payload locates the clause.
    pub const CLAUSE: Source = Source(u32::MAX - 3);
    /// A store that listens to the engine from outside; the payload is its own.
    pub const LISTENER: Source = Source(u32::MAX - 4);
    /// Inequalities that would have narrowed bounds step by step. It stashes its reasons.
    pub const SHORTCUT: Source = Source(u32::MAX - 5);
    /// The linear relaxation, which stashes its reasons.
    pub const RELAXATION: Source = Source(u32::MAX - 6);
}

/// The justification of a change or a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cause {
    pub source: Source,
    pub payload: Payload,
}

/// The mark of a dead end; [`State::failure`] has the details.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conflict(pub(super) ());

pub type PropagationResult<T = ()> = Result<T, Conflict>;

/// What could not be done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    /// The source found that it cannot be satisfied.
    Declared,
    /// The source implies this fact, whose negation holds.
    Contradicts(Fact),
    /// The source rules out every value left to this variable.
    Wipes(Var),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Failure {
    pub cause: Cause,
    pub violation: Violation,
}
