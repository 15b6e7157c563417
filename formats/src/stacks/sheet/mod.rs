//! CSV and TSV as a spreadsheet saves them: a matrix, or a list of customer and product pairs.
//!
//! Nothing marks the layout of such a file, so it is inferred from the cells. The table's reading states what was
//! inferred, and a file that two layouts fit is refused with the change that settles it.

mod amounts;
mod cells;
mod doubt;
mod identifiers;
mod layout;
mod margins;
mod matrix;
mod pairs;
#[cfg(test)]
mod tests;
mod totals;
mod words;

use self::cells::Sheet;
use super::{Rows, Table};
use crate::Error;
use crate::input::Limits;

pub(super) fn recognises(head: &str) -> bool {
    let is_text = !head.contains(|c: char| c.is_control() && !c.is_whitespace() && c != '\u{1A}');
    is_text && !head.trim_start().starts_with(['<', '{']) && cells::find_separator(head).is_some()
}

pub(super) fn read(text: &str, rows: Rows, limits: &Limits<'_>) -> Result<Table, Error> {
    let sheet = Sheet::parse(text, limits)?;
    match layout::find_pairs(&sheet, rows)? {
        Some(layout) => pairs::read(&sheet, &layout, limits),
        None => matrix::read(sheet, rows, limits),
    }
}
