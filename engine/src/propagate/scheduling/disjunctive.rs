//! Tasks that run one at a time: overload checking, detectable precedences and edge finding (Vilím, 2004).
//!
//! A task counts once its length is sure to be positive. The tasks fall into blocks, such that those of one block can
//! all end before any of the next may start; no rule reaches across blocks, so each is filtered alone.

use std::sync::Arc;

use super::order::Order;
use super::task::{Task, Window, worth_citing};
use super::theta::ThetaTree;
use crate::propagate::{Context, Priority, Propagator, Subscriptions, Throttle};
use crate::state::{Fact, Mode, PropagationResult};

/// Beyond this many tasks in a block, edge finding waits until the cheaper rule is at its fixpoint.
const LONG_BLOCK: usize = 64;

/// Whether a [`Disjunctive`] alone keeps the tasks apart, or adds to constraints on each pair and so may rest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Enforcing,
    Redundant,
}

#[derive(Clone)]
pub struct Disjunctive {
    tasks: Arc<[Task]>,
    /// Present if other constraints keep each pair apart.
    throttle: Option<Throttle>,
    windows: Box<[Window]>,
    by_start: [Order; 2],
    block: Block,
}

impl Disjunctive {
    pub fn new(tasks: Arc<[Task]>, role: Role) -> Self {
        let count = tasks.len();
        Self {
            tasks,
            throttle: (role == Role::Redundant).then(|| Throttle::new(1)),
            windows: vec![Window::default(); count].into(),
            by_start: [Order::new(count), Order::new(count)],
            block: Block::default(),
        }
    }

    fn filter(&mut self, is_mirrored: bool, cx: &mut Context<impl Mode>) -> PropagationResult {
        // Two tasks have nothing to learn here that their own pair does not know.
        let smallest = if self.throttle.is_some() { 3 } else { 2 };
        let (block, windows) = (&mut self.block, &self.windows);
        let order = self.by_start[usize::from(is_mirrored)].sort_by(|task| windows[task].earliest_start);
        let mut pending = order.iter().filter(|entry| windows[entry.1 as usize].length > 0).peekable();
        while let Some(&&(first_start, _)) = pending.peek() {
            let mut end = first_start + 1;
            block.leaves.clear();
            while let Some(&(_, task)) = pending.next_if(|entry| entry.0 < end) {
                let (task, window) = (self.tasks[task as usize].seen(is_mirrored), windows[task as usize]);
                let start = if block.leaves.is_empty() { first_start } else { end };
                end = window.earliest_end.max(start + window.length);
                block.leaves.push((task, window));
            }
            if block.leaves.len() >= smallest {
                block.filter(end, cx)?;
            }
        }
        Ok(())
    }
}

impl Propagator for Disjunctive {
    const PRIORITY: Priority = Priority::Slow;

    fn subscribe(&self, to: &mut Subscriptions) {
        self.tasks.iter().for_each(|task| task.subscribe(to));
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        if self.throttle.as_mut().is_some_and(|throttle| !throttle.admits(cx.level())) {
            return Ok(());
        }
        self.windows.iter_mut().zip(&*self.tasks).for_each(|(window, task)| *window = task.window(cx));
        let outcome = self.filter(false, cx).and_then(|()| {
            self.windows.iter_mut().for_each(|window| *window = window.mirrored());
            self.filter(true, cx)
        });
        self.throttle.as_mut().map_or(outcome, |throttle| throttle.conclude(outcome, cx))
    }
}

#[derive(Clone, Default)]
struct Block {
    /// In order of earliest start.
    leaves: Vec<(Task, Window)>,
    tree: ThetaTree,
    by_end: Vec<(i64, usize)>,
    by_latest_start: Vec<(i64, usize)>,
}

/// The members from the leaf `first` on, which push the start of a task to `bound` if they run from `begin`.
#[derive(Clone, Copy)]
struct Pushers {
    first: usize,
    begin: i64,
    bound: i64,
}

fn sort_leaves(order: &mut Vec<(i64, usize)>, leaves: &[(Task, Window)], time_of: impl Fn(&Window) -> i64) {
    order.clear();
    order.extend(leaves.iter().map(|leaf| time_of(&leaf.1)).zip(0..));
    order.sort_unstable_by_key(|entry| entry.0);
}

