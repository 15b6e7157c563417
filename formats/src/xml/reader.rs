//! A pull reader of elements and text, on top of quick-xml.
//!
//! It hides comments, processing instructions, CDATA sections, references and namespace prefixes. Whoever receives a
//! start tag reads that element to its end before asking for the next.

use std::borrow::Cow;
use std::cell::Cell;
use std::io::BufRead;
use std::ops::Range;

use quick_xml::errors::IllFormedError;
use quick_xml::events::Event;
use quick_xml::events::attributes::{AttrError, Attributes};

use super::entities::Entities;
use super::tag::Attribute;
use super::{Quoted, Tag, Text};
use crate::Error;
use crate::input::{Limits, LineCounter, locate, offset_in};

/// The most attributes of a tag. The search for a repeated one is quadratic.
const MOST_ATTRIBUTES: usize = 256;

/// How many bytes of the document pass between two polls of the stop callback.
const POLL_DISTANCE: usize = 64 << 10;

pub(crate) struct Xml<'t> {
    document: &'t str,
    events: quick_xml::Reader<&'t [u8]>,
    /// The elements that `events` has opened and not closed.
    open: Vec<&'t str>,
    /// The text of the last element handed out, if that was read whole.
    pending: Option<Range<usize>>,
    entities: Entities<'t>,
    lines: LineCounter<'t>,
    limits: Limits<'t>,
    next_poll: usize,
}

impl<'t> Xml<'t> {
    /// Starts on `document`, and returns its root.
    pub(crate) fn open(document: &'t str, limits: Limits<'t>) -> Result<(Self, Tag<'t>), Error> {
        let mut xml = Self {
            document,
            events: quick_xml::Reader::from_str(document),
            open: Vec::new(),
            pending: None,
            entities: Entities::default(),
            lines: LineCounter::new(document),
            limits,
            next_poll: 0,
        };
        match xml.next_events()? {
            (text, _) if !text.is_blank() => Err(text.malformed("text stands before the root element")),
            (_, None) => Err(locate(Error::malformed("the file has no root element"), document, document.len())),
            (_, Some(root)) => Ok((xml, root)),
        }
    }

    /// Checks that nothing follows the root.
    pub(crate) fn close(&mut self) -> Result<(), Error> {
        match self.next_events()? {
            // DOS tools end a file with Ctrl-Z.
            (text, _) if !matches!(text.trimmed(), "" | "\x1A") => Err(text.malformed("text follows the root element")),
            (_, Some(tag)) => Err(tag.malformed(format_args!("<{}> follows the root element", tag.name))),
            (_, None) => Ok(()),
        }
    }

