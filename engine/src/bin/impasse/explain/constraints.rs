//! The explanation of a constraint model: in words, and as an instance of its own.

use std::path::Path;

use impasse::unstable::flat;
use impasse::{Culprit, Explanation, Model, Status};
use impasse_formats::writer::to_xcsp3;
use impasse_formats::{Error, write_atomically};

use crate::exit::cannot_write;
use crate::text::one_line;

pub fn describe(model: &Model, explanation: &Explanation) -> String {
    let (culprits, total) = (explanation.constraints(), flat(model).constraint_count());
    let (answer, left) = match (explanation.status(), explanation.objective().map(|cost| flat(model).cost_number(cost)))
    {
        (Status::Unsatisfiable, _) => ("There is no solution".to_owned(), "a solution"),
        (Status::Optimum, Some(optimum)) => (format!("The optimum is {optimum}"), "a better solution"),
        (Status::Satisfiable, None) => return "The problem is satisfiable, so no constraints conflict.\n".to_owned(),
        (_, Some(best)) => {
            return format!("The best objective found is {best}. A limit came before the optimum was proved.\n");
        }
        _ => return "A limit came before any explanation.\n".to_owned(),
    };
    if culprits.is_empty() {
        return format!("{answer}, and the domains alone force that, without any constraint.\n");
    }
    let verb = if culprits.len() == 1 { "forces" } else { "force" };
    let lines: String = culprits.iter().map(line).collect();
    let minimality = match explanation.is_minimal() {
        true => format!("The set is minimal: without any one of them, the others leave {left}."),
        false => "A limit came first, so the set may not be minimal.".to_owned(),
    };
    format!("{answer}, and {} of the {total} constraints alone {verb} that:\n{lines}{minimality}\n", culprits.len())
}

fn line(culprit: &Culprit) -> String {
    let place = culprit.line.map_or_else(|| format!("constraint {}", culprit.index + 1), |line| format!("line {line}"));
    let label = culprit.label.as_ref().map(|label| format!(" \"{label}\"")).unwrap_or_default();
    let scope = if culprit.variables.is_empty() { "no variable".to_owned() } else { culprit.variables.join(" ") };
    format!("  {}\n", one_line(&format!("{place}: {}{label} on {scope}", culprit.kind)))
}

/// Writes the core to `path`. Without one, the file is left as it is.
pub fn write_core(explanation: &Explanation, path: &Path) -> Result<(), Error> {
    let Some(core) = explanation.core()? else { return Ok(()) };
    let text = to_xcsp3(flat(&core))?;
    write_atomically(path, |out| out.write_all(text.as_bytes())).map_err(|cause| cannot_write(path, cause))
}
