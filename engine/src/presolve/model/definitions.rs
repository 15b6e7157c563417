//! Which facts and variables already stand for which formulas and expressions, so that each is defined once.

use impasse_formats::model::{Op, Run};
use rustc_hash::FxHashMap;

use super::constraint::{Constraint, Global};
use super::linear::Comparison;
use crate::propagate::linear::Scaled;
use crate::state::{Fact, Var};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Formula {
    All(Vec<Fact>),
    Differ(Fact, Fact),
    AtMost(Comparison),
    Equal(Comparison),
    Member(Var, Vec<Run>),
}

#[derive(Default)]
pub(super) struct Definitions {
    pub facts: FxHashMap<Formula, Fact>,
    pub indicators: FxHashMap<Fact, Var>,
    pub constants: FxHashMap<i64, Var>,
    pub sums: FxHashMap<(Vec<Scaled>, i128), Var>,
    pub calls: FxHashMap<(Op, Vec<Var>), Var>,
}

impl Definitions {
    /// Knows of the calls among `constraints`, and of nothing else.
    pub fn of_calls(constraints: &[Option<Constraint>]) -> Self {
        let calls = constraints.iter().filter_map(|constraint| match constraint.as_ref()?.as_global()? {
            Global::Function { op, operands, result } => Some(((*op, operands.clone()), *result)),
            _ => None,
        });
        Self { calls: calls.collect(), ..Self::default() }
    }
}
