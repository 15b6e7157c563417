//! The files of a batch: found, freed of repeats and sorted, so that every shard sees the same list.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, BufReader, IsTerminal, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use impasse_formats::Error;
use impasse_formats::input::decode_text;
use walkdir::{DirEntry, WalkDir};
use xxhash_rust::xxh3::Xxh3Default;

use crate::input::split_number;

/// What lies beside instances without being one. Any other file is tried, since formats are told by content.
const NO_INSTANCE: &[&str] =
    &["md", "html", "svg", "png", "pdf", "json", "jsonl", "log", "out", "py", "sh", "mzn", "ozn"];
const NO_INSTANCE_STEMS: &[&str] = &["readme", "license", "licence"];

/// One file.
pub struct Task {
    /// As the user wrote it.
    pub path: PathBuf,
    /// The same however it was written.
    pub key: String,
    /// The file's lines that the results already hold, from 1.
    pub done: BTreeSet<usize>,
    /// How many lines the file gives, once that is known.
    pub parts: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    pub fn holds(self, position: usize) -> bool {
        position % self.count + 1 == self.number
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        let shard = numbers.map(|(number, count)| Shard { number, count });
        shard.filter(|shard| (1..=shard.count).contains(&shard.number)).ok_or("expected I/N, with I from 1 to N")
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

/// The files that `paths` name, other than the results, `out`. One that cannot be read is a task like any other.
pub fn collect(paths: &[PathBuf], out: &Path) -> Result<Vec<Task>, Error> {
    let is_list = |path: &PathBuf| path == Path::new("-");
    let mut roots: Vec<PathBuf> = paths.iter().filter(|path| !is_list(path)).cloned().collect();
    if paths.iter().any(is_list) || (paths.is_empty() && !io::stdin().is_terminal()) {
        roots.extend(read_list().map_err(|error| error.in_file("<stdin>"))?);
    }
    let mut keys = Keys::default();
    let out = keys.of(out);
    let mut tasks: Vec<Task> = (roots.into_iter().flat_map(files_under))
        .map(|path| Task { key: keys.of(&path), path, done: BTreeSet::new(), parts: None })
        .filter(|task| task.key != out)
        .collect();
    tasks.sort_by(|first, second| first.key.cmp(&second.key));
    tasks.dedup_by(|later, earlier| later.key == earlier.key);
    if tasks.is_empty() {
        return Err(Error::usage("there is no instance to solve: give files, folders or a list on the standard input"));
    }
    Ok(tasks)
}

fn read_list() -> Result<Vec<PathBuf>, Error> {
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).map_err(Error::unreadable)?;
    // A path is any bytes, so only a byte-order mark is a reason to decode.
    if [&b"\xEF\xBB\xBF"[..], b"\xFF\xFE", b"\xFE\xFF"].iter().any(|mark| bytes.starts_with(mark)) {
        bytes = decode_text(&bytes)?.into_owned().into_bytes();
    }
    let lines = bytes.split(|byte| b"\n\r\0".contains(byte)).filter(|line| !line.trim_ascii().is_empty());
    let path = |line: &[u8]| PathBuf::from(OsStr::from_bytes(line));
    Ok(lines
        .map(|line| Some(path(line)).filter(|path| path.exists()).unwrap_or_else(|| path(line.trim_ascii())))
        .collect())
}

fn files_under(root: PathBuf) -> Vec<PathBuf> {
    if !root.is_dir() {
        return vec![root];
    }
    let is_hidden = |entry: &DirEntry| entry.depth() > 0 && entry.file_name().as_bytes().starts_with(b".");
    let entries = WalkDir::new(root).follow_links(true).into_iter().filter_entry(|entry| !is_hidden(entry));
    let files = entries.filter_map(|entry| match entry {
        Ok(entry) => entry.file_type().is_file().then(|| entry.into_path()),
        Err(failure) => failure.path().filter(|_| failure.loop_ancestor().is_none()).map(Path::to_owned),
    });
    files.filter(|path| may_be_instance(path)).collect()
}

fn may_be_instance(path: &Path) -> bool {
    let is_among = |part: Option<&OsStr>, words: &[&str]| {
        part.is_some_and(|part| words.iter().any(|word| part.eq_ignore_ascii_case(word)))
    };
    let is_flatzinc = is_among(path.file_stem().and_then(|stem| Path::new(stem).extension()), &["fzn"])
        && is_among(path.extension(), &["json"]);
    is_flatzinc || !is_among(path.extension(), NO_INSTANCE) && !is_among(path.file_stem(), NO_INSTANCE_STEMS)
}

/// Makes paths absolute. It remembers the last folder, as resolving one takes several system calls.
#[derive(Default)]
struct Keys(Option<(PathBuf, PathBuf)>);

impl Keys {
    fn of(&mut self, path: &Path) -> String {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        self.0.take_if(|(last, _)| last != folder);
        let resolve = || (folder.to_owned(), folder.canonicalize().unwrap_or_else(|_| folder.to_owned()));
        let key = self.0.get_or_insert_with(resolve).1.join(path.file_name().unwrap_or_default());
        key.into_os_string().into_string().unwrap_or_else(|key| key.as_bytes().escape_ascii().to_string())
    }
}

/// A hash of the content of the task's file.
pub fn fingerprint(path: &Path) -> io::Result<String> {
    let path = split_number(path).0;
    // Opening a pipe may block, and reading it would use it up.
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("this is not a regular file, or not a folder that can be read"));
    }
    let mut hasher = Xxh3Default::new();
    io::copy(&mut BufReader::with_capacity(64 << 10, File::open(path)?), &mut hasher)?;
    Ok(format!("xxh3:{:016x}", hasher.digest()))
}
