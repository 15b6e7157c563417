//! What the declarations so far have stored.

use rustc_hash::FxHashMap;

use crate::model::{Builder, DomainId, Run, VarId};

#[derive(Default)]
pub(super) struct Declared {
    /// Equal domains are stored once, however they were written.
    domains: FxHashMap<Vec<Run>, DomainId>,
    pub(super) cells: usize,
}

impl Declared {
    pub(super) fn domain(&mut self, runs: Vec<Run>, builder: &mut Builder) -> DomainId {
        *self.domains.entry(runs).or_insert_with_key(|runs| builder.domain(runs.iter().copied()))
    }

    pub(super) fn domain_of(&self, var: VarId, builder: &Builder) -> DomainId {
        self.domains[builder.model().domain(var).0]
    }
}
