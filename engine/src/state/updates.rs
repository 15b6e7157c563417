//! Domain updates, the only way to change a domain: remove, fix, raise, lower, and intersect with a mask.
//!
//! Each change carries a [`Cause`]. A change that would empty a domain leaves it as it is, records a [`Failure`] and
//! returns [`Conflict`]. Logging never alters what is pruned or in which order.

use std::marker::PhantomData;
use std::ops::Deref;

use super::changes::Changes;
use super::kernels::Isa;
use super::{
    Arena, Atom, Bounds, Cause, Cell, Change, Cmp, Conflict, Domains, Events, Fact, Failure, Layout, Log, Mode,
    Payload, PropagationResult, Source, Var, Violation, bits,
};

/// The domains, with the updates that change them. It reads as its [`Domains`].
pub struct State<M> {
    domains: Domains,
    changes: Changes,
    log: Log,
    /// The source of the changes being made.
    pub source: Source,
    failure: Failure,
    /// Work done, in units of some tens of instructions. It depends on the search alone, never on the machine.
    pub ticks: u64,
    /// The instruction set for kernels.
    pub isa: Isa,
    mode: PhantomData<M>,
}

impl<M> Deref for State<M> {
    type Target = Domains;

    #[inline(always)]
    fn deref(&self) -> &Domains {
        &self.domains
    }
}

impl<M: Mode> State<M> {
    pub fn new(layout: &Layout, arena: &Arena) -> Self {
        let failure = Failure { cause: Cause { source: Source::DECISION, payload: 0 }, violation: Violation::Declared };
        let mut state = Self {
            domains: Domains::new(arena),
            changes: Changes::new(arena),
            log: Log::new(arena),
            source: Source::DECISION,
            failure,
            ticks: 0,
            isa: Isa::best(),
            mode: PhantomData,
        };
        state.grow(layout);
        state
    }

    /// At the fixpoint of the root, adds what `layout` has beyond the one from which the state was built.
    pub fn grow(&mut self, layout: &Layout) {
        self.domains.grow(layout);
        self.changes.grow(layout.var_count());
        if M::LOGGED {
            self.log.grow(&self.domains);
        }
    }

    /// Panics if the domains, their trails, the queue of changes and the log disagree.
    pub fn check_invariants(&self) {
        self.domains.check_invariants();
        self.changes.check_invariants();
        self.log.check_invariants(&self.domains);
    }

    /// The work of [`State::check_invariants`], in ticks.
    pub fn check_cost(&self) -> usize {
        self.domains.check_cost() + 4 * self.log.end().index()
    }

    #[inline(always)]
    pub fn domains(&self) -> &Domains {
        &self.domains
    }

    /// Changes a reversible cell.
    #[inline(always)]
    pub fn set(&mut self, cell: Cell, value: i64) {
        self.domains.set(cell, value);
    }

    #[inline]
    pub fn pack(&mut self, fact: Fact) -> Atom {
        self.domains.pack(fact)
    }

    /// At the root, reports the variables changed since the last call, with repeats.
    pub fn drain_root_changes(&mut self, changed: &mut Vec<Var>) {
        self.domains.drain_root_changes(changed);
    }

    /// Removes the values below `min`.
    #[inline(always)]
    pub fn raise(&mut self, var: Var, min: i64, payload: Payload) -> PropagationResult {
        if min <= self.min(var) { Ok(()) } else { self.apply_raise(var, min, payload) }
    }

    /// Removes the values above `max`.
    #[inline(always)]
    pub fn lower(&mut self, var: Var, max: i64, payload: Payload) -> PropagationResult {
        if max >= self.max(var) { Ok(()) } else { self.apply_lower(var, max, payload) }
    }

    /// Removes every value but `value`.
    #[inline(always)]
    pub fn fix(&mut self, var: Var, value: i64, payload: Payload) -> PropagationResult {
        if self.value(var) == Some(value) { Ok(()) } else { self.apply_fix(var, value, payload) }
    }

    #[inline(always)]
    pub fn remove(&mut self, var: Var, value: i64, payload: Payload) -> PropagationResult {
        if self.contains(var, value) { self.apply_remove(var, value, payload) } else { Ok(()) }
    }

