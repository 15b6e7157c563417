//! Solutions as text: writing an assignment the way its format asks, and reading back what any solver wrote.

mod claim;
pub mod flatzinc;
mod instantiation;
mod spelling;
#[cfg(test)]
mod tests;
mod transcript;

pub use claim::Claim;
pub use instantiation::instantiation;
pub use spelling::spell;

use crate::Error;
use crate::input::decode_text;
use crate::model::{Dialect, Model};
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
