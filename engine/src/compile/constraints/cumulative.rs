//! `cumulative`: propagators for an upper limit on heights that are not negative, and a decomposition for the rest.

use std::cmp::Reverse;
use std::sync::Arc;

use impasse_formats::model::{Condition, Op, Term};

use super::tasks::{Extent, MAX_ORDERED};
use crate::compile::linear::Linear;
use crate::compile::{Compiled, Compiler};
use crate::propagate::scheduling::{EdgeFinder, Role, TIME_LIMIT, Task, Timetable, stack_tied};
use crate::state::{Bounds, Fact, Var};

/// Beyond this many tasks, even a rare run of edge finding costs too much.
const MAX_EDGE_FOUND: usize = 2000;

/// A task and what it uses of a resource.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    pub extent: Extent,
    pub height: Var,
}

impl Compiler<'_> {
    pub(super) fn post_cumulative(
        &mut self,
        [origins, lengths, ends, heights]: [&[Term]; 4],
        condition: Condition,
    ) -> Compiled {
        let (extents, heights) = (self.extents(origins, lengths, ends)?, self.vars(heights)?);
        self.require_defined(condition.operand)?;
        let demands = extents.into_iter().zip(heights).map(|(extent, height)| Demand { extent, height });
        let demands: Vec<Demand> = demands.filter(|demand| self.bounds(demand.extent.length).max > 0).collect();
        if let Some(ceiling) = self.ceiling_of(condition)? {
            let limit = self.var_of(ceiling)?;
            if self.suit_propagators(&demands, limit) {
                self.post_limit(demands.clone(), limit)?;
                if matches!(condition.op, Op::Le | Op::Lt) {
                    return Ok(());
                }
            }
        }
        self.decompose_cumulative(&demands, condition)
    }

    pub(super) fn suit_propagators(&self, demands: &[Demand], limit: Var) -> bool {
        let extents: Vec<Extent> = demands.iter().map(|demand| demand.extent).collect();
        let heights = demands.iter().map(|demand| demand.height);
        heights.clone().all(|height| self.bounds(height).min >= 0)
            && self.are_modest(heights.chain([limit]))
            && self.fit_in_time(&extents)
    }

    /// Posts that the load is at most `limit`, and orders the pairs of tasks that cannot overlap.
    fn post_limit(&mut self, demands: Vec<Demand>, limit: Var) -> Compiled {
        for demand in &demands {
            self.linear_if(demand.extent.length.at_least(1), Linear::from(demand.height).minus(limit), Op::Le)?;
        }
        let least = |var: Var| self.bounds(var).min;
        let running = demands.iter().filter(|demand| least(demand.extent.length) > 0 && least(demand.height) > 0);
        let running: Vec<(Extent, i64)> = running.map(|demand| (demand.extent, least(demand.height))).collect();
        let capacity = self.bounds(limit).max;
        if running.len() <= MAX_ORDERED {
            for (position, &(first, height)) in running.iter().enumerate() {
                let mut rivals = running[position + 1..].iter().filter(|other| height + other.1 > capacity);
                rivals.try_for_each(|other| self.order_extents(first, other.0))?;
            }
            // With every pair ordered, what is left is a machine.
            let users = demands.iter().filter(|demand| self.bounds(demand.height).max > 0).count();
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
        demands.retain(|demand| self.bounds(demand.height).max > 0);
        let greatest_load: i64 = demands.iter().map(|demand| self.bounds(demand.height).max).sum();
        if demands.len() < 2 || greatest_load <= self.bounds(limit).min {
            return;
        }
        demands.sort_by_key(|demand| Reverse(self.bounds(demand.height).min));
        let tasks: Arc<[Task]> = demands.iter().map(|demand| self.task(demand.extent, demand.height)).collect();
        self.post(Timetable::new(Arc::clone(&tasks), self.view_of(limit)));
        if let Some(stacked) = stack_tied(&tasks, |var| self.bounds(var)) {
            let certain = stacked.iter().filter(|task| self.view_bounds(task.length).min > 0);
            let tallest = certain.map(|task| self.view_bounds(task.height).min).max();
            self.enforce(limit.at_least(tallest.expect("a stack has a length")));
            self.post(Timetable::new(stacked.into(), self.view_of(limit)));
        }

        let (capacity, least) = (self.bounds(limit).max, |demand: &Demand| self.bounds(demand.height).min);
        let exclusive = 1 + demands.windows(2).take_while(|pair| least(&pair[0]) + least(&pair[1]) > capacity).count();
        if exclusive > 2 {
            self.post_disjunctive(
                &demands[..exclusive].iter().map(|demand| demand.extent).collect::<Vec<_>>(),
                Role::Redundant,
            );
        }

        let first = tasks.iter().map(|task| self.view_bounds(task.start).min).min().unwrap_or(0);
        let last = tasks.iter().map(|task| self.view_bounds(task.end).max).max().unwrap_or(0);
        let energy = (last - first).saturating_mul(greatest_load + capacity.max(0));
        if exclusive < tasks.len() && (3..=MAX_EDGE_FOUND).contains(&tasks.len()) && energy <= TIME_LIMIT {
            self.post(EdgeFinder::new(tasks, self.view_of(limit)));
        }
    }

    /// Posts the condition at each time when a task starts or ends, since only then does the load change.
    fn decompose_cumulative(&mut self, demands: &[Demand], condition: Condition) -> Compiled {
        let only_rises_matter =
            matches!(condition.op, Op::Le | Op::Lt) && demands.iter().all(|demand| self.bounds(demand.height).min >= 0);
        for demand in demands.iter().take_while(|_| !self.watchdog.has_expired()) {
            let times = [Some(demand.extent.start.into()), (!only_rises_matter).then(|| demand.extent.end())];
            for time in times.into_iter().flatten() {
                let (mut load, mut running) = (Linear::default(), Vec::new());
                for &Demand { extent, height } in demands {
                    let has_started = self.linear_fact(Linear::from(extent.start).minus(time.clone()), Op::Le, None)?;
                    let has_not_ended = self.linear_fact(extent.end().minus(time.clone()), Op::Gt, None)?;
                    let runs = self.all_of([has_started, has_not_ended], None);
                    load = load.plus(1, self.height_if(runs, height)?);
                    running.push(runs);
                }
                let is_busy = self.any_of(running, None);
                self.condition_if(is_busy, load, condition)?;
            }
        }
        Ok(())
    }

    /// `height` if `runs` holds, and 0 if not.
    fn height_if(&mut self, runs: Fact, height: Var) -> Compiled<Linear> {
        let Bounds { min, max } = self.bounds(height);
        if min == max || runs == Fact::FALSE {
            return Ok(Linear::default().plus(min, self.indicator(runs)));
        }
        let share = self.new_var(min.min(0), max.max(0))?;
        self.clause([runs, share.is(0)]);
        self.linear_if(runs, Linear::from(share).minus(height), Op::Le)?;
        self.linear_if(runs, Linear::from(share).minus(height), Op::Ge)?;
        Ok(share.into())
    }
}
