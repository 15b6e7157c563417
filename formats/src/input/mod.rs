//! From a path or a buffer to plain text: mapping, decompression, decoding, and places in the result.

mod compression;
mod limits;
mod quoted;
mod source;
mod text;

pub use limits::Limits;
pub(crate) use quoted::Quoted;
pub use source::Source;
pub use text::decode_text;
#[cfg(test)]
pub(crate) use text::place_of;
pub(crate) use text::{LineCounter, decode_text_or, locate, offset_in};
