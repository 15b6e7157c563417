//! The one door for inputs: tells the format by content and hands the input to its reader.

use std::cell::Cell;
use std::path::Path;

use crate::input::{Limits, Source, decode_text_or, locate};
use crate::model::Model;
use crate::xml::{self, Xml};
use crate::{Document, Error, flatzinc, image, linear, stacks, xcsp2, xcsp3};

/// Readers pass a few megabytes in so many polls.
const POLLS_PER_RELEASE: u32 = 64;

/// Reads the file at `path`, or the standard input if that is `-`. Errors name the file.
pub fn load(path: impl AsRef<Path>, limits: &Limits<'_>) -> Result<Document, Error> {
    Source::with_mapped(path.as_ref(), limits, |source| load_source(source, limits))
}

/// Reads an input that is already in memory, compressed or not.
pub fn load_bytes(bytes: impl Into<Vec<u8>>, limits: &Limits<'_>) -> Result<Document, Error> {
    load_source(Source::from_bytes(bytes, limits)?, limits)
}

/// Reads an input that is already open.
fn load_source(source: Source, limits: &Limits<'_>) -> Result<Document, Error> {
    let bytes = source.as_ref();
    if image::is_image(bytes) {
        // The model lies in these bytes, so they are checked only once nobody else can change them.
        return image::read(source.detach(limits)?, limits);
    }
    // Readers poll as they go, which is the time to give back the pages that they have passed.
    let polls = Cell::new(0_u32);
    let stop = || {
        if polls.replace(polls.get().wrapping_add(1)).is_multiple_of(POLLS_PER_RELEASE) {
            source.release_pages();
        }
        limits.poll().is_err()
    };
    read_text(bytes, &limits.stop_when(&stop))
}

fn read_text(bytes: &[u8], limits: &Limits<'_>) -> Result<Document, Error> {
    let text = decode_text_or(bytes, || xml::legacy_encoding(bytes))?;
    limits.poll()?;
    if text.trim_start().is_empty() {
        return Err(Error::malformed("the input is empty").at(1, 1));
    }
    if text.trim_ascii_start().starts_with('<') {
        return read_xcsp(&text, *limits).map(Document::Model);
    }
    if flatzinc::is_flatzinc(&text) {
        return flatzinc::read(&text, limits).map(Document::Model);
    }
    if let Some(model) = linear::read(&text, limits) {
        return model.map(Document::Model);
    }
    // Last, since any text with separated cells passes for a table.
    if stacks::recognises(&text) {
        return stacks::read(&text, limits.rows, limits).map(Document::Stacks);
    }
    const UNKNOWN: &str = "the input is in none of the formats that Impasse reads";
    Err(match text.char_indices().find(|(_, character)| character.is_control() && !character.is_whitespace()) {
        Some((offset, control)) => {
            let cause = format_args!("{UNKNOWN}: it holds the control character U+{:04X}", u32::from(control));
            locate(Error::malformed(cause), &text, offset)
        }
        None => Error::malformed(UNKNOWN).at(1, 1),
    })
}

/// Both generations of XCSP have the root `<instance>`. Its first child tells them apart.
fn read_xcsp(text: &str, limits: Limits<'_>) -> Result<Model, Error> {
    let text = xml::with_plain_spaces(text);
    let (mut xml, root) = Xml::open(&text, limits)?;
    if root.name != "instance" {
        return Err(root.malformed(format_args!("the root of an XCSP file is <instance>, not <{}>", root.name)));
    }
    let model = match xml.child(root.name)? {
        Some(first) if xcsp2::starts_with(&first) => xcsp2::read(&mut xml, &root, first, limits)?,
        first => xcsp3::read(&mut xml, &root, first, limits)?,
    };
    xml.close().map(|()| model)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stray_control_character_is_named() {
        let error = load_bytes("Who,Desk\nAnn\0,1\n", &Limits::default()).err().unwrap().to_string();
        assert!(error.starts_with("line 2, column 4: ") && error.ends_with("U+0000"), "{error}");
    }
}
