//! The cells of a sheet: the separator found, quotes undone, blanks trimmed, empty rows and margins dropped.

use csv::{ReaderBuilder, StringRecord};

use super::words::is_text;
use crate::Error;
use crate::input::{Limits, locate};
use crate::stacks::table::one_line;
use crate::stacks::text::head;

/// The separators and their names. Among equals the first wins, since commas also stand in names and numbers.
const SEPARATORS: [(u8, &str); 4] = [(b'\t', "tabs"), (b';', "semicolons"), (b',', "commas"), (b'|', "bars")];

/// How many rows may stand above a header.
pub(super) const PREAMBLE: usize = 20;

/// A row with at least one filled cell.
pub(super) struct Row {
    cells: StringRecord,
    /// The number of empty columns to the left of the table.
    margin: usize,
    /// The column that counts as the first.
    lead: usize,
    offset: usize,
}

impl Row {
    /// The number of cells, filled or not.
    pub(super) fn len(&self) -> usize {
        self.cells.len() - self.margin
    }

    /// The number that a spreadsheet gives `column`, from 1.
    pub(super) fn number(&self, column: usize) -> usize {
        1 + self.margin + if column == 0 { self.lead } else { column - usize::from(column <= self.lead) }
    }

    /// The cell in `column`, blank past the end of the row.
    pub(super) fn cell(&self, column: usize) -> &str {
        let raw = self.cells.get(self.number(column) - 1).unwrap_or("");
        // A quote that follows a space is left in place by the parser.
        let quoted = raw.trim().strip_prefix('"').and_then(|cell| cell.strip_suffix('"'));
        quoted.filter(|_| raw.starts_with(' ')).unwrap_or(raw).trim()
    }

    /// The cells that are not blank, with their columns.
    pub(super) fn filled(&self) -> impl DoubleEndedIterator<Item = (usize, &str)> + Clone {
        (0..self.len()).map(|column| (column, self.cell(column))).filter(|(_, cell)| !cell.is_empty())
    }

    /// The number of cells up to the last filled one.
    pub(super) fn used(&self) -> usize {
        self.filled().next_back().map_or(0, |(column, _)| column + 1)
    }
}

pub(super) struct Sheet<'t> {
    text: &'t str,
    /// Never empty.
    pub(super) rows: Vec<Row>,
    /// The name of the separator, in the plural.
    pub(super) separator: &'static str,
    delimiter: u8,
}

impl<'t> Sheet<'t> {
    pub(super) fn parse(text: &'t str, limits: &Limits<'_>) -> Result<Self, Error> {
        let Some((separator, name)) = find_separator(head(text)) else {
            return Err(Error::malformed("no commas, semicolons or tabs separate the cells of a table").at(1, 1));
        };
        let start = declared_separator(text).map_or(0, |(_, length)| length);
        let mut rows = Vec::new();
        for record in records(&text[start..], separator) {
            limits.poll()?;
            let cells = record.map_err(Error::malformed)?;
            let after_previous = start + cells.position().map_or(0, |position| position.byte() as usize);
            let offset = text.len() - text.get(after_previous..).unwrap_or("").trim_start_matches(['\r', '\n']).len();
            let row = Row { cells, margin: 0, lead: 0, offset };
            if row.used() > 0 {
                rows.push(row);
            }
        }
        let Some(margin) = rows.iter().filter_map(|row| row.filled().next()).map(|(column, _)| column).min() else {
            return Err(Error::malformed("every cell of the table is empty").at(1, 1));
        };
        // Where no row has a name, an empty first column is a product that nobody ordered.
        if rows.iter().any(|row| row.filled().any(|(_, cell)| is_text(cell))) {
            rows.iter_mut().for_each(|row| row.margin = margin);
        }
        let sheet = Self { text, rows, separator: name, delimiter: separator };
        sheet.check_quotes()?;
        Ok(sheet)
    }

    /// An open quote swallows the rest of the file into the last cell.
    fn check_quotes(&self) -> Result<(), Error> {
        let Some(last) = self.rows.last() else { return Ok(()) };
        let swallowed = last.cells.iter().next_back().is_some_and(|cell| cell.trim().contains(['\n', '\r']));
        match swallowed && self.text[last.offset..].matches('"').count() % 2 == 1 {
            true => Err(self.error_in(last, last.len() - 1, "this quote is never closed")),
            false => Ok(()),
        }
    }

    /// Makes `column` the first of the rows from `start` on, and keeps the order of the others.
    pub(super) fn lead_with(&mut self, column: usize, start: usize) {
        self.rows[start..].iter_mut().for_each(|row| row.lead = column);
    }

    /// The first cell of the rows above `start`, if there are any.
    pub(super) fn title(&self, start: usize) -> Option<String> {
        self.rows[..start].first()?.filled().next().map(|(_, cell)| one_line(cell))
    }

    /// A malformed-input error at the start of `row`.
    pub(super) fn error(&self, row: &Row, cause: impl std::fmt::Display) -> Error {
        locate(Error::malformed(cause), self.text, row.offset)
    }

    /// A malformed-input error at the cell of `row` in `column`, or at the end of a row that is too short for it.
    pub(super) fn error_in(&self, row: &Row, column: usize, cause: impl std::fmt::Display) -> Error {
        let (bytes, mut offset) = (self.text.as_bytes(), row.offset);
        for _ in 1..row.number(column).min(row.cells.len() + 1) {
            // Only a quote that opens a cell hides separators. A doubled one closes and opens at once.
            while bytes.get(offset) == Some(&b'"') {
                offset = memchr::memchr(b'"', &bytes[offset + 1..]).map_or(bytes.len(), |length| offset + length + 2);
            }
            offset += memchr::memchr3(self.delimiter, b'\n', b'\r', &bytes[offset..]).unwrap_or(bytes.len() - offset);
            offset += usize::from(bytes.get(offset) == Some(&self.delimiter));
        }
        locate(Error::malformed(cause), self.text, offset)
    }

    /// Refuses a row that does not fit a table of `width` columns.
    pub(super) fn check_width(&self, row: &Row, width: usize) -> Result<(), Error> {
        if row.len() >= width && row.used() <= width {
            return Ok(());
        }
        let found = if row.len() < width { row.len() } else { row.used() };
        let column = row.filled().map(|(column, _)| column).find(|&column| column >= width).unwrap_or(width);
        let cause = format_args!("the table is ragged: it has {width} columns, but this row has {found}");
        Err(self.error_in(row, column, cause))
    }
}

fn records(text: &str, separator: u8) -> impl Iterator<Item = csv::Result<StringRecord>> {
    let mut reader = ReaderBuilder::new();
    reader.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes()).into_records()
}

/// The separator that Excel's `sep=` line declares, and the length of that declaration.
fn declared_separator(text: &str) -> Option<(u8, usize)> {
    let rest = text.trim_start().strip_prefix("sep=")?;
    let separator = rest.bytes().next().filter(u8::is_ascii)?;
    Some((separator, text.len() - rest.len() + 1))
}

/// The separator that splits the most rows of `head`.
pub(super) fn find_separator(head: &str) -> Option<(u8, &'static str)> {
    if let Some((declared, _)) = declared_separator(head) {
        return SEPARATORS.into_iter().find(|&(separator, _)| separator == declared);
    }
    let split_rows = |separator| records(head, separator).flatten().filter(|record| record.len() > 1).count();
    let scores = SEPARATORS.into_iter().map(|separator| (split_rows(separator.0), separator));
    scores.rev().max_by_key(|&(score, _)| score).filter(|&(score, _)| score > 0).map(|(_, separator)| separator)
}
