//! The state of a loading.

use rustc_hash::FxHashSet;

use super::Presolved;
use super::schedule::{PendingPrecedences, most_ordered_tasks};
use super::spelling::PendingPairs;
use super::tables::Forms;
use crate::Options;
use crate::presolve::model::{Global, Interval, Origin, WorkingModel};
use crate::presolve::routing::Routing;
use crate::propagate::{NetworkBuilder, Origins, Propagator, Watchdog};
use crate::state::Var;

pub(super) struct Loader<'m> {
    pub model: WorkingModel<'m>,
    pub network: NetworkBuilder,
    /// What will be kept of the model, if anything, and the number of its constraints.
    pub presolved: Option<(Presolved, usize)>,
    /// Whether to look for structure: cliques, remainders, and relations that have a simpler spelling.
    pub presolve: bool,
    /// A long loop may stop early once it has expired, since the result is then thrown away.
    pub watchdog: &'m Watchdog,
    /// The places of the next global constraint or table to load, and of the next of any other kind.
    pub next_global: usize,
    pub next_simple: usize,
    /// The last origin that the network was told of.
    told: (Origin, Origins),
    pub has_recalled_equalities: bool,
    pub forms: Forms,
    /// The pairs of intervals that have been ordered.
    pub orderings: FxHashSet<(Interval, Interval)>,
    /// The most tasks that a machine may have for its pairs to get literals.
    pub most_ordered_tasks: usize,
    pub precedences: PendingPrecedences,
    pub pairs: PendingPairs,
    pub routing: Option<Routing>,
    /// Each rank of one of the user's variables, with the value that it settles.
    pub ranked: Vec<[Var; 2]>,
}

impl<'m> Loader<'m> {
    pub fn new(model: WorkingModel<'m>, options: &Options, watchdog: &'m Watchdog) -> Self {
        let mut network = NetworkBuilder::new();
        network.tuning = options.tuning.clone();
        let ranked = model.live().filter_map(|(_, constraint)| match *constraint.as_global()? {
            Global::Ranked { rank, value, .. } => Some([rank, value]),
            _ => None,
        });
        let count = model.constraints.len();
        let is_kept = model.objective.is_some() || count <= options.tuning.most_kept_constraints;
        Self {
            presolved: is_kept.then(|| (Presolved::before_loading(&model), count)),
            ranked: ranked.collect(),
            most_ordered_tasks: most_ordered_tasks(&model, &options.tuning),
            precedences: PendingPrecedences::of(&model),
            model,
            network,
            presolve: options.presolve.unwrap_or(true),
            watchdog,
            next_global: 0,
            next_simple: 0,
            told: (Origin::NONE, Origins::default()),
            has_recalled_equalities: false,
            forms: Default::default(),
            orderings: Default::default(),
            pairs: Default::default(),
            routing: None,
        }
    }

    /// The network's name for the user's constraints behind whatever is loaded now.
    pub fn origins(&mut self) -> Origins {
        if self.told.0 != self.model.origin {
            self.told = (self.model.origin, self.network.origins(self.model.provenance.constraints(self.model.origin)));
        }
        self.told.1
    }

    pub fn post(&mut self, propagator: impl Propagator) {
        let origins = self.origins();
        self.network.add(propagator, origins);
    }
}
