//! What the working model cannot hold.

use std::fmt::Display;

use crate::Error;
use crate::state::VALUE_LIMIT;

/// Building a model fails only on what Impasse does not support. A contradiction is no error.
pub type Supported<T = ()> = Result<T, Error>;

/// Refuses a computation whose result an engine variable could not hold.
pub fn too_large(what: impl Display) -> Error {
    Error::unsupported(format_args!("{what} can exceed ±{VALUE_LIMIT}, the range of Impasse's arithmetic"))
}
