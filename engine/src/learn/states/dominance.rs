//! Dominance constraints: a bounded store of partial states, kept arc consistent with two watched values.
//!
//! A value *escapes* a membership decision if its variable has it and the set does not. A state watches one escape of
//! each of its first two decisions. When only one decision has any, its set is removed from its variable.
//!
//! A state is born at a node that it dominates, so it has nothing to watch. It is *pending* until backtracking has
//! given it two escapes, and until then it is enforced again after each backtrack.

use std::cmp::Reverse;
use std::ops::Range;

use impasse_formats::model::Run;

use crate::Statistics;
use crate::learn::author::Author;
use crate::learn::trail::Trail;
use crate::learn::values::{Values, bits_of, is_small, runs_of_domain, runs_of_facts};
use crate::learn::watches::Watches;
use crate::state::{Domains, Fact, Flat, Mode, PropagationResult, State, Var};

/// The number of states at which forgetting starts. Each time, it grows by a tenth.
const FIRST_CAPACITY: usize = 10_000;

#[derive(Clone, Copy)]
struct Decision {
    var: Var,
    /// 0 for a small variable, whose `set` is its bits. Otherwise `set` is its first among the runs of its state.
    run_count: u32,
    set: u64,
}

impl Decision {
    /// Its set, given the runs from the first of its state on.
    #[inline(always)]
    fn values(self, runs: &[Run]) -> Values<'_> {
        match self.run_count {
            0 => Values::Bits(self.set),
            count => Values::Runs(&runs[self.set as usize..][..count as usize]),
        }
    }
}

#[derive(Clone, Default)]
struct Entry {
    decisions: Range<u32>,
    runs: Range<u32>,
    /// The variables on which it was proved, if it `has_proof`.
    support: Range<u32>,
    has_proof: bool,
    /// How often it has pruned or failed, halved at each forgetting.
    uses: u32,
    is_locked: bool,
    /// Whether the exchange has had its chance to take it.
    is_offered: bool,
}

/// A state keeps its number for life, since payloads refer to it. Its watches are twice that number, and the next.
pub struct Dominance {
    entries: Vec<Entry>,
    decisions: Flat<Decision>,
    runs: Flat<Run>,
    supports: Flat<u32>,
    watches: Watches,
    /// The numbers in use, oldest first, which is also the order of their decisions, runs and supports.
    live: Vec<u32>,
    free: Vec<u32>,
    /// Each with the level at which it was last enforced.
    pending: Trail<u32>,
    /// The states that caused a change on this branch.
    causes: Trail<u32>,
    capacity: usize,
    /// The pending states that backtracking has left unenforced.
    due: Vec<u32>,
    /// Where the decisions and the runs of the state being built start.
    draft: (u32, u32),
    numbers: Vec<u32>,
    scratch_runs: Vec<Run>,
}

