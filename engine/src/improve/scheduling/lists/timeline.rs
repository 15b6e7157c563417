//! What a schedule in the making holds of its resources, and where another task fits.
//!
//! Machines keep their tasks in order. Other resources are packed side by side into the words of a step function, so
//! that one addition tests several.

use crate::improve::scheduling::project::{NEVER, Project, Setups, Use};

/// What an activity needs of one timeline.
#[derive(Clone, Copy, Debug)]
pub struct Claim {
    pub timeline: usize,
    pub offset: i64,
    pub length: i64,
    /// On a machine its kind, and on a profile its heights, each in the lane of its resource.
    load: u64,
}

pub struct Slot {
    start: i64,
    end: i64,
    kind: usize,
}

/// From `time` on, each lane holds its load on top of the room that its resource lacks.
#[derive(Clone, Copy)]
pub struct Step {
    time: i64,
    loads: u64,
}

pub enum Timeline {
    Machine {
        slots: Vec<Slot>,
        setups: Option<Setups>,
    },
    Profile {
        steps: Vec<Step>,
        empty: u64,
        /// The top bit of each lane, which an overload sets.
        guards: u64,
    },
}

/// The timeline of each resource, and the first bit of its lane there.
pub struct Lanes(Vec<(usize, u32)>);

pub fn timelines(project: &Project) -> (Vec<Timeline>, Lanes) {
    let (mut timelines, mut lanes) = (Vec::new(), Vec::new());
    let (mut profile, mut used_bits) = (0, u64::BITS);
    for resource in &project.resources {
        if resource.capacity == 1 {
            lanes.push((timelines.len(), 0));
            timelines.push(Timeline::Machine { slots: Vec::new(), setups: resource.setups.clone() });
            continue;
        }
        let bits = resource.capacity.max(1).ilog2() + 1;
        if used_bits + bits >= u64::BITS {
            (profile, used_bits) = (timelines.len(), 0);
            timelines.push(Timeline::Profile { steps: Vec::new(), empty: 0, guards: 0 });
        }
        let Timeline::Profile { empty, guards, .. } = &mut timelines[profile] else { unreachable!("it was just made") };
        *empty |= ((1 << bits) - 1 - resource.capacity as u64) << used_bits;
        *guards |= 1 << (used_bits + bits);
        lanes.push((profile, used_bits));
        used_bits += bits + 1;
    }
    (timelines, Lanes(lanes))
}

impl Lanes {
    /// Appends the claims that `uses` come to.
    pub fn claim(&self, uses: &[Use], project: &Project, claims: &mut Vec<Claim>) {
        let first = claims.len();
        for &Use { resource, offset, length, height, kind } in uses {
            let (timeline, shift) = self.0[resource];
            if project.resources[resource].capacity == 1 {
                claims.push(Claim { timeline, offset, length, load: kind as u64 });
                continue;
            }
            let load = (height as u64) << shift;
            let is_alike =
                |claim: &&mut Claim| (claim.timeline, claim.offset, claim.length) == (timeline, offset, length);
            match claims[first..].iter_mut().find(is_alike) {
                Some(claim) => claim.load = claim.load.wrapping_add(load),
                None => claims.push(Claim { timeline, offset, length, load }),
            }
        }
    }
}

impl Timeline {
    pub fn clear(&mut self) {
        match self {
            Timeline::Machine { slots, .. } => slots.clear(),
            Timeline::Profile { steps, empty, .. } => {
                steps.clear();
                steps.push(Step { time: NEVER, loads: *empty });
            }
        }
    }

    /// The first time from `start` on at which `claim` fits. If time runs `BACKWARDS`, so do setups.
    #[inline]
    pub fn fit<const BACKWARDS: bool>(&self, mut start: i64, claim: &Claim, work: &mut u64) -> i64 {
        match self {
            Timeline::Machine { slots, setups } => {
                let setup =
                    |a, b| if BACKWARDS { Setups::between(setups, b, a) } else { Setups::between(setups, a, b) };
                let (first, kind) = (slots.partition_point(|slot| slot.end <= start), claim.load as usize);
                if let Some(slot) = slots[..first].last() {
                    start = start.max(slot.end + setup(slot.kind, kind));
                }
                for slot in &slots[first..] {
                    if start + claim.length + setup(kind, slot.kind) <= slot.start {
                        break;
                    }
                    start = start.max(slot.end + setup(slot.kind, kind));
                    *work += 1;
                }
            }
            Timeline::Profile { steps, guards, .. } => {
                for pair in steps[steps.partition_point(|step| step.time <= start) - 1..].windows(2) {
                    if pair[0].time >= start + claim.length {
                        break;
                    }
                    start = if pair[0].loads.wrapping_add(claim.load) & guards == 0 { start } else { pair[1].time };
                    *work += 1;
                }
            }
        }
        start
    }

    #[inline]
    pub fn add(&mut self, start: i64, claim: &Claim) {
        let end = start + claim.length;
        match self {
            Timeline::Machine { slots, .. } => {
                slots.insert(
                    slots.partition_point(|slot| slot.end <= start),
                    Slot { start, end, kind: claim.load as usize },
                );
            }
            Timeline::Profile { steps, .. } => {
                let mut at = steps.partition_point(|step| step.time < start);
                let mut loads = steps[at - 1].loads;
                if steps.get(at).is_none_or(|step| step.time > start) {
                    steps.insert(at, Step { time: start, loads });
                }
                while let Some(step) = steps.get_mut(at).filter(|step| step.time < end) {
                    (loads, step.loads) = (step.loads, step.loads.wrapping_add(claim.load));
                    at += 1;
                }
                if steps.get(at).is_none_or(|step| step.time > end) {
                    steps.insert(at, Step { time: end, loads });
                }
            }
        }
    }
}
