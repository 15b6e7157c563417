//! Timetable edge finding for `cumulative` (Vilím, 2011), explained as by Schutt, Feydy and Stuckey (2013).
//!
//! Between an earliest start and a latest end, the resource must hold the tasks that lie within and the compulsory
//! parts of the rest. A task counts with its least length and height. A run is quadratic, and adds to timetabling.

use std::sync::Arc;

use super::order::Order;
use super::profile::Profile;
use super::task::{Task, Window, subscribe, worth_citing};
use crate::propagate::{Context, On, Priority, Propagator, Subscriptions, Throttle};
use crate::state::{Fact, Mode, PropagationResult, View};

/// A task that is not fixed.
#[derive(Clone, Copy)]
struct Loose {
    task: usize,
    start: i64,
    end: i64,
    /// Where the part of it that is not compulsory ends, if it starts at `start`.
    free_end: i64,
    height: i64,
    /// The energy of the profile before `start`.
    energy_before: i64,
    push: Option<Push>,
}

/// A task can spend at most `room` between `begin` and `end`, and so starts at `end − room` or later.
#[derive(Clone, Copy)]
struct Push {
    begin: i64,
    end: i64,
    room: i64,
}

#[derive(Clone)]
pub struct EdgeFinder {
    tasks: Arc<[Task]>,
    limit: View,
    throttle: Throttle,
    windows: Box<[Window]>,
    profile: Profile,
    /// The energy of the profile before each segment, and in all.
    energies: Vec<i64>,
    by_start: [Order; 2],
    /// In order of earliest start.
    loose: Vec<Loose>,
    ends: Vec<i64>,
}

impl EdgeFinder {
    /// The horizon times the sum of the limit and the heights is within the limit on times.
    pub fn new(tasks: Arc<[Task]>, limit: View) -> Self {
        let count = tasks.len();
        Self {
            tasks,
            limit,
            throttle: Throttle::new(2 + count / 16),
            windows: vec![Window::default(); count].into(),
            profile: Profile::new(count),
            energies: Vec::new(),
            by_start: [Order::new(count), Order::new(count)],
            loose: Vec::new(),
            ends: Vec::new(),
        }
    }

    fn energy_before(&self, time: i64) -> i64 {
        let at = self.profile.first_after(time);
        let within = self.profile.segments.get(at).map_or(0, |segment| (time - segment.start).max(0) * segment.load);
        self.energies[at] + within
    }

    fn gather(&mut self, is_mirrored: bool) {
        self.energies.clear();
        self.energies.push(0);
        self.energies.extend(self.profile.segments.iter().scan(0, |energy, segment| {
            *energy += (segment.end - segment.start) * segment.load;
            Some(*energy)
        }));
        self.loose.clear();
        for &(start, task) in self.by_start[usize::from(is_mirrored)].sort_by(|task| self.windows[task].earliest_start)
        {
            let Window { latest_start, earliest_end, latest_end: end, height, .. } = self.windows[task as usize];
            let free_end = latest_start.min(earliest_end);
            if height > 0 && start < free_end {
                let task = task as usize;
                self.loose.push(Loose { task, start, end, free_end, height, energy_before: 0, push: None });
            }
        }
        for at in 0..self.loose.len() {
            self.loose[at].energy_before = self.energy_before(self.loose[at].start);
        }
        self.ends.clear();
        self.ends.extend(self.loose.iter().map(|loose| loose.end));
        self.ends.sort_unstable();
        self.ends.dedup();
    }

    /// Looks at the spans that close at `end`. It notes pushes, and gives the beginning of a span that is overloaded.
    fn scan(&mut self, end: i64, capacity: i64, ticks: &mut u64) -> Option<i64> {
        let (count, mut used) = (self.loose.partition_point(|loose| loose.start < end), self.energy_before(end));
        // Of the tasks that may end later, the one that would add most by starting at once.
        let (mut greediest, mut wanted) = (0, 0);
        *ticks += 2 + count as u64 / 4;
        for at in (0..count).rev() {
            let loose = &self.loose[at];
            let (begin, energy) = (loose.start, (loose.free_end.min(end) - loose.start) * loose.height);
            if loose.end <= end {
                used += energy;
            } else if energy > wanted {
                (greediest, wanted) = (at, energy);
            }
            let available = capacity * (end - begin) - (used - loose.energy_before);
            if available < 0 {
                return Some(begin);
            }
            if available < wanted {
                let pushed = &mut self.loose[greediest];
                let window = &self.windows[pushed.task];
                let room = available / window.height + (window.earliest_end.min(end) - window.latest_start).max(0);
                if pushed.push.is_none_or(|push| push.end - push.room < end - room) {
                    pushed.push = Some(Push { begin, end, room });
                }
            }
        }
        None
    }

