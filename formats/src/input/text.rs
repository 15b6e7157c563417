//! Decoding bytes into text, and turning offsets in that text into lines and columns.
//!
//! A line ends at LF, which covers CRLF too. Only a text that starts without any LF has its lines end at CR.

use std::borrow::Cow;
use std::str::Utf8Chunk;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Place};

/// How many leading bytes decide between the conventions of a text.
const SAMPLE: usize = 4096;

/// The text of `bytes`, without its byte-order mark: UTF-16 with or without that mark, else UTF-8 if the bytes are
/// valid as such, else Windows-1252. UTF-8 is borrowed.
pub fn decode_text(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    decode_text_or(bytes, || Ok(WINDOWS_1252))
}

/// As [`decode_text`], with the caller's choice of encoding for bytes that are not Unicode.
pub(crate) fn decode_text_or<'b>(
    bytes: &'b [u8],
    legacy: impl FnOnce() -> Result<&'static Encoding, Error>,
) -> Result<Cow<'b, str>, Error> {
    if let [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] = bytes {
        return Err(Error::unsupported("the text is in UTF-32; save it as UTF-8"));
    }
    let (marked, body) = Encoding::for_bom(bytes).map_or((None, bytes), |(mark, size)| (Some(mark), &bytes[size..]));
    let encoding = marked.or_else(|| unmarked_utf16(body)).unwrap_or(UTF_8);
    if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(body) {
        return Ok(text);
    }
    let encoding = if encoding == UTF_8 { legacy()? } else { encoding };
    if encoding == WINDOWS_1252 && is_mostly_utf8(body) {
        let mend =
            |chunk: Utf8Chunk<'b>| [chunk.valid().into(), encoding.decode_without_bom_handling(chunk.invalid()).0];
        return Ok(body.utf8_chunks().flat_map(mend).collect::<String>().into());
    }
    let (text, damaged) = encoding.decode_without_bom_handling(body);
    if damaged {
        let error = Error::malformed(format_args!("the text is not valid {}", encoding.name()));
        return Err(locate(error, &text, text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0)));
    }
    Ok(text)
}

/// Whether `bytes` is UTF-8 with a few letters pasted in from a legacy encoding. Read whole in that encoding, such a
/// text would spell one name in two ways.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let letters = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
    letters >= bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum()
}

/// Mostly-ASCII text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    memchr::memchr(0, sample)?;
    let units = sample.chunks_exact(2);
    let mostly_zero = |side: usize| 2 * units.clone().filter(|unit| unit[side] == 0).count() > units.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

fn line_end(text: &[u8]) -> u8 {
    let sample = &text[..text.len().min(SAMPLE)];
    let lone_returns = memchr::memchr(b'\n', sample).is_none() && memchr::memchr_iter(b'\r', sample).count() > 1;
    if lone_returns { b'\r' } else { b'\n' }
}

/// The line and column of the byte at `offset`. It scans the text from its start, so it is meant for errors.
pub(crate) fn place_of(text: &str, offset: usize) -> Place {
    let (before, end) = (&text.as_bytes()[..offset.min(text.len())], line_end(text.as_bytes()));
    let line_start = memchr::memrchr(end, before).map_or(0, |position| position + 1);
    let characters = before[line_start..].iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
    Place { line: memchr::memchr_iter(end, before).count() as u64 + 1, column: characters as u64 + 1 }
}

/// The offset in `text` of `part`, which is a slice of it.
pub(crate) fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

/// Gives `error` the place of the byte at `offset`, unless it has one.
#[cold]
pub(crate) fn locate(error: Error, text: &str, offset: usize) -> Error {
    if error.place().is_some() || error.kind() == crate::ErrorKind::Stopped {
        return error;
    }
    let place = place_of(text, offset);
    error.at(place.line, place.column)
}

/// The lines of a series of offsets, at a cost that follows the distance between them.
pub(crate) struct LineCounter<'t> {
    text: &'t [u8],
    end: u8,
    offset: usize,
    line: usize,
}

impl<'t> LineCounter<'t> {
    /// A counter at the start of `text`.
    pub(crate) fn new(text: &'t str) -> Self {
        Self { text: text.as_bytes(), end: line_end(text.as_bytes()), offset: 0, line: 1 }
    }

    /// The line of the byte at `offset`, from 1.
    pub(crate) fn line_at(&mut self, offset: usize) -> u32 {
        let offset = offset.min(self.text.len());
        let between = &self.text[offset.min(self.offset)..offset.max(self.offset)];
        let ends = memchr::memchr_iter(self.end, between).count();
        self.line = if offset >= self.offset { self.line + ends } else { self.line - ends };
        self.offset = offset;
        u32::try_from(self.line).unwrap_or(u32::MAX)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "<a note='café'/>\r\n";
        let utf16 = |mark: &str, order: fn(u16) -> [u8; 2]| -> Vec<u8> {
            format!("{mark}{text}").encode_utf16().flat_map(order).collect()
        };
        let spellings = [
            text.as_bytes().to_vec(),
            format!("\u{FEFF}{text}").into_bytes(),
            utf16("\u{FEFF}", u16::to_le_bytes),
            utf16("\u{FEFF}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
            utf16("", u16::to_be_bytes),
            b"<a note='caf\xE9'/>\r\n".to_vec(),
        ];
        for bytes in spellings {
            assert_eq!(decode_text(&bytes).unwrap(), text);
        }
    }

    #[test]
    fn a_stray_legacy_letter_leaves_the_rest_in_utf8() {
        assert_eq!(decode_text(b"Caf\xC3\xA9,Caf\xE9").unwrap(), "Café,Café");
    }

    #[test]
    fn cut_utf16_is_refused_with_its_place() {
        let error = decode_text(b"\xFF\xFEa\0\n\0b\0c").unwrap_err();
        assert_eq!(error.to_string(), "line 2, column 2: the text is not valid UTF-16LE");
    }

    #[test]
    fn columns_count_characters_under_every_line_end() {
        for end in ["\n", "\r\n", "\r"] {
            let text = ["one", "two", "é=x"].join(end);
            assert_eq!(place_of(&text, text.len() - 1), Place { line: 3, column: 3 });
            let mut lines = LineCounter::new(&text);
            assert_eq!([5, text.len(), 0].map(|offset| lines.line_at(offset)), [2, 3, 1]);
        }
    }
}
