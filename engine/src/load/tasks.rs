//! What machines and resources share: tasks, and the variables that order two of them.

use impasse_formats::model::Op;

use super::Loader;
use crate::presolve::model::{Interval, Supported};
use crate::propagate::scheduling::Task;
use crate::state::{Bounds, Fact, Var, View};

impl Loader<'_> {
    pub(super) fn view_of(&self, var: Var) -> View {
        self.model.fixed_value(var).map_or(View::shifted(var, 0), |value| View::shifted(Var::ZERO, value))
    }

    pub(super) fn view_bounds(&self, view: View) -> Bounds {
        view.within(self.model.bounds(view.var))
    }

    /// The task of an interval that fits in time.
    pub(super) fn task(&self, interval: Interval, height: Var) -> Task {
        let (start, length) = (self.view_of(interval.start), self.view_of(interval.length));
        let end = match interval.end {
            Some(end) if !length.is_constant() => self.view_of(end),
            _ => View::shifted(start.var, start.offset + length.offset),
        };
        Task { start, end, length, height: self.view_of(height) }
    }

    /// Whether one of two intervals is sure to end by the start of the other.
    pub(super) fn are_apart(&self, first: Interval, second: Interval) -> bool {
        let ends_by = |a: Interval, b: Interval| {
            i128::from(self.model.bounds(a.start).max) + i128::from(self.model.bounds(a.length).max)
                <= self.model.bounds(b.start).min.into()
        };
        ends_by(first, second) || ends_by(second, first)
    }

    /// Posts that one interval ends by the start of the other, with one variable to say which.
    pub(super) fn order_intervals(&mut self, first: Interval, second: Interval) -> Supported {
        if self.are_apart(first, second) || !self.orderings.insert((first.min(second), first.max(second))) {
            return Ok(());
        }
        let is_first = if self.model.range_of(first.overrun(second))?.0 > 0 {
            Fact::FALSE
        } else if self.model.range_of(second.overrun(first))?.0 > 0 {
            Fact::TRUE
        } else {
            self.model.new_flag()
        };
        self.model.linear_if(is_first, first.overrun(second), Op::Le)?;
        self.model.linear_if(!is_first, second.overrun(first), Op::Le)
    }
}
