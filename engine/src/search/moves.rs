//! How MAC moves through its tree: on the engine alone, or with stores that listen to it.
//!
//! With partial states, a refutation above the root opens a level too. Every node can then be returned to once its
//! subtree has failed, which is when its state is recorded. A subtree that held a solution or was cut short is never
//! returned to, since the run ends there.

use super::config::Configuration;
use super::context::SearchContext;
use crate::learn::{Branch, Reducer, Stores};
use crate::propagate::{Engine, Halt};
use crate::state::{Fact, Mode, Source, Var};
use crate::{Nogoods, States};

/// The moves of binary branching. `false` is a dead end.
pub trait Moves<M> {
    fn decide(&mut self, context: &mut SearchContext<M>, decision: Fact) -> Result<bool, Halt>;

    /// From a dead end, returns to the node of the last decision.
    fn retract(&mut self, context: &mut SearchContext<M>);

    /// Takes the negation of the decision that was just retracted.
    fn refute(&mut self, context: &mut SearchContext<M>, refutation: Fact) -> Result<bool, Halt>;
}

impl<M: Mode> Moves<M> for () {
    #[inline(always)]
    fn decide(&mut self, context: &mut SearchContext<M>, decision: Fact) -> Result<bool, Halt> {
        context.descend(decision, self)
    }

    #[inline(always)]
    fn retract(&mut self, context: &mut SearchContext<M>) {
        context.engine.backtrack(context.engine.level() - 1);
    }

    #[inline(always)]
    fn refute(&mut self, context: &mut SearchContext<M>, refutation: Fact) -> Result<bool, Halt> {
        context.apply(refutation, self)
    }
}

/// What opened a level.
#[derive(Clone, Copy)]
enum Opening {
    Decision,
    Refutation(Var),
    /// A refutation that was never made, because a recorded state dominates its parent.
    Dominated,
}

/// The moves of a search that records increasing nogoods or partial states.
pub struct Recorder {
    stores: Stores,
    reducer: Option<Reducer>,
    openings: Vec<Opening>,
}

impl Recorder {
    pub fn is_needed(config: &Configuration) -> bool {
        config.nogoods == Nogoods::Incng || config.states != States::None
    }

    /// For an engine at the root.
    pub fn new<M: Mode>(config: &Configuration, engine: &Engine<M>) -> Self {
        assert!(M::LOGGED || !Reducer::needs_log(config.states));
        Self {
            stores: Stores::new(config.combine, config.derive, config.memory, engine),
            reducer: Reducer::new(config.states, engine.network()),
            openings: Vec::new(),
        }
    }

    pub fn bytes(&self) -> usize {
        self.stores.bytes()
    }

    /// Begins a run at the root, with `branch` as one more increasing nogood. The last run's short states are shared.
    pub fn restart<M: Mode>(&mut self, branch: &Branch, context: &mut SearchContext<M>) -> Result<(), Halt> {
        self.openings.clear();
        self.reducer.iter_mut().for_each(Reducer::restart);
        let (longest, outbox) = (context.problem.tuning().shared_state_length, &mut context.outbox);
        self.stores.offer_short(longest, &context.engine, |clause| outbox.push(clause, clause.len()));
        self.stores.catch_up(context.engine.state_mut())?;
        self.stores.add_increasing(branch, context.engine.state_mut())?;
        context.engine.propagate_with(&mut self.stores)
    }

    /// Hands over the counts since the last call.
    pub fn report<M>(&mut self, context: &mut SearchContext<M>) {
        context.statistics.absorb(&std::mem::take(&mut self.stores.findings.tally));
    }

    /// Propagates `fact`, and weighs the conflicts that the stores met or avoided.
    fn apply<M: Mode>(&mut self, context: &mut SearchContext<M>, fact: Fact) -> Result<bool, Halt> {
        let is_consistent = context.apply(fact, &mut self.stores)?;
        let weight = context.problem.tuning().avoided_conflict_weight;
        self.stores.findings.avoided.drain(..).for_each(|var| context.brancher.weights.reward(var, weight));
        if !is_consistent {
            self.note_failure(context);
        }
        Ok(is_consistent)
    }

    fn note_failure<M: Mode>(&mut self, SearchContext { engine, brancher, .. }: &mut SearchContext<M>) {
        let cause = engine.failure().cause;
        if cause.source == Source::LISTENER {
            let mut arity = 0;
            self.stores.for_each_in_scope(cause, engine, |_| arity += 1);
            let share = |var| 1.0 / (arity as f32 * engine.size(var) as f32);
            self.stores.for_each_in_scope(cause, engine, |var| brancher.weights.reward(var, share(var)));
        }
        if let Some(reducer) = &mut self.reducer {
            reducer.note_failure(engine, &self.stores);
        }
    }
}

impl<M: Mode> Moves<M> for Recorder {
    fn decide(&mut self, context: &mut SearchContext<M>, decision: Fact) -> Result<bool, Halt> {
        context.engine.push_level();
        self.openings.push(Opening::Decision);
        self.apply(context, decision)
    }

    fn retract(&mut self, SearchContext { engine, brancher, .. }: &mut SearchContext<M>) {
        let mut follows_child = false;
        while let Some(opening) = self.openings.pop() {
            if let Some(reducer) = &mut self.reducer {
                reducer.leave_level(engine, &self.stores);
            }
            engine.backtrack(self.openings.len());
            self.stores.backtrack(self.openings.len());
            match (opening, &mut self.reducer) {
                (Opening::Refutation(var), Some(reducer)) => {
                    reducer.join_proofs(Some(var));
                    reducer.record(follows_child, engine, &mut self.stores);
                    brancher.weights.reward(var, engine.network().tuning.state_weight);
                    follows_child = true;
                }
                (Opening::Dominated, Some(reducer)) => reducer.join_proofs(None),
                _ => return,
            }
        }
    }

    fn refute(&mut self, context: &mut SearchContext<M>, refutation: Fact) -> Result<bool, Halt> {
        let reducer = self.reducer.as_mut().filter(|_| context.engine.level() > 0);
        let opens_level = reducer.is_some();
        if let Some(reducer) = reducer {
            reducer.keep_proof();
            context.engine.push_level();
        }
        let has_failed = self.stores.resume(context.engine.state_mut()).is_err();
        if opens_level {
            let is_dominated = has_failed && !context.engine.has_changes();
            self.openings.push(if is_dominated { Opening::Dominated } else { Opening::Refutation(refutation.var) });
        }
        if has_failed {
            context.statistics.nodes += 1;
            self.note_failure(context);
            return context.note_conflict().map(|()| false);
        }
        self.apply(context, refutation)
    }
}
