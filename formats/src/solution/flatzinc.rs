//! FlatZinc's output: a block of assignments for each solution, and a line that says how the search ended.

use std::fmt;

use super::claim::{Cell, Claim, Filler};
use super::spelling::spell;
use crate::Error;
use crate::input::{locate, offset_in};
use crate::model::Model;

/// The line that ends each solution.
pub const SEPARATOR: &str = "----------";
/// The line that follows the last solution once the whole space has been explored.
pub const COMPLETE: &str = "==========";
/// The line that says that there is no solution.
pub const UNSATISFIABLE: &str = "=====UNSATISFIABLE=====";
/// The line that says that the search stopped before any solution.
pub const UNKNOWN: &str = "=====UNKNOWN=====";
/// The line that says that every solution has a better one.
pub const UNBOUNDED: &str = "=====UNBOUNDED=====";
/// The line that says that the solver failed.
pub const ERROR: &str = "=====ERROR=====";

/// The solution `values` as a line for each output, then the separator, without a final line end.
pub fn block<'a>(model: &'a Model, values: &'a [i64]) -> impl fmt::Display + 'a {
    Block { model, values }
}

struct Block<'a> {
    model: &'a Model,
    values: &'a [i64],
}

impl fmt::Display for Block<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for declaration in self.model.declarations().filter(|declaration| declaration.output) {
            let is_array = !declaration.dimensions.is_empty();
            write!(f, "{} = ", declaration.name)?;
            if is_array {
                write!(f, "array{}d(", declaration.dimensions.len())?;
                declaration.dimensions.iter().try_for_each(|run| write!(f, "{}..{}, ", run.min, run.max))?;
                f.write_str("[")?;
            }
            for (position, &cell) in declaration.cells.iter().enumerate() {
                f.write_str(if position == 0 { "" } else { ", " })?;
                spell(self.model, declaration.kind, cell, self.values).fmt(f)?;
            }
            f.write_str(if is_array { "]);\n" } else { ";\n" })?;
        }
        f.write_str(SEPARATOR)
    }
}

/// Reads the last finished block of `text`, or all of it if it has no separator.
pub(super) fn read(model: &Model, text: &str) -> Result<Claim, Error> {
    let mut plain = String::with_capacity(text.len());
    for line in text.split_inclusive(['\n', '\r']) {
        let kept = if line.trim_start().starts_with("=====") { 0 } else { line.find('%').unwrap_or(line.len()) };
        plain.push_str(&line[..kept]);
        plain.extend(std::iter::repeat_n(' ', line.len() - kept));
    }
    let block = plain.rsplit(SEPARATOR).nth(1).or(Some(&plain[..]).filter(|all| !all.trim().is_empty()));
    let block = block.ok_or_else(|| Error::malformed("the text holds no solution").at(1, 1))?;
    let mut filler = Filler::new(model);
    for statement in block.split(';').map(str::trim).filter(|statement| !statement.is_empty()) {
        assign(&mut filler, statement).map_err(|(error, part)| locate(error, text, offset_in(&plain, part)))?;
    }
    Ok(filler.claim)
}

/// Reads `name = value`. An error comes with the part of the statement to blame.
fn assign<'t>(filler: &mut Filler<'_>, statement: &'t str) -> Result<(), (Error, &'t str)> {
    let (name, value) = statement.split_once('=').ok_or((Error::malformed("expected `name = value;`"), statement))?;
    let (name, value) = (name.trim(), value.trim());
    if name == "_objective" {
        filler.assign_cost(value).map_err(|error| (error, value))?;
        // MiniZinc's `--output-objective` makes it a variable too.
        if filler.declaration(name).is_err() {
            return Ok(());
        }
    }
    let declaration = filler.declaration(name).map_err(|error| (error, name))?;
    let inside = value.split_once('[').and_then(|(_, rest)| rest.split_once(']')).map_or(value, |(inside, _)| inside);
    let words: Vec<&str> = inside.split(',').map(str::trim).filter(|word| !word.is_empty()).collect();
    if words.len() != declaration.cells.len() {
        let cause = format!("`{name}` takes {} values, not {}", declaration.cells.len(), words.len());
        return Err((Error::malformed(cause), value));
    }
    let mut cells = words.into_iter().enumerate();
    cells.try_for_each(|(position, word)| filler.assign(Cell { declaration, position }, word).map_err(|e| (e, word)))
}
