//! The rules on tasks that run one at a time, each in O(n log n) (Vilím, 2004; with optional tasks, Vilím, Barták and
//! Čepek, 2005): overload checking, detectable precedences, edge finding and not-last.
//!
//! Only tasks that are present are ever members of the tree. One that may still be absent is never moved, since its
//! start may be shared with other modes; it is made absent where a rule would leave it no time.

use super::task::{Task, Window, worth_citing};
use super::theta::ThetaTree;
use crate::propagate::Context;
use crate::state::{Fact, Mode, PropagationResult};

/// Beyond this many tasks, a rule waits until the cheaper ones are at their fixpoint.
const LONG_BLOCK: usize = 64;

#[derive(Clone, Default)]
pub(super) struct Block {
    /// In order of earliest start.
    pub leaves: Vec<(Task, Window)>,
    finds_not_last: bool,
    tree: ThetaTree,
    by_end: Vec<(i64, usize)>,
    /// The leaves that are present.
    by_latest_start: Vec<(i64, usize)>,
}

/// The members from the leaf `first` on, which push the start of a task to `bound` if they run from `begin`.
#[derive(Clone, Copy)]
struct Pushers {
    first: usize,
    begin: i64,
    bound: i64,
}

fn sort_leaves(order: &mut Vec<(i64, usize)>, leaves: &[(Task, Window)], time_of: impl Fn(&Window) -> Option<i64>) {
    order.clear();
    order.extend(leaves.iter().enumerate().filter_map(|(leaf, (_, window))| Some((time_of(window)?, leaf))));
    order.sort_unstable_by_key(|entry| entry.0);
}

impl Block {
    pub fn new(finds_not_last: bool) -> Self {
        Self { finds_not_last, ..Self::default() }
    }

    /// Runs the rules on tasks that can all be done by `end`.
    pub fn filter(&mut self, end: i64, cx: &mut Context<impl Mode>) -> PropagationResult {
        let count = self.leaves.len();
        cx.add_ticks(count as u64);
        // With this much room, no task must start before another can end, and no set misses its deadline.
        if self.leaves.iter().all(|(_, window)| window.latest_start.min(window.latest_end) >= end) {
            return Ok(());
        }
        let ticks_per_rule = count as u64 * u64::from(count.ilog2() + 2) / 2;
        cx.add_ticks(2 * ticks_per_rule);
        sort_leaves(&mut self.by_latest_start, &self.leaves, |window| window.is_present.then_some(window.latest_start));
        self.detect_precedences(cx)?;
        // What has just moved wakes the propagator again, and on a long block the other rules would only repeat it.
        if count > LONG_BLOCK && cx.has_changes() {
            return Ok(());
        }
        sort_leaves(&mut self.by_end, &self.leaves, |window| Some(window.latest_end));
        self.find_edges(end, cx)?;
        if self.finds_not_last && !cx.has_changes() {
            cx.add_ticks(ticks_per_rule);
            self.find_not_last(cx)?;
        }
        Ok(())
    }

    fn members_from(&self, first: usize) -> impl Iterator<Item = (usize, &Task, &Window)> + Clone {
        let members = std::iter::successors(self.tree.next_member(first), |&leaf| self.tree.next_member(leaf + 1));
        members.map(|leaf| (leaf, &self.leaves[leaf].0, &self.leaves[leaf].1))
    }

    fn pushers(&self, leaf: usize) -> Pushers {
        let bound = self.tree.end().min(self.leaves[leaf].1.latest_start + 1);
        let first = self.tree.critical(bound);
        Pushers { first, begin: bound - self.tree.length_from(first), bound }
    }

    /// Whether anything is gained if `leaf` comes after all the members.
    fn would_push(&self, leaf: usize, cx: &Context<impl Mode>) -> bool {
        let (task, window) = &self.leaves[leaf];
        self.tree.end() > if window.is_present { task.start.bounds(cx).min } else { window.latest_start }
    }

    /// Enforces that `leaf` starts at `bound` or later if it is present, which follows from what `cite` gives.
    fn push(
        &self,
        leaf: usize,
        bound: i64,
        cx: &mut Context<impl Mode>,
        cite: impl FnOnce(&mut Vec<Fact>),
    ) -> PropagationResult {
        let (task, window) = &self.leaves[leaf];
        let is_late = task.start.at_least(bound);
        let (premise, conclusion) =
            if window.is_present { (task.presence, is_late) } else { (!is_late, !task.presence) };
        let payload = cx.because(|_, facts| {
            facts.extend(worth_citing([premise]));
            cite(facts);
        });
        cx.enforce(conclusion, payload)
    }

    /// Makes members of the present leaves that must start before `time`, of which the first `inserted` are so already.
    #[inline]
    fn insert_starting_before(&mut self, time: i64, inserted: &mut usize) {
        while let Some(&(_, leaf)) = self.by_latest_start.get(*inserted).filter(|entry| entry.0 < time) {
            let window = &self.leaves[leaf].1;
            self.tree.insert(leaf, window.earliest_start, window.length);
            *inserted += 1;
        }
    }

    /// Runs `rule` while `leaf` is no member.
    #[inline]
    fn without(&mut self, leaf: usize, rule: impl FnOnce(&Self) -> PropagationResult) -> PropagationResult {
        if !self.tree.is_member(leaf) {
            return rule(self);
        }
        self.tree.remove(leaf);
        let outcome = rule(self);
        self.tree.insert(leaf, self.leaves[leaf].1.earliest_start, self.leaves[leaf].1.length);
        outcome
    }

