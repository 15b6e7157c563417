//! What a column of the relaxation stands for.

use crate::state::{Bounds, Cmp, Domains, Fact, Var};

/// A value this close to an integer counts as one.
pub const INTEGRALITY: f64 = 1e-5;

pub const ZERO_OR_ONE: Bounds = Bounds { min: 0, max: 1 };

/// An integer that every solution settles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Value(Var),
    /// 1 if the fact holds and 0 if not.
    Truth(Fact),
    /// 0 or 1, such as whether a tuple is the one in use. The engine knows nothing of it.
    Auxiliary(u32),
}

impl Quantity {
    pub fn var(self) -> Option<Var> {
        match self {
            Quantity::Value(var) | Quantity::Truth(Fact { var, .. }) => Some(var),
            Quantity::Auxiliary(_) => None,
        }
    }

    /// What it is when its variable takes `value`.
    pub fn at(self, value: i64) -> i64 {
        match self {
            Quantity::Truth(fact) => fact.admits(value).into(),
            _ => value,
        }
    }

    #[inline(always)]
    pub fn bounds(self, domains: &Domains) -> Bounds {
        match self {
            Quantity::Value(var) => domains.bounds(var),
            Quantity::Truth(Fact { var, cmp: Cmp::Ge, value }) => {
                let Bounds { min, max } = domains.bounds(var);
                Bounds { min: (min >= value).into(), max: (max >= value).into() }
            }
            Quantity::Truth(fact) => Bounds { min: domains.holds(fact).into(), max: (!domains.holds(!fact)).into() },
            Quantity::Auxiliary(_) => ZERO_OR_ONE,
        }
    }

    /// The fact that it is at least `value`, which lies above its least value and not above its greatest.
    pub fn at_least(self, value: i64) -> Option<Fact> {
        match self {
            Quantity::Value(var) => Some(var.at_least(value)),
            Quantity::Truth(fact) => Some(fact),
            Quantity::Auxiliary(_) => None,
        }
    }

    pub fn at_most(self, value: i64) -> Option<Fact> {
        self.at_least(value + 1).map(|fact| !fact)
    }
}

pub fn is_fractional(value: f64) -> bool {
    // Without SSE 4, a conversion is far cheaper than rounding.
    (INTEGRALITY..1.0 - INTEGRALITY).contains(&(value - value as i64 as f64).abs())
}
