//! All that is known about one instance. It is true at every moment, so a run may end at any.

use std::fmt;
use std::time::Instant;

use impasse::Status;
use impasse::unstable::{Participant, flat};
use impasse_formats::model::Number;
use impasse_formats::{Error, ErrorKind};
use serde::{Deserialize, Serialize};

use crate::exit::Exit;
use crate::input::Loaded;

/// A statistic, with its name.
pub type Count = (&'static str, u64);

/// The statistics that are shown even at zero.
const ALWAYS_SHOWN: [&str; 4] = ["nodes", "conflicts", "restarts", "nogoods"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum Verdict {
    Sat,
    Unsat,
    Optimum,
    Unknown,
    Unsupported,
    Error,
}

impl Verdict {
    pub fn word(self) -> String {
        format!("{self:?}").to_ascii_uppercase()
    }
}

/// Why a search did not run to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Time,
    Memory,
    Conflicts,
    Solutions,
    Gap,
    Discrepancies,
    Range,
    /// It has none: every solution has a better one.
    Unbounded,
    Signal,
}

impl Reason {
    pub fn words(self) -> &'static str {
        match self {
            Reason::Time => "time limit",
            Reason::Memory => "memory limit",
            Reason::Conflicts => "conflict limit",
            Reason::Solutions => "solution limit",
            Reason::Gap => "gap limit",
            Reason::Discrepancies => "discrepancy limit",
            Reason::Range => "range limit",
            Reason::Unbounded => "unbounded objective",
            Reason::Signal => "signal",
        }
    }
}

/// A number as JSON holds it. Those of one instance's objective are all of one kind.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(untagged)]
pub enum JsonNumber {
    Integer(i64),
    Float(f64),
}

impl From<Number> for JsonNumber {
    fn from(number: Number) -> Self {
        if number.denominator.is_some() { Self::Float(number.to_f64()) } else { Self::Integer(number.numerator) }
    }
}

impl fmt::Display for JsonNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(value) => value.fmt(f),
            Self::Float(value) => value.fmt(f),
        }
    }
}

/// A solution that the checker has accepted.
pub enum Assignment {
    /// The value of each variable of a model.
    Values(Vec<i64>),
    /// The products of an open-stacks table, from 0.
    Order(Vec<usize>),
}

pub struct Answer {
    pub instance: String,
    pub start: Instant,
    pub problem: Option<Loaded>,
    pub status: Status,
    pub solution: Option<Assignment>,
    pub objective: Option<i64>,
    pub bound: Option<i64>,
    pub count: u64,
    pub complete: bool,
    pub reason: Option<Reason>,
    pub error: Option<Error>,
    pub statistics: Vec<Count>,
    pub searches: Vec<Participant>,
}

impl Answer {
    pub fn new(instance: String, start: Instant) -> Self {
        Self {
            instance,
            start,
            problem: None,
            status: Status::Unknown,
            solution: None,
            objective: None,
            bound: None,
            count: 0,
            complete: false,
            reason: None,
            error: None,
            statistics: ALWAYS_SHOWN.map(|name| (name, 0)).into(),
            searches: Vec::new(),
        }
    }

    pub fn verdict(&self) -> Verdict {
        match (self.error.as_ref().map(Error::kind), self.status) {
            (Some(ErrorKind::Unsupported), _) => Verdict::Unsupported,
            (Some(_), _) => Verdict::Error,
            (None, Status::Satisfiable) => Verdict::Sat,
            (None, Status::Unsatisfiable) => Verdict::Unsat,
            (None, Status::Optimum) => Verdict::Optimum,
            (None, _) => Verdict::Unknown,
        }
    }

    /// The objective and the bound, as the user means them.
    pub fn costs(&self) -> [Option<Number>; 2] {
        [self.objective, self.bound].map(|cost| match &self.problem {
            Some(Loaded::Model(model)) => Some(flat(model).cost_number(cost?)),
            _ => Some(Number { numerator: cost?, denominator: None }),
        })
    }

    pub fn exit(&self) -> Exit {
        self.error.as_ref().map_or(Exit::Answered, Exit::of)
    }

    /// The seconds since the start, to the microsecond.
    pub fn seconds(&self) -> f64 {
        self.start.elapsed().as_micros() as f64 / 1e6
    }

    pub fn statistic(&self, name: &str) -> u64 {
        self.statistics.iter().find(|count| count.0 == name).map_or(0, |count| count.1)
    }
}

/// The statistics that are worth showing.
pub(super) fn shown(counts: impl IntoIterator<Item = Count>) -> impl Iterator<Item = Count> {
    counts.into_iter().filter(|(name, value)| *value > 0 || ALWAYS_SHOWN.contains(name))
}