    /// The latest time at which one of the pushers starts.
    fn last_start(&self, pushers: Pushers) -> i64 {
        self.members_from(pushers.first).map(|(_, _, window)| window.latest_start).max().expect("some member pushes")
    }

    /// Cites that the pushers run from their time, and start by `latest`.
    fn cite_pushers(&self, pushers: Pushers, latest: i64, facts: &mut Vec<Fact>) {
        for (_, Task { start, length, presence, .. }, window) in self.members_from(pushers.first) {
            let runs =
                [start.at_least(pushers.begin), start.at_most(latest), length.at_least(window.length), *presence];
            facts.extend(worth_citing(runs));
        }
    }

    /// A task comes after all those that must start before it can end.
    fn detect_precedences(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        sort_leaves(&mut self.by_end, &self.leaves, |window| Some(window.earliest_end));
        self.tree.clear(self.leaves.len());
        let mut inserted = 0;
        for at in 0..self.by_end.len() {
            let (end, leaf) = self.by_end[at];
            self.insert_starting_before(end, &mut inserted);
            if !self.would_push(leaf, cx) {
                continue;
            }
            self.without(leaf, |block| {
                if !block.would_push(leaf, cx) {
                    return Ok(());
                }
                let (task, pushers) = (&block.leaves[leaf].0, block.pushers(leaf));
                block.push(leaf, pushers.bound, cx, |facts| {
                    let latest = block.last_start(pushers);
                    facts.extend(worth_citing([task.end.at_least(latest + 1), task.length.at_least(1)]));
                    block.cite_pushers(pushers, latest, facts);
                })
            })?;
        }
        Ok(())
    }

    /// A task that cannot wait for all of some others ends before the last of them starts.
    fn find_not_last(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        self.tree.clear(self.leaves.len());
        let mut inserted = 0;
        for at in 0..self.by_end.len() {
            let (deadline, leaf) = self.by_end[at];
            self.insert_starting_before(deadline, &mut inserted);
            let (task, window) = self.leaves[leaf];
            if !window.is_present || self.tree.end() <= window.latest_start {
                continue;
            }
            self.without(leaf, |block| {
                if block.tree.end() <= window.latest_start {
                    return Ok(());
                }
                let pushers = block.pushers(leaf);
                let latest = block.last_start(pushers);
                let payload = cx.because(|_, facts| {
                    let cannot_wait = [task.start.at_most(window.latest_start), task.length.at_least(1), task.presence];
                    facts.extend(worth_citing(cannot_wait));
                    block.cite_pushers(pushers, latest, facts);
                });
                cx.enforce(task.end.at_most(latest), payload)
            })?;
        }
        Ok(())
    }

    /// A set of tasks must fit before its deadline, and a task that does not fit in with them comes after them all.
    fn find_edges(&mut self, end: i64, cx: &mut Context<impl Mode>) -> PropagationResult {
        // A deadline by which all can be done shows nothing.
        let is_member = |window: &Window| window.is_present && window.latest_end < end;
        self.tree.fill(self.leaves.iter().map(|(_, window)| (window.earliest_start, window.length, is_member(window))));
        for &(deadline, last) in self.by_end.iter().rev().skip_while(|entry| entry.0 >= end) {
            if self.tree.end() > deadline {
                let payload = cx.because(|_, facts| self.cite_overload(deadline, facts));
                return cx.fail(payload);
            }
            while self.tree.extended_end() > deadline {
                let (first, leaf) = self.tree.extended_critical();
                let (task, window) = &self.leaves[leaf];
                if !window.is_present && window.latest_end <= deadline {
                    let payload = cx.because(|_, facts| {
                        facts.extend(worth_citing([task.end.at_most(self.tree.extended_end() - 1)]));
                        self.cite_edge(leaf, first, None, facts);
                    });
                    cx.enforce(!task.presence, payload)?;
                } else if self.would_push(leaf, cx) {
                    let pushers = self.pushers(leaf);
                    self.push(leaf, pushers.bound, cx, |facts| self.cite_edge(leaf, first, Some(pushers), facts))?;
                }
                self.tree.remove(leaf);
            }
            self.tree.set_aside(last);
        }
        Ok(())
    }

    fn cite_overload(&self, deadline: i64, facts: &mut Vec<Fact>) {
        let first = self.tree.critical(deadline + 1);
        let length = self.tree.length_from(first);
        for (_, task, window) in self.members_from(first) {
            let (begin, end) = (task.start.at_least(deadline + 1 - length), task.end.at_most(deadline));
            facts.extend(worth_citing([begin, end, task.length.at_least(window.length), task.presence]));
        }
    }

    /// Cites that `leaf` does not fit in with the members from `first` on, and that the pushers run from their time.
    fn cite_edge(&self, leaf: usize, first: usize, pushers: Option<Pushers>, facts: &mut Vec<Fact>) {
        let (begin, deadline) = (self.leaves[first].1.earliest_start, self.tree.extended_end() - 1);
        let (task, window) = &self.leaves[leaf];
        facts.extend(worth_citing([task.start.at_least(begin), task.length.at_least(window.length)]));
        for (member, task, window) in self.members_from(pushers.map_or(first, |pushers| pushers.first.min(first))) {
            let pushes_from = pushers.filter(|pushers| member >= pushers.first).map(|pushers| pushers.begin);
            facts.extend((member >= first).then_some(begin).max(pushes_from).map(|begin| task.start.at_least(begin)));
            let (end, length) = (task.end.at_most(deadline), task.length.at_least(window.length));
            facts.extend(worth_citing([end, length, task.presence]));
        }
    }
}
