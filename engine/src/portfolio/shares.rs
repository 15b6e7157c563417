//! How the searches of a team divide their thread.
//!
//! MAC makes progress by the number of dead ends that it gets through, which is enough only while they lie close to
//! the root. Learning makes progress by cutting deep trees short, and pays for it at each dead end. So MAC gets more
//! time the shallower its tree and the greater its lead in pace. While optimising, recent results count as well.
//!
//! A *guest* is a search that is either decisive or useless. It has no share, but an allowance that follows the
//! evidence so far, so that a poor start leaves it no debt.

use std::ops::RangeInclusive;

use crate::search::{Pace, SearchContext};
use crate::state::Mode;

/// With dead ends this deep, and this lead in dead ends per tick, the two are given equal time.
const EVEN_DEPTH: f64 = 18.0;
const EVEN_LEAD: f64 = 3.0;

/// Neither ever gets less than one part to this many, since the evidence can mislead.
const MAX_ODDS: f64 = 6.0;

/// The part of a thread, against the other two together, for a wanderer that has just found something.
const WANDERING: f64 = 1.0;

/// The allowance of a relaxation that closes the whole gap, and of one that is new or has just found something.
const RELAXING: f64 = 3.0;
const RELAXING_ON_TRUST: f64 = 0.25;

/// The allowance of a scout at first, and the ticks after which it has halved.
const SCOUTING: f64 = 0.25;
const SCOUTING_HALF_LIFE: f64 = 2e7;

/// The ticks that the hosts spend before a scout begins, and before a relaxation does at the least and at the most.
const SCOUT_DELAY: u64 = 2_000_000;
const RELAXER_DELAY: RangeInclusive<u64> = 300_000..=10_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Mac,
    Learner,
    /// Neighbourhood search that has no bound to keep.
    Wanderer,
    /// A guest with a linear relaxation.
    Relaxer,
    /// A guest that looks for a first solution in the order of the model.
    Scout,
}

impl Role {
    pub fn is_guest(self) -> bool {
        matches!(self, Role::Relaxer | Role::Scout)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    pub ticks: u64,
    pub nodes: u64,
}

/// How a search is doing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Form {
    pub effort: Effort,
    pub pace: Pace,
    /// The tick at which it last found a solution or raised the bound.
    pub scored_at: u64,
    /// The part of the gap that its relaxation closes, once that is known.
    pub strength: Option<f64>,
}

impl Form {
    pub fn of<M: Mode>(context: &SearchContext<M>, scored_at: u64) -> Self {
        let effort = Effort { ticks: context.engine.ticks, nodes: context.statistics.nodes };
        Self { effort, pace: context.pace, scored_at, strength: None }
    }

    /// From 0, for a search whose last result is long past, to 1.
    fn freshness(self) -> f64 {
        self.scored_at as f64 / (self.effort.ticks + 1) as f64
    }

    fn momentum(self) -> f64 {
        1.0 + 2.0 * self.freshness().powi(2)
    }
}

/// The time that MAC deserves for each unit of the learner's.
pub fn odds(mac: Form, learner: Form) -> f64 {
    let lead = learner.pace.ticks_per_conflict() / mac.pace.ticks_per_conflict();
    let odds = ((lead / EVEN_LEAD) * (EVEN_DEPTH / mac.pace.depth()).powi(2)).clamp(1.0 / MAX_ODDS, MAX_ODDS);
    (odds * mac.momentum() / learner.momentum()).clamp(1.0 / MAX_ODDS, MAX_ODDS)
}

/// The share of a search, where the learner's is 1. For a guest, the ticks that it may have for each of its hosts'.
pub fn share(role: Role, own: Form, odds: f64) -> f64 {
    match (role, own.strength) {
        (Role::Learner, _) => 1.0,
        (Role::Mac, _) => odds,
        (Role::Wanderer, _) => (1.0 + odds) * WANDERING * (0.25 + 0.75 * own.freshness()),
        (Role::Relaxer, None) => RELAXING_ON_TRUST,
        (Role::Relaxer, Some(0.0)) => 0.0,
        (Role::Relaxer, Some(part)) => RELAXING * part.powi(10) + RELAXING_ON_TRUST * (own.freshness() * part).powi(2),
        // A shallow tree will soon be exhausted, whatever the order.
        (Role::Scout, _) => SCOUTING / odds.max(1.0) / (1.0 + own.effort.ticks as f64 / SCOUTING_HALF_LIFE),
    }
}

/// Whether the hosts have worked for long enough to pay for setting up a guest. A relaxation takes some `probes`.
pub fn has_waited(role: Role, hosts: Effort, probes: u64) -> bool {
    match role {
        Role::Relaxer if hosts.nodes > 3 * probes => hosts.ticks > *RELAXER_DELAY.start(),
        Role::Relaxer => hosts.ticks > *RELAXER_DELAY.end(),
        _ => hosts.ticks > SCOUT_DELAY,
    }
}