    /// Cites that the tasks overload a span, if `pushed` spends the given time in it.
    fn cite_overload(
        &self,
        (begin, end): (i64, i64),
        capacity: i64,
        pushed: Option<(usize, i64)>,
        is_mirrored: bool,
        facts: &mut Vec<Fact>,
    ) {
        let time_within = |index: usize| match (pushed, &self.windows[index]) {
            (Some((task, time)), _) if task == index => time,
            (_, window) => (window.earliest_end - begin).min(end - window.latest_start).min(window.length),
        };
        let times = (0..self.tasks.len()).rev().map(|index| (index, time_within(index).clamp(0, end - begin)));
        let energy: i64 = times.clone().map(|(index, time)| time * self.windows[index].height).sum();
        let mut excess = energy - capacity * (end - begin) - 1;
        facts.extend(worth_citing([self.limit.at_most(capacity)]));
        for (index, time) in times {
            let (task, Window { length, height, .. }) = (self.tasks[index].seen(is_mirrored), self.windows[index]);
            let is_pushed = pushed.is_some_and(|pushed| pushed.0 == index);
            if time * height <= excess && !is_pushed {
                excess -= time * height;
                continue;
            }
            let sizes = [task.length.at_least(length), task.height.at_least(height), task.presence];
            facts.extend(worth_citing(sizes).chain(worth_citing([task.start.at_least(begin + time - length)])));
            facts.extend(worth_citing([task.end.at_most(end - time + length)]).filter(|_| !is_pushed));
        }
    }

    fn filter(&mut self, is_mirrored: bool, capacity: i64, cx: &mut Context<impl Mode>) -> PropagationResult {
        self.gather(is_mirrored);
        cx.add_ticks(self.tasks.len() as u64 + 3 * self.loose.len() as u64);
        for at in 0..self.ends.len() {
            let end = self.ends[at];
            if let Some(begin) = self.scan(end, capacity, cx.ticks_mut()) {
                self.throttle.reward();
                let payload =
                    cx.because(|_, facts| self.cite_overload((begin, end), capacity, None, is_mirrored, facts));
                return cx.fail(payload);
            }
        }
        let mut has_pruned = false;
        let outcome = self.loose.iter().try_for_each(|&Loose { task, push, .. }| {
            let Some(Push { begin, end, room }) = push else { return Ok(()) };
            has_pruned = true;
            cx.add_ticks(self.tasks.len() as u64 / 2);
            let pushed = Some((task, room + 1));
            let payload = cx.because(|_, facts| self.cite_overload((begin, end), capacity, pushed, is_mirrored, facts));
            cx.enforce(self.tasks[task].seen(is_mirrored).start.at_least(end - room), payload)
        });
        if has_pruned {
            self.throttle.reward();
        }
        outcome
    }
}

impl Propagator for EdgeFinder {
    const PRIORITY: Priority = Priority::Slow;

    fn subscribe(&self, to: &mut Subscriptions) {
        self.tasks.iter().for_each(|task| task.subscribe(to));
        subscribe(self.limit, On::Max, to);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        if !self.throttle.admits(cx.level()) {
            return Ok(());
        }
        for (slot, task) in self.windows.iter_mut().zip(&*self.tasks) {
            let window = task.window(cx);
            // A task too long for its window is about to fail elsewhere.
            let fits = (1..=window.latest_end - window.earliest_start).contains(&window.length);
            let (length, height) = if fits { (window.length, window.height) } else { (0, 0) };
            let (earliest_end, latest_start) = (window.earliest_start + length, window.latest_end - length);
            *slot = Window { earliest_end, latest_start, length, height, ..window };
        }
        self.profile.build(&self.windows);
        let capacity = self.limit.bounds(cx).max.max(0);
        self.filter(false, capacity, cx)?;
        self.windows.iter_mut().for_each(|window| *window = window.mirrored());
        self.profile.mirror();
        self.filter(true, capacity, cx)
    }
}
