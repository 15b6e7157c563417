//! The bytes of an input, mapped where possible and already decompressed.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use memmap2::Mmap;

use super::Limits;
use super::compression::Compression;
use crate::Error;

/// How many bytes are read between two polls of the stop callback.
const CHUNK: u64 = 256 << 10;

/// An archive may be compressed again on its way, but a file that expands to itself must not loop.
const MOST_LAYERS: usize = 4;

/// The size from which a mapped file is worth releasing.
#[cfg(unix)]
const RELEASED_FROM: usize = 8 << 20;

/// The content of a file, a pipe or a buffer, with any compression removed.
pub struct Source(Bytes);

enum Bytes {
    Mapped(Mmap),
    Owned(Vec<u8>),
}

impl Source {
    /// Maps the file at `path`, or reads it if it cannot be mapped. The path `-` is the standard input.
    pub fn open(path: impl AsRef<Path>, limits: &Limits<'_>) -> Result<Self, Error> {
        let path = path.as_ref();
        let bytes = if path == Path::new("-") {
            read_all(io::stdin().lock(), limits, Error::unreadable).map(Bytes::Owned)
        } else {
            map_or_read(path, limits)
        };
        bytes.and_then(|bytes| Self(bytes).expand(limits)).map_err(|error| error.in_file(Self::name_of(path)))
    }

    /// Takes bytes that are already in memory.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>, limits: &Limits<'_>) -> Result<Self, Error> {
        Self(Bytes::Owned(bytes.into())).expand(limits)
    }

    /// What messages call the input at `path`.
    pub fn name_of(path: &Path) -> String {
        if path == Path::new("-") { "<stdin>".to_owned() } else { path.display().to_string() }
    }

    /// Takes the pages of a large mapped file out of the process's memory. Any that is read again comes back.
    pub(crate) fn release_pages(&self) {
        #[cfg(unix)]
        if let Bytes::Mapped(map) = &self.0
            && map.len() >= RELEASED_FROM
        {
            // SAFETY: the map is a read-only view of a file, so a page that is dropped is read anew with the same bytes.
            unsafe { map.unchecked_advise(memmap2::UncheckedAdvice::DontNeed) }.ok();
        }
    }

    fn expand(mut self, limits: &Limits<'_>) -> Result<Self, Error> {
        for _ in 0..=MOST_LAYERS {
            let Some(compression) = Compression::of(self.as_ref()) else { return Ok(self) };
            let damaged = |cause: io::Error| {
                Error::malformed(format_args!("the {} data is damaged or cut short: {cause}", compression.name()))
            };
            let expanded = read_all(compression.decoder(self.as_ref()).map_err(damaged)?, limits, damaged)?;
            self = Self(Bytes::Owned(expanded));
        }
        Err(Error::unsupported(format_args!("the input is compressed more than {MOST_LAYERS} times over")))
    }
}

impl AsRef<[u8]> for Source {
    fn as_ref(&self) -> &[u8] {
        match &self.0 {
            Bytes::Mapped(map) => map,
            Bytes::Owned(bytes) => bytes,
        }
    }
}

fn map_or_read(path: &Path, limits: &Limits<'_>) -> Result<Bytes, Error> {
    let file = File::open(path).map_err(Error::unreadable)?;
    let metadata = file.metadata().map_err(Error::unreadable)?;
    if metadata.is_dir() {
        return Err(Error::unreadable("this is a directory, not a file"));
    }
    if metadata.is_file() && metadata.len() > 0 {
        // SAFETY: the map is read-only. It stays valid as long as nobody rewrites the file while it is in use, which
        // is the condition that every program that maps its input sets its users.
        if let Ok(map) = unsafe { Mmap::map(&file) } {
            return Ok(Bytes::Mapped(map));
        }
    }
    read_all(file, limits, Error::unreadable).map(Bytes::Owned)
}

