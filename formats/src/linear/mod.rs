//! Integer linear programs, in the formats MPS, LP and OPB.
//!
//! Each parser gives a [`Program`](program::Program), whose numbers are exact fractions. Its continuous variables are
//! shown to need only multiples of some fraction, or refused, and it is lowered to a model of sums.

mod grids;
mod lowering;
mod lp;
mod mps;
mod opb;
mod program;
#[cfg(test)]
mod tests;

use crate::Error;
use crate::input::Limits;
use crate::model::Model;

/// Reads `text`, unless it is in none of the three formats.
pub(crate) fn read(text: &str, limits: &Limits<'_>) -> Option<Result<Model, Error>> {
    let program = match text {
        _ if mps::recognises(text) => mps::parse(text, limits),
        _ if opb::recognises(text) => opb::parse(text, limits),
        _ if lp::recognises(text) => lp::parse(text, limits),
        _ => return None,
    };
    Some(program.and_then(|program| lowering::lower(program, limits)))
}

/// The lines that are not blank, with any kind of line end.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split(['\n', '\r']).filter(|line| !line.trim().is_empty())
}
