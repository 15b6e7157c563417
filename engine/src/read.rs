//! Reading a file for the library, in which every path names a file.

use std::path::Path;

use impasse_formats::{Document, Limits};

use crate::Error;

/// Only on a command line does `-` stand for the standard input.
pub fn file(path: &Path, limits: &Limits<'_>) -> Result<Document, Error> {
    Ok(impasse_formats::load(if path == Path::new("-") { Path::new("./-") } else { path }, limits)?)
}
