//! The text of an element or of an attribute, which remembers where each of its bytes came from.

use std::borrow::Cow;
use std::fmt::Display;

use crate::Error;
use crate::input::locate;

/// Character data. It borrows from the document unless a comment, a CDATA section or a reference interrupts it.
pub(crate) struct Text<'t> {
    document: &'t str,
    content: Cow<'t, str>,
    /// Where the content starts in the document.
    offset: usize,
    /// For each later piece, its position in the content and its offset in the document.
    pieces: Vec<(usize, usize)>,
}

impl<'t> Text<'t> {
    #[inline]
    pub(super) fn new(document: &'t str, content: Cow<'t, str>, offset: usize) -> Self {
        Self { document, content, offset, pieces: Vec::new() }
    }

    /// Adds a piece found at `offset`. Leading blanks mean nothing, so the piece replaces them without a copy.
    pub(super) fn append(&mut self, piece: Cow<'t, str>, offset: usize) {
        if self.is_blank() {
            *self = Self::new(self.document, piece, offset);
        } else {
            self.pieces.push((self.content.len(), offset));
            self.content.to_mut().push_str(&piece);
        }
    }

    #[inline]
    pub(crate) fn as_str(&self) -> &str {
        &self.content
    }

    /// The same text, with `content` of the same length in place of its own.
    pub(crate) fn respelt(&self, content: String) -> Self {
        debug_assert_eq!(content.len(), self.content.len());
        Self { content: content.into(), pieces: self.pieces.clone(), ..*self }
    }

    /// The content without the blanks around it.
    pub(crate) fn trimmed(&self) -> &str {
        self.content.trim_ascii()
    }

    /// As [`Text::trimmed`], for a name that must outlive its element.
    pub(crate) fn to_name(&self) -> Cow<'t, str> {
        match self.content {
            Cow::Borrowed(content) => Cow::Borrowed(content.trim_ascii()),
            Cow::Owned(_) => Cow::Owned(self.trimmed().to_owned()),
        }
    }

    #[inline]
    pub(crate) fn is_blank(&self) -> bool {
        self.content.trim_ascii_start().is_empty()
    }

    fn leading_blanks(&self) -> usize {
        self.content.len() - self.content.trim_ascii_start().len()
    }

    /// Gives `error` the place of the byte at `position` in the content.
    #[cold]
    pub(crate) fn locate(&self, error: Error, position: usize) -> Error {
        let piece = self.pieces.iter().rfind(|&&(start, _)| start <= position);
        let (start, offset) = piece.copied().unwrap_or((0, self.offset));
        locate(error, self.document, offset + (position - start))
    }

    /// An error that blames the whole text.
    #[cold]
    pub(crate) fn malformed(&self, cause: impl Display) -> Error {
        self.locate(Error::malformed(cause), self.leading_blanks())
    }

    /// A refusal that blames the whole text.
    #[cold]
    pub(crate) fn unsupported(&self, cause: impl Display) -> Error {
        self.locate(Error::unsupported(cause), self.leading_blanks())
    }
}
