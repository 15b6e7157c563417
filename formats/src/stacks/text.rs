//! What the readers of tables and of orders all do with plain text.

use crate::Error;
use crate::input::{locate, offset_in};

/// How much of a text decides its form.
const SAMPLE: usize = 1 << 16;

pub(super) fn head(text: &str) -> &str {
    (SAMPLE..text.len()).find_map(|end| text.get(..end)).unwrap_or(text)
}

/// The lines of `text` that are not blank, whatever ends them.
pub(super) fn filled_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split(['\n', '\r']).filter(|line| !line.trim().is_empty())
}

/// A malformed-input error at the start of `part`, which is a slice of `text`.
pub(super) fn error_at(text: &str, part: &str, cause: impl std::fmt::Display) -> Error {
    locate(Error::malformed(cause), text, offset_in(text, part))
}

/// Whether a run of digits is other than zero, or `None` for any other text.
pub(super) fn is_nonzero(digits: &str) -> Option<bool> {
    (!digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit())).then(|| digits.bytes().any(|b| b != b'0'))
}
