//! What is known about an instance, and its spelling in each style of output.
//!
//! A style is four pure functions of an [`Answer`]. When to call them is the business of `run::Session`.

mod answer;
mod competition;
mod flatzinc;
mod json;
mod wanted;

use std::io::{self, Write};

pub use answer::{Answer, Assignment, Count, JsonNumber, Reason, Verdict};
pub use flatzinc::Extras;
pub use wanted::Wanted;

use crate::exit::{self, Exit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// The `o`, `s`, `v`, `d` and `c` lines of the XCSP3 competitions.
    Competition,
    /// One JSON object a line.
    Json,
    /// The last of those lines alone, for a batch.
    Result,
    /// The solution blocks and status lines of FlatZinc.
    FlatZinc(Extras),
}

#[derive(Clone, Copy, Debug)]
pub struct Printer {
    pub style: Style,
    pub wanted: Wanted,
    /// Whether JSON and FlatZinc tell of bounds, which a reader that does not expect them might take amiss.
    pub tells_bounds: bool,
}

impl Printer {
    /// The instance is loaded.
    pub fn opening(self, out: &mut Vec<u8>, answer: &Answer) -> io::Result<()> {
        match self.style {
            Style::Competition => competition::opening(out, answer),
            Style::Json | Style::Result => Ok(()),
            Style::FlatZinc(extras) => flatzinc::opening(answer, extras),
        }
    }

    /// `answer` has a new solution.
    pub fn solution(self, out: &mut Vec<u8>, answer: &Answer) -> io::Result<()> {
        match self.style {
            Style::Competition => competition::solution(out, answer, self.wanted),
            Style::Json => json::solution(out, answer, self.wanted),
            Style::Result => Ok(()),
            Style::FlatZinc(extras) => flatzinc::solution(out, answer, self.wanted, extras),
        }
    }

    /// `answer` has a new bound.
    pub fn bound(self, out: &mut Vec<u8>, answer: &Answer) -> io::Result<()> {
        let Some(bound) = answer.costs()[1] else { return Ok(()) };
        match self.style {
            Style::Competition => writeln!(out, "c bound {bound}"),
            Style::Json if self.tells_bounds => json::bound(out, answer, bound.into()),
            Style::FlatZinc(_) if self.tells_bounds => flatzinc::bound(out, bound),
            _ => Ok(()),
        }
    }

    /// `answer` is final. It has no problem if loading failed or was cut short.
    pub fn closing(self, out: &mut Vec<u8>, answer: &Answer) -> io::Result<()> {
        match self.style {
            Style::Competition => competition::closing(out, answer, self.wanted),
            Style::Json | Style::Result => json::closing(out, answer, self.wanted),
            Style::FlatZinc(extras) => flatzinc::closing(out, answer, self.wanted, extras),
        }
    }
}

/// Writes to the standard output at once. A failure ends the process, quietly if the reader has left.
pub fn print(text: impl AsRef<[u8]>) {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_ref()).and_then(|()| out.flush()) {
        Ok(()) => {}
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Exit::Answered.now(),
        Err(error) => {
            exit::tell(format_args!("the output cannot be written: {error}"));
            Exit::BadFile.now()
        }
    }
}
