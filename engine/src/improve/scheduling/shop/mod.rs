//! The search for a *shop*: a project whose operations each hold one machine, and whose cost is its makespan.
//!
//! Tabu search improves one schedule after another. Each starts between two of a few elite schedules, as in the path
//! relinking of Peng, Lü and Cheng. An elite that has drawn together gives way to a larger one.

mod graph;
mod tabu;

use std::sync::Arc;

use self::graph::Graph;
use self::tabu::Tabu;
use super::project::{Activity, NEVER, Precedence, Project, Use};
use super::schedule::Schedule;
use crate::tuning::Tuning;

/// The nodes that the graph visits in a tick.
const NODES_PER_TICK: u64 = 3;

const MAX_ELITE: usize = 32;

/// An elite is spent after this many runs for each member have added nothing to it.
const FUTILE_RUNS_PER_MEMBER: usize = 3;

/// How far the part that each operation takes from either parent varies around a half.
const BLEND_SPREAD: f64 = 0.6;

pub struct ShopSearch {
    graph: Graph,
    tabu: Tabu,
    elite: Vec<Schedule>,
    size: usize,
    /// The best schedule of the run under way, and the moves since.
    record: Option<Schedule>,
    stagnation: u64,
    /// The runs since one entered the elite.
    futile_runs: usize,
}

/// The event that is the makespan, if `project` is a shop.
fn makespan_of(project: &Project) -> Option<usize> {
    let is_operation = |activity: &Activity| {
        let holds_machine = |uses: &Vec<_>| matches!(uses[..], [Use { resource, offset: 0, .. }] if project.resources[resource].capacity == 1);
        activity.uses.iter().all(holds_machine) && (activity.choice == 0 || project.choices[activity.choice].is_private)
    };
    let is_plain = |activity: &Activity| {
        activity.breaks.is_empty()
            && if activity.is_event() { activity.choice == 0 } else { is_operation(activity) && !activity.is_fixed() }
    };
    let is_local = |arc: &Precedence| {
        arc.lag.parts.iter().all(|(choice, lags)| {
            [arc.from, arc.to].iter().any(|&end| project.activities[end].choice == *choice)
                && lags.iter().all(|&lag| lag > NEVER / 2)
        })
    };
    let mut weighted = (0..project.activities.len()).filter(|&index| project.activities[index].weight > 0);
    let is_shop = project.activities.iter().all(is_plain)
        && project.precedences.iter().all(is_local)
        && project.back_arcs.iter().all(|arc| arc.to == 0)
        && project.budgets.is_empty()
        && project.mode_cost.parts.is_empty();
    weighted.next().filter(|_| is_shop && weighted.next().is_none())
}

impl ShopSearch {
    pub fn new(project: &Arc<Project>, tuning: &Tuning, rng: &mut fastrand::Rng) -> Option<Self> {
        Some(Self {
            graph: Graph::new(project, makespan_of(project)?),
            tabu: Tabu::new(rng.u64(..)),
            elite: Vec::new(),
            size: tuning.first_elite,
            record: None,
            stagnation: 0,
            futile_runs: 0,
        })
    }

    /// The ticks since the last call.
    pub fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.graph.work) / NODES_PER_TICK + 1
    }

    /// Whether the next run needs a schedule from outside.
    pub fn wants_start(&self) -> bool {
        self.record.is_none() && self.elite.len() < self.size
    }

    /// Begins a run from `schedule`.
    pub fn start_from(&mut self, schedule: &Schedule) {
        self.end_run();
        self.begin_run(&schedule.starts, &schedule.modes);
    }

    fn begin_run(&mut self, keys: &[i64], modes: &[u16]) {
        self.graph.load(keys, modes);
        (self.record, self.stagnation) = (Some(self.graph.schedule()), 0);
    }

    /// Makes one move, and gives the schedule if it is the best of its run.
    pub fn step(&mut self, tuning: &Tuning, rng: &mut fastrand::Rng) -> Option<&Schedule> {
        let Some(record) = &self.record else {
            self.relink(rng);
            return self.record.as_ref();
        };
        let best = record.starts[self.graph.sink];
        let has_moved = self.tabu.step(&mut self.graph, best, tuning);
        self.stagnation += 1;
        if self.graph.makespan() < best {
            self.graph.work += 3 * self.graph.none as u64;
            (self.record, self.stagnation) = (Some(self.graph.schedule()), 0);
            return self.record.as_ref();
        }
        if !has_moved || self.stagnation > tuning.tabu_patience {
            self.end_run();
        }
        None
    }

    /// Begins a run between two of the elite. A blend of their starts keeps most orders on which they agree.
    fn relink(&mut self, rng: &mut fastrand::Rng) {
        let first = rng.usize(..self.elite.len());
        let second = (first + rng.usize(1..self.elite.len())) % self.elite.len();
        let [mother, father] = [&self.elite[first], &self.elite[second]];
        let (mut keys, mut modes) = (mother.starts.clone(), mother.modes.clone());
        for (node, activity) in self.graph.project.activities.iter().enumerate() {
            let own = 0.5 + BLEND_SPREAD * (rng.f64() - 0.5);
            keys[node] += ((father.starts[node] - keys[node]) as f64 * own) as i64;
            if rng.bool() {
                modes[activity.choice] = father.modes[activity.choice];
            }
        }
        self.begin_run(&keys, &modes);
    }

    /// The best of the run joins the elite, in place of one that is very like it or else of the worst.
    fn end_run(&mut self) {
        let Some(record) = self.record.take() else { return };
        if self.elite.len() < self.size {
            return self.elite.push(record);
        }
        let distances: Vec<u64> = self.elite.iter().map(|member| member.distance(&record)).collect();
        let nearest = (0..self.size).min_by_key(|&member| distances[member]).expect("the elite is full");
        let worst = (0..self.size).max_by_key(|&member| self.elite[member].score).expect("the elite is full");
        let mean = distances.iter().map(|&distance| distance as f64).sum::<f64>() / self.size as f64;
        let rival = if (distances[nearest] as f64) < mean / 2.0 { nearest } else { worst };
        self.futile_runs = if record.score < self.elite[rival].score { 0 } else { self.futile_runs + 1 };
        if record.score <= self.elite[rival].score {
            self.elite[rival] = record;
        }
        if self.futile_runs > FUTILE_RUNS_PER_MEMBER * self.size {
            (self.size, self.futile_runs) = ((2 * self.size).min(MAX_ELITE), 0);
            self.elite.clear();
        }
    }
}
