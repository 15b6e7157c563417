//! A sheet that lists one customer and one product a row, perhaps with a quantity and other columns.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::amounts::{Amount, Amounts, Axis, Form, Role};
use super::cells::{Row, Sheet};
use super::layout::Layout;
use super::margins;
use super::totals::agrees;
use super::words::{is_total, mark, mentions_total, quantity};
use crate::Error;
use crate::input::{Limits, Quoted};
use crate::stacks::table::{Grid, check_grid_size, one_line};
use crate::stacks::{Rows, Table};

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

/// One row of the list, with the numbers of its names.
struct Pair<'s> {
    row: &'s Row,
    /// The customer, then the product.
    numbers: [usize; 2],
    quantity: &'s str,
}

/// Whether the row at `index` is the total of the whole list, or a subtotal that leaves a name blank.
fn is_lone_total(body: &[Row], index: usize, layout: &Layout) -> bool {
    let (row, columns) = (&body[index], [layout.customer, layout.product]);
    let has_blank = columns.iter().any(|&column| row.cell(column).is_empty());
    if has_blank && row.filled().any(|(_, cell)| mentions_total(cell))
        || columns.iter().all(|&it| is_total(row.cell(it)))
    {
        return true;
    }
    let Some(column) = layout.quantity.filter(|_| index == 0 || index + 1 == body.len()) else { return false };
    let others = body.iter().enumerate().filter(|&(other, _)| other != index).map(|(_, other)| other);
    let is_new = |&it: &usize| row.cell(it).is_empty() || others.clone().all(|other| other.cell(it) != row.cell(it));
    let is_hinted = has_blank || columns.iter().any(|&column| mentions_total(row.cell(column)));
    if quantity(row.cell(column)) != Some(true)
        || body.len() <= if is_hinted { 2 } else { 4 }
        || !columns.iter().all(is_new)
    {
        return false;
    }
    let stated = Amount::of(row.cell(column));
    let amounts = others.filter(|other| mark(other.cell(column)) == Some(true)).map(|it| Amount::of(it.cell(column)));
    let is_sum = |reading| agrees(stated.readings[reading], amounts.clone().map(|it| it.readings[reading]).sum());
    is_sum(0) || is_sum(1) || is_hinted && stated.code == Some(body.len() as u64 - 1)
}

/// The quantity of `row`, or `x` in a list that has none.
fn quantity_of<'s>(sheet: &Sheet<'_>, row: &'s Row, layout: &Layout) -> Result<&'s str, Error> {
    let Some(column) = layout.quantity else { return Ok("x") };
    match row.cell(column) {
        "" => Err(sheet.error_in(row, column, "this row has no quantity: write 0 if nothing is ordered")),
        cell if mark(cell).is_some() => Ok(cell),
        cell => Err(sheet.error_in(row, column, format_args!("{} is not a quantity", Quoted(cell)))),
    }
}

/// The pairs whose customer and product are no totals, and what the reading says of the others.
fn without_margins<'s>(
    sheet: &Sheet<'_>,
    layout: &Layout,
    names: &[Names; 2],
    mut pairs: Vec<Pair<'s>>,
) -> Result<(Vec<Pair<'s>>, String), Error> {
    let sizes = names.each_ref().map(|names| names.list.len());
    let names = names.each_ref().map(|names| Some(names.list.iter().map(String::as_str).collect()));
    let mut amounts = Amounts::new(sizes, names, pairs.iter().map(|it| (it.numbers[0], it.numbers[1], it.quantity)));
    margins::set_aside(&mut amounts, Form::Pairs).map_err(|doubt| {
        let (line, cause) = (doubt.line(), doubt.cause(&amounts, Rows::Customers.nouns()));
        let first = pairs.iter().find(|pair| pair.numbers[line.axis as usize] == line.index);
        let column = [layout.customer, layout.product][line.axis as usize];
        sheet.error_in(first.expect("every name comes from a pair").row, column, cause)
    })?;
    let is_order = |pair: &Pair<'_>, axis: Axis| amounts.role(axis.line(pair.numbers[axis as usize])) == Role::Orders;
    pairs.retain(|pair| Axis::BOTH.iter().all(|&axis| is_order(pair, axis)));
    Ok((pairs, margins::remarks(&amounts)))
}

pub(super) fn read(sheet: &Sheet<'_>, layout: &Layout, limits: &Limits<'_>) -> Result<Table, Error> {
    let first = &sheet.rows[layout.start];
    let body = &sheet.rows[layout.start + usize::from(layout.has_header)..];
    let (mut names, mut pairs, width) = (<[Names; 2]>::default(), Vec::new(), first.used());
    for (_, row) in body.iter().enumerate().filter(|&(index, _)| !is_lone_total(body, index, layout)) {
        limits.poll()?;
        sheet.check_width(row, width)?;
        let mut number = |side: usize, column, noun| match one_line(row.cell(column)) {
            name if name.is_empty() => {
                Err(sheet.error_in(row, column, format_args!("this row of the list names no {noun}")))
            }
            name => Ok(names[side].number(name)),
        };
        let numbers = [number(0, layout.customer, "customer")?, number(1, layout.product, "product")?];
        // The limits themselves apply once the totals are gone.
        check_grid_size(numbers[0] / 2, numbers[1] / 2, Rows::Customers)?;
        pairs.push(Pair { row, numbers, quantity: quantity_of(sheet, row, layout)? });
    }
    let has_lone_total = pairs.len() < body.len();
    let (pairs, remarks) = without_margins(sheet, layout, &names, pairs)?;
    if pairs.is_empty() {
        return Err(sheet.error(first, "no pairs follow the header"));
    }

    let (mut customers, mut products, mut marks) = (Names::default(), Names::default(), Vec::<Vec<u32>>::new());
    for Pair { numbers: [customer, product], quantity, .. } in pairs {
        let customer = customers.number(names[0].list[customer].clone());
        let product = products.number(names[1].list[product].clone());
        marks.resize_with(customers.list.len(), Vec::new);
        marks[customer].extend((mark(quantity) == Some(true)).then_some(product as u32));
    }

    let mut reading = format!(
        "a list of pairs separated by {}, {} a header, with customers in column {} and products in column {}",
        sheet.separator,
        if layout.has_header { "under" } else { "without" },
        first.number(layout.customer),
        first.number(layout.product),
    );
    reading.extend(layout.quantity.map(|column| format!(", and quantities in column {}", first.number(column))));
    reading += if has_lone_total && remarks.is_empty() { "; totals are left out" } else { &remarks };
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
