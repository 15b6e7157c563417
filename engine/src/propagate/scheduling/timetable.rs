//! Timetabling for `cumulative`: no task may run where the compulsory parts of the others leave it no room.
//!
//! Explanations are pointwise (Schutt, Feydy, Stuckey and Wallace, 2011): a task is pushed past one time after another.
//! Only across a segment much longer than itself does it leap, so that the cost is independent of the horizon.

use std::sync::Arc;

use super::profile::{Profile, Segment};
use super::task::{Task, Window, subscribe, worth_citing};
use crate::propagate::{Context, On, Propagator, Reason, Subscriptions};
use crate::state::{Domains, Fact, Mode, Payload, PropagationResult, View};

/// The most steps in which a task crosses a segment.
const MAX_STEPS: i64 = 3;

/// The most times at which a lack of room is cited to show that an optional task fits nowhere.
const MAX_OBSTACLES: usize = 8;

/// A compulsory part in the past, and its task.
#[derive(Clone, Copy)]
struct Part {
    span: Segment,
    task: usize,
}

/// Wherever some load is certain, it is at most `limit`. Heights are not negative.
#[derive(Clone)]
pub struct Timetable {
    /// The tallest first, which keeps explanations short.
    tasks: Arc<[Task]>,
    limit: View,
    windows: Box<[Window]>,
    profile: Profile,
    /// The tasks that the profile may push.
    movable: Vec<usize>,
    parts: Vec<Part>,
}

impl Timetable {
    pub fn new(tasks: Arc<[Task]>, limit: View) -> Self {
        let (windows, profile) = (vec![Window::default(); tasks.len()].into(), Profile::new(tasks.len()));
        Self { tasks, limit, windows, profile, movable: Vec::new(), parts: Vec::new() }
    }

    /// Cites compulsory parts at `time`, other than that of `except`, that add up to `load`.
    fn cite_load(&self, time: i64, mut load: i64, except: Option<usize>, facts: &mut Vec<Fact>) {
        for (index, (task, window)) in self.tasks.iter().zip(&self.windows).enumerate() {
            let is_running = window.height > 0 && (window.latest_start..window.earliest_end).contains(&time);
            if load > 0 && is_running && Some(index) != except {
                facts.extend(task.covers(time, time, window.height.min(load)));
                load -= window.height;
            }
        }
    }

    /// Keeps the height of a task within what the others leave during its compulsory part.
    fn lower_height(&self, index: usize, capacity: i64, cx: &mut Context<impl Mode>) -> PropagationResult {
        let (task, window) = (&self.tasks[index], self.windows[index]);
        let later = self.profile.segments[self.profile.first_after(window.latest_start)..].iter();
        let during = later.take_while(|segment| segment.start < window.earliest_end);
        let Some(peak) = during.max_by_key(|segment| segment.load) else { return Ok(()) };
        let (time, others) = (peak.start.max(window.latest_start), peak.load - window.height);
        if task.height.bounds(cx).max + others <= capacity {
            return Ok(());
        }
        let payload = cx.because(|_, facts| {
            let runs =
                [task.start.at_most(time), task.end.at_least(time + 1), self.limit.at_most(capacity), task.presence];
            facts.extend(worth_citing(runs));
            self.cite_load(time, others, Some(index), facts);
        });
        cx.enforce(task.height.at_most(capacity - others), payload)
    }

    /// The times, in order, that have no room for an optional task and of which it would meet one wherever it started.
    /// `None` if it fits somewhere, or if they are too many.
    fn obstacles(&self, window: Window, room: i64) -> Option<([i64; MAX_OBSTACLES], usize)> {
        let (mut start, mut times, mut count) = (window.earliest_start, [0; MAX_OBSTACLES], 0);
        let mut at = self.profile.first_after(start);
        while start <= window.latest_start {
            let end = start + window.length;
            let mut met = self.profile.segments[at..].iter().take_while(|segment| segment.start < end);
            let full = met.position(|segment| segment.end > start && segment.load > room)?;
            at += full;
            let time = self.profile.segments[at].end.min(end) - 1;
            *times.get_mut(count)? = time;
            (start, count) = (time + 1, count + 1);
        }
        Some((times, count))
    }

    /// Makes a task absent, of which that is still open, if the profile leaves it no room.
    fn exclude(&self, index: usize, peak: i64, capacity: i64, cx: &mut Context<impl Mode>) -> PropagationResult {
        let (task, window) = (&self.tasks[index], self.windows[index]);
        let height = task.height.bounds(cx).min;
        if height == 0 || height + peak <= capacity || window.length <= 0 || task.is_absent(cx) {
            return Ok(());
        }
        cx.add_ticks(4);
        let room = (capacity - height).max(0);
        let Some((times, count)) = self.obstacles(window, room) else { return Ok(()) };
        let payload = cx.because(|_, facts| {
            let starts = [task.start.at_least(times[0] + 1 - window.length), task.start.at_most(times[count - 1])];
            let sizes =
                [task.length.at_least(window.length), task.height.at_least(height), self.limit.at_most(capacity)];
            facts.extend(worth_citing(starts).chain(worth_citing(sizes)));
            times[..count].iter().for_each(|&time| self.cite_load(time, room + 1, None, facts));
        });
        cx.enforce(!task.presence, payload)
    }

