//! A task, and what is known of it at one moment.

use crate::propagate::{On, Subscriptions};
use crate::state::{Domains, Fact, Var, View};

/// Subscribes to the variable of `view`, unless it is a constant.
pub(super) fn subscribe(view: View, on: On, to: &mut Subscriptions) {
    if !view.is_constant() {
        to.var(view.var, on);
    }
}

/// Something that runs from `start` until `end` and uses `height`, if `presence` holds. Another constraint keeps `start + length = end`.
///
/// The scales are 1, but for the times of a task that is seen mirrored.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub start: View,
    pub end: View,
    pub length: View,
    pub height: View,
    pub presence: Fact,
}

impl Task {
    /// The task with time running backwards, if `is_mirrored`.
    #[inline(always)]
    pub(super) fn seen(&self, is_mirrored: bool) -> Task {
        if is_mirrored { Task { start: self.end.negated(), end: self.start.negated(), ..*self } } else { *self }
    }

    #[inline(always)]
    pub(super) fn window(&self, domains: &Domains) -> Window {
        let bounds = |view: View| view.shift(domains.bounds(view.var));
        let (start, end) = (bounds(self.start), bounds(self.end));
        let is_present = self.is_present(domains);
        Window {
            earliest_start: start.min,
            latest_start: start.max,
            earliest_end: end.min,
            latest_end: end.max,
            length: bounds(self.length).min,
            height: if is_present { bounds(self.height).min } else { 0 },
            is_present,
        }
    }

    #[inline(always)]
    pub(super) fn is_present(&self, domains: &Domains) -> bool {
        self.presence == Fact::TRUE || domains.holds(self.presence)
    }

    #[inline(always)]
    pub(super) fn is_absent(&self, domains: &Domains) -> bool {
        domains.holds(!self.presence)
    }

    pub(super) fn subscribe(&self, to: &mut Subscriptions) {
        subscribe(self.start, On::Bounds, to);
        if self.end.var != self.start.var {
            subscribe(self.end, On::Bounds, to);
        }
        subscribe(self.length, On::Min, to);
        subscribe(self.height, On::Min, to);
        to.fact(self.presence);
    }

    /// That it runs from `first` to `last`, both included, and uses at least `height`.
    #[inline]
    pub(super) fn covers(&self, first: i64, last: i64, height: i64) -> impl Iterator<Item = Fact> + use<> {
        worth_citing([
            self.start.at_most(first),
            self.end.at_least(last + 1),
            self.height.at_least(height),
            self.presence,
        ])
    }
}

/// The bounds of a task, with its least length and height. The height is 0 unless it is sure to be present.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Window {
    pub earliest_start: i64,
    pub latest_start: i64,
    pub earliest_end: i64,
    pub latest_end: i64,
    pub length: i64,
    pub height: i64,
    pub is_present: bool,
}

impl Window {
    #[inline(always)]
    pub fn mirrored(self) -> Self {
        Self {
            earliest_start: -self.latest_end,
            latest_start: -self.earliest_end,
            earliest_end: -self.latest_start,
            latest_end: -self.earliest_start,
            ..self
        }
    }

    /// Whether there is a time at which the task is sure to use the resource.
    #[inline(always)]
    pub fn has_compulsory_part(&self) -> bool {
        self.latest_start < self.earliest_end && self.height > 0
    }
}

/// Those of `facts`, which hold, that are not about constants.
#[inline(always)]
pub(super) fn worth_citing<const N: usize>(facts: [Fact; N]) -> impl Iterator<Item = Fact> {
    facts.into_iter().filter(|fact| fact.var != Var::ZERO)
}
