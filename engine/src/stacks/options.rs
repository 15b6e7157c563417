//! How an instance is to be solved.

use std::time::Duration;

use crate::Stopper;
use crate::choices::choices;

choices! {
    /// An exact method. All of them reach the same optimum.
    Method {
        /// Search on the order in which customers close, after Chu and Stuckey. By far the fastest.
        Customers "customers",
        /// Search on the order of the products, recording the sets of products that lead nowhere.
        Nr "nr",
        /// As [`Method::Nr`], with generalised nogoods and backjumping.
        Gnr "gnr",
        /// As [`Method::Gnr`], with an explanation of each failure to generalise it further.
        Exp "exp",
    }
}

/// The method and the limits of a search. As in [`crate::Options`], `None` stands for the default.
#[derive(Clone, Debug)]
pub struct Options {
    pub(super) method: Method,
    pub(super) threads: Option<usize>,
    pub(super) time_limit: Option<Duration>,
    pub(super) conflict_limit: Option<u64>,
    pub(super) memory_limit: Option<usize>,
    pub(super) seed: u64,
    pub(super) stopper: Stopper,
    /// The ticks of the first round of work, which is too short to be worth a thread.
    pub(super) first_effort: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Customers,
            threads: None,
            time_limit: None,
            conflict_limit: None,
            memory_limit: None,
            seed: 0,
            stopper: Stopper::new(),
            first_effort: 1 << 19,
        }
    }
}

impl Options {
    /// The fastest method, on all the cores, until the optimum is proved.
    pub fn new() -> Self {
        Self::default()
    }

    /// The method; [`Method::Customers`] by default.
    #[must_use]
    pub fn method(self, method: impl Into<Option<Method>>) -> Self {
        Self { method: method.into().unwrap_or(Method::Customers), ..self }
    }

    /// The most threads to use, and at least one; by default, the cores available. One thread and one seed give one run.
    #[must_use]
    pub fn threads(self, threads: impl Into<Option<usize>>) -> Self {
        Self { threads: threads.into(), ..self }
    }

    /// The time after which to answer with what is known.
    #[must_use]
    pub fn time_limit(self, time_limit: impl Into<Option<Duration>>) -> Self {
        Self { time_limit: time_limit.into(), ..self }
    }

    /// The number of dead ends, over all threads, after which to answer with what is known.
    #[must_use]
    pub fn conflict_limit(self, conflict_limit: impl Into<Option<u64>>) -> Self {
        Self { conflict_limit: conflict_limit.into(), ..self }
    }

    /// The bytes within which the nogoods and beams of all threads shrink to fit.
    #[must_use]
    pub fn memory_limit(self, memory_limit: impl Into<Option<usize>>) -> Self {
        Self { memory_limit: memory_limit.into(), ..self }
    }

    /// The seed of every random choice; 0 by default.
    #[must_use]
    pub fn seed(self, seed: impl Into<Option<u64>>) -> Self {
        Self { seed: seed.into().unwrap_or(0), ..self }
    }

    /// Lets `stopper` end the search from another thread.
    #[must_use]
    pub fn stopper(self, stopper: Stopper) -> Self {
        Self { stopper, ..self }
    }
}
