//! Whether a sheet is a list of pairs, and if so which of its columns hold what.

use rustc_hash::FxHashSet;

use super::amounts::Amount;
use super::cells::{PREAMBLE, Row, Sheet};
use super::totals::agrees;
use super::words::{self, CUSTOMER, PRODUCT, QUANTITY, is_text};
use crate::Error;
use crate::input::Quoted;
use crate::stacks::Rows;

const SETTLE: &str = "put a header with `customer` and `product` above a list of pairs";

/// Where the pairs are.
pub(super) struct Layout {
    /// The first row of the table, which is its header if it has one.
    pub(super) start: usize,
    pub(super) has_header: bool,
    pub(super) customer: usize,
    pub(super) product: usize,
    pub(super) quantity: Option<usize>,
}

/// The layout of the pairs, or `None` if the sheet is a matrix.
pub(super) fn find_pairs(sheet: &Sheet<'_>, rows: Rows) -> Result<Option<Layout>, Error> {
    match (0..sheet.rows.len().min(PREAMBLE)).find_map(|start| named_layout(start, &sheet.rows[start..])) {
        Some(layout) if is_matrix_with_totals(&layout, &sheet.rows[layout.start + 1..]) => Ok(None),
        Some(layout) => Ok(Some(layout)),
        None => inferred_layout(sheet, rows),
    }
}

/// A header that names its columns settles everything, the orientation too.
fn named_layout(start: usize, table: &[Row]) -> Option<Layout> {
    let (header, body) = table.split_first()?;
    let column = |nouns| {
        // A column headed `Item no` may only number the rows.
        let rank = |(column, cell)| words::heading(cell, nouns).map(|rank| (is_counter(body, column), rank, column));
        header.filled().filter_map(rank).min().map(|(.., column)| column)
    };
    let (customer, product) = (column(CUSTOMER)?, column(PRODUCT)?);
    Some(Layout { start, has_header: true, customer, product, quantity: column(QUANTITY) })
}

/// Whether `column` goes up by one from each of several rows to the next.
fn is_counter(rows: &[Row], column: usize) -> bool {
    let number = |row: &Row| row.cell(column).parse::<u32>().ok().map(u64::from);
    rows.len() > 2 && rows.windows(2).all(|pair| number(&pair[0]).is_some_and(|n| number(&pair[1]) == Some(n + 1)))
}

/// Whether a column headed `Items` or `Orders` only adds up or counts the other cells of its row.
fn is_matrix_with_totals(layout: &Layout, body: &[Row]) -> bool {
    let adds_up = |names: usize, totals: usize| {
        let holds = |row: &Row| {
            let others = row.filled().filter(|&(column, _)| column != names && column != totals).map(|(_, cell)| cell);
            let ordered = others.clone().filter(|cell| words::mark(cell) == Some(true)).map(Amount::of);
            let stated = Amount::of(row.cell(totals)).least();
            let exact = [ordered.clone().count() as f64, ordered.map(|amount| amount.least()).sum()];
            row.len() > 3
                && words::quantity(row.cell(totals)).is_some()
                && !others.clone().any(is_text)
                && exact.iter().any(|&exact| agrees(stated, exact))
        };
        // A last row may hold totals of its own.
        body.len() > 1 && body[..(body.len() - 1).max(2)].iter().all(holds)
    };
    layout.quantity.is_none() && (adds_up(layout.customer, layout.product) || adds_up(layout.product, layout.customer))
}

/// Without such a header, a list has two columns of names and at most one of quantities.
fn inferred_layout(sheet: &Sheet<'_>, rows: Rows) -> Result<Option<Layout>, Error> {
    let Some(start) = sheet.rows.iter().position(|row| row.filled().count() > 1) else { return Ok(None) };
    let (first, rest) = (&sheet.rows[start], &sheet.rows[start + 1..]);
    let width = first.used();
    if width > 3 || first.cell(0).is_empty() || 2 * rest.iter().filter(|row| row.used() > 3).count() > rest.len() {
        return Ok(None);
    }
    let starts_with_marks = rest.iter().all(|row| matches!(row.cell(0), "" | "0" | "1" | "x" | "X"));
    if words::heading(first.cell(1), QUANTITY).is_some() || starts_with_marks && words::is_corner(first.cell(1)) {
        return Ok(None);
    }
    let mostly_text = |column| 2 * rest.iter().filter(|row| is_text(row.cell(column))).count() > rest.len();
    let mut seen = FxHashSet::default();
    let repeats = !rest.iter().all(|row| seen.insert(row.cell(0)));
    let has_codes = rest.iter().all(|row| words::quantity(row.cell(1)) == Some(true))
        && rest.iter().any(|row| row.cell(1) != "1")
        && width == 2;
    if has_codes && !mostly_text(0) && !mostly_text(1) {
        let cause = "two columns of numbers may be a list of pairs or a matrix of quantities";
        return Err(sheet.error(first, format_args!("{cause}: {SETTLE}, or names before the rows of a matrix")));
    }
    if !(mostly_text(1) || has_codes && repeats) || width == 3 && mostly_text(2) {
        return Ok(None);
    }
    if is_counter(rest, 0) && [CUSTOMER, PRODUCT].iter().all(|nouns| words::heading(first.cell(0), nouns).is_none()) {
        return Err(sheet.error(first, format_args!("the first column may hold the numbers of the rows: {SETTLE}")));
    }

    let recurs = |column| rest.iter().any(|row| row.cell(column) == first.cell(column));
    let has_header = if width == 3 {
        is_text(first.cell(2))
    } else if recurs(0) || recurs(1) {
        false
    } else if (0..2).any(|c| words::is_corner(first.cell(c)) || is_text(first.cell(c)) && !mostly_text(c)) {
        true
    } else {
        let (left, right) = (Quoted(first.cell(0)), Quoted(first.cell(1)));
        return Err(sheet.error(first, format_args!("{left} and {right} may be a header or a pair: {SETTLE}")));
    };
    let says = |column, nouns| has_header && words::heading(first.cell(column), nouns).is_some();
    let customer_first = match (says(0, CUSTOMER) || says(1, PRODUCT), says(0, PRODUCT) || says(1, CUSTOMER)) {
        (true, false) => true,
        (false, true) => false,
        _ => rows == Rows::Customers,
    };
    let (customer, product) = if customer_first { (0, 1) } else { (1, 0) };
    Ok(Some(Layout { start, has_header, customer, product, quantity: (width == 3).then_some(2) }))
}
