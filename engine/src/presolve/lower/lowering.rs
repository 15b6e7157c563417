//! The state of a lowering.

use impasse_formats::model::{Model, Run, Term};
use rustc_hash::FxHashMap;

use super::encodings::Encodings;
use super::programs::Tabulations;
use crate::presolve::model::WorkingModel;
use crate::propagate::Watchdog;
use crate::tuning::Tuning;

pub(super) struct Lowering<'m> {
    pub model: &'m Model,
    pub working: WorkingModel<'m>,
    /// A long loop may stop early once it has expired, since the result is then thrown away.
    pub watchdog: &'m Watchdog,
    pub tuning: &'m Tuning,
    pub encodings: Encodings,
    pub tabulations: Tabulations,
    /// Found when a term first turns out too wide for a variable.
    pub implied_ranges: Option<FxHashMap<Term, Run>>,
}

impl Lowering<'_> {
    /// The values of terms that the model guarantees to be constants.
    pub fn constants(&self, terms: &[Term]) -> Vec<i64> {
        terms.iter().map(|&term| self.model.int(term).expect("the model has a constant here")).collect()
    }
}
