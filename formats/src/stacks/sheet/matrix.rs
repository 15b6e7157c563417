//! A sheet with a cell for each customer and product, perhaps with names above and beside, under a title.

use rustc_hash::FxHashSet;

use super::amounts::{Amounts, Axis, Form, Role};
use super::cells::{PREAMBLE, Row, Sheet};
use super::margins;
use super::words::{CUSTOMER, NOTE, PRODUCT, QUANTITY, heading, is_corner, is_identifier, is_text, mark, quantity};
use crate::Error;
use crate::input::{Limits, Quoted};
use crate::stacks::table::{Grid, check_grid_size, one_line};
use crate::stacks::{Rows, Table};

pub(super) fn read(mut sheet: Sheet<'_>, rows: Rows, limits: &Limits<'_>) -> Result<Table, Error> {
    let (row_noun, column_noun) = rows.nouns();
    let start = find_start(&sheet);
    if let Some(column) = names_elsewhere(&sheet.rows[start], &sheet.rows[start + 1..]) {
        sheet.lead_with(column, start);
    }
    let sheet = &sheet;
    let (first, rest) = (&sheet.rows[start], &sheet.rows[start + 1..]);
    let header = is_header(sheet, first, rest, row_noun)?.then_some(first);
    let body = if header.is_some() { rest } else { &sheet.rows[start..] };
    if body.is_empty() {
        return Err(sheet.error(first, "no rows follow the header"));
    }
    let is_named = has_row_names(sheet, header, body, row_noun)?;
    let width = match header {
        Some(header) => header.used(),
        None => body.iter().map(Row::used).max().unwrap_or(0).min(first.len()),
    };
    let mut columns: Vec<usize> = (usize::from(is_named)..width).collect();
    let (mut has_notes, mut has_labels) = (false, false);
    if let Some(header) = header {
        columns.retain(|&c| !header.cell(c).is_empty() || body.iter().any(|row| !row.cell(c).is_empty()));
        let is_note = |&mut column: &mut usize| {
            heading(header.cell(column), NOTE).is_some() && body.iter().all(|row| mark(row.cell(column)) != Some(true))
        };
        has_notes = columns.extract_if(.., is_note).count() > 0;
        // Beside a quantity, a column of codes is rather the products of a list.
        let is_matrix = is_named && !header.filled().any(|(_, cell)| heading(cell, QUANTITY).is_some());
        let is_label = |&mut column: &mut usize| {
            let cells = body.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_empty());
            is_matrix && is_identifier(header.cell(column)) && cells.clone().all(is_text) && are_distinct(cells)
        };
        has_labels = columns.extract_if(.., is_label).count() > 0;
        // The index that pandas writes has no heading, and stands before the names.
        if header.number(0) > header.number(1) && header.cell(1).is_empty() {
            has_labels |= columns.extract_if(.., |&mut column| column == 1).count() > 0;
        }
    }
    // Totals are few, so a table that is far past the limits need not be searched for them.
    check_grid_size(body.len() / 2, columns.len() / 2, rows)?;
    let (body, columns, remarks) = without_margins(sheet, (header, is_named), (body, &columns), rows)?;
    if columns.is_empty() {
        return Err(sheet.error(first, format_args!("the table has no column for a {column_noun}")));
    }
    let name_columns = |header| distinct_names(sheet, columns.iter().map(|&column| (header, column)), column_noun);
    let column_names = header.map(name_columns).transpose()?;
    if let (Some(header), &[only]) = (header, columns.as_slice())
        && heading(header.cell(only), QUANTITY).is_some()
    {
        return Err(sheet.error(header, "a list of quantities needs a column of customers and one of products"));
    }
    check_grid_size(body.len(), columns.len(), rows)?;

    let mut marks = Vec::with_capacity(body.len());
    for row in &body {
        limits.poll()?;
        sheet.check_width(row, width)?;
        marks.push(read_marks(sheet, row, &columns)?);
    }
    let row_names = is_named.then(|| distinct_names(sheet, body.iter().map(|&row| (row, 0)), row_noun)).transpose()?;
    let names = match (header.is_some(), is_named) {
        (true, true) => "names above and beside",
        (true, false) => "names above",
        (false, true) => "names beside",
        (false, false) => "no names",
    };
    let mut reading = format!("a matrix separated by {}, with a row for each {row_noun} and {names}", sheet.separator);
    reading += &remarks;
    reading.extend(has_labels.then_some("; labels are left out"));
    reading.extend(has_notes.then_some("; notes are left out"));
    let other_nouns = if rows == Rows::Customers { PRODUCT } else { CUSTOMER };
    if is_named && header.is_some_and(|header| heading(header.cell(0), other_nouns).is_some()) {
        reading += &format!("; its header suggests a row for each {column_noun} instead");
    }
    let grid = Grid { marks, columns: columns.len(), row_names, column_names, title: sheet.title(start) };
    grid.into_table(rows, reading)
}

