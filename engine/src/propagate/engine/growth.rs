//! Building an engine, and letting it grow at the root. Building is growing from nothing.

use std::sync::Arc;

use super::{Engine, Halt};
use crate::propagate::binary::Reviser;
use crate::propagate::clauses::ClauseStore;
use crate::propagate::queue::PropagationQueue;
use crate::propagate::{Context, Instantiate, Network, Watchdog};
use crate::state::{Arena, Source, State};

impl<M: Instantiate> Engine<M> {
    /// An engine at the fixpoint of the root.
    pub fn new(network: &Arc<Network>, watchdog: Watchdog) -> Result<Self, Halt> {
        let arena = Arena::new();
        let (state, queue) = (State::new(&network.layout, &arena), PropagationQueue::new(&arena));
        let mut engine = Self {
            network: Arc::clone(network),
            cx: Context { state, queue, facts: Vec::new() },
            propagators: Vec::new(),
            reviser: Reviser::new(&arena),
            clauses: ClauseStore::new(&arena, &network.tuning),
            shortcuts: Vec::new(),
            pushes: Vec::new(),
            watchdog,
            next_poll: 0,
            next_check: 0,
            patience: 0,
        };
        engine.take_in(0)?;
        Ok(engine)
    }

    /// Moves, at the root, to a `network` that was built on top of its own with `NetworkBuilder::extending`, and
    /// reaches the fixpoint. Domains, learned clauses and the state of each propagator are kept.
    pub fn grow(&mut self, network: &Arc<Network>) -> Result<(), Halt> {
        assert_eq!(self.level(), 0, "an engine grows at the root");
        self.propagate()?;
        let old = std::mem::replace(&mut self.network, Arc::clone(network));
        self.cx.state.grow(&network.layout);
        self.take_in(old.clauses().len())
    }

    /// At the fixpoint of the root, stops running for good a propagator that the others make redundant.
    pub fn retire(&mut self, propagator: Source) {
        assert_eq!(self.level(), 0, "a propagator retires at the root");
        self.cx.queue.retire(propagator);
    }

    /// Sets up and propagates what the network has gained, once the state has its variables.
    fn take_in(&mut self, first_clause: usize) -> Result<(), Halt> {
        let Self { network, cx, propagators, reviser, clauses, .. } = self;
        cx.queue.grow(&network.profiles);
        propagators.extend(network.templates[propagators.len()..].iter().map(|template| M::instantiate(&**template)));
        clauses.grow(&network.layout);
        reviser.reset(&network.binary);
        self.patience = network.tuning.shortcut_patience * (125 + propagators.len()) / 125;
        reviser.revise_all(&network.binary, &mut cx.state)?;
        for (facts, origins) in network.clauses().skip(first_clause) {
            clauses.add_given(facts, origins, &mut cx.state)?;
        }
        self.propagate()
    }
}
