//! A genetic search over lists, for any project.
//!
//! A child takes the order of one parent within a window of time, and that of the other outside it. It is scheduled
//! and justified, and competes with the parent that it is nearer to, which keeps the population diverse. A population
//! that has stopped improving gives way to a larger one.

use std::sync::Arc;

use super::serial::ListScheduler;
use crate::improve::scheduling::project::Project;
use crate::improve::scheduling::schedule::{Schedule, Score, overspending};
use crate::tuning::Tuning;

/// The most starts that a population holds.
const MAX_GENES: usize = 1 << 22;

const MAX_MUTATIONS: usize = 2;

/// A mutation goes to the nearest of up to this many times, so that short moves are the common ones.
const MAX_NEARNESS: usize = 6;

pub struct Genetic {
    project: Arc<Project>,
    scheduler: ListScheduler,
    members: Vec<Schedule>,
    size: usize,
    has_one_goal: bool,
    /// The best score of this population, the children that it took to reach, and those since.
    record: Option<Score>,
    children_until_record: usize,
    children: usize,
    /// The lists of a schedule that was dropped, for the next one.
    spare: (Vec<i64>, Vec<u16>),
}

impl Genetic {
    pub fn new(project: &Arc<Project>, tuning: &Tuning) -> Self {
        Self {
            project: Arc::clone(project),
            scheduler: ListScheduler::new(project),
            members: Vec::new(),
            size: tuning.first_list_population,
            has_one_goal: project.activities.iter().filter(|activity| activity.weight > 0).count() == 1,
            record: None,
            children_until_record: 0,
            children: 0,
            spare: Default::default(),
        }
    }

    /// The ticks since the last call.
    pub fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.scheduler.ticks)
    }

    /// A schedule by the rule of the longest tail first, which `noise` from 0 to 1 blurs.
    pub fn construct(&mut self, noise: f64, rng: &mut fastrand::Rng) -> Schedule {
        let project = &*self.project;
        let mut modes: Vec<u16> = project.choices.iter().map(|choice| rng.u16(..choice.modes)).collect();
        let is_greedy = project.budgets.is_empty();
        if is_greedy {
            self.scheduler.is_open.iter_mut().zip(&project.choices).for_each(|(open, it)| *open = it.is_private);
        } else {
            self.scheduler.ticks += meet_budgets(&mut modes, project, rng);
        }
        let mut times = project.tails(&modes);
        let longest = times.iter().copied().max().unwrap_or(0);
        for (time, activity) in times.iter_mut().zip(&project.activities) {
            *time = (longest - *time).min(activity.latest);
            *time += (noise * rng.f64() * longest as f64) as i64;
        }
        self.decode(times, modes, rng)
    }

    /// The schedule that starts each activity as early as it can, in the order of `keys`.
    pub fn decode(&mut self, mut keys: Vec<i64>, mut modes: Vec<u16>, rng: &mut fastrand::Rng) -> Schedule {
        self.scheduler.forwards(&mut keys, &mut modes, rng);
        Schedule::new(keys, modes, &self.project)
    }

    /// Takes in a schedule that was found elsewhere.
    pub fn adopt(&mut self, schedule: Schedule) {
        match self.members.iter_mut().max_by_key(|member| member.score) {
            Some(worst) => *worst = schedule,
            None => self.members.push(schedule),
        }
    }

    /// Makes one more schedule, and gives it if it stays in the population.
    pub fn step(&mut self, tuning: &Tuning, rng: &mut fastrand::Rng) -> Option<&Schedule> {
        if self.children > self.children_until_record + tuning.list_patience * self.size {
            self.size = (2 * self.size).min(MAX_GENES / self.project.activities.len()).max(2);
            (self.record, self.children_until_record, self.children) = (None, 0, 0);
            self.members.clear();
        }
        if self.members.len() < self.size {
            let Schedule { starts, modes, .. } = self.construct(rng.f64(), rng);
            let member = self.justified(starts, modes, rng);
            self.members.push(member);
            return self.members.last();
        }
        let parents = [rng.usize(..self.size), rng.usize(..self.size)];
        let (mut times, mut modes) = self.crossed(parents, rng);
        self.mutate(&mut times, &mut modes, rng);
        // A backward pass keeps whatever has a cost where it stands, which hides nothing only if that is one event.
        if !self.has_one_goal {
            self.scheduler.forwards(&mut times, &mut modes, rng);
        }
        let child = self.justified(times, modes, rng);
        self.children += 1;
        if self.record.is_none_or(|record| child.score < record) {
            self.record = Some(child.score);
            self.children_until_record += std::mem::take(&mut self.children);
        }
        let rival = parents.into_iter().min_by_key(|&parent| self.members[parent].distance(&child)).expect("two");
        let stays = child.score <= self.members[rival].score;
        let Schedule { starts, modes, .. } =
            if stays { std::mem::replace(&mut self.members[rival], child) } else { child };
        self.spare = (starts, modes);
        stays.then(|| &self.members[rival])
    }

    fn justified(&mut self, mut times: Vec<i64>, mut modes: Vec<u16>, rng: &mut fastrand::Rng) -> Schedule {
        self.scheduler.backwards(&mut times, &mut modes, rng);
        self.decode(times, modes, rng)
    }

    fn crossed(&mut self, parents: [usize; 2], rng: &mut fastrand::Rng) -> (Vec<i64>, Vec<u16>) {
        let [mother, father] = parents.map(|parent| &self.members[parent]);
        let (mut times, mut modes) = std::mem::take(&mut self.spare);
        times.clone_from(&mother.starts);
        modes.clone_from(&mother.modes);
        let ends = [(); 2].map(|()| father.starts[rng.usize(..times.len())]);
        let window = ends[0].min(ends[1])..=ends[0].max(ends[1]);
        for (index, activity) in self.project.activities.iter().enumerate() {
            let start = father.starts[index];
            if window.contains(&start) {
                (times[index], modes[activity.choice]) = (start, father.modes[activity.choice]);
            }
        }
        (times, modes)
    }

    /// Moves a few activities in the list, each to the place of a neighbour in time, or changes their modes.
    fn mutate(&mut self, times: &mut [i64], modes: &mut [u16], rng: &mut fastrand::Rng) {
        for _ in 0..rng.usize(1..=MAX_MUTATIONS) {
            let index = rng.usize(..times.len());
            let choice = self.project.activities[index].choice;
            if choice != 0 && rng.bool() {
                modes[choice] = rng.u16(..self.project.choices[choice].modes);
            } else {
                let others = (0..rng.usize(1..=MAX_NEARNESS)).map(|_| times[rng.usize(..times.len())]);
                times[index] = others.min_by_key(|time| time.abs_diff(times[index])).expect("there is one");
            }
        }
    }
}

/// Changes modes at random, keeping what overspends no more, and gives the ticks.
fn meet_budgets(modes: &mut [u16], project: &Project, rng: &mut fastrand::Rng) -> u64 {
    let (mut excess, mut tries) = (overspending(modes, project), 0);
    while excess > 0 && tries < (10 * modes.len()).min(2000) {
        let choice = rng.usize(..modes.len());
        let old = std::mem::replace(&mut modes[choice], rng.u16(..project.choices[choice].modes));
        match overspending(modes, project) {
            changed if changed <= excess => excess = changed,
            _ => modes[choice] = old,
        }
        tries += 1;
    }
    (tries * project.budgets.iter().map(|budget| budget.parts.len()).sum::<usize>() / 4) as u64
}
