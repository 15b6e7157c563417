//! What presolve did.

use crate::presolve::model::{Usage, WorkingModel};

/// How large a working model is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// The unfixed variables that a constraint, the objective or an annotation names.
    pub variables: usize,
    /// The constraints.
    pub constraints: usize,
    /// The occurrences of variables in them.
    pub occurrences: usize,
}

impl Size {
    pub(super) fn of(model: &WorkingModel) -> Self {
        let usages = model.variables.all().zip(model.usages());
        Self {
            variables: usages
                .filter(|&(var, usage)| usage != Usage::Unused && model.fixed_value(var).is_none())
                .count(),
            constraints: model.live().count(),
            occurrences: model.live().map(|(_, constraint)| constraint.size()).sum(),
        }
    }
}

/// What one rule did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RuleReport {
    /// Its name.
    pub name: &'static str,
    /// Its passes over the model.
    pub runs: usize,
    /// The domains, variables and constraints that it changed.
    pub changes: usize,
    /// Its work, with the rewriting that followed.
    pub ticks: u64,
}

/// What the rules did together.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The working model before the first rule.
    pub before: Size,
    /// The same after the last.
    pub after: Size,
    /// Whether they showed that there is no solution.
    pub is_refuted: bool,
    /// Each rule, in the order of the queue.
    pub rules: Vec<RuleReport>,
}
