//! The base of increasing nogoods, and the filtering of each on its own.
//!
//! Along a branch, alpha and beta only move right. Every open step that they reach gets a *trigger*, which fires when
//! its atom comes to hold. Triggers are stacked, so backtracking pops them and nothing is ever unsubscribed.

use super::combine::Combiner;
use super::link::{Link, Scene};
use super::sequences::Sequences;
use crate::Combine;
use crate::learn::Branch;
use crate::learn::author::Author;
use crate::learn::findings::Findings;
use crate::learn::trail::Trail;
use crate::learn::watches::Heads;
use crate::state::{Cmp, Domains, Fact, Mode, PropagationResult, State, Var};

/// Indices of steps. Both stand at the end of a nogood that is entailed.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Window {
    alpha: u32,
    beta: u32,
}

#[derive(Clone, Copy)]
struct Trigger {
    nogood: u32,
    step: u32,
    list: u32,
    next: u32,
}

pub struct Increasing {
    sequences: Sequences,
    windows: Vec<Window>,
    old_windows: Trail<(u32, Window)>,
    /// An equality waits in the list of its value, and any other atom in the general one.
    heads: Heads,
    triggers: Trail<Trigger>,
    combiner: Option<Combiner>,
}

impl Increasing {
    pub fn new(combine: Combine, root: &Domains) -> Self {
        Self {
            sequences: Sequences::new(root),
            windows: Vec::new(),
            old_windows: Trail::new(root),
            heads: Heads::new(root),
            triggers: Trail::new(root),
            combiner: (combine != Combine::None).then(|| Combiner::new(combine, root)),
        }
    }

    /// Adds what `branch` proves, at the root.
    pub fn add<M: Mode>(
        &mut self,
        branch: &Branch,
        state: &mut State<M>,
        findings: &mut Findings,
    ) -> PropagationResult {
        self.sequences.push(branch, state);
        self.attach(state, findings)
    }

    /// Rebuilds the base from what the root leaves of it, forgetting the oldest nogoods until it fits in `memory`.
    pub fn simplify<M: Mode>(
        &mut self,
        memory: usize,
        state: &mut State<M>,
        findings: &mut Findings,
    ) -> PropagationResult {
        loop {
            let forgotten = if self.bytes() > memory { self.sequences.count().div_ceil(2) } else { 0 };
            self.sequences.simplify(forgotten, state);
            self.windows.clear();
            self.heads.clear();
            self.triggers.clear();
            self.combiner.iter_mut().for_each(Combiner::clear);
            self.attach(state, findings)?;
            if self.bytes() <= memory {
                return Ok(());
            }
        }
    }

    /// Starts to filter the nogoods that have no window yet.
    fn attach<M: Mode>(&mut self, state: &mut State<M>, findings: &mut Findings) -> PropagationResult {
        for nogood in self.windows.len() as u32..self.sequences.count() {
            let start = self.sequences.steps(nogood).start;
            self.windows.push(Window { alpha: start, beta: start });
            self.arm(nogood, start, self.fact(start, state), state);
            self.advance(nogood, state, findings)?;
        }
        self.old_windows.clear();
        Ok(())
    }

    #[inline(always)]
    pub fn on_change<M: Mode>(&mut self, var: Var, state: &mut State<M>, findings: &mut Findings) -> PropagationResult {
        if !self.heads.is_in_use(var) {
            return Ok(());
        }
        self.fire(var, None, state, findings)?;
        if let Some(value) = state.value(var) {
            self.fire(var, Some(value), state, findings)?;
        }
        match &mut self.combiner {
            Some(combiner) => combiner.on_change(var, &mut Scene { sequences: &self.sequences, state, findings }),
            None => Ok(()),
        }
    }

    #[inline(always)]
    fn fire<M: Mode>(
        &mut self,
        var: Var,
        value: Option<i64>,
        state: &mut State<M>,
        findings: &mut Findings,
    ) -> PropagationResult {
        let list = self.heads.list(var, value);
        let mut next = *self.heads.head(list);
        while let Some(&trigger) = self.triggers.get(next) {
            let Trigger { nogood, step, .. } = trigger;
            let alpha = self.windows[nogood as usize].alpha;
            next = trigger.next;
            state.ticks += 1;
            if step < alpha || !state.holds(self.fact(step, state)) {
                continue;
            } else if self.sequences.is_refuted[step as usize] {
                findings.deny(self.fact(alpha, state), Author::Step(step), state)?;
            } else {
                self.advance(nogood, state, findings)?;
            }
        }
        Ok(())
    }

