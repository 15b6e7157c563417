//! From a path or a buffer to plain text: mapping, decompression, decoding, and places in the result.

mod compression;
mod limits;
mod lost_pages;
mod mapping;
mod quoted;
mod source;
#[cfg(test)]
mod tests;
mod text;

pub use limits::Limits;
pub use mapping::is_loading_changed_file;
pub(crate) use quoted::Quoted;
pub use source::Source;
pub use text::decode_text;
#[cfg(test)]
pub(crate) use text::place_of;
pub(crate) use text::{LineCounter, decode_text_or, locate, offset_in};