fn read_all(
    mut reader: impl Read,
    limits: &Limits<'_>,
    failure: impl Fn(io::Error) -> Error,
) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    loop {
        limits.poll()?;
        if bytes.try_reserve(CHUNK as usize).is_err() {
            return Err(Error::unsupported("the input does not fit in memory"));
        }
        let count = reader.by_ref().take(CHUNK).read_to_end(&mut bytes).map_err(&failure)?;
        if bytes.len() as u64 > limits.expanded_bytes {
            let limit = limits.expanded_bytes;
            return Err(Error::unsupported(format_args!("the input expands past the limit of {limit} bytes")));
        }
        if (count as u64) < CHUNK {
            return Ok(bytes);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use liblzma::stream::{LzmaOptions, Stream};

    use super::*;
    use crate::ErrorKind;

    fn drain(mut encoder: impl Read) -> Vec<u8> {
        let mut bytes = Vec::new();
        encoder.read_to_end(&mut bytes).unwrap();
        bytes
    }

    /// `text` as gzip, bzip2, xz, zstd and, last, lzma.
    fn compressed(text: &[u8]) -> [Vec<u8>; 5] {
        let lzma = Stream::new_lzma_encoder(&LzmaOptions::new_preset(0).unwrap()).unwrap();
        [
            drain(flate2::read::GzEncoder::new(text, flate2::Compression::fast())),
            drain(bzip2::read::BzEncoder::new(text, bzip2::Compression::fast())),
            drain(liblzma::read::XzEncoder::new(text, 0)),
            zstd::encode_all(text, 1).unwrap(),
            drain(liblzma::read::XzEncoder::new_stream(text, lzma)),
        ]
    }

    fn expand(bytes: &[u8]) -> Result<Vec<u8>, Error> {
        Source::from_bytes(bytes, &Limits::default()).map(|source| source.as_ref().to_vec())
    }

    #[test]
    fn every_compression_is_told_by_content() {
        for bytes in compressed(b"<instance/>") {
            assert_eq!(expand(&bytes).unwrap(), b"<instance/>");
            assert_eq!(expand(&compressed(&bytes)[0]).unwrap(), b"<instance/>");
        }
        assert_eq!(expand(b"BZh is a name").unwrap(), b"BZh is a name");
    }

    #[test]
    fn members_are_joined() {
        for (first, second) in compressed(b"one ").into_iter().zip(compressed(b"two")).take(4) {
            assert_eq!(expand(&[first, second].concat()).unwrap(), b"one two");
        }
    }

    #[test]
    fn a_cut_archive_is_malformed() {
        let text: Vec<u8> = (0..5000).flat_map(|number: u32| number.to_string().into_bytes()).collect();
        for bytes in compressed(&text) {
            assert_eq!(expand(&bytes[..bytes.len() / 2]).unwrap_err().kind(), ErrorKind::Malformed);
        }
    }

    #[test]
    fn expansion_obeys_the_limit_and_the_stop() {
        let bytes = zstd::encode_all(&[b' '; 1 << 20][..], 1).unwrap();
        let kind = |limits: Limits<'_>| Source::from_bytes(&bytes[..], &limits).err().map(|error| error.kind());
        assert_eq!(kind(Limits::default().expand_at_most(1000)), Some(ErrorKind::Unsupported));
        assert_eq!(kind(Limits::default().stop_when(&|| true)), Some(ErrorKind::Stopped));
        assert_eq!(kind(Limits::default()), None);
    }

    #[test]
    fn released_pages_keep_their_content() {
        let (mut file, text) = (tempfile::NamedTempFile::new().unwrap(), b"text".repeat(3 << 20));
        file.write_all(&text).unwrap();
        let source = Source::open(file.path(), &Limits::default()).unwrap();
        source.release_pages();
        assert!(source.as_ref() == text);
    }

    #[test]
    fn files_open_and_failures_name_them() {
        let limits = Limits::default();
        let mut file = tempfile::NamedTempFile::new().unwrap();
        assert_eq!(Source::open(file.path(), &limits).unwrap().as_ref(), b"");
        file.write_all(b"text").unwrap();
        assert_eq!(Source::open(file.path(), &limits).unwrap().as_ref(), b"text");
        let error = Source::open("no/such.xml", &limits).err().unwrap();
        assert_eq!(error.kind(), ErrorKind::Unreadable);
        assert!(error.to_string().starts_with("no/such.xml: "), "{error}");
    }
}
