//! What the work on machines, resources and pools of machines says of the makespan. All of it is redundant.
//!
//! Work that is certain gives a bound at once. Work that depends on a choice of modes gives a row.

use std::collections::BinaryHeap;

use impasse_formats::model::Op;

use super::Loader;
use super::pools::{Mode, Pool, Work};
use super::tails::Tails;
use crate::presolve::consequences::Consequences;
use crate::presolve::model::{Demand, Global, Interval, Linear, Origin, Supported};
use crate::state::{Fact, Var};

/// Times, lengths and heights beyond this are left alone, so that nothing here can overflow.
const MAX_AMOUNT: i64 = 1 << 36;

/// The most that following up the presences of optional tasks may cost.
const MAX_TICKS: u64 = 10_000_000;

/// The greatest sum, over the subsets of `works`, of the least head, the time for their energy, and the least tail.
/// That is the length of Jackson's preemptive schedule, on a clock that runs `capacity` times as fast.
fn preemptive_bound(mut works: Vec<Work>, capacity: i128) -> Option<i128> {
    works.sort_unstable_by_key(|work| work.head);
    let (mut ready, mut bound) = (BinaryHeap::new(), None);
    for (place, work) in works.iter().enumerate() {
        ready.push((work.tail * capacity, work.energy));
        let mut now = work.head * capacity;
        let next_head = works.get(place + 1).map(|next| next.head * capacity);
        while let Some((tail, left)) = ready.pop() {
            if let Some(next_head) = next_head.filter(|&head| head < now + left) {
                ready.push((tail, left - (next_head - now)));
                break;
            }
            now += left;
            bound = bound.max(Some(now + tail));
        }
    }
    bound.map(|bound| -(-bound).div_euclid(capacity))
}