impl Block {
    fn start_of(&self, leaf: usize) -> i64 {
        self.leaves[leaf].1.earliest_start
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

    /// Runs the rules on tasks that can all be done by `end`.
    fn filter(&mut self, end: i64, cx: &mut Context<impl Mode>) -> PropagationResult {
        let count = self.leaves.len();
        cx.add_ticks(count as u64);
        // With this much room, no task must start before another can end, and no set misses its deadline.
        if self.leaves.iter().all(|(_, window)| window.latest_start.min(window.latest_end) >= end) {
            return Ok(());
        }
        cx.add_ticks(count as u64 * u64::from(count.ilog2() + 2));
        self.detect_precedences(cx)?;
        // What has just moved wakes the propagator again, and on a long block edge finding would only repeat it.
        if count > LONG_BLOCK && cx.has_changes() { Ok(()) } else { self.find_edges(end, cx) }
    }

    /// A task comes after all those that must start before it can end.
    fn detect_precedences(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        sort_leaves(&mut self.by_end, &self.leaves, |window| window.earliest_end);
        sort_leaves(&mut self.by_latest_start, &self.leaves, |window| window.latest_start);
        self.tree.clear(self.leaves.len());
        let mut inserted = 0;
        for &(end, leaf) in &self.by_end {
            while let Some(&(_, earlier)) = self.by_latest_start.get(inserted).filter(|entry| entry.0 < end) {
                let window = &self.leaves[earlier].1;
                self.tree.insert(earlier, window.earliest_start, window.length);
                inserted += 1;
            }
            let ((task, window), is_member) = (&self.leaves[leaf], self.tree.is_member(leaf));
            if self.tree.end() <= window.earliest_start {
                continue;
            }
            if is_member {
                self.tree.remove(leaf);
            }
            if self.tree.end() > task.start.bounds(cx).min {
                let Pushers { first, begin, bound } = self.pushers(leaf);
                let payload = cx.because(|_, facts| {
                    let latest = self.members_from(first).map(|(_, _, window)| window.latest_start).max().unwrap_or(0);
                    facts.extend(worth_citing([task.end.at_least(latest + 1), task.length.at_least(1)]));
                    for (_, Task { start, length, .. }, window) in self.members_from(first) {
                        let precedes = [start.at_least(begin), start.at_most(latest), length.at_least(window.length)];
                        facts.extend(worth_citing(precedes));
                    }
                });
                cx.enforce(task.start.at_least(bound), payload)?;
            }
            if is_member {
                self.tree.insert(leaf, window.earliest_start, window.length);
            }
        }
        Ok(())
    }

    /// A set of tasks must fit before its deadline, and a task that does not fit in with them comes after them all.
    fn find_edges(&mut self, end: i64, cx: &mut Context<impl Mode>) -> PropagationResult {
        sort_leaves(&mut self.by_end, &self.leaves, |window| window.latest_end);
        // A deadline by which all can be done shows nothing.
        self.tree.fill(
            self.leaves.iter().map(|(_, window)| (window.earliest_start, window.length, window.latest_end < end)),
        );
        for &(deadline, last) in self.by_end.iter().rev().skip_while(|entry| entry.0 >= end) {
            if self.tree.end() > deadline {
                let payload = cx.because(|_, facts| self.cite_overload(deadline, facts));
                return cx.fail(payload);
            }
            while self.tree.extended_end() > deadline {
                let (first, leaf) = self.tree.extended_critical();
                let start = self.leaves[leaf].0.start;
                if self.tree.end() > start.bounds(cx).min {
                    let pushers = self.pushers(leaf);
                    let payload = cx.because(|_, facts| self.cite_edge(leaf, first, pushers, facts));
                    cx.enforce(start.at_least(pushers.bound), payload)?;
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
            let begin = task.start.at_least(deadline + 1 - length);
            facts.extend(worth_citing([begin, task.end.at_most(deadline), task.length.at_least(window.length)]));
        }
    }

    /// Cites that `leaf` does not fit in with the members from `first` on, and that the pushers run from their time.
    fn cite_edge(&self, leaf: usize, first: usize, pushers: Pushers, facts: &mut Vec<Fact>) {
        let (begin, deadline, (task, window)) =
            (self.start_of(first), self.tree.extended_end() - 1, &self.leaves[leaf]);
        facts.extend(worth_citing([task.start.at_least(begin), task.length.at_least(window.length)]));
        for (member, task, window) in self.members_from(first.min(pushers.first)) {
            let begin = (member >= first).then_some(begin).max((member >= pushers.first).then_some(pushers.begin));
            facts.extend(begin.map(|begin| task.start.at_least(begin)));
            facts.extend(worth_citing([task.end.at_most(deadline), task.length.at_least(window.length)]));
        }
    }
}
