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
mod text;

pub use check::{OrderFault, Schedule, check_order};
pub use order::{Answer, read_order, write_order};
pub use plot::plot;
pub(crate) use table::one_line;
pub use table::{MAX_CUSTOMERS, MAX_PRODUCTS, Rows, Table};

use crate::Error;
use crate::input::Limits;
use text::head;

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
