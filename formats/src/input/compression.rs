//! Telling compressed data by its first bytes, and expanding it.
//!
//! Every byte is accounted for. After a member come zeros, as tapes and block devices leave them, or another member of
//! the same format, or the end.

use std::cell::Cell;
use std::io::{self, BufRead, Read};

use liblzma::bufread::XzDecoder;
use liblzma::stream::Stream;

use super::limits::{CHUNK, Limits, does_not_fit};
use crate::Error;

/// The share of the limit that is expanded before the size of the rest is guessed from it.
const TRIAL_SHARE: u64 = 64;

/// The base-2 logarithm of the largest window that `zstd --long` writes.
const ZSTD_WINDOW_LOG: u32 = if usize::BITS == 64 { 31 } else { 30 };

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Compression {
    Xz,
    Lzma,
    Gzip,
    Bzip2,
    Zstd,
}

impl Compression {
    pub(super) fn of(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, ..] => Some(Self::Bzip2),
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            _ => has_lzma_header(bytes).then_some(Self::Lzma),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Xz => "xz",
            Self::Lzma => "lzma",
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Zstd => "zstd",
        }
    }

    /// The content of all the members of `bytes`, one after the other.
    pub(super) fn expand(self, bytes: &[u8], limits: &Limits<'_>) -> Result<Vec<u8>, Error> {
        let (mut expanded, mut is_judged) = (Vec::new(), false);
        self.for_each_chunk(bytes, limits, |chunk, consumed| {
            let length = expanded.len() as u64;
            // Measuring takes the time of expanding but none of the memory, so it is for what looks too large.
            if length > limits.expanded_bytes / TRIAL_SHARE
                && !is_judged
                && (length / consumed.max(1) as u64).saturating_mul(2 * bytes.len() as u64) > limits.expanded_bytes
            {
                is_judged = true;
                self.for_each_chunk(bytes, limits, |_, _| Ok(()))?;
            }
            expanded.try_reserve(chunk.len()).map_err(|_| does_not_fit())?;
            expanded.extend_from_slice(chunk);
            Ok(())
        })?;
        Ok(expanded)
    }

    /// Gives `take` the content of `bytes` in order, each chunk with the number of bytes consumed so far.
    fn for_each_chunk(
        self,
        bytes: &[u8],
        limits: &Limits<'_>,
        mut take: impl FnMut(&[u8], usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let name = self.name();
        let damaged = |cause| Error::malformed(format_args!("the {name} data is damaged or cut short: {cause}"));
        let (rest, mut chunk, mut length) = (Cell::new(bytes), Vec::with_capacity(CHUNK), 0);
        loop {
            let mut member = self.decoder(Unread(&rest)).map_err(damaged)?;
            loop {
                limits.poll()?;
                chunk.clear();
                length += member.by_ref().take(CHUNK as u64).read_to_end(&mut chunk).map_err(damaged)? as u64;
                limits.check_expansion(length)?;
                take(&chunk, bytes.len() - rest.get().len())?;
                if chunk.len() < CHUNK {
                    break;
                }
            }
            let Some(padding) = rest.get().iter().position(|&byte| byte != 0) else { return Ok(()) };
            rest.set(&rest.get()[padding..]);
            // The lzma format has a single member.
            if self == Self::Lzma || Self::of(rest.get()) != Some(self) {
                let (end, more) = (bytes.len() - rest.get().len(), rest.get().len());
                let cause = format_args!("the {name} data ends after {end} bytes, but {more} more follow it");
                return Err(Error::malformed(cause));
            }
        }
    }

    /// A reader of the first member of `input`, which consumes nothing after it.
    fn decoder<'a>(self, input: impl BufRead + 'a) -> io::Result<Box<dyn Read + 'a>> {
        Ok(match self {
            Self::Xz => Box::new(XzDecoder::new(input)),
            Self::Lzma => Box::new(XzDecoder::new_stream(input, Stream::new_lzma_decoder(u64::MAX)?)),
            Self::Gzip => Box::new(flate2::bufread::GzDecoder::new(input)),
            Self::Bzip2 => Box::new(bzip2::bufread::BzDecoder::new(input)),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(input)?.single_frame();
                decoder.window_log_max(ZSTD_WINDOW_LOG)?;
                Box::new(decoder)
            }
        })
    }
}

/// The bytes that a decoder has yet to consume, in view of its caller too.
struct Unread<'c, 'b>(&'c Cell<&'b [u8]>);

impl Read for Unread<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.get().read(buffer).inspect(|&count| self.consume(count))
    }
}

impl BufRead for Unread<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.0.get())
    }

    fn consume(&mut self, count: usize) {
        self.0.set(&self.0.get()[count..]);
    }
}

/// The lzma format has no magic number. Its header holds a properties byte, a dictionary size of the form 2^n or
/// 3 * 2^n, and a length that is unknown or plausible; the coded data then starts with a zero. No text looks like that.
fn has_lzma_header(bytes: &[u8]) -> bool {
    let Some(&[properties, a, b, c, d, ref length @ .., first]) = bytes.first_chunk::<14>() else { return false };
    let (dictionary, length) = (u32::from_le_bytes([a, b, c, d]), u64::from_le_bytes(*length));
    let round = dictionary >= 4096 && matches!(dictionary >> dictionary.trailing_zeros(), 1 | 3);
    properties < 225 && round && (length == u64::MAX || length < 1 << 38) && first == 0
}
