//! Tokens of an element's text: integers, words and punctuation, with any spacing between them.

use std::fmt::Display;

use super::{Quoted, Text};
use crate::Error;
use crate::model::Run;

/// Whether each byte may be part of a word: all but blanks, control characters and punctuation.
static IN_WORD: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = b'!' as usize;
    while byte < table.len() {
        table[byte] = !matches!(byte as u8, b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b'|');
        byte += 1;
    }
    table
};

/// A position in a text. It only ever rests on a character boundary.
#[derive(Clone)]
pub(crate) struct Scanner<'a> {
    text: &'a Text<'a>,
    content: &'a str,
    position: usize,
}

impl Text<'_> {
    #[inline]
    pub(crate) fn scanner(&self) -> Scanner<'_> {
        Scanner { text: self, content: self.as_str(), position: 0 }
    }
}

impl<'a> Scanner<'a> {
    /// The bytes that are left.
    #[inline]
    pub(crate) fn rest(&self) -> &'a [u8] {
        &self.content.as_bytes()[self.position..]
    }

    /// Passes over `count` bytes of [`Scanner::rest`], which end on a character boundary.
    #[inline]
    pub(crate) fn advance(&mut self, count: usize) {
        self.position += count;
    }

    #[inline]
    fn current(&self) -> Option<u8> {
        self.content.as_bytes().get(self.position).copied()
    }

    /// Moves to the next token, and returns its position.
    #[inline]
    pub(crate) fn skip_space(&mut self) -> usize {
        while self.current().is_some_and(|byte| byte.is_ascii_whitespace()) {
            self.position += 1;
        }
        self.position
    }

    /// The first byte of the next token.
    #[inline]
    pub(crate) fn peek(&mut self) -> Option<u8> {
        self.skip_space();
        self.current()
    }

    #[inline]
    pub(crate) fn at_end(&mut self) -> bool {
        self.peek().is_none()
    }

    #[inline]
    pub(crate) fn at_integer(&mut self) -> bool {
        matches!(self.peek(), Some(b'0'..=b'9' | b'-' | b'+'))
    }

    /// Consumes the ASCII character `byte` if it comes next.
    #[inline]
    pub(crate) fn eat(&mut self, byte: u8) -> bool {
        self.eat_adjacent(byte) || (self.peek() == Some(byte) && self.eat_adjacent(byte))
    }

    /// As [`Scanner::eat`], but only if no blank comes first.
    #[inline]
    pub(crate) fn eat_adjacent(&mut self, byte: u8) -> bool {
        let found = self.current() == Some(byte);
        self.position += usize::from(found);
        found
    }

    #[inline]
    pub(crate) fn eat_str(&mut self, token: &str) -> bool {
        self.skip_space();
        let found = self.rest().starts_with(token.as_bytes());
        self.position += if found { token.len() } else { 0 };
        found
    }

    #[inline]
    pub(crate) fn expect(&mut self, byte: u8) -> Result<(), Error> {
        if self.eat(byte) { Ok(()) } else { Err(self.expected(format_args!("`{}`", byte as char))) }
    }

    #[inline]
    pub(crate) fn expect_end(&mut self) -> Result<(), Error> {
        if self.at_end() { Ok(()) } else { Err(self.expected("nothing more")) }
    }

    /// Whether a blank or the end separates the last token from the next.
    #[inline]
    pub(crate) fn at_gap(&self) -> bool {
        let blank = |byte: u8| byte.is_ascii_whitespace();
        self.current().is_none_or(blank) || blank(self.content.as_bytes()[self.position.saturating_sub(1)])
    }

    #[inline]
    pub(crate) fn expect_gap(&mut self) -> Result<(), Error> {
        if self.at_gap() { Ok(()) } else { Err(self.expected("a space")) }
    }

    /// Whether `name` is a single word that cannot be taken for a number, a parameter or the wildcard.
    pub(crate) fn is_name(name: &str) -> bool {
        !name.is_empty()
            && !name.starts_with(|first| matches!(first, '0'..='9' | '+' | '-' | '%' | '*' | '.'))
            && name.bytes().all(|byte| IN_WORD[usize::from(byte)])
    }

    /// The word, perhaps empty, that starts `offset` bytes further on.
    #[inline]
    pub(crate) fn word_ahead(&self, offset: usize) -> &'a str {
        let ahead = &self.content[self.position + offset..];
        &ahead[..ahead.bytes().position(|byte| !IN_WORD[usize::from(byte)]).unwrap_or(ahead.len())]
    }

    /// The next word. `what` names it in the error if there is none.
    #[inline]
    pub(crate) fn word(&mut self, what: &str) -> Result<&'a str, Error> {
        self.skip_space();
        let word = self.word_ahead(0);
        self.position += word.len();
        if word.is_empty() { Err(self.expected(what)) } else { Ok(word) }
    }

    #[inline]
    pub(crate) fn integer(&mut self) -> Result<i64, Error> {
        let start = self.skip_space();
        let mut value = 0_i64;
        while let Some(digit @ b'0'..=b'9') = self.current() {
            value = value.wrapping_mul(10).wrapping_add(i64::from(digit - b'0'));
            self.position += 1;
        }
        if (1..=18).contains(&(self.position - start)) { Ok(value) } else { self.signed_or_long_integer(start) }
    }

    fn signed_or_long_integer(&mut self, start: usize) -> Result<i64, Error> {
        self.position = start;
        let sign = usize::from(matches!(self.current(), Some(b'-' | b'+')));
        let unsigned = &self.rest()[sign..];
        if unsigned.starts_with(b"infinity") {
            return Err(self.unsupported_at(start, "infinite bounds are not supported"));
        }
        let digits = unsigned.iter().take_while(|byte| byte.is_ascii_digit()).count();
        if digits == 0 {
            return Err(self.expected("an integer"));
        }
        self.position += sign + digits;
        let token = &self.content[start..self.position];
        token.parse().map_err(|_| self.unsupported_at(start, format_args!("{} does not fit in 64 bits", Quoted(token))))
    }

    /// The upper end of the range that starts with `min`, if `..` comes next.
    #[inline]
    pub(crate) fn range_end(&mut self, min: i64) -> Result<Option<i64>, Error> {
        if self.peek() != Some(b'.') || !self.eat_str("..") {
            return Ok(None);
        }
        let (at, max) = (self.skip_space(), self.integer()?);
        if max < min {
            return Err(self.malformed_at(at, format_args!("the range {min}..{max} ends before it starts")));
        }
        Ok(Some(max))
    }

    /// An integer or a range.
    #[inline]
    pub(crate) fn run(&mut self) -> Result<Run, Error> {
        let min = self.integer()?;
        Ok(Run { min, max: self.range_end(min)?.unwrap_or(min) })
    }

    /// The union of the integers and ranges up to the end.
    pub(crate) fn runs(&mut self) -> Result<Vec<Run>, Error> {
        let mut runs = Vec::new();
        while !self.at_end() {
            runs.push(self.run()?);
            self.expect_gap()?;
        }
        Run::normalise(&mut runs);
        Ok(runs)
    }

    /// The error for a next token that is not `what`.
    #[cold]
    pub(crate) fn expected(&mut self, what: impl Display) -> Error {
        let at = self.skip_space();
        match self.content[at..].split_ascii_whitespace().next() {
            Some(found) => self.malformed_at(at, format_args!("expected {what}, found {}", Quoted(found))),
            None => self.malformed_at(at, format_args!("expected {what}, found the end of the text")),
        }
    }

    #[cold]
    pub(crate) fn locate(&self, error: Error, position: usize) -> Error {
        self.text.locate(error, position)
    }

    #[cold]
    pub(crate) fn malformed_at(&self, position: usize, cause: impl Display) -> Error {
        self.text.locate(Error::malformed(cause), position)
    }

    #[cold]
    pub(crate) fn unsupported_at(&self, position: usize, cause: impl Display) -> Error {
        self.text.locate(Error::unsupported(cause), position)
    }
}