    /// Like [`State::fix`], for one of the two values that `var` has ever had. Its failure is a declared one.
    #[inline(always)]
    pub fn pick(&mut self, var: Var, value: i64, payload: Payload) -> PropagationResult {
        match self.value(var) {
            None => self.narrow(var.is(value), Bounds { min: value, max: value }, payload),
            Some(fixed) if fixed == value => Ok(()),
            Some(_) => self.fail(payload),
        }
    }

    /// Makes `fact` hold.
    #[inline]
    pub fn enforce(&mut self, fact: Fact, payload: Payload) -> PropagationResult {
        match fact.cmp {
            Cmp::Eq => self.fix(fact.var, fact.value, payload),
            Cmp::Ne => self.remove(fact.var, fact.value, payload),
            Cmp::Ge => self.raise(fact.var, fact.value, payload),
            Cmp::Le => self.lower(fact.var, fact.value, payload),
        }
    }

    /// Intersects a small variable with `mask`. Each value lost is explained as a removal.
    #[inline(always)]
    pub fn keep_word(&mut self, var: Var, mask: u64, payload: Payload) -> PropagationResult {
        if self.word(var) & !mask == 0 { Ok(()) } else { self.apply_word(var, mask, payload) }
    }

    /// Intersects an enumerated variable with `mask`, which is as long as its words.
    pub fn keep_words(&mut self, var: Var, mask: &[u64], payload: Payload) -> PropagationResult {
        if let &[mask] = mask {
            return self.keep_word(var, mask, payload);
        }
        let (old, base) = (self.bounds(var), self.base(var));
        let live = (old.min - base) as usize / 64..(old.max - base) as usize / 64 + 1;
        if self.words(var)[live.clone()].iter().zip(&mask[live.clone()]).all(|(word, mask)| word & mask == 0) {
            return self.fail_with(payload, Violation::Wipes(var));
        }
        let size = self.size(var);
        for index in live {
            let removed = self.words(var)[index] & !mask[index];
            if removed != 0 {
                self.log_removals(var, base + index as i64 * 64, removed, old, payload);
                self.domains.clear_long(var, index, removed);
            }
        }
        if self.size(var) != size {
            let new = self.domains.finish_clearing(var, size);
            self.announce(var, old, old, new);
        }
        Ok(())
    }

    /// Removes `first + i` for each bit `i` of `mask`, whatever the form of the variable.
    #[inline]
    pub fn remove_window(&mut self, var: Var, first: i64, mask: u64, payload: Payload) -> PropagationResult {
        if self.word_count(var) == 1 {
            return self.keep_word(var, !bits::window(&[mask], self.base(var).saturating_sub(first)), payload);
        }
        bits::ones(mask & self.window(var, first))
            .try_for_each(|bit| self.apply_remove(var, first + bit as i64, payload))
    }

    /// Removes the values that `keep` rejects. It visits every value, so it is not for wide domains.
    #[inline]
    pub fn retain(
        &mut self,
        var: Var,
        payload: Payload,
        mut keep: impl FnMut(&Domains, i64) -> bool,
    ) -> PropagationResult {
        let mut next = Some(self.min(var));
        while let Some(first) = next {
            let rejected = |mask: u64, bit: usize| mask | u64::from(!keep(&self.domains, first + bit as i64)) << bit;
            let mask = bits::ones(self.window(var, first)).fold(0, rejected);
            if mask != 0 {
                self.remove_window(var, first, mask, payload)?;
            }
            next = self.first_from(var, first + 64);
        }
        Ok(())
    }

    /// Declares a dead end.
    #[inline]
    pub fn fail<T>(&mut self, payload: Payload) -> PropagationResult<T> {
        self.fail_with(payload, Violation::Declared)
    }

    /// The last dead end.
    pub fn failure(&self) -> Failure {
        self.failure
    }

    pub fn log(&self) -> &Log {
        &self.log
    }

    /// Keeps `facts` until this level is left, and gives the payload under which the log finds them again.
    pub fn stash(&mut self, facts: &[Fact]) -> Payload {
        self.log.stash(facts.iter().map(|&fact| self.domains.pack(fact)))
    }

    #[inline]
    pub fn push_level(&mut self) {
        self.domains.push_level();
        if M::LOGGED {
            self.log.push_level();
        }
    }

