//! The text files of the 2005 Constraint Modelling Challenge.
//!
//! An instance is an optional title, a line with the numbers of rows and columns, then the rows. A row may wrap over
//! several lines, but always ends with a line. A file holds any number of instances.

use super::table::{Grid, check_grid_size, one_line};
use super::text::{error_at, filled_lines, is_nonzero};
use super::{Rows, Table};
use crate::Error;
use crate::input::{Limits, Quoted};

/// How many lines of title may come before the first size line.
const TITLE_LINES: usize = 8;

pub(super) fn recognises(head: &str) -> bool {
    let mut lines = filled_lines(head);
    let Some(first) = lines.by_ref().take(TITLE_LINES + 1).find(|line| is_numeric(line)) else { return false };
    // Two columns of numbers between tabs are a spreadsheet.
    size(first).is_some() && (!first.trim().contains('\t') || lines.next().is_some_and(is_wide_row))
}

fn is_numeric(line: &str) -> bool {
    line.split_whitespace().all(|word| is_nonzero(word).is_some())
}

fn is_wide_row(line: &str) -> bool {
    is_numeric(line) && line.split_whitespace().count() > 2
}

/// The numbers of rows and columns, saturated.
fn size(line: &str) -> Option<(usize, usize)> {
    let mut numbers = line.split_whitespace().map(|word| is_nonzero(word).map(|_| word.parse().unwrap_or(usize::MAX)));
    let size = (numbers.next()??, numbers.next()??);
    numbers.next().is_none().then_some(size)
}

pub(super) fn read(text: &str, rows: Rows, limits: &Limits<'_>) -> Result<Vec<Table>, Error> {
    let reading = format!("the text form of the 2005 challenge, with a row for each {}", rows.nouns().0);
    let (mut tables, mut title) = (Vec::new(), None);
    let mut lines = filled_lines(text);
    while let Some(line) = lines.next() {
        let Some((height, width)) = size(line) else {
            if is_wide_row(line) {
                let cause = "a row where a title or a size line belongs: is the number of rows above too small?";
                return Err(error_at(text, line, cause));
            }
            title.get_or_insert(line);
            continue;
        };
        if height == 0 || width == 0 {
            return Err(error_at(text, line, "a table needs at least one row and one column"));
        }
        check_grid_size(height, width, rows)?;
        let mut marks = Vec::new();
        while marks.len() < height {
            limits.poll()?;
            let Some(first) = lines.next() else {
                let cause = format_args!("this line announces {height} rows, but the file ends after {}", marks.len());
                return Err(error_at(text, line, cause));
            };
            marks.push(read_row(text, first, &mut lines, marks.len() + 1, width)?);
        }
        let grid = Grid { marks, columns: width, title: title.take().map(one_line), ..Grid::default() };
        tables.push(grid.into_table(rows, reading.as_str())?);
    }
    match title {
        Some(line) => Err(error_at(text, line, format_args!("no table follows the title {}", Quoted(line.trim())))),
        None => Ok(tables),
    }
}

fn read_row<'t>(
    text: &'t str,
    first: &'t str,
    more: &mut impl Iterator<Item = &'t str>,
    row: usize,
    width: usize,
) -> Result<Vec<u32>, Error> {
    let (mut marks, mut count) = (Vec::new(), 0);
    for line in std::iter::once(first).chain(more) {
        for word in line.split_whitespace() {
            let Some(ordered) = is_nonzero(word) else {
                return Err(error_at(text, word, format_args!("{} in row {row} is not a number", Quoted(word))));
            };
            marks.extend(ordered.then_some(count as u32));
            count += 1;
        }
        if count >= width {
            break;
        }
    }
    if count != width {
        let found = first.split_whitespace().count();
        return Err(error_at(text, first, format_args!("row {row} has {found} cells, but the size line says {width}")));
    }
    Ok(marks)
}
