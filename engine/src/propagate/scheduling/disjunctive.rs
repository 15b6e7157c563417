//! Tasks that run one at a time.
//!
//! A task counts once its length is sure to be positive, and until it is absent. The tasks fall into blocks, such that
//! those of one block can all end before any of the next may start, so that each [`Block`] is filtered alone.

use std::sync::Arc;

use super::block::Block;
use super::order::Order;
use super::task::{Task, Window};
use crate::propagate::{Context, Priority, Propagator, Subscriptions, Throttle};
use crate::state::{Mode, PropagationResult};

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
    pub fn new(tasks: Arc<[Task]>, role: Role, finds_not_last: bool) -> Self {
        let count = tasks.len();
        Self {
            tasks,
            throttle: (role == Role::Redundant).then(|| Throttle::new(1)),
            windows: vec![Window::default(); count].into(),
            by_start: [Order::new(count), Order::new(count)],
            block: Block::new(finds_not_last),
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
        for (window, task) in self.windows.iter_mut().zip(&*self.tasks) {
            *window = task.window(cx);
            if !window.is_present && task.is_absent(cx) {
                window.length = 0;
            }
        }
        let outcome = self.filter(false, cx).and_then(|()| {
            self.windows.iter_mut().for_each(|window| *window = window.mirrored());
            self.filter(true, cx)
        });
        self.throttle.as_mut().map_or(outcome, |throttle| throttle.conclude(outcome, cx))
    }
}
