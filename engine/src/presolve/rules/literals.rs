//! The literals of Boolean variables as dense numbers: `2v + 1` says that variable `v` has its greater value.

use crate::presolve::model::{Constraint, Variables, WorkingModel};
use crate::propagate::linear::Scaled;
use crate::state::{Fact, Var};

/// The number of `fact`, if it is an open fact on a Boolean variable.
#[inline]
pub fn number_of(fact: Fact, variables: &Variables) -> Option<u32> {
    let bounds = Some(variables.bounds(fact.var)).filter(|bounds| bounds.span() == 2)?;
    let is_high = fact.admits(bounds.max);
    (is_high != fact.admits(bounds.min)).then_some(2 * fact.var.0 + u32::from(is_high))
}

/// The fact with this number, while its variable is still Boolean.
pub fn fact_of(number: u32, variables: &Variables) -> Fact {
    let var = Var(number / 2);
    let is_high = var.at_least(variables.bounds(var).max);
    if number % 2 == 1 { is_high } else { !is_high }
}

/// The fact that a term on a Boolean variable has its greater value.
pub fn is_taken(term: Scaled, variables: &Variables) -> Fact {
    fact_of(2 * term.var.0 + u32::from(term.coefficient > 0), variables)
}

/// The clauses of two Boolean literals, each with its place.
pub fn binary_clauses<'a>(model: &'a WorkingModel) -> impl Iterator<Item = (usize, [u32; 2])> + 'a {
    model.live().filter_map(|(index, constraint)| {
        let Constraint::Clause(facts) = constraint else { return None };
        let &[first, second] = &facts[..] else { return None };
        Some((index, [number_of(first, &model.variables)?, number_of(second, &model.variables)?]))
    })
}
