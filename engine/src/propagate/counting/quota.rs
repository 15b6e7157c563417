//! How often a value may occur.

use crate::state::Var;

/// The bounds on a count. They are one variable when the count is that variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Quota {
    pub least: Var,
    pub most: Var,
}
