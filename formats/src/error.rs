//! The one error type of every reader.

use std::fmt;

/// Why a request was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The bytes could not be read.
    Unreadable,
    /// The input breaks the rules of its format.
    Malformed,
    /// The input is well formed, but uses a feature that Impasse lacks or passes one of its limits.
    Unsupported,
    /// The caller asked to stop before the input was read to its end.
    Stopped,
    /// The options contradict each other, or do not apply to this problem.
    Usage,
    /// A fault of Impasse's own, such as a solution that its checker rejects.
    Internal,
}

/// A position in a text, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The line.
    pub line: u64,
    /// The character within the line.
    pub column: u64,
}

/// A refused input, with its place and cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    cause: String,
    file: Option<String>,
    place: Option<Place>,
    is_in_flatzinc: bool,
}

impl Error {
    fn new(kind: ErrorKind, cause: String) -> Self {
        Self(Box::new(Details { kind, cause, file: None, place: None, is_in_flatzinc: false }))
    }

    /// The bytes could not be read.
    pub fn unreadable(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Unreadable, cause.to_string())
    }

    /// The input breaks the rules of its format.
    pub fn malformed(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Malformed, cause.to_string())
    }

    /// The input needs a feature that Impasse lacks, or passes a limit.
    pub fn unsupported(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Unsupported, cause.to_string())
    }

    /// The caller asked the load to stop.
    pub fn stopped() -> Self {
        Self::new(ErrorKind::Stopped, "stopped while loading".to_owned())
    }

    /// The request makes no sense.
    pub fn usage(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Usage, cause.to_string())
    }

    /// A fault of Impasse's own.
    pub fn internal(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Internal, cause.to_string())
    }

    /// Sets the place, unless a more precise one is already known.
    pub fn at(mut self, line: u64, column: u64) -> Self {
        self.0.place.get_or_insert(Place { line, column });
        self
    }

    /// Names the file that is to blame.
    pub fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.file = Some(file.to_string());
        self
    }

    pub(crate) fn in_flatzinc(mut self) -> Self {
        self.0.is_in_flatzinc = true;
        self
    }

    /// Whether the input was known to be FlatZinc, which has its own words for a failure.
    pub fn is_in_flatzinc(&self) -> bool {
        self.0.is_in_flatzinc
    }

    /// The class of the refusal.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause alone, without file or place.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// Where in the input the cause lies, if it has one place.
    pub fn place(&self) -> Option<Place> {
        self.0.place
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.0.file, self.0.place) {
            (Some(file), Some(place)) => write!(f, "{file}:{}:{}: ", place.line, place.column)?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(place)) => write!(f, "line {}, column {}: ", place.line, place.column)?,
            (None, None) => {}
        }
        f.write_str(&self.0.cause)
    }
}

impl std::error::Error for Error {}
