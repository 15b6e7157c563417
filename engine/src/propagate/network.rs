//! The immutable form of a problem, which all threads share.

use std::ops::Range;

use super::binary::{BinaryNetwork, Relations};
use super::subscribers::Subscribers;
use super::{Priority, Propagator, Subscriptions, Template};
use crate::state::{Fact, Layout, Source, Var};
use crate::tuning::Tuning;

/// The user's constraints behind one part of the network: a run of [`Network::constraints`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origins(u32);

/// What the engine knows of a propagator without asking it.
pub(super) struct Profile {
    pub priority: Priority,
    pub idempotent: bool,
    /// The ticks that one run costs, besides those that it counts itself.
    pub ticks: u32,
    pub slots: Range<u32>,
    scope: Range<u32>,
    pub origins: Origins,
}

/// Runs of items, stored back to back.
struct Runs<T> {
    items: Vec<T>,
    ends: Vec<u32>,
}

impl<T> Default for Runs<T> {
    fn default() -> Self {
        Self { items: Vec::new(), ends: Vec::new() }
    }
}

impl<T> Runs<T> {
    fn push(&mut self, items: impl IntoIterator<Item = T>) -> u32 {
        self.items.extend(items);
        self.ends.push(self.items.len() as u32);
        self.ends.len() as u32 - 1
    }

    fn get(&self, index: usize) -> &[T] {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.items[start as usize..self.ends[index] as usize]
    }
}

#[derive(Default)]
pub struct NetworkBuilder {
    pub tuning: Tuning,
    pub layout: Layout,
    pub relations: Relations,
    templates: Vec<Box<dyn Template>>,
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

    /// Stores a set of the user's constraints, by index.
    pub fn origins(&mut self, constraints: impl IntoIterator<Item = u32>) -> Origins {
        Origins(self.origins.push(constraints))
    }

    pub fn add<P: Propagator>(&mut self, propagator: P, origins: Origins) {
        let (first_entry, first_slot) = (self.subscriptions.entries.len(), self.subscriptions.slots);
        self.subscriptions.propagator = self.templates.len() as u32;
        propagator.subscribe(&mut self.subscriptions);
        self.templates.push(Box::new(propagator));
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

pub struct Network {
    pub tuning: Tuning,
    pub layout: Layout,
    pub binary: BinaryNetwork,
    pub(super) templates: Vec<Box<dyn Template>>,
    pub(super) profiles: Vec<Profile>,
    pub(super) subscribers: Subscribers,
    scopes: Vec<Var>,
    clauses: Runs<Fact>,
    clause_origins: Vec<Origins>,
    origins: Runs<u32>,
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

impl Origins {
    pub(super) fn to_bits(self) -> u32 {
        self.0
    }

    pub(super) fn from_bits(bits: u32) -> Self {
        Self(bits)
    }
}
