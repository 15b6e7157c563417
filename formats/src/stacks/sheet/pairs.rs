//! A sheet that lists one customer and one product a row, perhaps with a quantity and other columns.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use super::PREAMBLE;
use super::cells::{Row, Sheet};
use super::words::{self, CUSTOMER, PRODUCT, QUANTITY, is_text, is_total, mark};
use crate::Error;
use crate::input::{Limits, Quoted};
use crate::stacks::table::{Grid, check_grid_size, one_line};
use crate::stacks::{Rows, Table};

const SETTLE: &str = "put a header with `customer` and `product` above a list of pairs";

/// Where the pairs are.
pub(super) struct Layout {
    /// The first row of the table, which is its header if it has one.
    start: usize,
    has_header: bool,
    customer: usize,
    product: usize,
    quantity: Option<usize>,
}

/// The layout of the pairs, or `None` if the sheet is a matrix.
pub(super) fn find_layout(sheet: &Sheet<'_>, rows: Rows) -> Result<Option<Layout>, Error> {
    match sheet.rows.iter().take(PREAMBLE).enumerate().find_map(|(start, row)| named_layout(start, row)) {
        Some(layout) => Ok(Some(layout)),
        None => inferred_layout(sheet, rows),
    }
}

/// A header that names its columns settles everything, the orientation too.
fn named_layout(start: usize, header: &Row) -> Option<Layout> {
    let column = |nouns| {
        let ranked = header.filled().filter_map(|(column, cell)| Some((words::heading(cell, nouns)?, column)));
        ranked.min().map(|(_, column)| column)
    };
    let (customer, product) = (column(CUSTOMER)?, column(PRODUCT)?);
    Some(Layout { start, has_header: true, customer, product, quantity: column(QUANTITY) })
}

/// Without such a header, a list has two columns of names and at most one of quantities.
fn inferred_layout(sheet: &Sheet<'_>, rows: Rows) -> Result<Option<Layout>, Error> {
    let Some(start) = sheet.rows.iter().position(|row| row.filled().count() > 1) else { return Ok(None) };
    let (first, rest) = (&sheet.rows[start], &sheet.rows[start + 1..]);
    let width = first.used();
    if width > 3 || first.cell(0).is_empty() || 2 * rest.iter().filter(|row| row.used() > 3).count() > rest.len() {
        return Ok(None);
    }
    if words::heading(first.cell(1), QUANTITY).is_some() {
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

/// Names, numbered in order of appearance. An accent counts the same whether it is stored with its letter or apart.
#[derive(Default)]
struct Names {
    numbers: FxHashMap<String, usize>,
    list: Vec<String>,
}

impl Names {
    fn number(&mut self, name: String) -> usize {
        let key = if name.is_ascii() { name.clone() } else { name.nfc().collect() };
        *self.numbers.entry(key).or_insert_with(|| {
            self.list.push(name);
            self.list.len() - 1
        })
    }

    /// A warning about the first two names that may be one, typed in two ways.
    fn look_alikes(&self) -> Option<String> {
        let mut seen = FxHashMap::default();
        self.list.iter().find_map(|name| {
            let folded: String = name.trim_end_matches('.').nfkc().flat_map(char::to_lowercase).collect();
            let other = seen.insert(folded, name.as_str())?;
            Some(format!("; {} and {} are taken as different names", Quoted(other), Quoted(name)))
        })
    }
}

pub(super) fn read(sheet: &Sheet<'_>, layout: &Layout, limits: &Limits<'_>) -> Result<Table, Error> {
    let first = &sheet.rows[layout.start];
    let body = &sheet.rows[layout.start + usize::from(layout.has_header)..];
    if body.is_empty() {
        return Err(sheet.error(first, "no pairs follow the header"));
    }
    let (mut customers, mut products) = (Names::default(), Names::default());
    let (mut marks, mut has_total) = (Vec::<Vec<u32>>::new(), false);
    let width = first.used();
    for row in body {
        limits.poll()?;
        let (customer, product) = (one_line(row.cell(layout.customer)), one_line(row.cell(layout.product)));
        if (customer.is_empty() || product.is_empty()) && row.filled().any(|(_, cell)| is_total(cell)) {
            has_total = true;
            continue;
        }
        sheet.check_width(row, width)?;
        if customer.is_empty() || product.is_empty() {
            let lacking = if customer.is_empty() { "customer" } else { "product" };
            return Err(sheet.error(row, format_args!("this row of the list names no {lacking}")));
        }
        let ordered = match layout.quantity.map(|column| row.cell(column)) {
            None => true,
            Some("") => return Err(sheet.error(row, "this row has no quantity: write 0 if nothing is ordered")),
            Some(cell) => {
                mark(cell).ok_or_else(|| sheet.error(row, format_args!("{} is not a quantity", Quoted(cell))))?
            }
        };
        let (customer, product) = (customers.number(customer), products.number(product));
        check_grid_size(customers.list.len(), products.list.len(), Rows::Customers)?;
        marks.resize_with(customers.list.len(), Vec::new);
        marks[customer].extend(ordered.then_some(product as u32));
    }

    let mut reading = format!(
        "a list of pairs separated by {}, {} a header, with customers in column {} and products in column {}",
        sheet.separator,
        if layout.has_header { "under" } else { "without" },
        first.number(layout.customer),
        first.number(layout.product),
    );
    reading.extend(layout.quantity.map(|column| format!(", and quantities in column {}", first.number(column))));
    reading.extend(has_total.then_some("; totals are left out"));
    reading.extend(customers.look_alikes().or_else(|| products.look_alikes()));
    let grid = Grid {
        marks,
        columns: products.list.len(),
        row_names: Some(customers.list),
        column_names: Some(products.list),
        title: sheet.title(layout.start),
    };
    grid.into_table(Rows::Customers, reading)
}
