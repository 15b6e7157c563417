//! Collecting variables, relations, propagators and clauses into a network.

use std::sync::Arc;

use super::Network;
use super::runs::Runs;
use crate::propagate::binary::Relations;
use crate::propagate::profile::Profile;
use crate::propagate::subscribers::Subscribers;
use crate::propagate::{Origins, Priority, Propagator, Subscriptions, Template};
use crate::state::{Fact, Layout, Var};
use crate::tuning::Tuning;

#[derive(Default)]
pub struct NetworkBuilder {
    pub tuning: Tuning,
    pub layout: Layout,
    pub relations: Relations,
    templates: Vec<Arc<dyn Template>>,
    profiles: Vec<Profile>,
    scopes: Vec<Var>,
    subscriptions: Subscriptions,
    clauses: Runs<Fact>,
    clause_origins: Vec<Origins>,
    origins: Runs<u32>,
}

impl NetworkBuilder {
    pub fn new() -> Self {
        let mut builder = Self::default();
        builder.origins.push([]);
        builder
    }

    /// A builder that starts with all of `network`, for `Engine::grow`. Its variables keep their forms.
    ///
    /// It takes time linear in the network, so additions are best made in batches. Propagators are shared, not copied.
    pub fn extending(network: &Network) -> Self {
        Self {
            tuning: network.tuning.clone(),
            layout: network.layout.clone(),
            relations: Relations::of(&network.binary),
            templates: network.templates.clone(),
            profiles: network.profiles.clone(),
            scopes: network.scopes.clone(),
            subscriptions: network.subscribers.subscriptions(),
            clauses: network.clauses.clone(),
            clause_origins: network.clause_origins.clone(),
            origins: network.origins.clone(),
        }
    }

    /// Stores a set of the user's constraints, by index.
    pub fn origins(&mut self, constraints: impl IntoIterator<Item = u32>) -> Origins {
        Origins(self.origins.push(constraints))
    }

    pub fn add<P: Propagator>(&mut self, propagator: P, origins: Origins) {
        let (first_entry, first_slot) = (self.subscriptions.entries.len(), self.subscriptions.slots);
        self.subscriptions.propagator = self.templates.len() as u32;
        propagator.subscribe(&mut self.subscriptions);
        self.templates.push(Arc::new(propagator));
        self.add_profile(first_entry, first_slot, P::PRIORITY, P::IDEMPOTENT, origins);
    }

    /// Describes the propagator whose subscriptions start at `first_entry`. It is not generic, so it is compiled once.
    fn add_profile(
        &mut self,
        first_entry: usize,
        first_slot: u32,
        priority: Priority,
        idempotent: bool,
        origins: Origins,
    ) {
        let entries = &self.subscriptions.entries[first_entry..];
        let mut scope: Vec<Var> = entries.iter().map(|entry| entry.0).collect();
        scope.sort_unstable();
        scope.dedup();
        let slots = first_slot..self.subscriptions.slots;
        // A run is taken to read every untracked variable, unless it is of the kind that takes constant time.
        let read = (entries.len() - slots.len()).min(if priority == Priority::Fast { 64 } else { usize::MAX });
        self.profiles.push(Profile {
            priority,
            idempotent: idempotent && scope.len() == entries.len(),
            ticks: 2 + (read as u32 * (1 + 2 * priority as u32)) / 4,
            slots,
            scope: self.scopes.len() as u32..(self.scopes.len() + scope.len()) as u32,
            origins,
        });
        self.scopes.extend(scope);
    }

    /// Adds a disjunction; the empty one makes the problem unsatisfiable.
    pub fn add_clause(&mut self, facts: impl IntoIterator<Item = Fact>, origins: Origins) {
        self.clauses.push(facts);
        self.clause_origins.push(origins);
    }

    /// The network, once the layout has all its variables.
    pub fn finish(self) -> Network {
        Network {
            subscribers: Subscribers::new(&self.subscriptions, self.layout.var_count()),
            binary: self.relations.finish(self.layout.var_count()),
            tuning: self.tuning,
            layout: self.layout,
            templates: self.templates,
            profiles: self.profiles,
            scopes: self.scopes,
            clauses: self.clauses,
            clause_origins: self.clause_origins,
            origins: self.origins,
        }
    }
}
