//! The envelope of an image: a header, the length of each section, then the sections, each aligned.
//!
//! Everything is little-endian. The magic number, the checksum, the version and the length keep their places in all
//! versions, so that any release can tell a damaged image from a newer one.
//!
//! A reader ignores sections after those that it knows, so one that changes no answer may be added within a version.
//! Anything else that is new, be it a kind of constraint, an operator or a flag, needs a new version.

use std::io::{self, Write};
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use crate::Error;
use crate::input::{Limits, Source};
use crate::model::Pool;

/// The first byte is not ASCII, so that no text is mistaken for an image.
pub(super) const MAGIC: [u8; 8] = *b"\x89IMPASSE";
/// The format that is written. Every earlier one is read.
pub(super) const VERSION: u32 = 2;
const ALIGNMENT: usize = 8;

/// The checksum covers everything from here on.
pub(super) const CHECKED_FROM: usize = std::mem::offset_of!(Header, version);

/// How many bytes are summed between two polls of the stop callback.
const CHUNK: usize = 16 << 20;

const BIG_ENDIAN: &str = "images need a little-endian processor";

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    magic: [u8; 8],
    /// CRC-32.
    checksum: u32,
    version: u32,
    /// Of the whole file, in bytes.
    length: u64,
    kind: u32,
    section_count: u32,
}

/// What an image holds. Images store the discriminants.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Model,
    Stacks,
}

impl Kind {
    const ALL: [Kind; 2] = [Kind::Model, Kind::Stacks];
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::malformed(format_args!("the image is damaged: {cause}"))
}

pub(super) fn write(kind: Kind, sections: &[&[u8]], out: &mut dyn Write) -> io::Result<()> {
    if cfg!(target_endian = "big") {
        return Err(io::Error::other(BIG_ENDIAN));
    }
    let lengths: Vec<u64> = sections.iter().map(|section| section.len() as u64).collect();
    let mut body: Vec<&[u8]> = vec![bytemuck::cast_slice(&lengths)];
    for section in sections {
        body.extend([section, &[0; ALIGNMENT][..section.len().next_multiple_of(ALIGNMENT) - section.len()]]);
    }
    let mut header = Header {
        magic: MAGIC,
        checksum: 0,
        version: VERSION,
        length: (size_of::<Header>() + body.iter().map(|part| part.len()).sum::<usize>()) as u64,
        kind: kind as u32,
        section_count: sections.len() as u32,
    };
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&bytemuck::bytes_of(&header)[CHECKED_FROM..]);
    body.iter().for_each(|part| hasher.update(part));
    header.checksum = hasher.finalize();
    out.write_all(bytemuck::bytes_of(&header))?;
    body.iter().try_for_each(|part| out.write_all(part))
}

/// The sections of an intact image, to be taken in order.
pub(super) struct Sections {
    version: u32,
    source: Arc<Source>,
    /// Where the lengths of the sections that are left lie.
    lengths: std::iter::StepBy<std::ops::Range<usize>>,
    next_start: usize,
}

impl Sections {
    pub(super) fn open(source: Source, limits: &Limits<'_>) -> Result<(Kind, Self), Error> {
        if cfg!(target_endian = "big") {
            return Err(Error::unsupported(BIG_ENDIAN));
        }
        let header = intact_header(source.as_ref(), limits)?;
        let kind = Kind::ALL.get(header.kind as usize).filter(|_| (1..=VERSION).contains(&header.version));
        let kind = *kind.ok_or_else(|| {
            let version = header.version;
            Error::unsupported(format_args!(
                "the image (format {version}) is from a later release of Impasse; compile its instance again"
            ))
        })?;
        let table_end = size_of::<Header>() as u64 + u64::from(header.section_count) * size_of::<u64>() as u64;
        if table_end > header.length {
            return Err(damaged("its list of sections is too long"));
        }
        let lengths = (size_of::<Header>()..table_end as usize).step_by(size_of::<u64>());
        Ok((kind, Self { version: header.version, source: Arc::new(source), lengths, next_start: table_end as usize }))
    }

    /// The next section, which the formats before `version` lack.
    pub(super) fn take_since<T: Pod>(&mut self, version: u32) -> Result<Pool<T>, Error> {
        if self.version >= version { self.take() } else { Ok(Pool::default()) }
    }

    /// The next section, in place unless the image is a buffer at an odd address.
    pub(super) fn take<T: Pod>(&mut self) -> Result<Pool<T>, Error> {
        let (image, start) = ((*self.source).as_ref(), self.next_start);
        let entry = self.lengths.next().ok_or_else(|| damaged("a section is missing"))?;
        let length: u64 = bytemuck::pod_read_unaligned(&image[entry..entry + size_of::<u64>()]);
        let bytes = usize::try_from(length).ok().and_then(|length| image.get(start..)?.get(..length));
        let bytes = bytes.filter(|bytes| bytes.len().is_multiple_of(size_of::<T>()));
        let bytes = bytes.ok_or_else(|| damaged("a section has the wrong length"))?;
        self.next_start = (start + bytes.len()).next_multiple_of(ALIGNMENT);
        Ok(match bytemuck::try_cast_slice::<u8, T>(bytes) {
            Ok(_) => Pool::Mapped(self.source.clone(), start..start + bytes.len()),
            Err(_) => Pool::Owned(bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect()),
        })
    }
}

fn intact_header(image: &[u8], limits: &Limits<'_>) -> Result<Header, Error> {
    let header = image.get(..size_of::<Header>()).ok_or_else(|| damaged("it is cut short within its header"))?;
    let header: Header = bytemuck::pod_read_unaligned(header);
    if header.magic != MAGIC {
        return Err(Error::malformed("the input is not an image"));
    }
    if header.length != image.len() as u64 {
        return Err(damaged(format_args!("it has {} bytes instead of {}", image.len(), header.length)));
    }
    let mut hasher = crc32fast::Hasher::new();
    for chunk in image[CHECKED_FROM..].chunks(CHUNK) {
        limits.poll()?;
        hasher.update(chunk);
    }
    if hasher.finalize() == header.checksum { Ok(header) } else { Err(damaged("its checksum is wrong")) }
}
