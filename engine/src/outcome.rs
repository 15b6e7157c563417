//! What a search gives back.

use std::fmt;

use crate::{Search, Statistics, Status};

/// A value for every variable, which the checker has accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    pub(crate) values: Vec<i64>,
    pub(crate) objective: Option<i64>,
}

impl Solution {
    /// The values of all the variables of a [`ModelBuilder`](crate::ModelBuilder), in the order in which they were made.
    ///
    /// A model from a file may have variables that the file does not show, so read its solutions by name, with
    /// [`Model::value`](crate::Model::value).
    pub fn values(&self) -> &[i64] {
        &self.values
    }

    /// The value of the objective, if the model has one. [`Model::cost`](crate::Model::cost) reads that of a float.
    pub fn objective(&self) -> Option<i64> {
        self.objective
    }
}

/// How far a search has come.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// The solutions found so far.
    pub count: u64,
    /// The objective of the best of them.
    pub objective: Option<i64>,
    /// The value that the objective is proved not to beat.
    pub bound: Option<i64>,
    /// The counts of all threads together.
    pub statistics: Statistics,
    /// The workers behind the last solution and the bound.
    pub(crate) finder: Option<WorkerName>,
    pub(crate) prover: Option<WorkerName>,
}

/// Which worker of a run is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WorkerName {
    pub technique: &'static str,
    /// The search that it uses.
    pub search: Search,
    pub thread: usize,
}

impl fmt::Display for WorkerName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({}, thread {})", self.technique, self.search, self.thread + 1)
    }
}

/// How a search ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The verdict.
    pub status: Status,
    /// The best solution, or the last one of an enumeration.
    pub solution: Option<Solution>,
    /// The value that the objective is proved not to beat.
    pub bound: Option<i64>,
    /// The solutions found; with an objective, those that improved on the one before.
    pub count: u64,
    /// Whether the search ran to its end, rather than into a limit.
    pub complete: bool,
    /// Whether that limit was the [gap](crate::Options::gap) between the solution and the bound.
    pub is_within_gap: bool,
    /// If that limit was the range in which a FlatZinc variable without bounds is searched, the variable's name.
    /// It is also set if the [objective is unbounded](crate::Solver::is_unbounded_from).
    pub unbounded: Option<String>,
    /// The counts of all threads together.
    pub statistics: Statistics,
    /// A description of each search that took part, with its own counts.
    pub(crate) searches: Vec<(String, Statistics)>,
    /// Which of them ended the run.
    pub(crate) winner: Option<usize>,
}

impl Outcome {
    /// That of a run that never began.
    pub(crate) fn undecided() -> Self {
        Self {
            status: Status::Unknown,
            solution: None,
            bound: None,
            count: 0,
            complete: false,
            is_within_gap: false,
            unbounded: None,
            statistics: Statistics::default(),
            searches: Vec::new(),
            winner: None,
        }
    }
}
