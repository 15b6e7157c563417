//! A finished network.

use std::sync::Arc;

use super::runs::Runs;
use crate::propagate::binary::BinaryNetwork;
use crate::propagate::profile::Profile;
use crate::propagate::subscribers::Subscribers;
use crate::propagate::{Origins, Template};
use crate::state::{Fact, Layout, Source, Var};
use crate::tuning::Tuning;

pub struct Network {
    pub tuning: Tuning,
    pub layout: Layout,
    pub binary: BinaryNetwork,
    pub(in crate::propagate) templates: Vec<Arc<dyn Template>>,
    pub(in crate::propagate) profiles: Vec<Profile>,
    pub(in crate::propagate) subscribers: Subscribers,
    pub(super) scopes: Vec<Var>,
    pub(super) clauses: Runs<Fact>,
    pub(super) clause_origins: Vec<Origins>,
    pub(super) origins: Runs<u32>,
}

impl Network {
    pub fn propagators(&self) -> impl ExactSizeIterator<Item = Source> + use<> {
        (0..self.profiles.len() as u32).map(Source)
    }

    /// The variables of a propagator, sorted and without repeats.
    #[inline]
    pub fn scope(&self, propagator: Source) -> &[Var] {
        let scope = &self.profiles[propagator.0 as usize].scope;
        &self.scopes[scope.start as usize..scope.end as usize]
    }

    /// The variables and their occurrences: what extending it costs.
    pub fn size(&self) -> usize {
        self.layout.var_count() + self.scopes.len() + self.clauses.items.len() + self.binary.pairs().count()
    }

    /// The clauses of the problem itself.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = (&[Fact], Origins)> {
        self.clause_origins.iter().enumerate().map(|(index, &origins)| (self.clauses.get(index), origins))
    }

    /// One of [`Network::clauses`].
    pub fn clause(&self, index: usize) -> &[Fact] {
        self.clauses.get(index)
    }

    /// The indices of the user's constraints.
    pub fn constraints(&self, origins: Origins) -> &[u32] {
        self.origins.get(origins.0 as usize)
    }

    /// The number of constraints on each variable.
    pub fn degrees(&self) -> Vec<u32> {
        let mut degrees = vec![0; self.layout.var_count()];
        let in_clauses = self.clauses.items.iter().map(|fact| fact.var);
        let in_pairs = self.binary.pairs().flat_map(|(_, pair)| pair);
        self.scopes.iter().copied().chain(in_clauses).chain(in_pairs).for_each(|var| degrees[var.index()] += 1);
        degrees
    }
}
