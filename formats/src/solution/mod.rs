//! Solutions as text: writing an assignment the way its format asks, and reading back what any solver wrote.

mod claim;
pub mod flatzinc;
mod instantiation;
#[cfg(test)]
mod tests;
mod transcript;

use std::fmt;

pub use claim::Claim;
pub use instantiation::instantiation;

use crate::Error;
use crate::input::decode_text;
use crate::model::{Dialect, Model, Number, Term, ValueKind};
use transcript::Transcript;

/// Reads the last solution of `model` in `bytes`, which hold a bare `<instantiation>`, a solver's whole output in the
/// style of the XCSP3 or XCSP 2 competitions, or FlatZinc solution blocks.
///
/// The values are not checked against domains or constraints.
pub fn read(model: &Model, bytes: &[u8]) -> Result<Claim, Error> {
    let text = decode_text(bytes)?;
    let transcript = Transcript::new(&text);
    let claim = if let Some(claim) = instantiation::read(model, &transcript)? {
        claim
    } else if model.dialect() == Dialect::FlatZinc {
        return flatzinc::read(model, &text);
    } else {
        transcript.bare_values(model)?
    };
    Ok(Claim { cost: claim.cost.or(transcript.cost()), ..claim })
}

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
