//! Unit propagation. Binary clauses go first: they are the cheapest, and give the shortest reasons.

use std::ops::Range;

use super::clause_list::ClauseRef;
use super::watches::{implications_of, watchers_of};
use super::{ClauseStore, Lit};
use crate::state::{Mode, Payload, PropagationResult, Source, State, Var};

impl ClauseStore {
    #[inline(always)]
    pub(in crate::propagate) fn on_change<M: Mode>(
        &mut self,
        var: Var,
        author: Source,
        state: &mut State<M>,
    ) -> PropagationResult {
        // What a clause implies is known to the literals at once.
        let has_news = if author == Source::CLAUSE {
            self.visited < self.literals.trail.len()
        } else {
            self.literals.mentions(var)
        };
        if has_news { self.propagate(var, state) } else { Ok(()) }
    }

    fn propagate<M: Mode>(&mut self, var: Var, state: &mut State<M>) -> PropagationResult {
        self.literals.sync(var, state);
        state.source = Source::CLAUSE;
        let mut followed = self.visited;
        while let Some(&lit) = self.literals.trail.get(self.visited) {
            while let Some(&lit) = self.literals.trail.get(followed) {
                followed += 1;
                self.follow_implications(!lit, state)?;
            }
            self.visited += 1;
            self.visit_watchers(!lit, state)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn follow_implications<M: Mode>(&mut self, falsified: Lit, state: &mut State<M>) -> PropagationResult {
        let range = self.watches.range(implications_of(falsified));
        state.ticks += range.len() as u64 / 4;
        for at in range {
            let implied = self.watches.pool.columns().0[at];
            if self.literals.truth(implied) <= 0 {
                self.imply(implied, self.watches.pool.columns().1[at], state)?;
            }
        }
        Ok(())
    }

    /// Moves the watchers from `read` on whose blocker is true down to `write`, and gives the first other one.
    #[inline(always)]
    fn skip_blocked(&mut self, read: &mut usize, write: &mut usize, end: usize) -> Option<Payload> {
        let (blockers, payloads, _) = self.watches.pool.columns_mut();
        let (blockers, payloads) = (&mut blockers[..end], &mut payloads[..end]);
        if read == write {
            // Until a watcher has left the list, nothing moves.
            while self.literals.truth(*blockers.get(*read)?) > 0 {
                *read += 1;
                *write = *read;
            }
        }
        loop {
            let (blocker, payload) = (*blockers.get(*read)?, payloads[*read]);
            (blockers[*write], payloads[*write]) = (blocker, payload);
            (*read, *write) = (*read + 1, *write + 1);
            if self.literals.truth(blocker) <= 0 {
                return Some(payload);
            }
        }
    }

    #[inline(always)]
    fn visit_watchers<M: Mode>(&mut self, falsified: Lit, state: &mut State<M>) -> PropagationResult {
        let Range { start, end } = self.watches.range(watchers_of(falsified));
        if start == end {
            return Ok(());
        }
        let (mut read, mut write, mut outcome) = (start, start, Ok(()));
        state.ticks += (end - start) as u64 / 4;
        while let Some(payload) = self.skip_blocked(&mut read, &mut write, end) {
            let (header, lits) = self.list.get_mut(ClauseRef::behind(payload));
            state.ticks += 1;
            if header.is_forgotten() {
                write -= 1;
                continue;
            }
            let other = if lits[0] == falsified { lits[1] } else { lits[0] };
            *self.watches.pool.row_mut(write - 1).0 = other;
            if self.literals.truth(other) > 0 {
                continue;
            }
            (lits[0], lits[1]) = (other, falsified);
            let is_not_false = |&lit: &Lit| self.literals.truth(lit) >= 0;
            let (before, after) = lits[2..].split_at(header.cursor as usize - 2);
            let found = after.iter().position(is_not_false).map(|at| at + before.len());
            if let Some(at) = found.or_else(|| before.iter().position(is_not_false)) {
                header.cursor = at as u32 + 2;
                lits.swap(1, at + 2);
                self.watches.push(watchers_of(lits[1]), (other, payload));
                write -= 1;
                continue;
            }
            outcome = self.imply(other, payload, state);
            if outcome.is_err() {
                self.watches.pool.copy_within(read..end, write);
                write += end - read;
                break;
            }
        }
        self.watches.truncate(watchers_of(falsified), write - start);
        outcome
    }

    #[inline(always)]
    pub(super) fn imply<M: Mode>(&mut self, lit: Lit, payload: Payload, state: &mut State<M>) -> PropagationResult {
        if self.literals.truth(lit) < 0 {
            return state.fail(payload);
        }
        if let Some((var, value)) = self.literals.as_assignment(lit) {
            state.pick(var, value, payload)?;
            self.literals.settle(lit);
            return Ok(());
        }
        let fact = state.unpack(self.literals.atom(lit));
        if state.holds(!fact) {
            return state.fail(payload);
        }
        state.enforce(fact, payload)?;
        self.literals.sync(fact.var, state);
        Ok(())
    }
}
