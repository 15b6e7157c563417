//! How facts on one variable imply each other.

use crate::state::{Cmp, Domains, Fact};

/// Whether `strong` implies `weak`, on the same variable.
#[inline]
pub fn implies(strong: Fact, weak: Fact) -> bool {
    match (strong.cmp, weak.cmp) {
        (Cmp::Eq, _) => weak.admits(strong.value),
        (Cmp::Ge, Cmp::Ge) | (Cmp::Le, Cmp::Le) => weak.admits(strong.value),
        (Cmp::Ge | Cmp::Le, Cmp::Ne) => !strong.admits(weak.value),
        _ => strong == weak,
    }
}

/// A removal that a bound has passed, as the weakest bound that implies it.
#[inline]
pub fn as_bound(fact: Fact, domains: &Domains) -> Fact {
    match fact.cmp {
        Cmp::Ne if fact.value < domains.min(fact.var) => fact.var.at_least(fact.value + 1),
        Cmp::Ne if fact.value > domains.max(fact.var) => fact.var.at_most(fact.value - 1),
        _ => fact,
    }
}

/// One fact that implies two which first held at the same event.
pub fn merge(first: Fact, second: Fact, domains: &Domains) -> Fact {
    let (first, second) = (as_bound(first, domains), as_bound(second, domains));
    match (implies(first, second), implies(second, first)) {
        (true, _) => first,
        (_, true) => second,
        _ => first.var.is(domains.min(first.var)),
    }
}
