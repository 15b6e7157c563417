//! Open-stacks tables: who ordered what, in the three forms that people keep them in.

mod challenge;
mod check;
mod dzn;
mod order;
mod plot;
mod sheet;
mod table;
#[cfg(test)]
mod tests;

pub use check::{OrderFault, Schedule, check_order};
pub use order::{Answer, read_order, write_order};
pub use plot::plot;
pub(crate) use table::one_line;
pub use table::{MAX_CUSTOMERS, MAX_PRODUCTS, Rows, Table};

use crate::Error;
use crate::input::{Limits, locate, offset_in};

/// How much of a text decides its form.
const SAMPLE: usize = 1 << 16;

/// Whether `text` starts like one of the forms that [`read`] takes. Any text with separated cells does, so stricter
/// formats must be tried first.
pub(crate) fn recognises(text: &str) -> bool {
    let head = head(text);
    dzn::recognises(head) || challenge::recognises(head) || sheet::recognises(head)
}

/// The tables in `text`: one, or several from a file of the 2005 challenge.
pub fn read(text: &str, rows: Rows, limits: &Limits<'_>) -> Result<Vec<Table>, Error> {
    // The end-of-file mark of DOS, which some editors still append.
    let text = text.trim_end_matches('\u{1A}');
    if dzn::recognises(head(text)) {
        dzn::read(text, rows, limits).map(|table| vec![table])
    } else if challenge::recognises(head(text)) {
        challenge::read(text, rows, limits)
    } else {
        sheet::read(text, rows, limits).map(|table| vec![table])
    }
}

fn head(text: &str) -> &str {
    (SAMPLE..text.len()).find_map(|end| text.get(..end)).unwrap_or(text)
}

/// The lines of `text` that are not blank, whatever ends them.
fn filled_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split(['\n', '\r']).filter(|line| !line.trim().is_empty())
}

/// A malformed-input error at the start of `part`, which is a slice of `text`.
fn error_at(text: &str, part: &str, cause: impl std::fmt::Display) -> Error {
    locate(Error::malformed(cause), text, offset_in(text, part))
}

/// Whether a run of digits is other than zero, or `None` for any other text.
fn is_nonzero(digits: &str) -> Option<bool> {
    (!digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit())).then(|| digits.bytes().any(|b| b != b'0'))
}
