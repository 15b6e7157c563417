//! What machines and resources share: tasks, and the variables that order two of them.

use impasse_formats::model::Op;

use super::Loader;
use crate::presolve::model::{Interval, Supported};
use crate::propagate::scheduling::{Disjunctive, Role, Task};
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
        Task { start, end, length, height: self.view_of(height), presence: self.model.simplify(interval.presence) }
    }

    /// Whether one of two intervals is sure to end by the start of the other, with the setup that follows it.
    pub(super) fn are_apart(&self, first: Interval, second: Interval, setups: [i64; 2]) -> bool {
        let ends_by = |a: Interval, b: Interval, setup: i64| {
            let parts = [self.model.bounds(a.start).max, self.model.bounds(a.length).max, setup];
            parts.into_iter().map(i128::from).sum::<i128>() <= self.model.bounds(b.start).min.into()
        };
        ends_by(first, second, setups[0]) || ends_by(second, first, setups[1])
    }

    /// Posts that, if both are present, one interval and the setup that follows it end by the start of the other.
    pub(super) fn order_intervals(&mut self, first: Interval, second: Interval, setups: [i64; 2]) -> Supported {
        let is_known = |loader: &mut Self| !loader.orderings.insert((first.min(second), first.max(second)));
        if self.are_apart(first, second, setups) || (is_known(self) && setups == [0; 2]) {
            return Ok(());
        }
        let overruns = [first.overrun(second).shifted(setups[0]), second.overrun(first).shifted(setups[1])];
        let mut is_possible = [true; 2];
        for (is_possible, overrun) in is_possible.iter_mut().zip(&overruns) {
            *is_possible = self.model.range_of(overrun.clone())?.0 <= 0;
        }
        let presences = [first.presence, second.presence].map(|presence| self.model.simplify(presence));
        let orders = match (presences, is_possible) {
            ([Fact::TRUE, Fact::TRUE], [false, _]) => [Fact::FALSE, Fact::TRUE],
            ([Fact::TRUE, Fact::TRUE], [_, false]) => [Fact::TRUE, Fact::FALSE],
            ([Fact::TRUE, Fact::TRUE], _) => {
                let is_first = self.model.new_flag();
                [is_first, !is_first]
            }
            _ => self.optional_orders(presences, is_possible),
        };
        orders.into_iter().zip(overruns).try_for_each(|(order, overrun)| self.model.linear_if(order, overrun, Op::Le))
    }

    /// A literal for each possible order of two tasks. An absence makes both false, so search never has to choose them.
    fn optional_orders(&mut self, presences: [Fact; 2], is_possible: [bool; 2]) -> [Fact; 2] {
        let orders = is_possible.map(|is_possible| if is_possible { self.model.new_flag() } else { Fact::FALSE });
        for order in orders {
            presences.into_iter().for_each(|presence| self.model.clause([!order, presence]));
        }
        self.model.clause([!orders[0], !orders[1]]);
        self.model.clause([!presences[0], !presences[1], orders[0], orders[1]]);
        orders
    }

    /// Posts that those of `intervals`, which fit in time, that have a positive length run one at a time.
    pub(super) fn post_disjunctive(&mut self, intervals: &[Interval], role: Role) {
        let tasks = intervals.iter().map(|&interval| self.task(interval, Var::ZERO)).collect();
        let finds_not_last = self.network.tuning.not_last_reasoning > u8::from(role == Role::Redundant);
        self.post(Disjunctive::new(tasks, role, finds_not_last));
    }
}
