//! Images: a loaded instance stored as it lies in memory, so that the next run maps it instead of parsing it.
//!
//! An image is never trusted. Its checksum catches damage, and validation catches whatever else it may hold.

mod container;
mod model;
mod stacks;
#[cfg(test)]
mod tests;

use std::io::{self, Write};
use std::path::Path;

use crate::input::{Limits, Source};
use crate::{Document, Error, write_atomically};
use container::{Kind, MAGIC, Sections};

/// Whether `bytes` start as an image does, or are the start of its magic number.
pub(crate) fn is_image(bytes: &[u8]) -> bool {
    !bytes.is_empty() && MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())])
}

/// Writes the image of `document` to `path`, atomically.
pub fn save(document: &Document, path: &Path) -> io::Result<()> {
    write_atomically(path, |out| write(document, out))
}

/// Writes the image of `document`. It refuses a document that [`read`] would refuse.
pub fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    match document {
        Document::Model(model) => {
            model.validate().map_err(io::Error::other)?;
            container::write(Kind::Model, &model::sections(model), out)
        }
        Document::Stacks(tables) => {
            let (numbers, text) = stacks::sections(tables);
            container::write(Kind::Stacks, &[bytemuck::cast_slice(&numbers), text.as_bytes()], out)
        }
    }
}

/// Opens an image. A model keeps `source` alive, and uses it in place.
pub fn read(source: Source, limits: &Limits<'_>) -> Result<Document, Error> {
    let (kind, sections) = Sections::open(source, limits)?;
    match kind {
        Kind::Model => model::read(sections, limits).map(Document::Model),
        Kind::Stacks => stacks::read(sections).map(Document::Stacks),
    }
}
