//! How one value of a solution is written.

use std::fmt;

use crate::model::{Model, Number, Term, ValueKind};

/// The value of a declaration's `cell` under `values`, spelt as its `kind` asks. A hole is `*`.
pub fn spell<'a>(model: &'a Model, kind: ValueKind, cell: Term, values: &'a [i64]) -> impl fmt::Display + 'a {
    let value = cell.as_var().map(|var| values[var.index()]).or_else(|| model.int(cell));
    match (value, kind) {
        (None, _) => Spelling::Word("*"),
        (Some(value), ValueKind::Integer) => Spelling::Number(model.number(cell, value)),
        (Some(value), ValueKind::Boolean) => Spelling::Word(if value == 0 { "false" } else { "true" }),
        (Some(value), ValueKind::Symbolic) => {
            model.symbol(value).map_or(Spelling::Number(model.number(cell, value)), Spelling::Word)
        }
    }
}

enum Spelling<'a> {
    Number(Number),
    Word(&'a str),
}

impl fmt::Display for Spelling<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Spelling::Number(value) => value.fmt(f),
            Spelling::Word(word) => f.write_str(word),
        }
    }
}
