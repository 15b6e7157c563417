//! List scheduling: activities are taken in the order of their keys, and each starts as early as it fits.
//!
//! The same runs backwards, on negated times, to start each as late as it can. A pass each way *justifies* a schedule,
//! which packs it tighter (Valls, Ballestín and Quintanilla).

use std::sync::Arc;

use super::timeline::{Claim, Timeline, timelines};
use crate::improve::scheduling::project::{Activity, Modes, NEVER, Project};

/// The ticks of placing one activity, and the steps along a timeline that make one more.
const PLACING_TICKS: u64 = 16;
const STEPS_PER_TICK: u64 = 4;

/// The start of an activity that is not placed yet.
const UNPLACED: i64 = i64::MIN;

pub struct ListScheduler {
    project: Arc<Project>,
    timelines: Vec<Timeline>,
    claims: Vec<Claim>,
    /// Where the claims of each mode of each activity begin, and where the modes of each activity do.
    first_claims: Vec<usize>,
    first_modes: Vec<usize>,
    /// The private choices for which the next forward pass takes the mode that ends first.
    pub is_open: Vec<bool>,
    order: Vec<(i64, u32)>,
    waiting: Vec<(usize, usize)>,
    /// The time before which each activity may not start, in the direction of the pass.
    limits: Vec<i64>,
    steps: u64,
    pub ticks: u64,
}

impl ListScheduler {
    pub fn new(project: &Arc<Project>) -> Self {
        let (timelines, lanes) = timelines(project);
        let (mut claims, mut first_claims, mut first_modes) = (Vec::new(), vec![0], Vec::new());
        for activity in &project.activities {
            first_modes.push(first_claims.len() - 1);
            for uses in &activity.uses {
                lanes.claim(uses, project, &mut claims);
                first_claims.push(claims.len());
            }
        }
        Self {
            project: Arc::clone(project),
            timelines,
            claims,
            first_claims,
            first_modes,
            is_open: vec![false; project.choices.len()],
            order: Vec::new(),
            waiting: Vec::new(),
            limits: Vec::new(),
            steps: 0,
            ticks: 0,
        }
    }

    /// Replaces the keys in `times` by the earliest starts in their order.
    pub fn forwards(&mut self, times: &mut [i64], modes: &mut Modes, rng: &mut fastrand::Rng) {
        self.limits.clear();
        self.limits.extend(self.project.activities.iter().map(|activity| activity.earliest));
        self.pass::<false>(times, modes, rng);
    }

    /// Replaces the starts in `times` by the latest ones in the order of their ends. Nothing that costs gets later.
    pub fn backwards(&mut self, times: &mut [i64], modes: &mut Modes, rng: &mut fastrand::Rng) {
        let activities = &self.project.activities;
        let horizon = times.iter().copied().max().unwrap_or(0);
        self.limits.clear();
        for (activity, time) in activities.iter().zip(&mut *times) {
            self.limits.push(-activity.latest.min(if activity.weight > 0 { *time } else { horizon }));
            *time = -*time - activity.extent(modes);
        }
        self.pass::<true>(times, modes, rng);
        times.iter_mut().for_each(|time| *time = -*time);
    }

