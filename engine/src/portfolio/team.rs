//! What is planned for one thread. It is plain data, from which that thread makes its searchers and workers.

use super::roles::Role;
use crate::outcome::WorkerName;
use crate::search::Configuration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Technique {
    /// The searcher's own search, which `dives` greedily first.
    Tree {
        dives: bool,
    },
    FixedOrder,
    Trial(Trial),
    Caching,
    /// Its solutions go through the searcher `completer`.
    Symmetries {
        completer: usize,
    },
    Annotated,
    FailureDirected,
    ObjectiveProbing,
    LowerBoundProbing {
        follows_cores: bool,
    },
    Cores,
    Lns,
    Walk,
    Subproblems,
    LocalSearch,
    Decomposition,
    WarmStart,
    Schedules,
    Routing,
    TourBound,
}

/// The techniques that differ from a tree search only in their configuration, and in how they are judged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trial {
    States,
    Combinations,
    Discrepancies,
}

#[derive(Clone, Copy, Debug)]
pub struct WorkerPlan {
    pub technique: Technique,
    /// An index into the searchers of its team.
    pub searcher: usize,
    /// Its steady gain, against that of a plain search on its searcher.
    pub gain: f64,
    /// The ticks that its thread spends before it starts.
    pub delay: u64,
}

pub struct SearcherPlan {
    /// Its place among those of all threads.
    pub number: usize,
    pub role: Role,
    pub config: Configuration,
}

pub struct Team {
    pub thread: usize,
    pub searchers: Vec<SearcherPlan>,
    pub workers: Vec<WorkerPlan>,
}

impl SearcherPlan {
    pub fn name(&self) -> String {
        let purpose = match self.role {
            Role::Unbounded => " neighbourhoods",
            Role::Caching => " caching",
            Role::Apart => " symmetries",
            _ => "",
        };
        format!("{}{purpose}", self.config)
    }
}

impl Team {
    pub fn name_of(&self, worker: &WorkerPlan) -> WorkerName {
        let config = &self.searchers[worker.searcher].config;
        let technique = match worker.technique {
            Technique::Tree { .. } if !config.follows_stages => "tree search",
            Technique::Tree { .. } | Technique::Annotated => "annotated search",
            Technique::FailureDirected => "failure-directed search",
            Technique::FixedOrder => "fixed order",
            Technique::Trial(Trial::States) => "partial states",
            Technique::Trial(Trial::Combinations) => "combined nogoods",
            Technique::Trial(Trial::Discrepancies) => "discrepancies",
            Technique::Caching => "cached subproblems",
            Technique::Symmetries { .. } => "broken symmetries",
            Technique::ObjectiveProbing => "objective probing",
            Technique::LowerBoundProbing { .. } => "lower-bound probing",
            Technique::Cores => "cores",
            Technique::Lns => "neighbourhoods",
            Technique::Walk => "neighbourhood walk",
            Technique::Subproblems => "subproblems",
            Technique::LocalSearch => "local search",
            Technique::Decomposition => "decomposition",
            Technique::WarmStart => "warm start",
            Technique::Schedules => "schedule search",
            Technique::Routing => "route search",
            Technique::TourBound => "one-trees",
        };
        WorkerName { technique, search: config.search, thread: self.thread }
    }
}
