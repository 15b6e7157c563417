//! Keeping search from walking a wide domain value by value.
//!
//! An ordering that tries one value of a wide variable after another is followed for a while. After that the domain is
//! halved, with the value of the ordering in the half that goes first, so that propagation can refute many values at
//! once. Least first and greatest first still meet the values in their order.

use rustc_hash::FxHashMap;

use crate::state::{Domains, Fact, Var};
use crate::tuning::Tuning;

/// The value last tried for a variable, and how many before it were lost in a row.
#[derive(Clone, Copy)]
struct Streak {
    value: i64,
    length: u32,
}

pub struct Splitter {
    wide: u32,
    patience: u32,
    /// Only wide variables are ever entered, and most problems have few.
    streaks: FxHashMap<Var, Streak>,
}

impl Splitter {
    pub fn new(tuning: &Tuning) -> Self {
        Self { wide: tuning.wide_domain, patience: tuning.split_patience, streaks: FxHashMap::default() }
    }

    #[inline]
    pub fn is_wide(&self, var: Var, domains: &Domains) -> bool {
        domains.size(var) > self.wide
    }

    /// `decision`, or a half of its domain if it would be one more step of a long walk.
    pub fn unless_walking(&mut self, decision: Fact, domains: &Domains) -> Fact {
        let Fact { var, value, .. } = decision;
        if !self.is_wide(var, domains) {
            return decision;
        }
        let streak = self.streaks.entry(var).or_insert(Streak { value, length: 0 });
        let is_at_bound = value == domains.min(var) || value == domains.max(var);
        if !domains.contains(var, streak.value) {
            *streak = Streak { value, length: streak.length.saturating_add(1) };
        } else if value != streak.value && (is_at_bound || streak.length < self.patience) {
            // Search has backtracked. A choice from within the domain changes at each half too, and must not count.
            *streak = Streak { value, length: 0 };
        }
        if streak.length < self.patience { decision } else { half_with(var, streak.value, domains) }
    }
}

/// That the unfixed `var` lies in the same half of its range as `value`.
#[inline]
pub fn half_with(var: Var, value: i64, domains: &Domains) -> Fact {
    let bounds = domains.bounds(var);
    let middle = bounds.min + (bounds.span() / 2 - 1) as i64;
    if value <= middle { var.at_most(middle) } else { var.at_least(middle + 1) }
}
