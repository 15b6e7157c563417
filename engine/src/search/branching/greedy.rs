//! Branching on the terms of the cost, each at its cheapest, the one with most to lose first.
//!
//! Failures say nothing about cost, so the usual orderings reach good solutions of a loose problem only by tiny steps.

use crate::propagate::linear::Scaled;
use crate::state::{Domains, Fact, Mode, State};

/// The next decision, or `None` if every term is fixed.
pub fn decide<M: Mode>(terms: &[Scaled], state: &mut State<M>) -> Option<Fact> {
    state.ticks += terms.len() as u64 / 4;
    let open = terms.iter().filter(|term| !state.is_fixed(term.var));
    let &Scaled { var, coefficient } = open.max_by_key(|&&term| regret(term, state))?;
    Some(if coefficient > 0 { var.at_most(state.min(var)) } else { var.at_least(state.max(var)) })
}

/// What the second cheapest value of an unfixed term costs more than the cheapest.
fn regret(Scaled { var, coefficient }: Scaled, domains: &Domains) -> u64 {
    let (best, next) = match coefficient > 0 {
        true => (domains.min(var), domains.first_from(var, domains.min(var) + 1)),
        false => (domains.max(var), domains.last_until(var, domains.max(var) - 1)),
    };
    next.map_or(0, |next| next.abs_diff(best)).saturating_mul(coefficient.unsigned_abs())
}
