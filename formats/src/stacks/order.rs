//! Writing and reading a production order: labels between spaces, quoted as in CSV where needed.

use rustc_hash::FxHashMap;

use super::table::one_line;
use super::text::{error_at, filled_lines};
use super::{OrderFault, Table};
use crate::Error;

/// An order as someone wrote it down.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// The products from 0, or the first label that the table lacks.
    pub order: Result<Vec<usize>, OrderFault>,
    /// The number of stacks on the last `o` line, if the text is a solver's output.
    pub claimed: Option<usize>,
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || c == ',' || c == ';'
}

/// The labels of `products`, as they follow `v`.
pub fn write_order(table: &Table, products: &[usize]) -> String {
    let field = |&product: &usize| {
        let label = table.product_label(product);
        match label.contains(|c| is_separator(c) || c == '"') {
            true => format!("\"{}\"", label.replace('"', "\"\"")),
            false => label.into_owned(),
        }
    };
    products.iter().map(field).collect::<Vec<_>>().join(" ")
}

/// Reads a bare list of labels, or the `v` lines of a solver's whole output.
pub fn read_order(table: &Table, text: &str) -> Result<Answer, Error> {
    let names: Option<FxHashMap<&str, usize>> =
        table.product_names().map(|names| names.iter().map(String::as_str).zip(0..).collect());
    let product = |label: String| {
        let found = match &names {
            Some(names) => names.get(label.as_str()).copied(),
            None => label.parse().ok().filter(|n| (1..=table.products()).contains(n)).map(|n: usize| n - 1),
        };
        found.ok_or(OrderFault::Unknown(label))
    };
    let resolve = |labels: Vec<String>| labels.into_iter().map(product).collect::<Result<Vec<_>, _>>();

    let lines = filled_lines(text).map(str::trim);
    let tagged = |tag: &'static str| {
        let rest = lines.clone().filter_map(move |line| line.strip_prefix(tag));
        rest.filter(|rest| rest.is_empty() || rest.starts_with([' ', '\t']))
    };
    let bare = split_labels(text, lines.clone()).map(resolve);
    // Products may be named `v` or `s`, so a text that reads as a bare order is one.
    let is_bare = matches!(&bare, Ok(Ok(order)) if order.len() <= table.products());
    if is_bare || tagged("v").chain(tagged("s")).next().is_none() {
        return Ok(Answer { order: bare?, claimed: None });
    }
    if let Some(second) = tagged("s").nth(1) {
        return Err(error_at(text, second, "this output holds several answers; keep the one to check"));
    }
    if tagged("v").next().is_none() {
        return Err(Error::malformed("this output holds no order: it has no `v` line"));
    }
    let claimed = tagged("o").last().and_then(|rest| rest.split_whitespace().next()?.parse().ok());
    Ok(Answer { order: resolve(split_labels(text, tagged("v"))?), claimed })
}

fn split_labels<'t>(text: &'t str, lines: impl Iterator<Item = &'t str>) -> Result<Vec<String>, Error> {
    let mut labels = Vec::new();
    for line in lines {
        let mut rest = line.trim_start_matches(is_separator);
        while !rest.is_empty() {
            let mut quoted = false;
            let end = rest.find(|c| {
                quoted ^= c == '"';
                !quoted && is_separator(c)
            });
            if quoted {
                return Err(error_at(text, rest, "a quote is never closed"));
            }
            let (field, after) = rest.split_at(end.unwrap_or(rest.len()));
            let inner = field.strip_prefix('"').and_then(|field| field.strip_suffix('"'));
            labels.push(inner.map_or_else(|| field.to_owned(), |inner| one_line(&inner.replace("\"\"", "\""))));
            rest = after.trim_start_matches(is_separator);
        }
    }
    Ok(labels)
}