fn indices(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

/// Building.
impl Dominance {
    pub fn new(root: &Domains) -> Self {
        Self {
            entries: Vec::new(),
            decisions: Flat::new(root.arena()),
            runs: Flat::new(root.arena()),
            supports: Flat::new(root.arena()),
            watches: Watches::new(root),
            live: Vec::new(),
            free: Vec::new(),
            pending: Trail::new(root),
            causes: Trail::new(root),
            capacity: FIRST_CAPACITY,
            due: Vec::new(),
            draft: (0, 0),
            numbers: Vec::new(),
            scratch_runs: Vec::new(),
        }
    }

    /// Adds to the draft that `var` is within its current domain.
    pub fn push_domain(&mut self, var: Var, domains: &Domains) {
        if is_small(var, domains) {
            return self.decisions.push(Decision { var, run_count: 0, set: domains.word(var) });
        }
        runs_of_domain(var, domains, &mut self.scratch_runs);
        self.push_runs(var);
    }

    /// Adds to the draft that `var` satisfies one of `facts`, of which there is at least one.
    pub fn push_any(&mut self, var: Var, facts: impl IntoIterator<Item = Fact>, domains: &Domains) {
        if is_small(var, domains) {
            let set = facts.into_iter().fold(0, |set, fact| set | bits_of(fact, domains));
            return self.decisions.push(Decision { var, run_count: 0, set });
        }
        runs_of_facts(facts, &mut self.scratch_runs);
        self.push_runs(var);
    }

    fn push_runs(&mut self, var: Var) {
        let set = self.runs.len() as u64 - u64::from(self.draft.1);
        self.decisions.push(Decision { var, run_count: self.scratch_runs.len() as u32, set });
        self.runs.extend_from_slice(&self.scratch_runs);
    }

    /// Takes back the last state, which has only just been made and left, if it has all `count` variables that
    /// `is_needed`. Its domains are those of a descendant, so the state that is about to be made subsumes it.
    pub fn drop_if_subsumed(&mut self, count: usize, is_needed: impl Fn(Var) -> bool) {
        let Some(&number) = self.live.last() else { return };
        if self.due.last() == Some(&number) && self.scope(number).filter(|&var| is_needed(var)).count() == count {
            let Entry { decisions, runs, support, .. } = &self.entries[number as usize];
            self.draft = (decisions.start, runs.start);
            self.decisions.truncate(decisions.start as usize);
            self.runs.truncate(runs.start as usize);
            self.supports.truncate(support.start as usize);
            self.live.pop();
            self.due.pop();
            self.free.push(number);
        }
    }

    /// Makes a state of the draft. It first acts once the current level is left.
    ///
    /// With a `support`, it follows from the problem's constraints among those variables and its own.
    pub fn commit(&mut self, support: Option<&[u32]>, domains: &Domains) {
        let (first, has_proof) = (self.supports.len() as u32, support.is_some());
        self.supports.extend_from_slice(support.unwrap_or_default());
        let support = first..self.supports.len() as u32;
        let end = (self.decisions.len() as u32, self.runs.len() as u32);
        let start = std::mem::replace(&mut self.draft, end);
        let number = self.free.pop().unwrap_or_else(|| {
            self.entries.push(Entry::default());
            self.watches.grow();
            self.watches.grow();
            self.entries.len() as u32 - 1
        });
        let (decisions, runs) = (start.0..end.0, start.1..end.1);
        self.entries[number as usize] = Entry { decisions, runs, support, has_proof, uses: 1, ..Entry::default() };
        self.live.push(number);
        if domains.level() > 0 {
            self.pending.push(number, domains);
        } else {
            self.due.push(number);
        }
    }
}

/// Propagating.
impl Dominance {
    pub fn backtrack(&mut self, level: usize) {
        self.watches.backtrack(level);
        while self.causes.pop_above(level).is_some() {}
        let first = self.due.len();
        self.due.extend(std::iter::from_fn(|| self.pending.pop_above(level)));
        self.due[first..].reverse();
    }

    /// After a backtrack and before any other change, watches or enforces each pending state.
    pub fn resume<M: Mode>(&mut self, state: &mut State<M>, tally: &mut Statistics) -> PropagationResult {
        // Watches go first: they must be right for the node itself, not for what the other states make of it.
        let mut due = std::mem::take(&mut self.due);
        let mut dominating = None;
        due.retain(|&number| {
            let escapes = self.try_to_watch(number, state);
            dominating = if escapes == 0 { Some(number) } else { dominating };
            escapes < 2
        });
        if state.level() > 0 {
            due.iter().for_each(|&number| _ = self.pending.push(number, state));
        }
        let outcome = match dominating {
            Some(number) => self.fail(number, state, tally),
            None => due.iter().try_for_each(|&number| self.enforce(number, 0, state, tally)),
        };
        due.clear();
        self.due = due;
        outcome
    }

    /// Brings up to two decisions that have an escape to the front, counts them, and watches them if there are two.
    fn try_to_watch(&mut self, number: u32, domains: &Domains) -> usize {
        let decisions = indices(&self.entries[number as usize].decisions);
        let mut first = None;
        for index in decisions.clone().rev() {
            let var = self.decisions[index].var;
            let Some(value) = self.set(number, index).escape(var, domains) else { continue };
            let Some((other, other_var, other_value)) = first.replace((index, var, value)) else { continue };
            self.decisions.swap(decisions.start, index);
            self.decisions.swap(decisions.start + 1, other);
            self.watches.place(2 * number, var, value, domains);
            self.watches.place(2 * number + 1, other_var, other_value, domains);
            return 2;
        }
        first.inspect(|&(index, ..)| self.decisions.swap(decisions.start, index)).map_or(0, |_| 1)
    }

    #[inline(always)]
    pub fn on_change<M: Mode>(&mut self, var: Var, state: &mut State<M>, tally: &mut Statistics) -> PropagationResult {
        if self.watches.is_concerned(var, state) { self.propagate(var, state, tally) } else { Ok(()) }
    }

    fn propagate<M: Mode>(&mut self, var: Var, state: &mut State<M>, tally: &mut Statistics) -> PropagationResult {
        self.watches.collect(var, state, &mut self.numbers);
        state.ticks += 2 * self.numbers.len() as u64;
        while let Some(watch) = self.numbers.pop() {
            let (number, side) = (watch / 2, watch as usize % 2);
            let entry = &self.entries[number as usize];
            let (decisions, runs) =
                (&mut self.decisions[indices(&entry.decisions)], &self.runs[entry.runs.start as usize..]);
            let (own, other) = (decisions[side], decisions[1 - side]);
            if other.values(runs).is_gone(other.var, state) {
                continue;
            }
            let (mut index, mut escape) = (side, own.values(runs).escape(own.var, state));
            for (later, decision) in (2..).zip(&decisions[2..]) {
                if escape.is_some() {
                    break;
                }
                (index, escape) = (later, decision.values(runs).escape(decision.var, state));
            }
            match escape {
                Some(value) => {
                    decisions.swap(side, index);
                    self.watches.place(watch, decisions[side].var, value, state);
                }
                None => self.enforce(number, 1 - side, state, tally)?,
            }
        }
        Ok(())
    }

    /// Removes the set of the decision at `position`, the only one that may have an escape.
    fn enforce<M: Mode>(
        &mut self,
        number: u32,
        position: usize,
        state: &mut State<M>,
        tally: &mut Statistics,
    ) -> PropagationResult {
        let index = self.entries[number as usize].decisions.start as usize + position;
        let (var, set) = (self.decisions[index].var, self.set(number, index));
        if set.escape(var, state).is_none() {
            return self.fail(number, state, tally);
        }
        if !set.is_gone(var, state) {
            set.remove(var, Author::State(number).payload(), state)?;
            tally.state_removals += 1;
            self.note_use(number);
            if state.level() > 0 {
                self.causes.push(number, state);
            }
        }
        Ok(())
    }

    fn fail<M: Mode>(&mut self, number: u32, state: &mut State<M>, tally: &mut Statistics) -> PropagationResult {
        tally.state_failures += 1;
        self.note_use(number);
        state.fail(Author::State(number).payload())
    }

    fn note_use(&mut self, number: u32) {
        let uses = &mut self.entries[number as usize].uses;
        *uses = uses.saturating_add(1);
    }

    #[inline(always)]
    fn set(&self, number: u32, index: usize) -> Values<'_> {
        self.decisions[index].values(&self.runs[self.entries[number as usize].runs.start as usize..])
    }

    pub fn scope(&self, number: u32) -> impl Iterator<Item = Var> {
        self.decisions[indices(&self.entries[number as usize].decisions)].iter().map(|decision| decision.var)
    }

    pub fn support(&self, number: u32) -> Option<&[u32]> {
        let Entry { support, has_proof, .. } = &self.entries[number as usize];
        has_proof.then(|| &self.supports[indices(support)])
    }
}

