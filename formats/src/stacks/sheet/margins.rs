//! Setting aside the rows and columns that are no customers or products: totals and identifiers.
//!
//! Either kind touches every line across it, so taken for orders it would give a wrong optimum. A line is set aside
//! only when that is beyond reasonable doubt, and a line that could be either makes the table ambiguous.

use super::amounts::{Amounts, Axis, Form, Line, Role};
use super::doubt::Doubt;
use super::{identifiers, totals};
use crate::input::Quoted;

/// Gives each line its role.
pub(super) fn set_aside(amounts: &mut Amounts<'_>, form: Form) -> Result<(), Doubt> {
    totals::set_aside_by_name(amounts);
    // Identifiers spoil sums, and totals spoil runs of identifiers, so each may show only once the other is gone.
    let doubt = loop {
        let doubt = if form == Form::Matrix { identifiers::set_aside(amounts) } else { None };
        match totals::find(amounts, form) {
            Ok(lines) if !lines.is_empty() => lines.into_iter().for_each(|line| amounts.set_role(line, Role::Totals)),
            found => break found.err().or(doubt),
        }
    };
    doubt.map_or_else(|| totals::confirm_names(amounts), Err)
}

/// What the reading of the table says of the lines that were set aside.
pub(super) fn remarks(amounts: &Amounts<'_>) -> String {
    const MOST_NAMED: usize = 4;
    let remark = |(role, noun)| {
        let lines: Vec<Line> = Axis::BOTH.into_iter().flat_map(|axis| amounts.with_role(axis, role)).collect();
        let describe = |&line: &Line| match amounts.name(line).filter(|name| !name.is_empty()) {
            Some(name) => Quoted(name).to_string(),
            None => format!("{} {}", if line.axis == Axis::Rows { "row" } else { "column" }, line.index + 1),
        };
        let mut names: Vec<String> = lines.iter().take(MOST_NAMED).map(describe).collect();
        names.dedup();
        names.extend((lines.len() > MOST_NAMED).then(|| "and more".to_owned()));
        (!lines.is_empty()).then(|| format!("; {noun} are left out ({})", names.join(", ")))
    };
    [(Role::Totals, "totals"), (Role::Identifiers, "identifiers")].into_iter().filter_map(remark).collect()
}
