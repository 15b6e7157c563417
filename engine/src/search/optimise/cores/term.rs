//! One term of the reformulated cost.

use crate::propagate::linear::Scaled;
use crate::state::{Domains, Fact, Var};

/// `weight` for each step that `var` lies away from `best`, its cheapest value.
#[derive(Clone, Copy)]
pub struct Term {
    pub var: Var,
    /// 1 if greater values cost more, and otherwise -1.
    pub sign: i64,
    pub best: i64,
    pub weight: i64,
}

impl Term {
    pub fn new(Scaled { var, coefficient }: Scaled, domains: &Domains) -> Self {
        let best = if coefficient > 0 { domains.min(var) } else { domains.max(var) };
        Self { var, sign: coefficient.signum(), best, weight: coefficient.abs() }
    }

    /// The least and the most steps that the domain allows.
    pub fn steps(&self, domains: &Domains) -> (u64, u64) {
        let [low, high] = [domains.min(self.var), domains.max(self.var)].map(|end| end.abs_diff(self.best));
        (low.min(high), low.max(high))
    }

    /// The value at `steps`, which the domain allows.
    pub fn value_at(&self, steps: u64) -> i64 {
        (i128::from(self.best) + i128::from(self.sign) * i128::from(steps)) as i64
    }

    /// The fact that it takes no more than `steps`.
    pub fn within(&self, steps: u64) -> Fact {
        if self.sign > 0 { self.var.at_most(self.value_at(steps)) } else { self.var.at_least(self.value_at(steps)) }
    }
}
