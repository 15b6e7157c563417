//! The tokens of FlatZinc.

use std::fmt;

use crate::Error;
use crate::input::locate;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'t> {
    Word(&'t str),
    Int(i64),
    /// `-infinity` or `infinity`, as the least or the greatest 64-bit integer.
    Infinity(i64),
    /// As it is written.
    Float(&'t str),
    /// A string, without its quotes and still escaped.
    Text(&'t str),
    /// One of `( ) [ ] { } , ; : =`.
    Mark(u8),
    /// `::`
    Annotate,
    /// `..`
    Dots,
    End,
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Token::Word(word) => write!(f, "`{word}`"),
            Token::Int(value) => write!(f, "`{value}`"),
            Token::Infinity(_) => f.write_str("infinity"),
            Token::Float(_) => f.write_str("a float"),
            Token::Text(_) => f.write_str("a string"),
            Token::Mark(mark) => write!(f, "`{}`", char::from(*mark)),
            Token::Annotate => f.write_str("`::`"),
            Token::Dots => f.write_str("`..`"),
            Token::End => f.write_str("the end of the input"),
        }
    }
}

pub(super) struct Lexer<'t> {
    pub(super) text: &'t str,
    position: usize,
    /// The offset of the last token.
    pub(super) start: usize,
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

impl<'t> Lexer<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        Self { text, position: 0, start: 0 }
    }

    /// Gives `error` the place of `offset`.
    pub(super) fn blame(&self, error: Error, offset: usize) -> Error {
        locate(error, self.text, offset)
    }

    /// Goes on from `offset`, where a token starts.
    pub(super) fn seek(&mut self, offset: usize) {
        self.position = offset;
    }

    fn rest(&self) -> &'t [u8] {
        &self.text.as_bytes()[self.position..]
    }

    fn skip_while(&mut self, skips: impl Fn(u8) -> bool) {
        self.position += self.rest().iter().take_while(|&&byte| skips(byte)).count();
    }

    pub(super) fn next_token(&mut self) -> Result<Token<'t>, Error> {
        loop {
            self.skip_while(|byte| byte.is_ascii_whitespace());
            self.start = self.position;
            let (token, length) = match *self.rest() {
                [] => (Token::End, 0),
                [b':', b':', ..] => (Token::Annotate, 2),
                [b'.', b'.', ..] => (Token::Dots, 2),
                [mark @ (b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b';' | b':' | b'='), ..] => {
                    (Token::Mark(mark), 1)
                }
                [b'0'..=b'9', ..] | [b'-' | b'+', b'0'..=b'9', ..] => return self.number(),
                [first, ..] if is_word_byte(first) => {
                    self.skip_while(is_word_byte);
                    let word = &self.text[self.start..self.position];
                    (if word == "infinity" { Token::Infinity(i64::MAX) } else { Token::Word(word) }, 0)
                }
                [b'-', ..] if self.rest().starts_with(b"-infinity") => (Token::Infinity(i64::MIN), "-infinity".len()),
                [b'"', ..] => return self.string(),
                [b'%', ..] => {
                    self.skip_while(|byte| byte != b'\n' && byte != b'\r');
                    continue;
                }
                _ => {
                    self.skip_exotic_space()?;
                    continue;
                }
            };
            self.position += length;
            return Ok(token);
        }
    }

    /// Skips a block comment, a no-break space or the like; anything else is an error.
    #[cold]
    fn skip_exotic_space(&mut self) -> Result<(), Error> {
        let rest = &self.text[self.position..];
        let first = rest.chars().next().unwrap_or_default();
        let length = match rest.strip_prefix("/*") {
            Some(comment) => comment.find("*/").map(|end| end + 4).ok_or("the comment is not closed".to_owned()),
            None if first.is_whitespace() || matches!(first, '\u{FEFF}' | '\x1A') => Ok(first.len_utf8()),
            None => {
                Err(format!("FlatZinc has no `{}`; a MiniZinc model must be flattened first", first.escape_debug()))
            }
        };
        self.position += length.map_err(|cause| self.blame(Error::malformed(cause), self.start))?;
        Ok(())
    }

    fn string(&mut self) -> Result<Token<'t>, Error> {
        self.position += 1;
        loop {
            match self.rest() {
                [b'"', ..] => break,
                [b'\\', _, ..] => self.position += 2,
                [] | [b'\n', ..] => return Err(self.blame(Error::malformed("the string is not closed"), self.start)),
                _ => self.position += 1,
            }
        }
        self.position += 1;
        Ok(Token::Text(&self.text[self.start + 1..self.position - 1]))
    }

    fn number(&mut self) -> Result<Token<'t>, Error> {
        let negative = self.rest()[0] == b'-';
        self.position += usize::from(!self.rest()[0].is_ascii_digit());
        let (radix, prefix) = match self.rest() {
            [b'0', b'x' | b'X', ..] => (16, 2),
            [b'0', b'o', ..] => (8, 2),
            _ => (10, 0),
        };
        let first_digit = self.position + prefix;
        self.position = first_digit;
        self.skip_while(|byte| char::from(byte).is_digit(radix));
        if let (10, [b'.', b'0'..=b'9', ..] | [b'e' | b'E', b'0'..=b'9' | b'-' | b'+', ..]) = (radix, self.rest()) {
            self.position += usize::from(self.rest()[0] == b'.');
            self.skip_while(|byte| byte.is_ascii_digit());
            if let [b'e' | b'E', _, ..] = self.rest() {
                self.position += 1;
                self.skip_while(|byte| byte.is_ascii_digit() || byte == b'-' || byte == b'+');
            }
            return Ok(Token::Float(&self.text[self.start..self.position]));
        }
        let digits = &self.text[first_digit..self.position];
        if digits.is_empty() {
            return Err(self.blame(Error::malformed("the number has no digits"), self.start));
        }
        let magnitude = u64::from_str_radix(digits, radix).ok().map(i128::from);
        let value = magnitude.and_then(|magnitude| i64::try_from(if negative { -magnitude } else { magnitude }).ok());
        let too_large = || self.blame(Error::unsupported("the integer does not fit in 64 bits"), self.start);
        value.map(Token::Int).ok_or_else(too_large)
    }
}
