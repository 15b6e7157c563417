//! The bytes of an input, already decompressed.
//!
//! A source is mapped only within [`Source::with_mapped`]. Whatever outlives that call owns its bytes.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use memmap2::MmapMut;

use super::compression::Compression;
use super::limits::{CHUNK, Limits, does_not_fit};
use super::mapping::Mapping;
use crate::Error;

/// How many bytes of a map are copied between two releases of its pages.
const COPIED_AT_ONCE: usize = 8 << 20;

/// An archive may be compressed again on its way, but a file that expands to itself must not loop.
const MOST_LAYERS: usize = 4;

/// The content of a file, a pipe or a buffer, with any compression removed.
pub struct Source(Bytes);

enum Bytes {
    Mapped(Arc<Mapping>),
    /// The copy of a map, in huge pages where the system has them.
    Copied(MmapMut),
    Owned(Vec<u8>),
}

impl Source {
    /// Reads the file at `path`. The path `-` is the standard input.
    pub fn open(path: impl AsRef<Path>, limits: &Limits<'_>) -> Result<Self, Error> {
        Self::with_mapped(path.as_ref(), limits, |source| source.detach(limits))
    }

    /// Takes bytes that are already in memory.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>, limits: &Limits<'_>) -> Result<Self, Error> {
        Self(Bytes::Owned(bytes.into())).expand(limits)
    }

    /// What `read` makes of the file at `path`, which is mapped if it can be. To keep the source, it must
    /// [`detach`](Source::detach) it. Errors name the file.
    pub(crate) fn with_mapped<T>(
        path: &Path,
        limits: &Limits<'_>,
        read: impl FnOnce(Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let read = |bytes| Self(bytes).expand(limits).and_then(read);
        let result = map_or_read(path, limits).and_then(|bytes| match &bytes {
            Bytes::Mapped(mapping) => Arc::clone(mapping).watch(|| read(bytes)),
            _ => read(bytes),
        });
        result.map_err(|error| error.in_file(Self::name_of(path)))
    }

    /// The same bytes, out of reach of whoever writes the file. A private map would not do: Linux takes even its copied
    /// pages away when the file is cut short.
    pub(crate) fn detach(self, limits: &Limits<'_>) -> Result<Self, Error> {
        let Bytes::Mapped(mapping) = &self.0 else { return Ok(self) };
        let mut copy = MmapMut::map_anon(mapping.bytes().len()).map_err(|_| does_not_fit())?;
        #[cfg(target_os = "linux")]
        copy.advise(memmap2::Advice::HugePage).ok();
        for (to, from) in copy.chunks_mut(COPIED_AT_ONCE).zip(mapping.bytes().chunks(COPIED_AT_ONCE)) {
            limits.poll()?;
            to.copy_from_slice(from);
            mapping.release_pages();
        }
        Ok(Self(Bytes::Copied(copy)))
    }

    /// What messages call the input at `path`.
    pub fn name_of(path: &Path) -> String {
        if path == Path::new("-") { "<stdin>".to_owned() } else { path.display().to_string() }
    }

    /// Takes the pages of a large mapped file out of the process's memory. Any that is read again comes back.
    pub(crate) fn release_pages(&self) {
        if let Bytes::Mapped(mapping) = &self.0 {
            mapping.release_pages();
        }
    }

    fn expand(mut self, limits: &Limits<'_>) -> Result<Self, Error> {
        for _ in 0..=MOST_LAYERS {
            let Some(compression) = Compression::of(self.as_ref()) else { return Ok(self) };
            self = Self(Bytes::Owned(compression.expand(self.as_ref(), limits)?));
        }
        Err(Error::unsupported(format_args!("the input is compressed more than {MOST_LAYERS} times over")))
    }
}

impl AsRef<[u8]> for Source {
    fn as_ref(&self) -> &[u8] {
        match &self.0 {
            Bytes::Mapped(mapping) => mapping.bytes(),
            Bytes::Copied(copy) => copy,
            Bytes::Owned(bytes) => bytes,
        }
    }
}

fn map_or_read(path: &Path, limits: &Limits<'_>) -> Result<Bytes, Error> {
    if path == Path::new("-") {
        return read_all(io::stdin().lock(), limits);
    }
    let file = File::open(path).map_err(Error::unreadable)?;
    let metadata = file.metadata().map_err(Error::unreadable)?;
    if metadata.is_dir() {
        return Err(Error::unreadable("this is a directory, not a file"));
    }
    Mapping::new(file, &metadata).map(Bytes::Mapped).or_else(|file| read_all(file, limits))
}

fn read_all(mut reader: impl Read, limits: &Limits<'_>) -> Result<Bytes, Error> {
    let mut bytes = Vec::new();
    loop {
        limits.poll()?;
        bytes.try_reserve(CHUNK).map_err(|_| does_not_fit())?;
        let count = reader.by_ref().take(CHUNK as u64).read_to_end(&mut bytes).map_err(Error::unreadable)?;
        limits.check_expansion(bytes.len() as u64)?;
        if count < CHUNK {
            return Ok(Bytes::Owned(bytes));
        }
    }
}