    /// Goes back to `level`, which is below the current one, and drops the changes that were not yet propagated.
    #[inline]
    pub fn backtrack(&mut self, level: usize) {
        self.changes.clear();
        self.domains.backtrack(level);
        if M::LOGGED {
            self.log.backtrack(level);
        }
    }

    #[inline(always)]
    pub fn pop_change(&mut self) -> Option<(Var, Change)> {
        self.changes.pop(self.domains.sizes())
    }

    pub fn has_changes(&self) -> bool {
        !self.changes.is_empty()
    }

    /// [`State::keep_word`] for a mask that most likely removes something, inlined into vectorised loops.
    #[inline(always)]
    pub fn shrink_word(&mut self, var: Var, mask: u64, payload: Payload) -> PropagationResult {
        let (word, old) = (self.word(var), self.bounds(var));
        if word & mask == 0 {
            return self.fail_with(payload, Violation::Wipes(var));
        } else if word & mask == word {
            return Ok(());
        }
        if M::LOGGED {
            self.log_removals(var, self.base(var), word & !mask, old, payload);
        }
        let new = self.domains.replace_small(var, word & mask);
        self.announce(var, old, old, new);
        Ok(())
    }

    fn apply_word(&mut self, var: Var, mask: u64, payload: Payload) -> PropagationResult {
        self.shrink_word(var, mask, payload)
    }

    fn apply_raise(&mut self, var: Var, min: i64, payload: Payload) -> PropagationResult {
        let max = self.max(var);
        if min > max {
            return self.fail_with(payload, Violation::Contradicts(var.at_least(max + 1)));
        }
        self.narrow(var.at_least(min), Bounds { min, max }, payload)
    }

    fn apply_lower(&mut self, var: Var, max: i64, payload: Payload) -> PropagationResult {
        let min = self.min(var);
        if max < min {
            return self.fail_with(payload, Violation::Contradicts(var.at_most(min - 1)));
        }
        self.narrow(var.at_most(max), Bounds { min, max }, payload)
    }

    fn apply_fix(&mut self, var: Var, value: i64, payload: Payload) -> PropagationResult {
        if !self.contains(var, value) {
            return self.fail_with(payload, Violation::Contradicts(var.is(value)));
        }
        self.narrow(var.is(value), Bounds { min: value, max: value }, payload)
    }

    fn apply_remove(&mut self, var: Var, value: i64, payload: Payload) -> PropagationResult {
        let old = self.bounds(var);
        if old.min == old.max {
            return self.fail_with(payload, Violation::Contradicts(var.is_not(value)));
        }
        self.log_removals(var, value, 1, old, payload);
        let offset = value.wrapping_sub(self.base(var)) as usize;
        let new = match self.word_count(var) {
            0 => self.domains.punch_interval(var, value),
            1 => self.domains.replace_small(var, self.word(var) ^ 1 << offset),
            _ => self.domains.remove_long(var, offset),
        };
        self.announce(var, old, old, new);
        Ok(())
    }

    #[inline(always)]
    fn narrow(&mut self, stated: Fact, within: Bounds, payload: Payload) -> PropagationResult {
        let old = self.bounds(stated.var);
        let new = self.domains.narrow(stated.var, within);
        if M::LOGGED {
            self.log.record_bounds(stated, old, Cause { source: self.source, payload });
        }
        if stated.cmp == Cmp::Eq {
            self.changes.push(stated.var, Events::between(old, new), self.source);
        } else {
            self.announce(stated.var, old, within, new);
        }
        Ok(())
    }

    #[inline(always)]
    fn log_removals(&mut self, var: Var, first: i64, mask: u64, old: Bounds, payload: Payload) {
        if M::LOGGED {
            self.log.record_removals(var, first, mask, old, Cause { source: self.source, payload });
        }
    }

    /// Queues a change from `old` to `new`, and logs how the bounds got there from those that were `stated`.
    #[inline(always)]
    fn announce(&mut self, var: Var, old: Bounds, stated: Bounds, new: Bounds) {
        if M::LOGGED {
            self.log.record_consequences(var, stated, new);
        }
        self.changes.push(var, Events::between(old, new), self.source);
    }

    #[inline]
    fn fail_with<T>(&mut self, payload: Payload, violation: Violation) -> PropagationResult<T> {
        self.failure = Failure { cause: Cause { source: self.source, payload }, violation };
        Err(Conflict(()))
    }
}
