//! Neighbourhoods of a schedule that keep a partial order, and no start time.
//!
//! Some activities are set free. The others keep their modes, and on each resource the order in which they hand it on
//! to each other (the chains of Policella, Cesta, Oddi and Smith). So all of them may shift, to make room or close a gap.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use impasse_formats::model::Op;

use super::project::{Modes, Project, Setups, Use};
use super::reading::Reading;
use crate::presolve::model::{Linear, Supported, WorkingModel};
use crate::state::{Fact, Var, View};

/// The ticks of finding a neighbourhood, for each activity.
const ACTIVITY_TICKS: u64 = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Freeing {
    /// Those that start within a stretch of time.
    Window,
    /// Those on a few resources.
    Resources,
    /// Those that hold up what has a cost, and what holds those up.
    CriticalPath,
    /// Any, and first those with a choice of modes.
    Modes,
}

impl Freeing {
    pub const ALL: [Freeing; 4] = [Freeing::Window, Freeing::Resources, Freeing::CriticalPath, Freeing::Modes];
}

/// What a neighbourhood keeps, on the variables of the presolved model.
#[derive(Default)]
pub struct PartialOrder {
    pub mode_facts: Vec<Fact>,
    /// In each pair, the first is at most the second.
    orders: Vec<[View; 2]>,
    pub free_starts: Vec<Var>,
    pub ticks: u64,
}

impl PartialOrder {
    /// Frees about the part `freedom` of the tasks of the solution `values`.
    pub fn around(values: &[i64], freeing: Freeing, freedom: f64, reading: &Reading, rng: &mut fastrand::Rng) -> Self {
        let (project, (starts, modes)) = (&*reading.project, reading.view(values));
        let centre = Centre { project, starts: &starts, modes: &modes };
        let is_free = centre.free(freeing, freedom, rng);
        let mut is_kept = vec![true; modes.len()];
        project.activities.iter().zip(&is_free).for_each(|(activity, is_free)| is_kept[activity.choice] &= !is_free);
        let views = reading.start_views();
        let order = |Order { from, to, lag }| [View::shifted(views[from].var, views[from].offset + lag), views[to]];
        Self {
            mode_facts: (0..modes.len())
                .filter(|&it| is_kept[it])
                .flat_map(|it| reading.decisions(it, modes[it]))
                .collect(),
            orders: centre.orders(&is_free).into_iter().map(order).collect(),
            free_starts: views.iter().zip(is_free).filter(|(_, is_free)| *is_free).map(|(view, _)| view.var).collect(),
            ticks: ACTIVITY_TICKS * starts.len() as u64,
        }
    }

    pub fn add_orders(&self, model: &mut WorkingModel) -> Supported {
        self.orders.iter().try_for_each(|&[first, second]| model.linear(Linear::from(first).minus(second), Op::Le))
    }
}

/// `start[to] ≥ start[from] + lag`.
#[derive(Clone, Copy, Debug)]
struct Order {
    from: usize,
    to: usize,
    lag: i64,
}

/// A solution as its project sees it.
struct Centre<'a> {
    project: &'a Project,
    starts: &'a [i64],
    modes: &'a Modes,
}

impl Centre<'_> {
    /// Which activities are free, if about the part `freedom` of those that have tasks are.
    fn free(&self, freeing: Freeing, freedom: f64, rng: &mut fastrand::Rng) -> Vec<bool> {
        let activities = &self.project.activities;
        let mut tasks: Vec<usize> = (0..activities.len()).filter(|&index| !activities[index].is_event()).collect();
        let count = ((freedom * tasks.len() as f64) as usize + 2).min(tasks.len());
        rng.shuffle(&mut tasks);
        let centre = tasks.first().map_or(0, |&task| self.starts[task]);
        let distance = |task: usize| self.starts[task].abs_diff(centre);
        match freeing {
            Freeing::Window => tasks.sort_by_key(|&task| distance(task)),
            Freeing::Resources => {
                let mut ranks: Vec<usize> = (0..self.project.resources.len()).collect();
                rng.shuffle(&mut ranks);
                let rank =
                    |task: usize| activities[task].uses_in(self.modes).iter().map(|used| ranks[used.resource]).min();
                tasks.sort_by_cached_key(|&task| (rank(task), distance(task)));
            }
            Freeing::CriticalPath => {
                let slacks = self.slacks();
                tasks.sort_by_key(|&task| slacks[task].saturating_add(distance(task) / 8));
            }
            Freeing::Modes => tasks.sort_by_key(|&task| activities[task].choice == 0),
        }
        let mut is_free = vec![false; activities.len()];
        tasks[..count].iter().for_each(|&task| is_free[task] = true);
        is_free
    }

    /// By how much each activity can be put off before anything that costs is, with all orders kept.
    fn slacks(&self) -> Vec<u64> {
        let precedences = self.project.precedences.iter();
        let mut arcs = self.orders(&vec![false; self.starts.len()]);
        arcs.extend(precedences.map(|arc| Order { from: arc.from, to: arc.to, lag: arc.lag.at(self.modes) }));
        arcs.sort_by_key(|arc| Reverse((self.starts[arc.from], arc.from)));
        let mut slacks: Vec<u64> =
            self.project.activities.iter().map(|it| if it.weight > 0 { 0 } else { u64::MAX }).collect();
        for Order { from, to, lag } in arcs {
            let gap = (self.starts[to] - self.starts[from] - lag).max(0) as u64;
            slacks[from] = slacks[from].min(slacks[to].saturating_add(gap));
        }
        slacks
    }

    /// Orders among the activities that are not free, which the centre keeps, and which keep them within each resource.
    fn orders(&self, is_free: &[bool]) -> Vec<Order> {
        let mut users: Vec<Vec<(usize, Use)>> = vec![Vec::new(); self.project.resources.len()];
        for (index, activity) in self.project.activities.iter().enumerate().filter(|&(index, _)| !is_free[index]) {
            activity.uses_in(self.modes).iter().for_each(|used| users[used.resource].push((index, *used)));
        }
        let mut orders = Vec::new();
        for (resource, users) in self.project.resources.iter().zip(&mut users) {
            users.sort_by_key(|(index, used)| self.starts[*index] + used.offset);
            // What each user has yet to hand on, by the time at which it can.
            let (mut holders, mut unused) = (BinaryHeap::<Reverse<(i64, usize, i64)>>::new(), resource.capacity);
            for (position, &(to, used)) in users.iter().enumerate() {
                let (start, mut lacking) = (self.starts[to] + used.offset, (used.height - unused).max(0));
                unused -= used.height - lacking;
                while let Some(&Reverse((end, giver, held))) =
                    holders.peek().filter(|top| lacking > 0 && top.0.0 <= start)
                {
                    let (from, given) = users[giver];
                    let setup = Setups::between(&resource.setups, given.kind, used.kind).min(start - end);
                    orders.extend((from != to).then_some(Order {
                        from,
                        to,
                        lag: given.offset + given.length + setup - used.offset,
                    }));
                    holders.pop();
                    holders.extend((held > lacking).then_some(Reverse((end, giver, held - lacking))));
                    lacking -= held.min(lacking);
                }
                holders.push(Reverse((start + used.length, position, used.height - lacking)));
            }
        }
        orders
    }
}
