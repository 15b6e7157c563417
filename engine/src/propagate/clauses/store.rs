//! Adding clauses, and reading them back as reasons.
//!
//! A clause is watched on its first two literals. A payload is a clause and the position of the literal that it implied.

use super::clause_list::{ClauseList, ClauseRef, Header};
use super::watches::{Watches, attach};
use super::{Lit, Literals};
use crate::propagate::Origins;
use crate::state::{Arena, Domains, Fact, Layout, Mode, Payload, PropagationResult, Source, State, Var};
use crate::tuning::Tuning;

/// Stands for the origins of an imported clause until its first use.
const UNUSED_IMPORT: u32 = u32::MAX;

pub struct ClauseStore {
    pub(super) literals: Literals,
    pub(super) list: ClauseList,
    pub(super) watches: Watches,
    /// How much of the literals' trail has had its watchers visited.
    pub(super) visited: usize,
    /// The literals of the clauses that are forgotten, but still take room.
    pub(super) garbage: usize,
    imports_used: u64,
    lits: Vec<Lit>,
    pub(super) core_glue: u16,
    middle_glue: u16,
}

impl ClauseStore {
    pub(in crate::propagate) fn new(arena: &Arena, tuning: &Tuning) -> Self {
        Self {
            literals: Literals::new(arena),
            list: ClauseList::new(arena),
            watches: Watches::new(arena),
            visited: 0,
            garbage: 0,
            imports_used: 0,
            lits: Vec::new(),
            core_glue: tuning.core_glue,
            middle_glue: tuning.middle_glue,
        }
    }

    /// Takes in the variables that `layout` has gained.
    pub(in crate::propagate) fn grow(&mut self, layout: &Layout) {
        self.literals.grow(layout);
    }

    #[inline(always)]
    pub fn literals(&self) -> &Literals {
        &self.literals
    }

    /// The literal of `fact`, which the root leaves open. Above the root, only a logged state may ask for a settled one.
    #[inline]
    pub fn literal<M: Mode>(&mut self, fact: Fact, state: &mut State<M>) -> Lit {
        self.literals.find(fact, state).unwrap_or_else(|| {
            let settled = [fact, !fact].into_iter().find(|&fact| state.holds(fact));
            let level = settled.map_or(0, |fact| state.log().event(state.log().position(fact, state)).level);
            let lit = self.literals.create(fact, level as usize, state);
            self.watches.grow(4 * self.literals.pair_count());
            lit
        })
    }

    /// Adds a clause of the problem, at the root.
    pub fn add_given<M: Mode>(&mut self, facts: &[Fact], origins: Origins, state: &mut State<M>) -> PropagationResult {
        self.add_at_root(facts, Header { length: 0, cursor: 0, glue: 0, grace: 0, tried: 0, origins: origins.0 }, state)
    }

    /// Adds a clause that may be forgotten again, at the root. The lower its `glue`, the longer it stays.
    pub fn add_learned<M: Mode>(&mut self, facts: &[Fact], glue: usize, state: &mut State<M>) -> PropagationResult {
        self.add_at_root(facts, Header::learned(glue, self.middle_glue), state)
    }

    /// Like [`ClauseStore::add_learned`], for a clause of another search.
    pub fn add_imported<M: Mode>(&mut self, facts: &[Fact], glue: usize, state: &mut State<M>) -> PropagationResult {
        self.add_at_root(facts, Header { origins: UNUSED_IMPORT, ..Header::learned(glue + 1, self.middle_glue) }, state)
    }

    /// The imported clauses that have taken part in a conflict analysis.
    pub fn imports_used(&self) -> u64 {
        self.imports_used
    }

    pub(super) fn add_at_root<M: Mode>(
        &mut self,
        facts: &[Fact],
        header: Header,
        state: &mut State<M>,
    ) -> PropagationResult {
        debug_assert_eq!(state.level(), 0);
        state.source = Source::DECISION;
        if facts.iter().any(|&fact| state.holds(fact)) {
            return Ok(());
        }
        if let [only] = *facts {
            return state.enforce(only, 0);
        }
        let mut lits = std::mem::take(&mut self.lits);
        lits.clear();
        for &fact in facts {
            if !state.holds(!fact) {
                lits.push(self.literal(fact, state));
            }
        }
        lits.sort_unstable();
        lits.dedup();
        let outcome = match lits[..] {
            [] => state.fail(0),
            [only] => {
                let fact = state.unpack(self.literals.atom(only));
                state.enforce(fact, 0)
            }
            _ if lits.windows(2).any(|pair| pair[0] == !pair[1]) => Ok(()),
            _ => {
                self.attach(header, &lits);
                Ok(())
            }
        };
        self.lits = lits;
        outcome
    }

    /// Adds a clause of which only the first fact is open and the second became false last, and enforces the first.
    pub fn add_asserting<M: Mode>(&mut self, facts: &[Fact], glue: usize, state: &mut State<M>) -> PropagationResult {
        let mut lits = std::mem::take(&mut self.lits);
        lits.clear();
        lits.extend(facts.iter().map(|&fact| self.literal(fact, state)));
        let (clause, first) = (self.attach(Header::learned(glue, self.middle_glue), &lits), lits[0]);
        self.lits = lits;
        state.source = Source::CLAUSE;
        self.imply(first, clause.payload(0), state)
    }

    fn attach(&mut self, header: Header, lits: &[Lit]) -> ClauseRef {
        let clause = self.list.push(header, lits);
        attach(&mut self.watches, clause, lits);
        clause
    }

    /// Appends the negations of the clause's literals, but for the implied one if `implied`, and notes the use.
    #[inline]
    pub(in crate::propagate) fn explain(
        &mut self,
        payload: Payload,
        implied: bool,
        domains: &Domains,
        facts: &mut Vec<Fact>,
    ) {
        let (header, lits) = self.list.get_mut(ClauseRef::behind(payload));
        header.note_use(self.middle_glue);
        if header.origins == UNUSED_IMPORT {
            (header.origins, self.imports_used) = (0, self.imports_used + 1);
        }
        let skipped = if implied { payload as usize & 1 } else { usize::MAX };
        let others = lits.iter().enumerate().filter(|&(position, _)| position != skipped);
        facts.extend(others.map(|(_, &lit)| domains.unpack(self.literals.atom(!lit))));
    }

    /// Notes that the clause behind `payload` was of use, and has just been seen to span only `glue` levels.
    #[inline]
    pub fn promote(&mut self, payload: Payload, glue: impl FnOnce(usize) -> usize) {
        let header = self.list.get_mut(ClauseRef::behind(payload)).0;
        if header.glue > 2 && !header.is_forgotten() {
            header.glue = glue(header.glue.into()).clamp(1, header.glue.into()) as u16;
        }
        header.note_use(self.middle_glue);
    }

    pub(in crate::propagate) fn vars_of(&self, payload: Payload) -> impl Iterator<Item = Var> {
        self.list.get(ClauseRef::behind(payload)).1.iter().map(|&lit| self.literals.atom(lit).var())
    }

    pub(in crate::propagate) fn origins_of(&self, payload: Payload) -> Origins {
        let header = self.list.get(ClauseRef::behind(payload)).0;
        if header.glue == 0 { Origins(header.origins) } else { Origins::default() }
    }

    #[inline]
    pub(in crate::propagate) fn push_level(&mut self) {
        self.literals.push_level();
    }

    #[inline]
    pub(in crate::propagate) fn backtrack(&mut self, level: usize) {
        self.literals.backtrack(level);
        self.visited = self.literals.trail.len();
    }
}
