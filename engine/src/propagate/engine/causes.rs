//! The questions that learning asks of an engine: who made a change, on which variables, and why.

use super::Engine;
use crate::propagate::{Involved, Origins, Reason};
use crate::state::{Cause, Cmp, Fact, Failure, Mode, Past, Position, Source, Var, Violation};

impl<M: Mode> Engine<M> {
    /// Calls `visit` on the variables of the constraint behind `cause`. Search and listeners answer for their own.
    #[inline]
    pub fn for_each_in_scope(&self, cause: Cause, mut visit: impl FnMut(Var)) {
        match cause.source {
            Source::DECISION | Source::DOMAIN | Source::LISTENER | Source::RELAXATION => {}
            Source::BINARY => self.network.binary.ends(cause.payload).into_iter().for_each(visit),
            Source::CLAUSE => self.clauses.vars_of(cause.payload).for_each(visit),
            Source::SHORTCUT => {
                self.shortcut_owners(cause.payload)
                    .flat_map(|owner| self.network.scope(owner))
                    .for_each(|&var| visit(var));
            }
            propagator if self.propagators[propagator.0 as usize].part(cause.payload, &mut visit) => {}
            propagator => self.network.scope(propagator).iter().for_each(|&var| visit(var)),
        }
    }

    /// The number of variables of the propagator behind `cause`, or of the part of it that acted.
    #[inline]
    pub fn arity(&self, cause: Cause) -> usize {
        const MAX_UNDIVIDED: usize = 4;
        let (whole, mut count) = (self.network.scope(cause.source).len(), 0);
        let propagator = &self.propagators[cause.source.0 as usize];
        if whole > MAX_UNDIVIDED && propagator.part(cause.payload, &mut |_| count += 1) { count } else { whole }
    }

    /// The user's constraints behind `cause`; none for what was learned.
    pub fn origins(&self, cause: Cause) -> Vec<Origins> {
        let of_propagator = |propagator: Source| self.network.profiles[propagator.0 as usize].origins;
        match cause.source {
            Source::DECISION | Source::DOMAIN | Source::LISTENER | Source::RELAXATION => Vec::new(),
            Source::BINARY => vec![self.network.binary.origins(cause.payload)],
            Source::CLAUSE => vec![self.clauses.origins_of(cause.payload)],
            Source::SHORTCUT => self.shortcut_owners(cause.payload).map(of_propagator).collect(),
            propagator => vec![of_propagator(propagator)],
        }
    }

    /// Whether `cause` is a clause with none of the user's constraints behind it, as every learned one is.
    pub fn is_clause_without_origin(&self, cause: Cause) -> bool {
        cause.source == Source::CLAUSE && self.clauses.origins_of(cause.payload) == Origins::default()
    }

    /// Whether a propagator is known to be satisfied by every assignment of the current domains.
    pub fn is_entailed(&self, propagator: Source) -> bool {
        self.cx.queue.is_marked_entailed(propagator)
            || self.propagators[propagator.0 as usize].is_entailed(&self.cx.state)
    }

    /// Appends facts that held before the event at `position` and imply `needed`, which first held there.
    ///
    /// `needed` is a bound if the event is one and not a fix. The event is neither a decision nor a listener's.
    #[inline]
    pub fn explain_event(&mut self, position: Position, needed: Fact, facts: &mut Vec<Fact>) {
        self.explain_event_within(position, needed, &|_| false, facts);
    }

    /// Like [`Engine::explain_event`]. Where a propagator has a choice, it prefers the events that are `involved`.
    #[inline]
    pub fn explain_event_within(
        &mut self,
        position: Position,
        needed: Fact,
        involved: Involved,
        facts: &mut Vec<Fact>,
    ) {
        let event = self.log().event(position);
        let (cause, stated) = (event.cause, event.stated());
        if cause.source == Source::DOMAIN {
            return Past::new(self, self.log(), position).explain_consequence(needed, facts);
        }
        let is_weaker_bound = needed.cmp == stated.cmp && matches!(needed.cmp, Cmp::Ge | Cmp::Le);
        self.explain(cause, Some(if is_weaker_bound { needed } else { stated }), position, involved, facts);
    }

    /// Appends facts that hold and cannot all hold, after a dead end that is not search's or a listener's doing.
    pub fn explain_failure(&mut self, facts: &mut Vec<Fact>) {
        let (Failure { cause, violation }, now) = (self.failure(), self.log().end());
        match violation {
            Violation::Declared => self.explain(cause, None, now, &|_| false, facts),
            Violation::Contradicts(fact) => {
                self.explain(cause, Some(fact), now, &|_| false, facts);
                facts.push(!fact);
            }
            Violation::Wipes(var) => {
                let mut next = Some(self.min(var));
                while let Some(value) = next {
                    self.explain(cause, Some(var.is_not(value)), now, &|_| false, facts);
                    next = self.first_from(var, value + 1);
                }
                Past::new(self, self.log(), now).describe(var, facts);
            }
        }
    }

    #[inline]
    fn explain(
        &mut self,
        Cause { source, payload }: Cause,
        pruned: Option<Fact>,
        at: Position,
        involved: Involved,
        facts: &mut Vec<Fact>,
    ) {
        debug_assert!(M::LOGGED && source != Source::DECISION && source != Source::LISTENER);
        let state = &self.cx.state;
        let past = Past::new(state, state.log(), at);
        if source == Source::CLAUSE {
            self.clauses.explain(payload, pruned.is_some(), state, facts);
        } else if source == Source::BINARY {
            let removed = pruned.expect("arcs only remove values").value;
            self.network.binary.explain(
                payload,
                removed,
                &mut Reason::new(past, &[], facts, involved, &mut self.pushes),
            );
        } else if let Some(atoms) = state.log().stashed(payload) {
            facts.extend(atoms.iter().map(|&atom| state.unpack(atom)));
        } else {
            let why = &mut Reason::new(past, self.network.scope(source), facts, involved, &mut self.pushes);
            self.propagators[source.0 as usize].explain(payload, pruned, why);
            self.cx.state.ticks += why.ticks;
        }
    }
}
