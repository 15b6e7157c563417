//! What bounds a load: sizes past which an input is refused, and the caller's wish to stop.

use crate::Error;
use crate::stacks::Rows;

/// How many bytes are read between two polls of the stop callback.
pub(super) const CHUNK: usize = 256 << 10;

pub(super) fn does_not_fit() -> Error {
    Error::unsupported("the input does not fit in memory")
}

/// The bounds on one load. The defaults lie far above the largest competition instances.
#[derive(Clone, Copy)]
pub struct Limits<'a> {
    pub(super) expanded_bytes: u64,
    pub(crate) rows: Rows,
    stop: Option<&'a dyn Fn() -> bool>,
}

impl Default for Limits<'_> {
    fn default() -> Self {
        Self { expanded_bytes: 4 << 30, rows: Rows::default(), stop: None }
    }
}

impl<'a> Limits<'a> {
    /// The deepest nesting of expressions and of elements. Code that walks a model may recurse this deep.
    pub(crate) const NESTING: usize = 1000;

    /// The share of that nesting which meta-constraints may take, and the predicates within them may not.
    pub(crate) const LOGIC_NESTING: usize = 100;

    /// The most variables of a model, and the most cells of all its arrays together.
    pub const VARIABLES: usize = 100_000_000;

    /// The most dimensions of an array.
    pub(crate) const DIMENSIONS: usize = 64;

    /// The most terms that the compact lists of one constraint may expand to.
    pub(crate) const TERMS: usize = 200_000_000;

    /// Sets the most bytes that a pipe may deliver or a compressed input may expand to. The default is 4 GiB.
    pub fn expand_at_most(self, bytes: u64) -> Self {
        Self { expanded_bytes: bytes, ..self }
    }

    /// Says what the rows of an open-stacks table stand for. Other inputs ignore it.
    pub fn with_rows(self, rows: Rows) -> Self {
        Self { rows, ..self }
    }

    /// Makes the load fail with [`ErrorKind::Stopped`](crate::ErrorKind::Stopped) soon after `stop` returns true.
    pub fn stop_when(self, stop: &'a dyn Fn() -> bool) -> Self {
        Self { stop: Some(stop), ..self }
    }

    /// Refuses an input that has delivered too many `bytes`.
    pub(super) fn check_expansion(&self, bytes: u64) -> Result<(), Error> {
        let limit = self.expanded_bytes;
        if bytes > limit {
            return Err(Error::unsupported(format_args!("the input expands past the limit of {limit} bytes")));
        }
        Ok(())
    }

    /// Fails if the caller wants the load to end. Readers call it every few milliseconds of work.
    pub(crate) fn poll(&self) -> Result<(), Error> {
        if self.stop.is_some_and(|stop| stop()) { Err(Error::stopped()) } else { Ok(()) }
    }
}
