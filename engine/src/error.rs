//! The library's error. It wraps that of the formats crate, whose constructors are no part of the public interface.

use std::fmt::{self, Display};

use impasse_formats as formats;

/// Why a request was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file could not be read.
    Unreadable,
    /// The input breaks the rules of its format, or a model that was built in code has a mistake.
    Malformed,
    /// The input is well formed, but uses a feature that Impasse lacks or passes one of its limits.
    Unsupported,
    /// The options contradict each other, or do not apply to this problem.
    Usage,
    /// A fault of Impasse's own, such as a solution that its checker rejects.
    Internal,
}

/// A refused request. It is displayed as its file, its place and its message, as far as it has them.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(pub(crate) formats::Error);

impl Error {
    /// The class of the refusal.
    pub fn kind(&self) -> ErrorKind {
        match self.0.kind() {
            formats::ErrorKind::Unreadable => ErrorKind::Unreadable,
            formats::ErrorKind::Malformed => ErrorKind::Malformed,
            formats::ErrorKind::Unsupported => ErrorKind::Unsupported,
            formats::ErrorKind::Usage => ErrorKind::Usage,
            // The library never stops a load.
            _ => ErrorKind::Internal,
        }
    }

    /// What is wrong, without file or place. Later releases may word it differently.
    pub fn message(&self) -> &str {
        self.0.cause()
    }

    /// The line of the input that is to blame, from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.place().map(|place| place.line)
    }

    /// The character within that line, from 1.
    pub fn column(&self) -> Option<u64> {
        self.0.place().map(|place| place.column)
    }

    pub(crate) fn malformed(message: impl Display) -> Self {
        Self(formats::Error::malformed(message))
    }

    pub(crate) fn unsupported(message: impl Display) -> Self {
        Self(formats::Error::unsupported(message))
    }

    pub(crate) fn usage(message: impl Display) -> Self {
        Self(formats::Error::usage(message))
    }

    pub(crate) fn internal(message: impl Display) -> Self {
        Self(formats::Error::internal(message))
    }

    /// Sets the place, unless a more precise one is already known.
    pub(crate) fn at(self, line: u64, column: u64) -> Self {
        Self(self.0.at(line, column))
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Error").field(&self.kind()).field(&self.to_string()).finish()
    }
}

impl std::error::Error for Error {}