/// Sharing.
impl Dominance {
    /// Calls `send` on each state made since the last call that is a clause of at most `longest` facts at the `root`.
    pub fn offer_short(
        &mut self,
        longest: usize,
        root: &Domains,
        clause: &mut Vec<Fact>,
        mut send: impl FnMut(&[Fact]),
    ) {
        for &number in self.live.iter().rev() {
            let entry = &mut self.entries[number as usize];
            if std::mem::replace(&mut entry.is_offered, true) {
                break;
            }
            let mut decisions = indices(&entry.decisions);
            clause.clear();
            let is_clause = (1..=longest).contains(&decisions.len())
                && decisions
                    .all(|at| self.set(number, at).push_escapes(self.decisions[at].var, root, clause).is_some());
            if is_clause && (1..=longest).contains(&clause.len()) {
                send(clause);
            }
        }
    }
}

/// Forgetting.
impl Dominance {
    pub fn bytes(&self) -> usize {
        let each = size_of::<Entry>() + 2 * Watches::BYTES_EACH + size_of::<u32>();
        let contents = size_of_val(&self.decisions[..]) + size_of_val(&self.runs[..]) + size_of_val(&self.supports[..]);
        self.live.len() * each + contents
    }

    /// If the store is full, forgets the half that was of least use for its length, at any level, and counts them.
    /// States that the branch relies on stay.
    pub fn make_room(&mut self, memory: usize) -> usize {
        if self.live.len() >= self.capacity {
            self.capacity += self.capacity / 10;
        } else if self.bytes() <= memory {
            return 0;
        }
        for &number in self.pending.iter().chain(self.causes.iter()).chain(&self.due) {
            self.entries[number as usize].is_locked = true;
        }
        self.numbers.clear();
        self.numbers.extend(self.live.iter().filter(|&&number| !self.entries[number as usize].is_locked));
        self.numbers.sort_unstable_by_key(|&number| {
            let Entry { decisions, uses, .. } = &self.entries[number as usize];
            Reverse(((u64::from(*uses) << 16) / (decisions.len() as u64 + 1), decisions.start))
        });
        let (kept, forgotten) = self.numbers.split_at(self.numbers.len() / 2);
        kept.iter().for_each(|&number| self.entries[number as usize].is_locked = true);
        for &number in forgotten {
            self.watches.lift(2 * number);
            self.watches.lift(2 * number + 1);
            self.free.push(number);
        }
        let count = forgotten.len();
        self.compact();
        count
    }

    /// Keeps the locked states, and unlocks them.
    fn compact(&mut self) {
        let (mut decisions, mut runs, mut supports) = (0, 0, 0);
        self.live.retain(|&number| self.entries[number as usize].is_locked);
        for &number in &self.live {
            let old = self.entries[number as usize].clone();
            self.decisions.copy_within(indices(&old.decisions), decisions as usize);
            self.runs.copy_within(indices(&old.runs), runs as usize);
            self.supports.copy_within(indices(&old.support), supports as usize);
            let moved = |old: &Range<u32>, start: u32| start..start + old.len() as u32;
            let new = Entry {
                decisions: moved(&old.decisions, decisions),
                runs: moved(&old.runs, runs),
                support: moved(&old.support, supports),
                uses: old.uses / 2,
                is_locked: false,
                ..old.clone()
            };
            (decisions, runs, supports) = (new.decisions.end, new.runs.end, new.support.end);
            self.entries[number as usize] = new;
        }
        self.decisions.truncate(decisions as usize);
        self.runs.truncate(runs as usize);
        self.supports.truncate(supports as usize);
        self.draft = (decisions, runs);
    }
}
