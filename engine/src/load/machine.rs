//! A machine: literals for the orders of its pairs if it is small, and reasoning on sets of its tasks.

use super::Loader;
use super::schedule::gains_by_literals;
use crate::presolve::model::{Interval, Supported};
use crate::propagate::scheduling::{Boxes, Role};
use crate::state::{Fact, Var};

impl Loader<'_> {
    pub(super) fn load_machine(
        &mut self,
        listed: &[Interval],
        zero_ignored: bool,
        setups: Option<&[i64]>,
        is_implied: bool,
    ) -> Supported {
        let counts = |&place: &usize| {
            let is_flat = zero_ignored && self.model.fixed_value(listed[place].length) == Some(0);
            !is_flat && self.model.simplify(listed[place].presence) != Fact::FALSE
        };
        let places: Vec<usize> = (0..listed.len()).filter(counts).collect();
        let tasks: Vec<Interval> = places.iter().map(|&place| listed[place]).collect();
        let setup = |i: usize, j: usize| setups.map_or(0, |setups| setups[places[i] * listed.len() + places[j]]);
        let fits = self.model.variables.fit_in_time(&tasks);
        // The disjunctive propagator disregards setups, and a task whose length is not positive.
        let is_plain = |task: &Interval| self.model.bounds(task.length).min >= i64::from(!zero_ignored);
        let mut role = Role::Redundant;
        if is_implied {
            // Other constraints have the pairs.
        } else if !fits
            || (tasks.len() <= self.most_ordered_tasks
                && gains_by_literals(&tasks, setups.is_some(), &self.network.tuning))
        {
            for (i, &first) in tasks.iter().enumerate().take_while(|_| !self.watchdog.has_expired()) {
                for (j, &second) in tasks.iter().enumerate().skip(i + 1) {
                    if zero_ignored && [first, second].iter().any(|task| self.model.domain(task.length).contains(0)) {
                        self.separate_boxes(&[first], &[second], true)?;
                    } else {
                        self.order_intervals(first, second, [setup(i, j), setup(j, i)])?;
                    }
                }
            }
        } else if setups.is_some() || !tasks.iter().all(is_plain) {
            let count = if setups.is_some() { tasks.len() } else { 0 };
            let matrix = (0..count * count).map(|cell| setup(cell / count, cell % count)).collect();
            let sides = tasks.iter().map(|&task| self.task(task, Var::ZERO)).collect();
            self.post(Boxes::new(sides, 1, zero_ignored).with_setups(matrix));
        } else {
            role = Role::Enforcing;
        }
        if fits && tasks.len() > 2 {
            self.post_disjunctive(&tasks, role);
        }
        Ok(())
    }
}
