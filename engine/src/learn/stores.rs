//! The stores that listen to an engine from outside: increasing nogoods, and dominance constraints.
//!
//! They hear of every change and backtrack within a run. Between runs the engine goes its own way, so each run begins
//! by catching up with the root. All that they hold follows from the problem and the root, which only ever narrows.

use super::Branch;
use super::author::Author;
use super::findings::Findings;
use super::increasing::Increasing;
use super::states::{Dominance, IndexSet};
use crate::propagate::{Engine, Listener};
use crate::state::{Cause, Domains, Fact, Mode, PropagationResult, Source, State, Var};
use crate::{Combine, Statistics};

/// Payloads have 29 bits for a number. Within this many bytes, no store can need more.
const MOST_BYTES: usize = 1 << 30;

/// The ticks of search, for each byte of increasing nogoods, that pay for simplifying them.
const SIMPLIFICATION_PRICE: u64 = 16;

pub struct Stores {
    increasing: Increasing,
    pub findings: Findings,
    /// The bytes that each of the two may fill. An array may hold as much again in reserve.
    share: usize,
    simplified_at: u64,
    clause: Vec<Fact>,
}

impl Stores {
    pub fn new(combine: Combine, derives: bool, memory: usize, root: &Domains) -> Self {
        let dominance = Dominance::new(root);
        Self {
            increasing: Increasing::new(combine, root),
            findings: Findings { tally: Statistics::default(), avoided: Vec::new(), derives, dominance },
            share: (memory / 4).min(MOST_BYTES),
            simplified_at: 0,
            clause: Vec::new(),
        }
    }

    /// Returns to the root, and takes in whatever has happened to it. Propagation must follow.
    pub fn catch_up<M: Mode>(&mut self, state: &mut State<M>) -> PropagationResult {
        debug_assert_eq!(state.level(), 0);
        self.backtrack(0);
        self.resume(state)?;
        state.ticks += state.var_count() as u64 / 4;
        (0..state.var_count() as u32).try_for_each(|var| self.on_change(Var(var), state))
    }

    /// Adds `branch` as an increasing nogood, once the stores have caught up. Propagation must follow.
    pub fn add_increasing<M: Mode>(&mut self, branch: &Branch, state: &mut State<M>) -> PropagationResult {
        state.source = Source::LISTENER;
        self.increasing.add(branch, state, &mut self.findings)?;
        let bytes = self.increasing.bytes();
        if bytes > self.share || state.ticks - self.simplified_at > SIMPLIFICATION_PRICE * bytes as u64 {
            self.increasing.simplify(self.share, state, &mut self.findings)?;
            self.simplified_at = state.ticks;
        }
        Ok(())
    }

    /// Makes way for the state of a dead end on `vars`, right after its second child's was recorded.
    pub(super) fn drop_if_subsumed(&mut self, vars: &IndexSet) {
        self.findings.dominance.drop_if_subsumed(vars.members().len(), |var| vars.contains(var.0));
    }

    /// Records that the current domains of `vars` hold no solution, and the `support` of that if it is known.
    pub fn add_state<M: Mode>(
        &mut self,
        vars: impl Iterator<Item = Var>,
        support: Option<&[u32]>,
        state: &mut State<M>,
    ) {
        let Findings { dominance, tally, .. } = &mut self.findings;
        for var in vars {
            dominance.push_domain(var, state);
            state.ticks += 2;
        }
        dominance.commit(support, state);
        tally.states += 1;
    }

    /// See [`Dominance::offer_short`].
    pub fn offer_short(&mut self, longest: usize, root: &Domains, send: impl FnMut(&[Fact])) {
        self.findings.dominance.offer_short(longest, root, &mut self.clause, send);
    }

    /// Follows the engine back to `level`. [`Stores::resume`] must come before the next change.
    pub fn backtrack(&mut self, level: usize) {
        self.increasing.backtrack(level);
        self.findings.dominance.backtrack(level);
    }

    /// Lets what was learned below this node act on it. It fails, with no change made, if that dominates the node.
    pub fn resume<M: Mode>(&mut self, state: &mut State<M>) -> PropagationResult {
        let Findings { dominance, tally, .. } = &mut self.findings;
        tally.forgotten_states += dominance.make_room(self.share) as u64;
        state.source = Source::LISTENER;
        dominance.resume(state, tally)
    }

    /// [`Engine::for_each_in_scope`], for the stores' own causes too. Variables may repeat.
    pub fn for_each_in_scope<M: Mode>(&self, cause: Cause, engine: &Engine<M>, mut visit: impl FnMut(Var)) {
        if (cause.source.0 as usize) < engine.network().propagators().len() {
            // Proofs and justifications look at each propagator once, so they need all of it and not the part that acted.
            return engine.network().scope(cause.source).iter().copied().for_each(visit);
        } else if cause.source != Source::LISTENER {
            return engine.for_each_in_scope(cause, visit);
        }
        match Author::of(cause.payload) {
            Author::Step(step) => self.increasing.scope_of_step(step, &mut visit),
            Author::Group(group) => self.increasing.scope_of_group(group, &mut visit),
            Author::State(state) => self.findings.dominance.scope(state).for_each(visit),
        }
    }

    /// The variables on which the constraint behind `cause` was proved: none for the problem's own, and `None` for a
    /// learned one that kept no proof.
    pub(super) fn support_of<M: Mode>(&self, cause: Cause, engine: &Engine<M>) -> Option<&[u32]> {
        match cause.source {
            Source::LISTENER => match Author::of(cause.payload) {
                Author::State(state) => self.findings.dominance.support(state),
                Author::Step(_) | Author::Group(_) => None,
            },
            _ if engine.is_clause_without_origin(cause) => None,
            _ => Some(&[]),
        }
    }

    pub fn bytes(&self) -> usize {
        2 * (self.increasing.bytes() + self.findings.dominance.bytes())
    }
}

impl<M: Mode> Listener<M> for Stores {
    #[inline(always)]
    fn on_change(&mut self, var: Var, state: &mut State<M>) -> PropagationResult {
        // A derived nogood acts before the rule that would derive it again.
        self.findings.dominance.on_change(var, state, &mut self.findings.tally)?;
        self.increasing.on_change(var, state, &mut self.findings)
    }
}
