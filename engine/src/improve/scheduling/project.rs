//! What the scheduling heuristics see of a problem: activities, their modes, arcs between them, and resources.
//!
//! It may leave constraints out, so a schedule of it is only a proposal. Times and lags are at most [`MAX_TIME`] in
//! magnitude and there are at most [`MAX_ACTIVITIES`], so no path overflows.

use std::sync::Arc;

pub const MAX_TIME: i64 = 1 << 40;
pub const MAX_ACTIVITIES: usize = 1 << 20;

/// The lag of an arc that is not in force, and the time before all others.
pub const NEVER: i64 = -(1 << 61);

/// The mode of each choice.
pub type Modes = [u16];

/// A number that depends on modes: a constant, and a part for each of some choices, in their order.
#[derive(Clone, Debug, Default)]
pub struct ByMode {
    pub constant: i64,
    pub parts: Vec<(usize, Box<[i64]>)>,
}

impl ByMode {
    #[inline]
    pub fn at(&self, modes: &Modes) -> i64 {
        let add = |sum: i64, (choice, values): &(usize, Box<[i64]>)| (sum + values[modes[*choice] as usize]).max(NEVER);
        self.parts.iter().fold(self.constant, add)
    }

    /// Its least and its greatest value.
    pub fn range(&self) -> [i64; 2] {
        [i64::min, i64::max].map(|pick| {
            let ends = self.parts.iter().filter_map(|(_, values)| values.iter().copied().reduce(pick));
            ends.fold(self.constant, |sum, end| sum.saturating_add(end).max(NEVER))
        })
    }

    /// Adds one of `values` for each mode of `choice`.
    pub fn add_part(&mut self, choice: usize, values: impl Iterator<Item = i64>) {
        match self.parts.binary_search_by_key(&choice, |part| part.0) {
            Ok(at) => self.parts[at].1.iter_mut().zip(values).for_each(|(sum, value)| *sum = (*sum + value).max(NEVER)),
            Err(at) => self.parts.insert(at, (choice, values.collect())),
        }
    }

    pub fn plus(&self, other: &ByMode) -> ByMode {
        let mut sum = ByMode { constant: self.constant + other.constant, parts: self.parts.clone() };
        other.parts.iter().for_each(|(choice, values)| sum.add_part(*choice, values.iter().copied()));
        sum
    }
}

/// `start[to] ≥ start[from] + lag`.
#[derive(Clone, Debug)]
pub struct Precedence {
    pub from: usize,
    pub to: usize,
    pub lag: ByMode,
}

/// A positive height of a resource for a positive length, from `offset` after the start of an activity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Use {
    pub resource: usize,
    pub offset: i64,
    pub length: i64,
    pub height: i64,
    /// Its row and column among the setup times of the resource.
    pub kind: usize,
}

/// Tasks that start at fixed distances from each other. Without any it is an *event*, such as the makespan.
#[derive(Clone, Debug, Default)]
pub struct Activity {
    pub earliest: i64,
    pub latest: i64,
    /// The ranges between the two in which it cannot start, in order.
    pub breaks: Vec<[i64; 2]>,
    /// What each unit of its start costs.
    pub weight: i64,
    pub choice: usize,
    /// A list for each mode of its choice.
    pub uses: Vec<Vec<Use>>,
    /// Indices into the precedences of the project.
    pub incoming: Vec<usize>,
    pub outgoing: Vec<usize>,
}

impl Activity {
    pub fn is_event(&self) -> bool {
        self.uses.iter().all(Vec::is_empty)
    }

    pub fn is_fixed(&self) -> bool {
        self.earliest == self.latest
    }

    pub fn uses_in(&self, modes: &Modes) -> &[Use] {
        &self.uses[modes[self.choice] as usize]
    }

    /// How long after its start it holds a resource.
    pub fn extent(&self, modes: &Modes) -> i64 {
        self.uses_in(modes).iter().map(|used| used.offset + used.length).max().unwrap_or(0)
    }
}

/// The time that a machine needs between two kinds of task.
#[derive(Clone, Debug)]
pub struct Setups {
    pub kinds: usize,
    pub times: Arc<[i64]>,
}

impl Setups {
    #[inline]
    pub fn between(setups: &Option<Setups>, first: usize, second: usize) -> i64 {
        setups.as_ref().map_or(0, |setups| setups.times[first * setups.kinds + second])
    }
}

/// One of capacity 1 is a *machine*. Only a machine has setup times.
#[derive(Clone, Debug)]
pub struct Resource {
    pub capacity: i64,
    pub setups: Option<Setups>,
}

/// Alternatives of which a schedule picks one. Choice 0 has one mode, and stands in for none.
#[derive(Clone, Debug)]
pub struct Choice {
    pub modes: u16,
    /// Whether it belongs to one activity alone.
    pub is_private: bool,
}

#[derive(Default)]
pub struct Project {
    /// In an order that every precedence follows. The first is the origin of time.
    pub activities: Vec<Activity>,
    pub precedences: Vec<Precedence>,
    /// Those that would close a cycle, such as greatest time lags. A schedule is built without them, and then judged.
    pub back_arcs: Vec<Precedence>,
    pub choices: Vec<Choice>,
    pub resources: Vec<Resource>,
    /// Each must be at most 0, as what is spent of a non-renewable resource less what there is.
    pub budgets: Vec<ByMode>,
    pub mode_cost: ByMode,
}

impl Project {
    pub fn add_precedence(&mut self, precedence: Precedence) {
        debug_assert!(precedence.from < precedence.to);
        self.activities[precedence.from].outgoing.push(self.precedences.len());
        self.activities[precedence.to].incoming.push(self.precedences.len());
        self.precedences.push(precedence);
    }

    /// Whether one schedule can cost more than another.
    pub fn has_cost(&self) -> bool {
        !self.mode_cost.parts.is_empty() || self.activities.iter().any(|activity| activity.weight > 0)
    }

    /// The longest path from the start of each activity to the end of any.
    pub fn tails(&self, modes: &Modes) -> Vec<i64> {
        let mut tails = vec![0; self.activities.len()];
        for (index, activity) in self.activities.iter().enumerate().rev() {
            let arcs = activity.outgoing.iter().map(|&arc| &self.precedences[arc]);
            tails[index] = arcs.map(|arc| arc.lag.at(modes) + tails[arc.to]).fold(activity.extent(modes), i64::max);
        }
        tails
    }
}
