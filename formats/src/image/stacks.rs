//! Open-stacks tables as two sections. They are small, so they are copied out rather than used in place.
//!
//! The numbers give, for each table, its products and its customers, then each customer's order after its length.
//! The text has four lines a table: its title, how its file was read, and its customers' and products' names.

use rustc_hash::FxHashSet;

use super::container::{Sections, damaged};
use crate::Error;
use crate::model::Pool;
use crate::stacks::{Table, one_line};

pub(super) fn sections(tables: &[Table]) -> (Vec<u32>, String) {
    let (mut numbers, mut text) = (Vec::new(), String::new());
    for table in tables {
        numbers.extend([table.products() as u32, table.customers() as u32]);
        for order in (0..table.customers()).map(|customer| table.order_of(customer)) {
            numbers.push(order.len() as u32);
            numbers.extend(order);
        }
        let names = |names: &Option<Vec<String>>| names.as_deref().unwrap_or_default().join("\t");
        let (title, reading) = (table.title().unwrap_or_default(), table.reading.replace(char::is_control, " "));
        text += &format!("{title}\n{reading}\n{}\n{}\n", names(&table.customer_names), names(&table.product_names));
    }
    (numbers, text)
}

pub(super) fn read(mut sections: Sections) -> Result<Vec<Table>, Error> {
    let (numbers, text): (Pool<u32>, Pool<u8>) = (sections.take()?, sections.take()?);
    let (mut numbers, mut tables) = (&numbers[..], Vec::new());
    let mut lines = std::str::from_utf8(&text).map_err(damaged)?.split('\n');
    while tables.is_empty() || !numbers.is_empty() {
        let table = table(&mut numbers, &mut lines);
        tables.push(table.ok_or_else(|| damaged(format_args!("table {} is malformed", tables.len() + 1)))?);
    }
    Ok(tables)
}

fn table<'t>(numbers: &mut &[u32], lines: &mut impl Iterator<Item = &'t str>) -> Option<Table> {
    let (&products, &customers) = (numbers.split_off_first()?, numbers.split_off_first()?);
    let order = |_| {
        let length = *numbers.split_off_first()? as usize;
        Some(numbers.split_off(..length)?.iter().map(|&product| product as usize))
    };
    let mut table = Table::new(products as usize, (0..customers).map(order).collect::<Option<Vec<_>>>()?).ok()?;
    let mut line = || lines.next().filter(|line| !line.contains(|c: char| c.is_control() && c != '\t'));
    table.title = Some(line()?.to_owned()).filter(|title| !title.is_empty());
    table.reading = line()?.to_owned();
    for (names, count) in [(&mut table.customer_names, customers), (&mut table.product_names, products)] {
        let (line, mut seen) = (line()?, FxHashSet::default());
        if !line.is_empty() {
            let is_name = |name| one_line(name) == name && !name.is_empty() && seen.insert(name);
            let fit = line.split('\t').all(is_name) && seen.len() == count as usize;
            *names = Some(fit.then(|| line.split('\t').map(str::to_owned).collect())?);
        }
    }
    Some(table)
}