    fn pass<const BACKWARDS: bool>(&mut self, times: &mut [i64], modes: &mut Modes, rng: &mut fastrand::Rng) {
        let project = Arc::clone(&self.project);
        self.timelines.iter_mut().for_each(Timeline::clear);
        // Ties fall in another order in each pass, and what cannot move goes first.
        let salt = rng.u32(..);
        let key = |activity: &Activity, time| if activity.is_fixed() { NEVER } else { time };
        self.order.clear();
        self.order.extend((0..).zip(&project.activities).map(|(at, it)| (key(it, times[at as usize]), at ^ salt)));
        self.order.sort_unstable();
        times.fill(UNPLACED);
        for position in 0..self.order.len() {
            let (mut index, mut next_arc) = ((self.order[position].1 ^ salt) as usize, 0);
            // What must come before an activity is placed before it, whatever its key.
            while times[index] == UNPLACED {
                let activity = &project.activities[index];
                let arcs = if BACKWARDS { &activity.outgoing } else { &activity.incoming };
                let source =
                    |&arc: &usize| if BACKWARDS { project.precedences[arc].to } else { project.precedences[arc].from };
                if let Some(skipped) = arcs[next_arc..].iter().position(|arc| times[source(arc)] == UNPLACED) {
                    self.waiting.push((index, next_arc + skipped + 1));
                    (index, next_arc) = (source(&arcs[next_arc + skipped]), 0);
                } else {
                    times[index] = self.place::<BACKWARDS>(index, times, modes);
                    (index, next_arc) = self.waiting.pop().unwrap_or((index, 0));
                }
            }
        }
        self.ticks += PLACING_TICKS * times.len() as u64 + std::mem::take(&mut self.steps) / STEPS_PER_TICK;
    }

    fn place<const BACKWARDS: bool>(&mut self, index: usize, times: &[i64], modes: &mut Modes) -> i64 {
        let choice = self.project.activities[index].choice;
        if !BACKWARDS && std::mem::take(&mut self.is_open[choice]) {
            let count = self.project.choices[choice].modes;
            // Counting the length twice spares the resources for those that follow.
            let merit = |mode: &u16| {
                modes[choice] = *mode;
                self.first_fit::<false>(index, times, modes) + 2 * self.project.activities[index].extent(modes)
            };
            modes[choice] = (0..count).min_by_key(merit).expect("a choice has a mode");
        }
        let start = self.first_fit::<BACKWARDS>(index, times, modes);
        let mode = self.first_modes[index] + modes[choice] as usize;
        for claim in &self.claims[self.first_claims[mode]..self.first_claims[mode + 1]] {
            self.timelines[claim.timeline].add(start + offset::<BACKWARDS>(claim), claim);
        }
        start
    }

    #[inline]
    fn first_fit<const BACKWARDS: bool>(&mut self, index: usize, times: &[i64], modes: &Modes) -> i64 {
        let (project, activity) = (&*self.project, &self.project.activities[index]);
        let arcs = if BACKWARDS { &activity.outgoing } else { &activity.incoming };
        let arrivals = arcs.iter().map(|&arc| &project.precedences[arc]);
        let arrivals = arrivals.map(|arc| times[if BACKWARDS { arc.to } else { arc.from }] + arc.lag.at(modes));
        let mut start = arrivals.fold(self.limits[index], i64::max);
        let mode = self.first_modes[index] + modes[activity.choice] as usize;
        let claims = &self.claims[self.first_claims[mode]..self.first_claims[mode + 1]];
        self.steps += 2 * arcs.len() as u64;
        loop {
            start = after_breaks::<BACKWARDS>(start, &activity.breaks);
            let tried = start;
            for claim in claims {
                let offset = offset::<BACKWARDS>(claim);
                start =
                    self.timelines[claim.timeline].fit::<BACKWARDS>(start + offset, claim, &mut self.steps) - offset;
                self.steps += 2 * STEPS_PER_TICK;
            }
            if start == tried || (claims.len() == 1 && activity.breaks.is_empty()) {
                return start;
            }
        }
    }
}

#[inline]
fn offset<const BACKWARDS: bool>(claim: &Claim) -> i64 {
    if BACKWARDS { -claim.offset - claim.length } else { claim.offset }
}

#[inline]
fn after_breaks<const BACKWARDS: bool>(start: i64, breaks: &[[i64; 2]]) -> i64 {
    let time = if BACKWARDS { -start } else { start };
    match breaks.get(breaks.partition_point(|&[_, last]| last < time)) {
        Some(&[first, last]) if first <= time => (if BACKWARDS { -first } else { last }) + 1,
        _ => start,
    }
}
