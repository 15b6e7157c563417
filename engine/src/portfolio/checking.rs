//! From the domains of a solution to the user's values, which the checker must accept before anyone sees them.

use impasse_formats::model::Model;

use crate::Error;
use crate::load::Problem;
use crate::state::Domains;

/// Leaves in `values` the solution of `model` at which `domains` stand. `objective` is what search takes it to be worth.
pub fn decode_and_check(
    model: &Model,
    problem: &Problem,
    domains: &Domains,
    objective: Option<i64>,
    values: &mut Vec<i64>,
) -> Result<(), Error> {
    problem.decode(|var| domains.min(var), values);
    let cause = match model.violations(values).next() {
        Some(violation) => format!("{violation:?}"),
        None if objective.is_some() && model.cost(values) != objective => "its cost is another".to_owned(),
        None => return Ok(()),
    };
    Err(Error::internal(format_args!("the checker rejects a solution that search found: {cause}")))
}
