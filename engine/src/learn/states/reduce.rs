//! The reduction operators: which variables the state of a dead end needs.
//!
//! `ent` and `prf` select a set of variables whose domains leave no solution; `jst` then drops those whose domains
//! follow from the others. A variable that is as it was at the root is never needed.
//!
//! `prf` keeps no more than `ent` (Proposition 7). A learned constraint can bring into a proof a variable whose own
//! constraints are all entailed. Any of its values will do while its neighbours keep to their domains, so the
//! neighbours that the proof involves take its place.

use super::entailment::Entailment;
use super::index_set::{IndexSet, Memo};
use super::proof::{Proof, Support};
use crate::States;
use crate::learn::Stores;
use crate::propagate::{Engine, Network};
use crate::state::{Cause, Mode, Position, Source, Var};

pub struct Reducer {
    entailment: Entailment,
    /// With `prf`, the proof that search keeps up.
    proof: Option<Proof>,
    /// With `jst`, whether the scope of each propagator lies within the selection.
    within: Option<Memo>,
    /// The variables that differ from the root.
    changed: IndexSet,
    /// With `prf`, the variables that were considered, and those of them that gave way to their neighbours.
    reached: IndexSet,
    replaced: IndexSet,
    needed: IndexSet,
    /// What the state that is being made keeps of its proof.
    support: Support,
}

impl Reducer {
    /// Whether the operator reads the engine's log.
    pub fn needs_log(operator: States) -> bool {
        !matches!(operator, States::None | States::Ent)
    }

    pub fn new(operator: States, network: &Network) -> Option<Self> {
        let (vars, propagators) = (network.layout.var_count(), network.propagators().len());
        (operator != States::None).then(|| Self {
            entailment: Entailment::new(network),
            proof: matches!(operator, States::Prf | States::JstPrf).then(|| Proof::new(network)),
            within: matches!(operator, States::JstEnt | States::JstPrf).then(|| Memo::new(propagators)),
            changed: IndexSet::new(vars),
            reached: IndexSet::new(vars),
            replaced: IndexSet::new(vars),
            needed: IndexSet::new(vars),
            support: Support::new(vars),
        })
    }

    /// Forgets the last run's branch.
    pub fn restart(&mut self) {
        self.proof.iter_mut().for_each(Proof::restart);
    }

    /// See [`Proof::note_failure`].
    pub fn note_failure<M: Mode>(&mut self, engine: &Engine<M>, stores: &Stores) {
        self.proof.iter_mut().for_each(|proof| proof.note_failure(engine, stores));
    }

    /// See [`Proof::leave_level`].
    pub fn leave_level<M: Mode>(&mut self, engine: &Engine<M>, stores: &Stores) {
        self.proof.iter_mut().for_each(|proof| proof.leave_level(engine, stores));
    }

    /// See [`Proof::keep`].
    pub fn keep_proof(&mut self) {
        self.proof.iter_mut().for_each(Proof::keep);
    }

    /// See [`Proof::join`].
    pub fn join_proofs(&mut self, var: Option<Var>) {
        self.proof.iter_mut().for_each(|proof| proof.join(var));
    }

    /// Records the dead end at which the engine stands. It `follows_child` if the last state was its second child's.
    pub fn record<M: Mode>(&mut self, follows_child: bool, engine: &mut Engine<M>, stores: &mut Stores) {
        self.reduce(engine, stores);
        if follows_child {
            stores.drop_if_subsumed(&self.needed);
        }
        engine.state_mut().ticks += 2 * self.changed.members().len() as u64;
        stores.add_state(self.needed.members().iter().copied().map(Var), self.support.vars(), engine.state_mut());
    }

    /// The variables to record of the dead end at which the engine stands, above the root and at a fixpoint.
    pub(super) fn reduce<M: Mode>(&mut self, engine: &Engine<M>, stores: &Stores) -> &[u32] {
        self.entailment.reset();
        self.changed.clear();
        engine.changed_above(0).for_each(|var| _ = self.changed.insert(var.0));
        self.select_by_proof(engine);
        let Self { entailment, proof, reached, replaced, needed, support, .. } = self;
        let mut is_selected = |var: Var| match proof {
            Some(_) => reached.contains(var.0) && !replaced.contains(var.0),
            None => entailment.is_constrained(var, engine),
        };
        needed.clear();
        if let Some(within) = &mut self.within {
            find_unjustified(is_selected, engine, stores, within, needed, |cause| support.cite(cause, engine, stores));
        } else {
            self.changed.members().iter().filter(|&&var| is_selected(Var(var))).for_each(|&var| _ = needed.insert(var));
        }
        debug_assert!(needed.members().iter().all(|&var| entailment.is_constrained(Var(var), engine)));
        needed.members()
    }

    /// Finds the variables that `prf` selects, and the support of their state. Without a proof, that is unknown.
    fn select_by_proof<M: Mode>(&mut self, engine: &Engine<M>) {
        let Self { entailment, changed, reached, replaced, support, .. } = self;
        support.clear();
        let Some(proof) = &self.proof else { return support.extend(None::<[u32; 0]>) };
        reached.clear();
        replaced.clear();
        proof.vars.members().iter().for_each(|&var| _ = reached.insert(var));
        let mut next = 0;
        while let Some(var) = reached.members().get(next).copied().map(Var) {
            next += 1;
            if changed.contains(var.0) && !entailment.is_constrained(var, engine) {
                replaced.insert(var.0);
                entailment.for_each_neighbour(var, engine.network(), |neighbour| {
                    if proof.involves(neighbour) {
                        reached.insert(neighbour.0);
                    }
                });
            }
        }
        let involved = proof.support.vars().map(|vars| vars.iter().chain(proof.vars.members()).copied());
        support.extend(involved.map(|vars| vars.filter(|&var| !replaced.contains(var))));
    }
}

/// Adds to `needed` the selected variables that lost a value to search, or to a constraint that leaves the selection.
/// It calls `justified_by` on the cause of each other loss that it looks at.
pub(super) fn find_unjustified<M: Mode>(
    mut is_selected: impl FnMut(Var) -> bool,
    engine: &Engine<M>,
    stores: &Stores,
    within: &mut Memo,
    needed: &mut IndexSet,
    mut justified_by: impl FnMut(Cause),
) {
    within.clear();
    let (log, propagators) = (engine.log(), engine.network().propagators().len());
    for event in (log.start_of(1).0..log.end().0).map(|at| log.event(Position(at))) {
        if needed.contains(event.var.0) || !is_selected(event.var) {
            continue;
        }
        let mut is_within = || {
            let mut is_within = true;
            stores.for_each_in_scope(event.cause, engine, |var| is_within = is_within && is_selected(var));
            is_within
        };
        let is_justified = match event.cause.source {
            Source::DECISION => false,
            source if (source.0 as usize) < propagators => within.answer(source.0, is_within),
            _ => is_within(),
        };
        if is_justified {
            justified_by(event.cause);
        } else {
            needed.insert(event.var.0);
        }
    }
}
