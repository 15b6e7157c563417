//! A solver's output in the style of the competitions: `v`, `o`, `s` and comment lines, perhaps in colour.

use super::claim::{Cell, Claim, Filler};
use crate::Error;
use crate::input::{locate, offset_in};
use crate::model::Model;

pub(super) struct Transcript<'t> {
    original: &'t str,
    /// The original with everything but its solutions blanked, byte for byte, so that offsets carry over.
    pub(super) solutions: String,
    /// The last `o` before the last `v`.
    cost: Option<i64>,
    status: Option<String>,
}

/// What follows the one-letter `tag` that starts `line`.
fn tagged(line: &str, tag: char) -> Option<&str> {
    line.trim_start().strip_prefix(tag).filter(|rest| rest.is_empty() || rest.starts_with(char::is_whitespace))
}

fn blanks(count: usize) -> impl Iterator<Item = char> {
    std::iter::repeat_n(' ', count)
}

fn without_colours(text: &str) -> String {
    let mut parts = text.split("\x1b[");
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let rest = part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        let rest = rest.strip_prefix('m').unwrap_or(rest);
        plain.extend(blanks("\x1b[".len() + part.len() - rest.len()));
        plain.push_str(rest);
    }
    plain
}

impl<'t> Transcript<'t> {
    pub(super) fn new(original: &'t str) -> Self {
        let plain = without_colours(original);
        let lines = || plain.split_inclusive(['\n', '\r']);
        // In a bare instantiation, a line may start with a variable that is named `v`.
        let opens = |line: &str| line.contains("<instantiation");
        let bare = !lines().filter_map(|line| tagged(line, 'v')).any(opens)
            && lines().any(|line| opens(line) && tagged(line, 'c').is_none());
        let (mut solutions, mut cost, mut latest_cost, mut status) = (String::new(), None, None, None);
        for line in lines() {
            let kept = if bare { line } else { tagged(line, 'v').unwrap_or_default() };
            solutions.extend(blanks(line.len() - kept.len()));
            solutions.push_str(kept);
            if !bare && !kept.is_empty() {
                cost = latest_cost;
            } else if let Some(rest) = tagged(line, 'o') {
                latest_cost = rest.split_whitespace().next().and_then(|word| word.parse().ok());
            } else if let Some(rest) = tagged(line, 's') {
                status = Some(rest.trim().to_owned());
            }
        }
        Self { original, solutions, cost, status }
    }

    pub(super) fn cost(&self) -> Option<i64> {
        self.cost
    }

    /// Gives `error` the place of `offset`.
    pub(super) fn blame(&self, error: Error, offset: usize) -> Error {
        locate(error, self.original, offset)
    }

    /// Reads `v` lines that hold a value for each variable in order of declaration, as in XCSP 2.
    pub(super) fn bare_values(&self, model: &Model) -> Result<Claim, Error> {
        let only_numbers = self.original.split_whitespace().all(|word| word.parse::<i64>().is_ok());
        let text = if only_numbers { self.original } else { &self.solutions };
        let cells: Vec<Cell<'_>> = model
            .declarations()
            .filter(|declaration| declaration.output)
            .flat_map(|declaration| (0..declaration.cells.len()).map(move |position| Cell { declaration, position }))
            .collect();
        // A solution may take several lines, and earlier solutions may stand before it.
        let mut words = Vec::new();
        for line in text.rsplit(['\n', '\r']) {
            words.extend(line.split_whitespace().rev());
            if words.len() >= cells.len().max(1) {
                break;
            }
        }
        let Some(first) = words.last() else {
            let status = self.status.as_ref().map(|status| format!(": it says `s {status}`")).unwrap_or_default();
            return Err(Error::malformed(format_args!("the text holds no solution{status}")).at(1, 1));
        };
        if words.len() != cells.len() {
            let cause = format!("the solution has {} values for {} variables", words.len(), cells.len());
            return Err(self.blame(Error::malformed(cause), offset_in(text, first)));
        }
        let mut filler = Filler::new(model);
        for (cell, word) in cells.into_iter().zip(words.into_iter().rev()) {
            filler.assign(cell, word).map_err(|error| self.blame(error, offset_in(text, word)))?;
        }
        Ok(filler.claim)
    }
}
