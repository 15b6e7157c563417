//! What the two XCSP readers share: XML elements, a scanner for their text, and the parser of expressions.

mod digits;
mod entities;
mod expression;
mod reader;
mod rows;
mod scanner;
mod stack;
mod tag;
mod terms;
mod text;

use std::borrow::Cow;

pub(crate) use digits::{short_integer, short_natural};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
pub(crate) use expression::{Leaves, operator_named};
pub(crate) use reader::Xml;
pub(crate) use rows::TableWriter;
pub(crate) use scanner::Scanner;
pub(crate) use stack::{List, Stack};
pub(crate) use tag::Tag;
pub(crate) use terms::{Terms, too_many_terms};
pub(crate) use text::Text;

use crate::Error;
pub(crate) use crate::input::Quoted;

/// The encoding of bytes that are not Unicode: the one that their XML declaration names, else Windows-1252.
pub(crate) fn legacy_encoding(bytes: &[u8]) -> Result<&'static Encoding, Error> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(256)]);
    let label = || {
        let (declaration, _) = head.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
        declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
    };
    let Some(label) = label() else { return Ok(WINDOWS_1252) };
    match Encoding::for_label_no_replacement(label.as_bytes()) {
        // An editor saved the file in its own code page and left the declaration as it was.
        Some(encoding) if encoding.output_encoding() == UTF_8 => Ok(WINDOWS_1252),
        Some(encoding) => Ok(encoding),
        None => Err(Error::unsupported(format_args!("the encoding {} is not supported", Quoted(label))).at(1, 1)),
    }
}

/// `document` with a space for each no-break space, of which text pasted from a web page is full. Places stay the same.
pub(crate) fn with_plain_spaces(document: &str) -> Cow<'_, str> {
    const NO_BREAK_SPACE: &str = "\u{A0}";
    match memchr::memmem::find(document.as_bytes(), NO_BREAK_SPACE.as_bytes()) {
        Some(_) => document.replace(NO_BREAK_SPACE, " ").into(),
        None => document.into(),
    }
}
