//! What the engine knows of a propagator without asking it.

use std::ops::Range;

use super::Origins;

/// When a propagator runs: only once nothing cheaper is waiting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Priority {
    /// Constant time, or nearly.
    Fast,
    /// Linear in its scope.
    Normal,
    /// Matchings, flows, sorting.
    Slow,
}

#[derive(Clone)]
pub(super) struct Profile {
    pub priority: Priority,
    pub idempotent: bool,
    /// The ticks that one run costs, besides those that it counts itself.
    pub ticks: u32,
    /// Its tracked subscriptions, among those of all propagators.
    pub slots: Range<u32>,
    /// Its variables, among the scopes of the network.
    pub scope: Range<u32>,
    pub origins: Origins,
}