    /// Moves alpha and beta past the decisions that hold.
    fn advance<M: Mode>(&mut self, nogood: u32, state: &mut State<M>, findings: &mut Findings) -> PropagationResult {
        let (old, end) = (self.windows[nogood as usize], self.sequences.steps(nogood).end);
        let mut alpha = old.alpha;
        while alpha < end {
            let fact = self.fact(alpha, state);
            if self.sequences.is_refuted[alpha as usize] {
                findings.deny(fact, Author::Step(alpha), state)?;
            } else if !state.holds(fact) {
                break;
            }
            alpha += 1;
        }
        let beta = if alpha < end { self.widen(nogood, alpha, old.beta, state, findings)? } else { None };
        let new = beta.map_or(Window { alpha: end, beta: end }, |beta| Window { alpha, beta });
        if new != old {
            self.old_windows.push((nogood, old), state);
            self.windows[nogood as usize] = new;
        }
        Ok(())
    }

    /// Finds the beta that goes with `alpha`, and arms the steps after `armed` up to it. `None` if alpha is false.
    #[inline]
    fn widen<M: Mode>(
        &mut self,
        nogood: u32,
        alpha: u32,
        armed: u32,
        state: &mut State<M>,
        findings: &mut Findings,
    ) -> PropagationResult<Option<u32>> {
        let (premise, end) = (self.fact(alpha, state), self.sequences.steps(nogood).end);
        if state.holds(!premise) {
            return Ok(None);
        }
        if alpha > armed {
            self.arm(nogood, alpha, premise, state);
        }
        for step in armed.max(alpha + 1)..end {
            let (fact, is_refuted) = (self.fact(step, state), self.sequences.is_refuted[step as usize]);
            if state.holds(fact) {
                if is_refuted {
                    return findings.deny(premise, Author::Step(step), state).map(|()| None);
                }
                continue;
            }
            let is_open = !state.holds(!fact);
            if is_open && step > armed {
                self.arm(nogood, step, fact, state);
            }
            if !is_refuted {
                return Ok(Some(step));
            }
            if is_open && let Some(combiner) = &mut self.combiner {
                combiner
                    .link(Link { nogood, alpha, step }, &mut Scene { sequences: &self.sequences, state, findings })?;
            }
        }
        Ok(Some(end))
    }

    #[inline]
    fn arm(&mut self, nogood: u32, step: u32, fact: Fact, domains: &Domains) {
        let list = self.heads.list(fact.var, (fact.cmp == Cmp::Eq).then_some(fact.value));
        let head = self.heads.head(list);
        *head = self.triggers.push(Trigger { nogood, step, list, next: *head }, domains);
    }

    #[inline(always)]
    fn fact(&self, step: u32, domains: &Domains) -> Fact {
        domains.unpack(self.sequences.atoms[step as usize])
    }

    pub fn backtrack(&mut self, level: usize) {
        while let Some((nogood, window)) = self.old_windows.pop_above(level) {
            self.windows[nogood as usize] = window;
        }
        while let Some(trigger) = self.triggers.pop_above(level) {
            *self.heads.head(trigger.list) = trigger.next;
        }
        if let Some(combiner) = &mut self.combiner {
            combiner.backtrack(level);
        }
    }

    /// Calls `visit` on the variables of the nld-nogood that ends at `step`.
    pub fn scope_of_step(&self, step: u32, visit: &mut impl FnMut(Var)) {
        self.sequences.premises(step).chain([self.sequences.atoms[step as usize]]).for_each(|atom| visit(atom.var()));
    }

    /// Calls `visit` on the variables of the nld-nogoods in `group`, with repeats.
    pub fn scope_of_group(&self, group: u32, visit: &mut impl FnMut(Var)) {
        let links = self.combiner.iter().flat_map(|combiner| combiner.links(group));
        links.for_each(|link| self.scope_of_step(link.step, visit));
    }

    pub fn bytes(&self) -> usize {
        let combined = self.combiner.as_ref().map_or(0, Combiner::bytes);
        self.sequences.bytes() + size_of_val(&self.windows[..]) + self.triggers.bytes() + combined
    }
}
