//! Machines that tasks choose between form a *pool*: one resource with a unit for each machine, on which each such task
//! needs at least its shortest mode, before any is chosen.

use super::Loader;
use crate::presolve::consequences::Consequences;
use crate::presolve::model::{Demand, Interval, Supported};
use crate::state::Fact;

/// Some work that cannot begin before `head`, and is followed by `tail` at least.
#[derive(Clone, Copy)]
pub(super) struct Work {
    pub head: i128,
    pub energy: i128,
    pub tail: i128,
}

/// A task on one machine or resource.
#[derive(Clone, Copy)]
pub(super) struct Mode {
    pub resource: usize,
    pub interval: Interval,
    /// The least.
    pub length: i64,
    /// `None` if the makespan does not wait for it.
    pub work: Option<Work>,
}

#[derive(Clone, Default)]
pub(super) struct Pool {
    pub machines: Vec<usize>,
    /// For each task its modes, which share a start and of which at least one is present.
    pub tasks: Vec<Vec<Mode>>,
}

impl Loader<'_> {
    /// The pools of two or more machines, for `modes` on machines that are numbered below `count`.
    pub(super) fn pools(
        &mut self,
        mut modes: Vec<Mode>,
        count: usize,
        consequences: &mut Option<Consequences>,
    ) -> Vec<Pool> {
        let Some(consequences) = consequences else { return Vec::new() };
        modes.sort_by_key(|mode| (mode.interval.is_optional(), mode.interval.start));
        let (certain, optional) = modes.split_at(modes.partition_point(|mode| !mode.interval.is_optional()));
        let must_run = |modes: &&[Mode]| {
            let absences: Vec<Fact> = modes.iter().map(|mode| !mode.interval.presence).collect();
            consequences.given(&absences, &mut self.model, |_, _| ()).is_none()
        };
        let choices: Vec<&[Mode]> =
            optional.chunk_by(|a, b| a.interval.start == b.interval.start).filter(must_run).collect();
        let mut leaders: Vec<usize> = (0..count).collect();
        for pair in choices.iter().flat_map(|modes| modes.windows(2)) {
            let [first, second] = [0, 1].map(|at| leader_of(pair[at].resource, &mut leaders));
            leaders[first] = second;
        }
        let mut pools = vec![Pool::default(); count];
        (0..count).for_each(|machine| pools[leader_of(machine, &mut leaders)].machines.push(machine));
        for modes in choices.into_iter().chain(certain.chunks(1)) {
            pools[leader_of(modes[0].resource, &mut leaders)].tasks.push(modes.to_vec());
        }
        pools.retain(|pool| pool.machines.len() > 1);
        pools
    }

    /// Posts a pool as a resource, if its tasks have so wide a choice that the machines alone see little.
    pub(super) fn post_pool(&mut self, pool: &Pool) -> Supported {
        let modes: usize = pool.tasks.iter().map(Vec::len).sum();
        if pool.tasks.len() > self.network.tuning.most_pooled_tasks
            || 2 * modes < pool.tasks.len() * pool.machines.len()
        {
            return Ok(());
        }
        let (height, mut demands) = (self.model.constant(1)?, Vec::new());
        for modes in &pool.tasks {
            let length = self.model.constant(modes.iter().map(|mode| mode.length).min().expect("a task has a mode"))?;
            let interval = Interval { start: modes[0].interval.start, length, end: None, presence: Fact::TRUE };
            demands.push(Demand { interval, height });
        }
        let limit = self.model.constant(pool.machines.len() as i64)?;
        self.post_resource(demands, limit);
        Ok(())
    }
}

fn leader_of(mut machine: usize, leaders: &mut [usize]) -> usize {
    while leaders[machine] != machine {
        leaders[machine] = leaders[leaders[machine]];
        machine = leaders[machine];
    }
    machine
}
