//! The results file: a line of `solve --json` for each instance, with one more member, `batch`, that says where the
//! line came from. Later releases may add members, and must read every earlier [`FORMAT`].

use std::io::BufRead;
use std::path::Path;

use impasse_formats::Error;
use serde::{Deserialize, Serialize};

use crate::output::{JsonNumber, Reason, Verdict};

pub const FORMAT: u32 = 1;

/// How every line starts.
const START: &[u8] = br#"{"instance":"#;

/// What resuming and reporting need of a line.
#[derive(Clone, Debug, Deserialize)]
pub struct Record {
    pub instance: String,
    pub status: Verdict,
    pub objective: Option<JsonNumber>,
    pub bound: Option<JsonNumber>,
    pub sense: Option<String>,
    pub count: Option<u64>,
    pub complete: bool,
    pub reason: Option<String>,
    pub error: Option<String>,
    pub seconds: f64,
    /// None in the output of `solve`.
    pub batch: Option<Provenance>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Provenance {
    pub format: u32,
    /// The release of Impasse.
    pub version: String,
    /// The flags that bear on the answer, in a fixed order.
    pub options: String,
    pub shard: Option<String>,
    /// The absolute path of the file.
    pub path: String,
    /// A hash of its content; none if it could not be read.
    pub fingerprint: Option<String>,
    /// Which of the file's `parts` lines this is, from 1.
    pub part: usize,
    pub parts: usize,
}

impl Record {
    /// Whether the question that was put got its whole answer.
    pub fn is_decided(&self) -> bool {
        match self.status {
            Verdict::Unsat | Verdict::Optimum => true,
            Verdict::Sat if self.reason.as_deref() == Some(Reason::Unbounded.words()) => true,
            Verdict::Sat => self.complete || (self.objective.is_none() && self.count.is_none()),
            Verdict::Unknown | Verdict::Unsupported | Verdict::Error => false,
        }
    }
}

/// Turns a line of `solve --json` into a line of a results file.
pub fn stamp(line: &mut Vec<u8>, provenance: &Provenance) {
    line.truncate(line.trim_ascii_end().len() - "}".len());
    line.extend(br#","batch":"#);
    serde_json::to_writer(&mut *line, provenance).expect("a vector takes any bytes");
    line.extend(b"}\n");
}

/// How a results file ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tail {
    Whole,
    /// The last line lacks only its line end.
    Unterminated,
    /// The last line, which starts at this offset, was cut off while it was being written.
    Torn(u64),
}

/// Passes each record of the file at `path`, with its line number, to `visit`. Errors name the file.
pub fn read(
    mut file: impl BufRead,
    path: &Path,
    mut visit: impl FnMut(Record, u64) -> Result<(), Error>,
) -> Result<Tail, Error> {
    let (mut bytes, mut offset, mut tail) = (Vec::new(), 0, Tail::Whole);
    let blame = |error: Error| error.in_file(path.display());
    for number in 1.. {
        bytes.clear();
        if file.read_until(b'\n', &mut bytes).map_err(|cause| blame(Error::unreadable(cause)))? == 0 {
            break;
        }
        let is_terminated = bytes.ends_with(b"\n");
        let line = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&bytes).trim_ascii();
        match parse(line) {
            Ok(record) => record.map_or(Ok(()), |record| visit(record, number)).map_err(blame)?,
            Err(_) if !is_terminated && is_torn(line) => return Ok(Tail::Torn(offset)),
            Err(error) => return Err(blame(error.at(number, 1))),
        }
        offset += bytes.len() as u64;
        tail = if is_terminated { Tail::Whole } else { Tail::Unterminated };
    }
    Ok(tail)
}

/// The record on a line; none on a blank one, or on one that `solve --all` prints for a solution.
fn parse(line: &[u8]) -> Result<Option<Record>, Error> {
    let newer = |format| Error::unsupported(format_args!("these results are in format {format}, of a later release"));
    let failure = match serde_json::from_slice::<Record>(line) {
        Ok(Record { batch: Some(Provenance { format, .. }), .. }) if format > FORMAT => {
            return Err(newer(format.into()));
        }
        Ok(record) => return Ok(Some(record)),
        Err(_) if line.is_empty() => return Ok(None),
        Err(failure) => failure.to_string(),
    };
    let object: serde_json::Value = serde_json::from_slice(line).unwrap_or_default();
    match object["batch"]["format"].as_u64() {
        Some(format) if format > FORMAT.into() => Err(newer(format)),
        _ if object.get("solution").is_some() && object.get("status").is_none() => Ok(None),
        _ => {
            let cause = failure.rsplit_once(" at line ").map_or(failure.as_str(), |(cause, _)| cause);
            Err(Error::malformed(format_args!("this line is not a result: {cause}")))
        }
    }
}

/// Whether `line` is the start of one of ours, and so safe to remove. A power cut may leave zeros in place of the rest.
fn is_torn(line: &[u8]) -> bool {
    let written = &line[..line.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
    let starts_as_ours = written.iter().zip(START).all(|(found, expected)| found == expected);
    // A whole object is no torn line: it is a user's own file, or lines that an editor has joined.
    let mut objects = serde_json::Deserializer::from_slice(written).into_iter::<serde_json::Value>();
    let is_unfinished = objects.next().is_none_or(|object| object.is_err_and(|failure| failure.is_eof()));
    // Unless it is a result that lost only its line end.
    starts_as_ours && (is_unfinished || serde_json::from_slice::<Record>(written).is_ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_torn_wherever_it_is_cut() {
        let line =
            r#"{"instance":"é\u0001\"","status":"SAT","bound":-1,"complete":true,"error":null,"seconds":1.5e-6}"#;
        for end in 1..line.len() {
            let start = &line.as_bytes()[..end];
            assert!(is_torn(start) && is_torn(&[start, &[0; 3]].concat()), "cut at {end}");
        }
        assert!(is_torn(&[line.as_bytes(), &[0; 3]].concat()));
    }
}