/// The rows and columns that hold orders, and what the reading says of the others.
fn without_margins<'r>(
    sheet: &Sheet<'_>,
    (header, is_named): (Option<&Row>, bool),
    (body, columns): (&'r [Row], &[usize]),
    rows: Rows,
) -> Result<(Vec<&'r Row>, Vec<usize>, String), Error> {
    let names = [
        is_named.then(|| body.iter().map(|row| row.cell(0)).collect()),
        header.map(|header| columns.iter().map(|&column| header.cell(column)).collect()),
    ];
    let cells = (0..body.len()).flat_map(|y| (0..columns.len()).map(move |x| (y, x, body[y].cell(columns[x]))));
    let mut amounts = Amounts::new([body.len(), columns.len()], names, cells);
    margins::set_aside(&mut amounts, Form::Matrix).map_err(|doubt| {
        let (line, cause) = (doubt.line(), doubt.cause(&amounts, rows.nouns()));
        match line.axis {
            Axis::Rows => sheet.error_in(&body[line.index], 0, cause),
            Axis::Columns => sheet.error_in(header.unwrap_or(&body[0]), columns[line.index], cause),
        }
    })?;
    let kept = |axis| amounts.with_role(axis, Role::Orders).map(|line| line.index);
    let (body, columns) = (kept(Axis::Rows).map(|y| &body[y]), kept(Axis::Columns).map(|x| columns[x]));
    Ok((body.collect(), columns.collect(), margins::remarks(&amounts)))
}

fn read_marks(sheet: &Sheet<'_>, row: &Row, columns: &[usize]) -> Result<Vec<u32>, Error> {
    let mut marks = Vec::new();
    for (index, &column) in (0..).zip(columns) {
        let Some(ordered) = mark(row.cell(column)) else {
            let cell = Quoted(row.cell(column));
            let cause = format_args!("{cell} in column {} is not a quantity, an `x` or a blank", row.number(column));
            return Err(sheet.error_in(row, column, cause));
        };
        marks.extend(ordered.then_some(index));
    }
    Ok(marks)
}

/// The first row of the table, below any titles, notes and names of groups of columns.
fn find_start(sheet: &Sheet<'_>) -> usize {
    let top = &sheet.rows[..sheet.rows.len().min(PREAMBLE)];
    let fullest = top.iter().map(|row| row.filled().count()).max().unwrap_or(0);
    let is_full = |row: &Row| row.filled().count() + usize::from(row.cell(0).is_empty()) >= fullest;
    let is_note = |row: &Row| row.filled().count() <= 2 || row.filled().all(|(_, cell)| is_text(cell));
    if let Some(header) = top.iter().position(|row| is_full(row) && has_headings(row))
        && top[..header].iter().all(|row| is_note(row) && !is_corner(row.cell(0)) || row.filled().count() == 1)
    {
        return header;
    }
    let is_title = |row: &Row| row.filled().count() == 1 && row.filled().all(|(_, cell)| is_text(cell));
    top.iter().position(|row| !is_title(row)).unwrap_or(0)
}