    /// Pushes the start of a task past the segments that have no room for it.
    #[inline]
    fn push(&self, index: usize, is_mirrored: bool, capacity: i64, cx: &mut Context<impl Mode>) -> PropagationResult {
        let window = if is_mirrored { self.windows[index].mirrored() } else { self.windows[index] };
        let first = self.profile.segments[0].start;
        if first >= window.latest_start.min(window.earliest_end.max(window.earliest_start + window.length)) {
            return Ok(());
        }
        let (mut start, mut at) = (window.earliest_start, self.profile.first_after(window.earliest_start));
        while let Some(segment) = self.profile.segments.get(at) {
            let end = window.earliest_end.max(start + window.length);
            if segment.start >= end.min(window.latest_start) || start >= end {
                break;
            }
            cx.add_ticks(at as u64 & 1);
            if segment.end <= start || segment.load + window.height <= capacity {
                at += 1;
                continue;
            }
            let leaps = window.length > 0 && segment.end - start > MAX_STEPS * window.length;
            let view = self.tasks[index].seen(is_mirrored).start;
            let payload = (index * 2 + usize::from(is_mirrored)) as Payload;
            cx.enforce(view.at_least(if leaps { segment.end } else { segment.end.min(end) }), payload)?;
            start = view.bounds(cx).min;
        }
        Ok(())
    }

    /// Gathers the compulsory parts, other than that of `except`, that met the times from `first` to `last`.
    fn recall_parts(&mut self, first: i64, last: i64, except: usize, is_mirrored: bool, why: &Reason) {
        self.parts.clear();
        for (index, task) in self.tasks.iter().enumerate().filter(|&(index, _)| index != except) {
            let Task { start, end, height, presence, .. } = task.seen(is_mirrored);
            let start_bounds = why.bounds(start.var);
            let latest_start = start.within(start_bounds).max;
            if latest_start <= last {
                let end = end.within(if end.var == start.var { start_bounds } else { why.bounds(end.var) }).min;
                if end > first.max(latest_start) && (presence == Fact::TRUE || why.holds(presence)) {
                    let load = height.within(why.bounds(height.var)).min;
                    self.parts.push(Part { span: Segment { start: latest_start, end, load }, task: index });
                }
            }
        }
    }

    fn parts_over(&self, first: i64, last: i64) -> impl Iterator<Item = &Part> {
        self.parts.iter().filter(move |part| part.span.start <= first && last < part.span.end && part.span.load > 0)
    }
}

impl Propagator for Timetable {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.tasks.iter().for_each(|task| task.subscribe(to));
        subscribe(self.limit, On::Max, to);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        self.windows.iter_mut().zip(&*self.tasks).for_each(|(window, task)| *window = task.window(cx));
        self.profile.build(&self.windows);
        cx.add_ticks(self.tasks.len() as u64);
        let Some(&peak) = self.profile.segments.iter().max_by_key(|segment| segment.load) else { return Ok(()) };
        let limit = self.limit.bounds(cx);
        if peak.load > limit.min {
            let (time, load) = (peak.start + (peak.end - peak.start) / 2, peak.load.min(limit.max + 1).max(1));
            let payload = cx.because(|_, facts| self.cite_load(time, load, None, facts));
            cx.enforce(self.limit.at_least(load), payload)?;
        }
        self.movable.clear();
        for index in 0..self.tasks.len() {
            let window = &self.windows[index];
            if !window.is_present {
                self.exclude(index, peak.load, limit.max, cx)?;
                continue;
            }
            if !self.tasks[index].height.is_constant() && window.latest_start < window.earliest_end {
                self.lower_height(index, limit.max, cx)?;
            }
            let is_open = window.earliest_start < window.latest_start || window.earliest_end < window.latest_end;
            if is_open && window.height > 0 && window.height + peak.load > limit.max {
                self.movable.push(index);
            }
        }
        cx.add_ticks(2 * self.movable.len() as u64);
        self.movable.iter().try_for_each(|&index| self.push(index, false, limit.max, cx))?;
        self.profile.mirror();
        self.movable.iter().try_for_each(|&index| self.push(index, true, limit.max, cx))
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let (index, is_mirrored) = (payload as usize / 2, payload % 2 == 1);
        let task = self.tasks[index].seen(is_mirrored);
        let past = |view: View| view.within(why.bounds(view.var));
        let bound = task.start.value_at(pruned.expect("a lazy payload is that of a push").value);
        let (start, length, height) = (past(task.start).min, past(task.length).min, past(task.height).min);
        let (end, room) = (past(task.end).min.max(start + length), past(self.limit).max - height);
        let (mut first, mut last) = (bound.min(end) - 1, bound.max(end) - 1);
        self.recall_parts(first, last, index, is_mirrored, why);
        if bound < end {
            // The bound may be weaker than the one that was set, so the time that had no room may lie further on.
            let later = self.parts.iter().map(|part| part.span.start).filter(|&time| time > first);
            let is_full = |&time: &i64| self.parts_over(time, time).map(|part| part.span.load).sum::<i64>() > room;
            first = [first].into_iter().chain(later).find(is_full).expect("the task was pushed for lack of room");
            last = first;
        }
        let mut load = 0;
        for part in self.parts_over(first, last) {
            if load <= room {
                let covers = self.tasks[part.task].seen(is_mirrored).covers(first, last, part.span.load);
                covers.for_each(|fact| why.cite(fact));
                load += part.span.load;
            }
        }
        let reaches = if start + length > first {
            [task.start.at_least(first + 1 - length), task.length.at_least(length)]
        } else {
            [task.end.at_least(first + 1), task.length.at_least(if first < last { 1 } else { length })]
        };
        let needs_room = [task.height.at_least(height), self.limit.at_most(load + height - 1), task.presence];
        worth_citing(reaches).chain(worth_citing(needs_room)).for_each(|fact| why.cite(fact));
    }

    fn is_entailed(&self, domains: &Domains) -> bool {
        self.tasks.iter().map(|task| task.height.bounds(domains).max).sum::<i64>() <= self.limit.bounds(domains).min
    }
}
