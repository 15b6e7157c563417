//! Sources: compressed, padded, damaged, and changed by another program.

use std::cell::Cell;
use std::io::{Read, Write};

use liblzma::stream::{LzmaOptions, Stream};

use super::*;
use crate::{Document, Error, ErrorKind, image, load, load_bytes};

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
    let is_kept = Source::with_mapped(file.path(), &Limits::default(), |source| {
        source.release_pages();
        Ok(source.as_ref() == text)
    });
    assert_eq!(is_kept, Ok(true));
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

#[test]
fn zeros_may_pad_an_archive_but_nothing_else_may_follow_it() {
    for bytes in compressed(b"text") {
        for padding in [1, 3, 512] {
            let padded = [&bytes[..], &vec![0; padding]].concat();
            assert_eq!(expand(&padded).unwrap(), b"text");
            let error = expand(&[&padded[..], b"more"].concat()).unwrap_err();
            assert!(error.cause().contains(&format!("ends after {} bytes, but 4 more", padded.len())), "{error}");
        }
        assert_eq!(expand(&[&bytes[..], b"\n"].concat()).unwrap_err().kind(), ErrorKind::Malformed);
    }
    let [gzip, .., lzma] = compressed(b"text");
    assert_eq!(expand(&[&gzip[..], &[0; 7], &gzip].concat()).unwrap(), b"texttext");
    assert_eq!(expand(&lzma.repeat(2)).unwrap_err().kind(), ErrorKind::Malformed);
    let skippable_frame = b"\x50\x2A\x4D\x18\x02\0\0\0ab";
    assert_eq!(expand(&[skippable_frame, &compressed(b"text")[3][..], skippable_frame].concat()).unwrap(), b"text");
}

#[test]
fn an_archive_that_seems_too_large_is_measured_and_then_read_whole_if_it_is_not() {
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = std::iter::repeat_with(|| random.u8(..)).take(1 << 16).collect();
    let text = [&vec![b' '; 1 << 20], &noise[..]].concat();
    let (bytes, length) = (zstd::encode_all(&text[..], 1).unwrap(), text.len() as u64);
    let within = |limit| Source::from_bytes(&bytes[..], &Limits::default().expand_at_most(limit));
    assert!(within(length).unwrap().as_ref() == text);
    assert_eq!(within(length - 1).err().unwrap().kind(), ErrorKind::Unsupported);
}

/// An instance of a megabyte, as text, compressed and as an image.
fn large_files() -> [Vec<u8>; 3] {
    let constraints: String = (0..30_000).map(|k| format!("<intension>ne(x,{k})</intension>\n")).collect();
    let text = format!("<instance><variables><var id='x'>-1..9</var></variables><constraints>{constraints}");
    let (text, mut image) = ((text + "</constraints></instance>").into_bytes(), Vec::new());
    image::write(&load_bytes(&text[..], &Limits::default()).unwrap(), &mut image).unwrap();
    [zstd::encode_all(&text[..], 1).unwrap(), text, image]
}

#[test]
fn a_file_that_changes_while_it_is_read_is_refused() {
    for (bytes, is_cut) in large_files().iter().flat_map(|bytes| [(bytes, true), (bytes, false)]) {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        file.as_file().set_modified(std::time::UNIX_EPOCH).unwrap();
        let is_spoilt = Cell::new(false);
        let spoil = || {
            if !is_spoilt.replace(true) {
                std::fs::write(&file, "é".repeat(if is_cut { 0 } else { bytes.len() / 2 })).unwrap();
            }
            false
        };
        let error = load(&file, &Limits::default().stop_when(&spoil)).err().unwrap();
        assert_eq!((error.kind(), error.cause()), (ErrorKind::Unreadable, "the file changed while it was being read"));
    }
}

#[test]
fn what_is_loaded_no_longer_needs_its_file() {
    for bytes in large_files() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        let Ok(Document::Model(model)) = load(&file, &Limits::default()) else { panic!("not a model") };
        std::fs::write(&file, [0xFF; 5000]).unwrap();
        assert!(model.is_solution(&[-1]) && !model.is_solution(&[9]));
    }
}
