//! Keeping a user's text from being taken for anything else.

use std::borrow::Cow;

/// The text without its control characters, so that it can neither start a line nor drive a terminal.
pub fn one_line(text: &str) -> Cow<'_, str> {
    let is_control = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    if text.contains(is_control) { text.replace(is_control, " ").into() } else { text.into() }
}
