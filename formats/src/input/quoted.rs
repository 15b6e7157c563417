//! Users' text inside a message.

use std::fmt::{self, Display, Write};

/// The most characters that are shown.
const LONGEST: usize = 40;

/// A piece of the input: quoted, on one line, short, and with what cannot be seen spelt out.
pub(crate) struct Quoted<'a>(pub(crate) &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut characters = self.0.chars();
        f.write_char('`')?;
        for character in characters.by_ref().take(LONGEST) {
            if character.is_ascii_graphic() || character.is_alphanumeric() {
                f.write_char(character)?;
            } else {
                character.escape_debug().fmt(f)?;
            }
        }
        f.write_str(if characters.next().is_some() { "...`" } else { "`" })
    }
}
