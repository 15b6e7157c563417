//! Rows and columns that may or may not be orders, and what to tell the user about them.

use super::amounts::{Amounts, Axis, Line};
use crate::input::Quoted;

/// A line whose role cannot be told.
#[derive(Clone, Copy)]
pub(super) enum Doubt {
    /// It holds the totals of the others, perhaps by chance.
    MayBeTotals(Line),
    /// It is named as totals, but does not hold them.
    WrongTotals(Line),
    MayBeIdentifiers(Line),
}

impl Doubt {
    pub(super) fn line(self) -> Line {
        let (Doubt::MayBeTotals(line) | Doubt::WrongTotals(line) | Doubt::MayBeIdentifiers(line)) = self;
        line
    }

    /// The cause of the refusal, with the changes that settle it. `nouns` say what rows and columns stand for.
    pub(super) fn cause(self, amounts: &Amounts<'_>, nouns: (&str, &str)) -> String {
        let line = self.line();
        let (noun, unnamed) = if line.axis == Axis::Rows { (nouns.0, "this row") } else { (nouns.1, "this column") };
        let name = amounts.name(line).map_or_else(|| unnamed.to_owned(), |name| Quoted(name).to_string());
        let settle = format_args!("write `x` for its quantities if it is a {noun}, and remove it if not");
        match self {
            Doubt::MayBeTotals(_) => format!("{name} may be a {noun} or the totals of the others: {settle}"),
            Doubt::WrongTotals(_) => format!("{name} is named as totals, but they do not add up: {settle}"),
            Doubt::MayBeIdentifiers(_) => format!("{name} may be a {noun} or hold identifiers: {settle}"),
        }
    }
}