    /// The whole text.
    pub(crate) fn document(&self) -> &'t str {
        self.document
    }

    /// The size of the document in bytes.
    pub(crate) fn size(&self) -> usize {
        self.document.len()
    }

    /// The line of a tag.
    #[inline]
    pub(crate) fn line_of(&mut self, tag: &Tag<'_>) -> u32 {
        self.lines.line_at(tag.offset)
    }

    /// The text up to the next child of the current element, and that child; none at the element's end.
    #[inline]
    pub(crate) fn text_and_child(&mut self) -> Result<(Text<'t>, Option<Tag<'t>>), Error> {
        if let Some(range) = self.pending.take() {
            if range.len() > POLL_DISTANCE {
                // Later, counting these lines would bring back pages that have been released.
                self.lines.line_at(range.end);
            }
            return Ok((self.text_at(range), None));
        }
        self.poll()?;
        match self.plain_leaf() {
            Some(tag) => Ok((self.text_at(tag.offset..tag.offset), Some(tag))),
            None => self.next_events(),
        }
    }

    /// The next child of `parent`, which may hold no text.
    #[inline]
    pub(crate) fn child(&mut self, parent: &str) -> Result<Option<Tag<'t>>, Error> {
        match self.text_and_child()? {
            (text, child) if text.is_blank() => Ok(child),
            (text, _) => Err(text.malformed(format_args!("stray text {} in <{parent}>", Quoted(text.trimmed())))),
        }
    }

    /// The text of the element that `tag` has just opened, which may hold no child.
    #[inline]
    pub(crate) fn text(&mut self, tag: &Tag<'_>) -> Result<Text<'t>, Error> {
        match self.text_and_child()? {
            (text, None) => Ok(text),
            (_, Some(child)) => Err(child.unknown_in(tag.name)),
        }
    }

    /// Ends the element that `tag` has just opened, which may hold nothing.
    pub(crate) fn expect_empty(&mut self, tag: &Tag<'_>) -> Result<(), Error> {
        self.child(tag.name)?.map_or(Ok(()), |child| Err(child.unknown_in(tag.name)))
    }

    /// Passes over the rest of the current element.
    pub(crate) fn skip(&mut self) -> Result<(), Error> {
        let mut depth = 1_usize;
        while depth > 0 {
            depth = if self.text_and_child()?.1.is_some() { depth + 1 } else { depth - 1 };
        }
        Ok(())
    }

    #[inline]
    fn position(&self) -> usize {
        self.document.len() - self.events.get_ref().len()
    }

    #[inline]
    fn poll(&mut self) -> Result<(), Error> {
        if self.position() >= self.next_poll {
            self.next_poll = self.position() + POLL_DISTANCE;
            self.limits.poll()?;
        }
        Ok(())
    }

    #[inline]
    fn text_at(&self, range: Range<usize>) -> Text<'t> {
        Text::new(self.document, Cow::Borrowed(&self.document[range.clone()]), range.start)
    }

    /// Reads a whole `<name>text</name>` at once. Such elements make up nearly all of a large instance, and would
    /// take four events each.
    #[inline]
    fn plain_leaf(&mut self) -> Option<Tag<'t>> {
        let (bytes, position) = (self.document.as_bytes(), self.position());
        let opening = bytes[position..].trim_ascii_start().strip_prefix(b"<")?;
        let name_length = opening.iter().position(|byte| !byte.is_ascii_alphabetic()).filter(|&length| length > 0)?;
        let (name, rest) = opening.split_at(name_length);
        let content = rest.strip_prefix(b">")?;
        let closing = &content[memchr::memchr2(b'<', b'&', content)?..];
        let after = closing.strip_prefix(b"</")?.strip_prefix(name)?.strip_prefix(b">")?;

        let offset_of = |tail: &[u8]| bytes.len() - tail.len();
        self.events.stream().consume(offset_of(after) - position);
        self.pending = Some(offset_of(content)..offset_of(closing));
        let name = &self.document[offset_of(opening)..offset_of(rest)];
        Some(Tag { name, offset: offset_of(opening) - 1, document: self.document, attributes: Vec::new() })
    }

    fn next_events(&mut self) -> Result<(Text<'t>, Option<Tag<'t>>), Error> {
        let document = self.document;
        let mut text = self.text_at(self.position()..self.position());
        loop {
            self.poll()?;
            let event = self.events.read_event().map_err(|error| self.ill_formed(error))?;
            let end = self.position();
            // The event's `length` bytes of content, which `delimiter` more bytes follow.
            let piece = |length: usize, delimiter: usize| {
                let start = end - delimiter - length;
                (&document[start..end - delimiter], start)
            };
            match event {
                Event::Start(tag) => {
                    let tag = self.tag(piece(tag.len(), ">".len()))?;
                    if self.open.len() >= Limits::NESTING {
                        return Err(tag.unsupported(format_args!("elements nest more than {} deep", Limits::NESTING)));
                    }
                    self.open.push(tag.name);
                    return Ok((text, Some(tag)));
                }
                Event::Empty(tag) => {
                    self.pending = Some(end..end);
                    return Ok((text, Some(self.tag(piece(tag.len(), "/>".len()))?)));
                }
                Event::End(_) => {
                    self.open.pop();
                    return Ok((text, None));
                }
                Event::Text(content) => {
                    let (content, start) = piece(content.len(), 0);
                    text.append(content.into(), start);
                }
                Event::CData(content) => {
                    let (content, start) = piece(content.len(), "]]>".len());
                    text.append(content.into(), start);
                }
                Event::GeneralRef(name) => {
                    let (reference, start) = piece(name.len() + "&;".len(), 0);
                    text.append(
                        self.entities.expand(reference).map_err(|error| locate(error, document, start))?,
                        start,
                    );
                }
                Event::DocType(body) => {
                    let (body, start) = piece(body.len(), ">".len());
                    self.entities.declare(body).map_err(|error| locate(error, document, start))?;
                }
                Event::Comment(_) | Event::Decl(_) | Event::PI(_) => {}
                Event::Eof => {
                    let Some(name) = self.open.last() else { return Ok((text, None)) };
                    let error = Error::malformed(format_args!("the file ends before <{name}> is closed"));
                    return Err(locate(error, document, end));
                }
            }
        }
    }

    /// The tag whose name and attributes are `content`, found at `start`.
    fn tag(&mut self, (content, start): (&'t str, usize)) -> Result<Tag<'t>, Error> {
        let document = self.document;
        let name_length = content.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(content.len());
        let name = local_name(&content[..name_length]);
        let mut tag = Tag { name, offset: start - 1, document, attributes: Vec::new() };
        if !name.starts_with(|first: char| first.is_alphabetic() || first == '_') {
            return Err(tag.malformed("this `<` starts no element; write `&lt;`"));
        }
        let offset_of = |part| offset_in(document, part);
        for attribute in Attributes::new(content, name_length).with_checks(false) {
            let attribute = attribute.map_err(|error| bad_attribute(error, document, start))?;
            let (key, Cow::Borrowed(raw)) = (attribute.key.0, attribute.value) else {
                unreachable!("a raw value is borrowed")
            };
            if key == "xmlns" || matches!(key.split_once(':'), Some(("xmlns" | "xml" | "xsi", _))) {
                continue;
            }
            let (name, offset) = (local_name(key), offset_of(key));
            if tag.attributes.iter().any(|earlier| earlier.name == name) {
                let error = Error::malformed(format_args!("the attribute {} is repeated", Quoted(name)));
                return Err(locate(error, document, offset));
            }
            if tag.attributes.len() == MOST_ATTRIBUTES {
                return Err(tag.unsupported(format_args!("a tag has more than {MOST_ATTRIBUTES} attributes")));
            }
            let value = self.entities.expand(raw).map_err(|error| locate(error, document, offset_of(raw)))?;
            let value = Text::new(document, value, offset_of(raw));
            tag.attributes.push(Attribute { name, offset, value, understood: Cell::new(false) });
        }
        Ok(tag)
    }

    #[cold]
    fn ill_formed(&self, error: quick_xml::Error) -> Error {
        let cause = match error {
            quick_xml::Error::IllFormed(IllFormedError::MismatchedEndTag { expected, found }) => {
                format!("expected </{expected}>, found {}", Quoted(&format!("</{found}>")))
            }
            quick_xml::Error::IllFormed(error) => error.to_string(),
            quick_xml::Error::Syntax(error) => error.to_string(),
            other => other.to_string(),
        };
        locate(Error::malformed(cause), self.document, self.events.error_position() as usize)
    }
}

fn local_name(name: &str) -> &str {
    name.bytes().rposition(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}

#[cold]
fn bad_attribute(error: AttrError, document: &str, start: usize) -> Error {
    let (position, cause) = match error {
        AttrError::ExpectedEq(position) => (position, "expected `=` after the name of an attribute"),
        AttrError::ExpectedValue(position) => (position, "expected the value of an attribute"),
        AttrError::UnquotedValue(position) => (position, "the value of an attribute needs straight quotes"),
        AttrError::ExpectedQuote(position, _) => (position, "the value of an attribute lacks its closing quote"),
        AttrError::Duplicated(position, _) => (position, "an attribute is repeated"),
    };
    locate(Error::malformed(cause), document, start + position)
}