impl Loader<'_> {
    /// Adds all this, before anything is loaded.
    pub(super) fn add_energy_bounds(&mut self) -> Supported {
        let (mut capacities, mut modes, mut origins) = (Vec::new(), Vec::new(), Vec::new());
        for (index, constraint) in self.model.live() {
            let (capacity, tasks): (_, Vec<(Interval, i64)>) = match constraint.as_global() {
                Some(Global::NoOverlap { sides, dimensions: 1, .. }) => {
                    (None, sides.iter().map(|&side| (side, 1)).collect())
                }
                Some(Global::Cumulative { demands, limit }) => {
                    let task = |demand: &Demand| (demand.interval, self.model.bounds(demand.height).min);
                    (Some(self.model.bounds(*limit).max), demands.iter().map(task).collect())
                }
                _ => continue,
            };
            modes.extend(
                tasks.into_iter().filter_map(|(interval, height)| self.mode(capacities.len(), interval, height)),
            );
            capacities.push(capacity);
            origins.push(self.model.provenance.of(index));
        }
        if modes.is_empty() || self.model.contradiction.is_some() {
            return Ok(());
        }
        let has_choices = modes.iter().any(|mode| mode.interval.is_optional());
        let mut consequences = has_choices.then(|| Consequences::new(&self.model, MAX_TICKS));
        let makespan = self.find_tails(&mut modes, &mut consequences);
        let on_machines = modes.iter().filter(|mode| capacities[mode.resource].is_none());
        let pools = self.pools(on_machines.copied().collect(), capacities.len(), &mut consequences);

        let mut idle_times = vec![0; capacities.len()];
        for modes in modes.chunk_by(|a, b| a.resource == b.resource) {
            let (resource, Some(makespan)) = (modes[0].resource, makespan) else { break };
            self.model.origin = origins[resource];
            idle_times[resource] = self.bound_by_resource(makespan, modes, capacities[resource].unwrap_or(1))?;
        }
        for pool in pools {
            self.model.origin = self.model.provenance.union(pool.machines.iter().map(|&machine| origins[machine]));
            self.post_pool(&pool)?;
            if let Some(makespan) = makespan {
                self.bound_by_pool(makespan, &pool, &idle_times)?;
            }
        }
        self.model.origin = Origin::NONE;
        Ok(())
    }

    fn mode(&self, resource: usize, interval: Interval, height: i64) -> Option<Mode> {
        let (start, length) = (self.model.bounds(interval.start), self.model.bounds(interval.length).min);
        let is_modest = [length, height].iter().all(|amount| (1..=MAX_AMOUNT).contains(amount));
        let interval = Interval { presence: self.model.simplify(interval.presence), ..interval };
        let work = Work { head: start.min.into(), energy: i128::from(length) * i128::from(height), tail: 0 };
        (is_modest && self.model.variables.magnitude(interval.start) <= MAX_AMOUNT && interval.presence != Fact::FALSE)
            .then_some(Mode { resource, interval, length, work: Some(work) })
    }

    /// Gives the modes their tails, and returns the makespan: the widest variable that the objective keeps low.
    fn find_tails(&mut self, modes: &mut [Mode], consequences: &mut Option<Consequences>) -> Option<Var> {
        let terms =
            self.model.objective.iter().flat_map(|objective| &objective.terms).filter(|term| term.coefficient > 0);
        let makespan = terms.map(|term| term.var).max_by_key(|&var| self.model.bounds(var).span());
        let makespan = makespan.filter(|&var| self.model.variables.magnitude(var) <= MAX_AMOUNT)?;
        let tails = Tails::to(makespan, &self.model);
        for Mode { interval, length, work, .. } in modes {
            let from_start = match consequences {
                Some(consequences) if interval.is_optional() => {
                    tails.of_mode(interval.start, interval.presence, consequences, &mut self.model)
                }
                _ => tails.of(interval.start),
            };
            let tail = from_start.map(|tail| tail - i128::from(*length)).filter(|tail| tail.abs() <= MAX_AMOUNT.into());
            *work = work.zip(tail).map(|(work, tail)| Work { tail, ..work });
        }
        Some(makespan)
    }

    fn raise_makespan(&mut self, makespan: Var, works: Vec<Work>, capacity: i128) {
        if let Some(bound) = preemptive_bound(works, capacity) {
            self.model.enforce(makespan.at_least(bound.clamp((-MAX_AMOUNT).into(), (MAX_AMOUNT + 1).into()) as i64));
        }
    }

    /// Bounds the makespan by the work on one resource, and gives a part of it that the resource is sure to stand idle.
    fn bound_by_resource(&mut self, makespan: Var, modes: &[Mode], capacity: i64) -> Supported<i128> {
        let works = || modes.iter().filter_map(|mode| Some((mode.interval.presence, mode.work?)));
        let certain: Vec<Work> =
            works().filter(|&(presence, _)| presence == Fact::TRUE).map(|(_, work)| work).collect();
        let (has_choices, may_be_unused) = (certain.len() < works().count(), certain.is_empty());
        if !(1..=MAX_AMOUNT).contains(&capacity) {
            return Ok(0);
        }
        self.raise_makespan(makespan, certain, capacity.into());
        let least = |part: fn(Work) -> i128| works().map(|(_, work)| part(work)).min().unwrap_or(MAX_AMOUNT.into());
        let mut idle = least(|work| work.head) + least(|work| work.tail);
        if may_be_unused {
            idle = idle.min(self.model.bounds(makespan).min.into());
        }
        if has_choices && works().all(|(_, work)| work.energy <= MAX_AMOUNT.into()) && self.affords_row(modes.len()) {
            let mut excess = Linear::constant(idle).minus(makespan).times(capacity);
            for (presence, work) in works() {
                excess = excess.plus(work.energy, self.model.indicator(presence));
            }
            self.model.linear(excess, Op::Le)?;
        }
        Ok(idle)
    }

    fn affords_row(&self, terms: usize) -> bool {
        terms <= self.network.tuning.most_load_terms
    }

    /// Bounds the makespan by the work that the machines of a pool share.
    fn bound_by_pool(&mut self, makespan: Var, pool: &Pool, idle_times: &[i128]) -> Supported {
        let (mut works, mut terms) = (Vec::new(), 0);
        let mut excess = Linear::sum([(-(pool.machines.len() as i64), makespan)]);
        excess = excess.shifted(pool.machines.iter().map(|&machine| idle_times[machine]).sum::<i128>());
        for modes in &pool.tasks {
            let Some(own) = modes.iter().map(|mode| mode.work).collect::<Option<Vec<Work>>>() else { continue };
            let least = |part: fn(&Work) -> i128| own.iter().map(part).min().expect("a task has a mode");
            let energy = least(|work| work.energy);
            works.push(Work { head: own[0].head, energy, tail: least(|work| work.tail) });
            excess = excess.shifted(energy);
            for (mode, work) in modes.iter().zip(&own).filter(|(_, work)| work.energy > energy) {
                excess = excess.plus(work.energy - energy, self.model.indicator(mode.interval.presence));
                terms += 1;
            }
        }
        self.raise_makespan(makespan, works, pool.machines.len() as i128);
        if self.affords_row(terms) { self.model.linear(excess, Op::Le) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_preemptive_bound_is_that_of_the_worst_subset() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let work = |_| Work { head: rng.i128(-3..9), energy: rng.i128(1..9), tail: rng.i128(-3..9) };
            let works: Vec<Work> = (0..5).map(work).collect();
            let capacity = rng.i128(1..4);
            let of_subset = |subset: usize| {
                let members = || works.iter().enumerate().filter(|(place, _)| subset >> place & 1 == 1).map(|it| it.1);
                let time = (members().map(|work| work.energy).sum::<i128>() + capacity - 1) / capacity;
                Some(members().map(|work| work.head).min()? + time + members().map(|work| work.tail).min()?)
            };
            assert_eq!(preemptive_bound(works.clone(), capacity), (1..32).filter_map(of_subset).max());
        }
    }
}
