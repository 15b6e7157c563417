//! MiniZinc data for the open-stacks model: `c`, `p` and the matrix `orders`, in any order.
//!
//! The matrix is a literal `[| 0, 1 | 1, 0 |]` or `array2d(1..c, 1..p, [0, 1, 1, 0])`. Other items are skipped.

use super::table::{Grid, check_grid_size};
use super::text::{error_at, is_nonzero};
use super::{Rows, Table};
use crate::Error;
use crate::input::{Limits, Quoted};

/// How many cells are read between two polls of the stop callback.
const POLL_INTERVAL: usize = 1 << 16;

pub(super) fn recognises(head: &str) -> bool {
    let mut tokens = Tokens { text: head, rest: head };
    let is_name = |token: &str| token.starts_with(|c: char| c.is_ascii_alphabetic());
    let first = tokens.next();
    if !is_name(first) || first == "sep" || tokens.next() != "=" {
        return false;
    }
    matches!(first, "c" | "p" | "orders") || std::iter::from_fn(|| tokens.next_filled()).any(|token| token == "orders")
}

pub(super) fn read(text: &str, rows: Rows, limits: &Limits<'_>) -> Result<Table, Error> {
    let mut tokens = Tokens { text, rest: text };
    let (mut customers, mut products, mut orders) = (None, None, None);
    while let Some(name) = tokens.next_filled() {
        tokens.expect("=")?;
        let repeated = match name {
            "c" => customers.replace(tokens.count()?).is_some(),
            "p" => products.replace(tokens.count()?).is_some(),
            "orders" => orders.replace((name, read_matrix(&mut tokens, limits)?)).is_some(),
            _ => {
                while !matches!(tokens.next(), ";" | "") {}
                continue;
            }
        };
        if repeated {
            return Err(error_at(text, name, format_args!("`{name}` is given twice")));
        }
        if !tokens.peek().is_empty() {
            tokens.expect(";")?;
        }
    }
    let missing = |name| error_at(text, tokens.rest, format_args!("open-stacks data needs `{name}`, which is missing"));
    let (customers, products) = (customers.ok_or_else(|| missing("c"))?, products.ok_or_else(|| missing("p"))?);
    let (place, matrix) = orders.ok_or_else(|| missing("orders"))?;
    check_grid_size(customers, products, Rows::Customers)?;
    let (height, width) = if rows == Rows::Customers { (customers, products) } else { (products, customers) };

    let cells = matrix.cells.len();
    if matrix.width.is_some_and(|found| found != width) || cells != height * width {
        let found = match matrix.width {
            Some(width) => format!("{} rows of {width} cells", cells / width),
            None => format!("{cells} cells"),
        };
        let cause = format_args!("`orders` has {found}, but `c` and `p` ask for {height} rows of {width}");
        return Err(error_at(text, place, cause));
    }
    let size_of = |end: &str| match end {
        "c" => Some(customers),
        "p" => Some(products),
        _ => end.parse().ok(),
    };
    if let Some(end) = matrix.last_row.filter(|end| size_of(end).is_some_and(|size| size != height)) {
        let cause = format_args!("the rows of `orders` end at {}, but `c` and `p` ask for {height} rows", Quoted(end));
        return Err(error_at(text, end, cause));
    }
    let marked =
        |row: usize| (0..width).filter(|column| matrix.cells[row * width + column]).map(|c| c as u32).collect();
    let grid = Grid { marks: (0..height).map(marked).collect(), columns: width, ..Grid::default() };
    grid.into_table(rows, format!("MiniZinc data, with a row for each {}", rows.nouns().0))
}

struct Matrix<'t> {
    cells: Vec<bool>,
    /// The length of the rows of a literal that has any.
    width: Option<usize>,
    /// The `n` of `array2d(1..n, …)`.
    last_row: Option<&'t str>,
}

fn read_matrix<'t>(tokens: &mut Tokens<'t>, limits: &Limits<'_>) -> Result<Matrix<'t>, Error> {
    let (is_call, mut ahead) = (tokens.peek() == "array2d", *tokens);
    let last_row = match std::array::from_fn(|_| ahead.next()) {
        ["array2d", "(", "1", ".", ".", end, ","] => Some(end),
        _ => None,
    };
    while is_call && !matches!(tokens.peek(), "[" | "") {
        tokens.next();
    }
    tokens.expect("[")?;
    let mut matrix = Matrix { cells: Vec::new(), width: None, last_row };
    let (mut row_start, mut row_place) = (0, tokens.rest);
    loop {
        match tokens.next() {
            "," => {}
            "]" => break,
            "|" => {
                let length = matrix.cells.len() - row_start;
                if length > 0 && *matrix.width.get_or_insert(length) != length {
                    let cause = format!("this row has {length} cells, but the first has {}", matrix.width.unwrap_or(0));
                    return Err(error_at(tokens.text, row_place, cause));
                }
                (row_start, row_place) = (matrix.cells.len(), tokens.peek());
            }
            token => {
                let ordered = is_nonzero(token).or_else(|| token.parse().ok());
                matrix.cells.push(ordered.ok_or_else(|| tokens.unexpected(token, "a cell or `]`"))?);
                if matrix.cells.len().is_multiple_of(POLL_INTERVAL) {
                    limits.poll()?;
                }
            }
        }
    }
    if is_call {
        tokens.expect(")")?;
    }
    Ok(matrix)
}

/// Words, strings and single signs, without comments. The end of the text is the empty token.
#[derive(Clone, Copy)]
struct Tokens<'t> {
    text: &'t str,
    rest: &'t str,
}

impl<'t> Tokens<'t> {
    fn next(&mut self) -> &'t str {
        let past = |rest: &str, end: Option<usize>| end.unwrap_or(rest.len());
        loop {
            let rest = self.rest.trim_start();
            let length = match rest.chars().next() {
                None => 0,
                Some('%') => past(rest, rest.find(['\n', '\r'])),
                Some('/') if rest.starts_with("/*") => past(rest, rest[2..].find("*/").map(|end| end + 4)),
                Some('"') => past(rest, rest[1..].find('"').map(|end| end + 2)),
                Some(c) if c.is_alphanumeric() => past(rest, rest.find(|c: char| !c.is_alphanumeric() && c != '_')),
                Some(c) => c.len_utf8(),
            };
            let token;
            (token, self.rest) = rest.split_at(length);
            if !token.starts_with('%') && !token.starts_with("/*") {
                return token;
            }
        }
    }

    fn next_filled(&mut self) -> Option<&'t str> {
        Some(self.next()).filter(|token| !token.is_empty())
    }

    fn peek(mut self) -> &'t str {
        self.next()
    }

    fn expect(&mut self, sign: &str) -> Result<(), Error> {
        let token = self.next();
        if token == sign { Ok(()) } else { Err(self.unexpected(token, &format!("`{sign}`"))) }
    }

    fn count(&mut self) -> Result<usize, Error> {
        let token = self.next();
        is_nonzero(token).map(|_| token.parse().unwrap_or(usize::MAX)).ok_or_else(|| self.unexpected(token, "a count"))
    }

    fn unexpected(&self, token: &str, wanted: &str) -> Error {
        let found = if token.is_empty() { "the end of the file".to_owned() } else { Quoted(token).to_string() };
        error_at(self.text, token, format_args!("expected {wanted}, found {found}"))
    }
}