/// A column other than the first that is headed as names, and holds them.
fn names_elsewhere(header: &Row, body: &[Row]) -> Option<usize> {
    let holds_names = |column| 2 * body.iter().filter(|row| is_text(row.cell(column))).count() > body.len();
    let found = header.filled().find(|&(column, cell)| is_corner(cell) && holds_names(column));
    found.map(|(column, _)| column).filter(|_| !holds_names(0))
}

/// Whether the cells after the first are surely names: mostly text, or anything distinct after a telling corner.
fn has_headings(row: &Row) -> bool {
    let cells = row.filled().filter(|&(column, _)| column > 0).map(|(_, cell)| cell);
    let (count, texts) = (cells.clone().count(), cells.clone().filter(|cell| is_text(cell)).count());
    2 * texts > count || count > 0 && are_distinct(cells) && (is_corner(row.cell(0)) || texts > 0 && count <= 3)
}

fn are_distinct<'a>(mut cells: impl Iterator<Item = &'a str>) -> bool {
    let mut seen = FxHashSet::default();
    cells.all(|cell| seen.insert(cell))
}

/// Whether `cells` could be numbers that name things: several, distinct and above zero.
fn are_codes<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    cells.clone().count() > 2 && cells.clone().all(|cell| quantity(cell) == Some(true)) && are_distinct(cells)
}

/// Whether the cells after the first column only say yes or no, so that other numbers cannot be quantities.
fn is_binary(rows: &[Row]) -> bool {
    let is_quantity = |cell: &str| cell != "1" && quantity(cell) == Some(true);
    !rows.iter().any(|row| row.filled().any(|(column, cell)| column > 0 && is_quantity(cell)))
}

fn is_header(sheet: &Sheet<'_>, first: &Row, rest: &[Row], row_noun: &str) -> Result<bool, Error> {
    let named_below = !rest.is_empty() && rest.iter().all(|row| is_text(row.cell(0)));
    if has_headings(first) || named_below && first.cell(0).is_empty() {
        return Ok(true);
    }
    let spans_table = rest.iter().all(|row| row.used() <= first.used());
    if rest.is_empty() || !spans_table || !are_codes((1..first.used()).map(|column| first.cell(column))) {
        return Ok(false);
    }
    if is_binary(rest) {
        return Ok(true);
    }
    let cause = "the first row may hold names or quantities";
    Err(sheet.error(first, format_args!("{cause}: give the table a header whose first cell is `{row_noun}`")))
}

fn has_row_names(sheet: &Sheet<'_>, header: Option<&Row>, body: &[Row], row_noun: &str) -> Result<bool, Error> {
    let cells = body.iter().map(|row| row.cell(0));
    let has_corner = header.is_some_and(|header| header.cell(0).is_empty() || is_corner(header.cell(0)));
    if has_corner || 2 * cells.clone().filter(|cell| is_text(cell)).count() >= body.len() {
        return Ok(true);
    }
    if !are_codes(cells) {
        return Ok(false);
    }
    if is_binary(body) {
        return Ok(true);
    }
    let cause = "the first column may hold names or quantities";
    Err(sheet.error_in(
        &body[0],
        0,
        format_args!("{cause}: give the table a first column of names, headed `{row_noun}`"),
    ))
}

fn distinct_names<'r>(
    sheet: &Sheet<'_>,
    cells: impl Iterator<Item = (&'r Row, usize)>,
    noun: &str,
) -> Result<Vec<String>, Error> {
    let mut seen = FxHashSet::default();
    let checked = cells.map(|(row, column)| {
        let name = one_line(row.cell(column));
        if name.is_empty() {
            Err(sheet.error_in(row, column, format_args!("a {noun} has no name in column {}", row.number(column))))
        } else if !seen.insert(name.clone()) {
            Err(sheet.error_in(row, column, format_args!("{noun} {} is named twice", Quoted(&name))))
        } else {
            Ok(name)
        }
    });
    checked.collect()
}
