//! A resource: its time-table and edge finding, and the orders of the tasks that cannot overlap on it.

use std::cmp::Reverse;
use std::sync::Arc;

use impasse_formats::model::Op;

use super::Loader;
use crate::presolve::model::{Demand, Interval, Linear, Supported};
use crate::propagate::scheduling::{EdgeFinder, Role, TIME_LIMIT, Task, Timetable, stack_tied};
use crate::state::{Fact, Var};

impl Loader<'_> {
    /// Posts that the load is at most `limit`, and orders the pairs of tasks that cannot overlap.
    pub(super) fn load_cumulative(&mut self, demands: &[Demand], limit: Var) -> Supported {
        let may_run = |demand: &Demand| {
            self.model.bounds(demand.interval.length).max > 0
                && self.model.simplify(demand.interval.presence) != Fact::FALSE
        };
        let demands: Vec<Demand> = demands.iter().copied().filter(may_run).collect();
        for demand in &demands {
            let excess = Linear::from(demand.height).minus(limit);
            if self.model.range_of(excess.clone())?.1 > 0 {
                let runs = self.model.all_of([demand.interval.presence, demand.interval.length.at_least(1)], None);
                self.model.linear_if(runs, excess, Op::Le)?;
            }
        }
        let least = |var: Var| self.model.bounds(var).min;
        let running = demands.iter().filter(|demand| least(demand.interval.length) > 0 && least(demand.height) > 0);
        let running = running.filter(|demand| !demand.interval.is_optional());
        let running: Vec<(Interval, i64)> = running.map(|demand| (demand.interval, least(demand.height))).collect();
        let capacity = self.model.bounds(limit).max;
        if running.len() <= self.network.tuning.most_ordered_tasks {
            for (position, &(first, height)) in running.iter().enumerate() {
                let mut rivals = running[position + 1..].iter().filter(|other| height + other.1 > capacity);
                rivals.try_for_each(|other| self.order_intervals(first, other.0, [0; 2]))?;
            }
            // With every pair ordered, what is left is a machine.
            let users = demands.iter().filter(|demand| self.model.bounds(demand.height).max > 0).count();
            if users == running.len() && running.iter().all(|&(_, height)| 2 * height > capacity) {
                if users > 2 {
                    self.post_disjunctive(&running.iter().map(|task| task.0).collect::<Vec<_>>(), Role::Redundant);
                }
                return Ok(());
            }
        }
        self.post_resource(demands, limit);
        Ok(())
    }

    /// Posts the propagators of a resource that suits them, where no task that runs exceeds `limit` on its own.
    pub(super) fn post_resource(&mut self, mut demands: Vec<Demand>, limit: Var) {
        demands.retain(|demand| self.model.bounds(demand.height).max > 0);
        let greatest_load: i64 = demands.iter().map(|demand| self.model.bounds(demand.height).max).sum();
        if demands.len() < 2 || greatest_load <= self.model.bounds(limit).min {
            return;
        }
        demands.sort_by_key(|demand| Reverse(self.model.bounds(demand.height).min));
        let tasks: Arc<[Task]> = demands.iter().map(|demand| self.task(demand.interval, demand.height)).collect();
        self.post(Timetable::new(Arc::clone(&tasks), self.view_of(limit)));
        if let Some(stacked) = stack_tied(&tasks, |var| self.model.bounds(var)) {
            let certain =
                stacked.iter().filter(|task| task.presence == Fact::TRUE && self.view_bounds(task.length).min > 0);
            let tallest = certain.map(|task| self.view_bounds(task.height).min).max();
            self.model.enforce(limit.at_least(tallest.expect("a stack has a length")));
            self.post(Timetable::new(stacked.into(), self.view_of(limit)));
        }

        let (capacity, least) = (self.model.bounds(limit).max, |demand: &Demand| self.model.bounds(demand.height).min);
        let exclusive = 1 + demands.windows(2).take_while(|pair| least(&pair[0]) + least(&pair[1]) > capacity).count();
        if exclusive > 2 {
            self.post_disjunctive(
                &demands[..exclusive].iter().map(|demand| demand.interval).collect::<Vec<_>>(),
                Role::Redundant,
            );
        }

        let first = tasks.iter().map(|task| self.view_bounds(task.start).min).min().unwrap_or(0);
        let last = tasks.iter().map(|task| self.view_bounds(task.end).max).max().unwrap_or(0);
        let energy = (last - first).saturating_mul(greatest_load + capacity.max(0));
        if exclusive < tasks.len()
            && (3..=self.network.tuning.most_edge_found).contains(&tasks.len())
            && energy <= TIME_LIMIT
        {
            self.post(EdgeFinder::new(tasks, self.view_of(limit)));
        }
    }
}
