//! The terms of a sum, and what all inequalities on them share.

use crate::propagate::{Context, Inequalities, On};
use crate::state::{Bounds, Domains, Fact, Mode, Payload, PropagationResult, Var};

/// A non-zero coefficient times a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Scaled {
    pub var: Var,
    pub coefficient: i64,
}

/// The payload of a failure, or of the guard being made false. Any other is the position of the pruned term.
pub(in crate::propagate) const VIOLATED: Payload = (1 << 31) - 1;

impl Scaled {
    /// The bound that gives the term its least value, and the opposite one.
    #[inline(always)]
    pub(super) fn ends(self, bounds: Bounds) -> (i64, i64) {
        if self.coefficient > 0 { (bounds.min, bounds.max) } else { (bounds.max, bounds.min) }
    }

    /// The change that raises the least value of the term.
    pub(super) fn rise(self) -> On {
        if self.coefficient > 0 { On::Min } else { On::Max }
    }

    /// Lets the variable move at most `steps` from the bound that gives the term its least value.
    #[inline(always)]
    pub(super) fn limit<M: Mode>(self, steps: i64, payload: Payload, cx: &mut Context<M>) -> PropagationResult {
        let Bounds { min, max } = cx.bounds(self.var);
        if self.coefficient > 0 {
            cx.lower(self.var, min + steps, payload)
        } else {
            cx.raise(self.var, max - steps, payload)
        }
    }
}

/// The least value of a sum.
pub(super) fn least(terms: &[Scaled], domains: &Domains) -> i128 {
    terms.iter().map(|term| i128::from(term.coefficient) * i128::from(term.ends(domains.bounds(term.var)).0)).sum()
}

/// Whether `guard ⇒ sum ≤ bound` can no longer be violated.
pub(super) fn is_entailed(terms: &[Scaled], bound: i128, guard: Fact, domains: &Domains) -> bool {
    let greatest = |term: &Scaled| i128::from(term.coefficient) * i128::from(term.ends(domains.bounds(term.var)).1);
    domains.holds(!guard) || terms.iter().map(greatest).sum::<i128>() <= bound
}

/// What `guard ⇒ sum ≤ bound` says of each pair among its terms, or its first few wide ones.
pub(super) fn inequalities(terms: &[Scaled], bound: i128, guard: Fact, domains: &Domains, found: &mut Inequalities) {
    const WIDE: u32 = 64;
    if !domains.holds(guard) {
        return;
    }
    let is_wide = |term: &Scaled| terms.len() <= 3 || domains.size(term.var) > WIDE;
    let wide = terms.iter().filter(|term| is_wide(term) && term.var != guard.var).take(6);
    let slack = bound - least(terms, domains);
    for (position, &first) in wide.clone().enumerate() {
        for &second in wide.clone().skip(position + 1) {
            let terms = [first, second].map(|term| (term.coefficient, term.var));
            found.sum_at_most(terms, slack + least(&[first, second], domains));
        }
    }
}
