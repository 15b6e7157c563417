//! Symbols and tuples, of which domains, tables and automata are made.

use crate::Error;
use crate::xml::{Quoted, Scanner};

/// The next word, which must be fit to be a symbol.
pub(super) fn symbol<'a>(scanner: &mut Scanner<'a>) -> Result<&'a str, Error> {
    let (at, word) = (scanner.skip_space(), scanner.word("a symbol")?);
    if !Scanner::is_name(word) {
        return Err(scanner.malformed_at(at, format_args!("expected a symbol, found {}", Quoted(word))));
    }
    Ok(word)
}

/// Reads a tuple in parentheses, calling `cell` on each of its `arity` columns.
pub(super) fn tuple<'a>(
    scanner: &mut Scanner<'a>,
    arity: usize,
    mut cell: impl FnMut(&mut Scanner<'a>, usize) -> Result<(), Error>,
) -> Result<(), Error> {
    let at = scanner.skip_space();
    scanner.expect(b'(')?;
    for column in 0..arity {
        cell(scanner, column)?;
        let (end, wrong_end) = if column + 1 == arity { (b')', b',') } else { (b',', b')') };
        if scanner.peek() == Some(wrong_end) {
            let commas_left = scanner.rest().iter().take_while(|&&byte| byte != b')').filter(|&&byte| byte == b',');
            let length = column + 1 + commas_left.count();
            let cause = format_args!("this tuple has the length {length}, but needs the length {arity}");
            return Err(scanner.malformed_at(at, cause));
        }
        scanner.expect(end)?;
    }
    Ok(())
}
