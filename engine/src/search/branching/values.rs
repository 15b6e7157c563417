//! The value choices of MiniZinc's annotations. None costs more than a pass over the words of a domain.

use impasse_formats::model::ValueChoice;

use crate::state::{Bounds, Domains, Fact, Var};

/// How `choice` branches on the unfixed `var`, unless it leaves that to the solver.
pub fn annotated(choice: ValueChoice, var: Var, rng: &mut fastrand::Rng, domains: &Domains) -> Option<Fact> {
    let Bounds { min, max } = domains.bounds(var);
    let middle = min + (max.abs_diff(min) / 2) as i64;
    Some(match choice {
        ValueChoice::Free => return None,
        ValueChoice::Min => var.at_most(min),
        ValueChoice::Max => var.at_least(max),
        ValueChoice::Middle => {
            let near = [domains.last_until(var, middle), domains.first_from(var, middle + 1)].into_iter().flatten();
            var.is(near.min_by_key(|&value| (i128::from(value - min) - i128::from(max - value)).abs())?)
        }
        // An interval does not count its holes, so its median is its middle.
        ValueChoice::Median if domains.words(var).is_empty() => var.is(domains.last_until(var, middle)?),
        ValueChoice::Median => var.is(nth(var, (domains.size(var) - 1) / 2, domains)),
        ValueChoice::Random => var.is(random(var, rng, domains)),
        ValueChoice::Split => var.at_most(middle),
        ValueChoice::ReverseSplit => var.at_least(middle + 1),
    })
}

pub fn random(var: Var, rng: &mut fastrand::Rng, domains: &Domains) -> i64 {
    match domains.words(var) {
        [] => domains.first_from(var, rng.i64(domains.min(var)..=domains.max(var))).expect("the maximum is a value"),
        _ => nth(var, rng.u32(..domains.size(var)), domains),
    }
}

/// The value of an enumerated variable that has `rank` others below it.
fn nth(var: Var, mut rank: u32, domains: &Domains) -> i64 {
    for (first, &word) in (domains.base(var)..).step_by(64).zip(domains.words(var)) {
        if rank < word.count_ones() {
            let rest = (0..rank).fold(word, |rest, _| rest & (rest - 1));
            return first + i64::from(rest.trailing_zeros());
        }
        rank -= word.count_ones();
    }
    unreachable!("the rank is less than the size of the domain")
}
