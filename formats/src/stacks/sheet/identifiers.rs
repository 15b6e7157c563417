//! Telling rows and columns of identifiers: a different whole number for every customer, or for every product.
//!
//! A product that everyone orders may look the same, so it takes a heading, or numbers that no orders would have.

use rustc_hash::FxHashSet;

use super::amounts::{Amount, Amounts, Axis, Line, Role};
use super::doubt::Doubt;
use super::words::{ATTRIBUTE, heading, is_corner, is_identifier};

/// A number from which quantities are rare and codes are common.
const LARGE: u64 = 100;

/// The length from which 1, 2, 3, … is no chance.
const LONG_RUN: usize = 5;

/// The values of `cells`, if they are whole and all different.
fn codes<'a>(cells: impl Iterator<Item = &'a Amount>) -> Option<Vec<u64>> {
    let mut seen = FxHashSet::default();
    cells.map(|amount| amount.code.filter(|&code| seen.insert(code))).collect()
}

/// Whether `cells` could name each of `count` things.
pub(super) fn could_be_codes<'a>(cells: impl Iterator<Item = &'a Amount> + Clone, count: usize) -> bool {
    count > 2 && cells.clone().count() == count && codes(cells).is_some()
}

/// Sets aside the lines that surely hold identifiers, and returns the first of those that may.
pub(super) fn set_aside(amounts: &mut Amounts<'_>) -> Option<Doubt> {
    let mut doubt = None;
    for axis in [Axis::Columns, Axis::Rows] {
        let crossing = amounts.with_role(axis.across(), Role::Orders).count();
        for line in amounts.lines(axis) {
            match judge(amounts, line, crossing) {
                Some(Ok(())) => amounts.set_role(line, Role::Identifiers),
                Some(Err(found)) => doubt = doubt.or(Some(found)),
                None => {}
            }
        }
    }
    doubt
}

/// Whether `line`, which `crossing` lines of orders cross, holds identifiers: none if not, and a doubt if it may.
fn judge(amounts: &Amounts<'_>, line: Line, crossing: usize) -> Option<Result<(), Doubt>> {
    let (cells, doubt) = (amounts.orders(line), Some(Err(Doubt::MayBeIdentifiers(line))));
    let count = cells.clone().count();
    let has_numbers = cells.clone().all(|cell| cell.is_numeral) && cells.clone().any(|cell| cell.least() > 1.0);
    if amounts.role(line) != Role::Orders || !has_numbers || 2 * count <= crossing {
        return None;
    }
    let (name, codes) = (amounts.name(line).unwrap_or(""), codes(cells.clone()));
    // The one that lacks may be 0, or that of a line of totals.
    let is_full = count + 1 >= crossing;
    if is_identifier(name) || is_full && is_corner(name) {
        return if codes.is_some() { Some(Ok(())) } else { doubt };
    }
    if is_full && heading(name, ATTRIBUTE).is_some() {
        return doubt;
    }
    let codes = codes.filter(|_| is_full && count > 1)?;

    let (least, most) = (*codes.iter().min()?, *codes.iter().max()?);
    let is_run = most - least == count as u64 - 1;
    let is_counter = is_run && codes.is_sorted() && count > 2;
    let mut others = amounts.orders_beside(line).peekable();
    others.peek()?;
    let others_are_marks = others.clone().all(|cell| cell.least() == 1.0);
    let is_outsized = least >= LARGE && others.clone().all(|cell| 10.0 * cell.least() < least as f64);
    let lines = amounts.with_role(line.axis, Role::Orders);
    let (is_first, is_last) = (lines.clone().next() == Some(line), lines.clone().next_back() == Some(line));
    let is_column = line.axis == Axis::Columns;
    let is_sure = cells.clone().any(|cell| cell.has_leading_zero)
        || is_run && least >= LARGE
        || is_counter && (is_first && is_column && count >= LONG_RUN || others.clone().all(|cell| !cell.is_numeral))
        || is_outsized && others_are_marks && is_first;
    if amounts.is_in_series(line) {
        return doubt.filter(|_| is_sure);
    }
    if is_sure {
        return Some(Ok(()));
    }
    // Identifiers stand next to the names, or less often at the far end, and are often the only line without a gap.
    let is_in_place = is_column && (is_first || is_last) && count == crossing && count > 2;
    let is_alone = lines.filter(|&other| amounts.orders(other).count() == crossing).nth(1).is_none();
    let towers = |factor: f64| most >= 10 && others.clone().all(|cell| factor * cell.least() < most as f64);
    let stands_out =
        is_counter || others_are_marks || towers(3.0) || is_alone && (is_first && towers(1.0) || count >= LONG_RUN);
    doubt.filter(|_| is_outsized || is_counter && count >= LONG_RUN || is_in_place && stands_out)
}
