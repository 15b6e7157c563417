//! The techniques, each as a worker.

mod bounding;
mod caching;
mod improving;
mod merit;
mod proposing;
mod routing;
mod schedules;
mod subproblems;
mod symmetry;
mod tree;
mod trials;

use bounding::{CoreWorker, LowerBoundWorker, ObjectiveWorker};
use caching::CachingWorker;
use improving::{LnsWorker, WalkWorker, WarmStartWorker};
use proposing::{BlockSearch, ProposingWorker};
use routing::{RoutingWorker, TourBoundWorker};
use schedules::ScheduleWorker;
use subproblems::SubproblemWorker;
use symmetry::SymmetryWorker;
use tree::{BranchingWorker, TreeWorker};
use trials::TrialWorker;

use super::team::{Technique, WorkerPlan};
use super::worker::Worker;
use crate::improve::LocalSearch;
use crate::load::Problem;
use crate::search::Branching;

pub fn new(plan: &WorkerPlan, problem: &Problem) -> Box<dyn Worker> {
    match plan.technique {
        Technique::Tree { dives } => Box::new(TreeWorker::new(*plan, dives)),
        Technique::FixedOrder => Box::new(TreeWorker::new(*plan, false)),
        Technique::Trial(trial) => Box::new(TrialWorker::new(*plan, trial, problem.tuning())),
        Technique::Caching => Box::new(CachingWorker::new(*plan, problem.tuning())),
        Technique::Symmetries { completer } => Box::new(SymmetryWorker::new(*plan, completer)),
        Technique::Annotated => Box::new(BranchingWorker::new(*plan, Branching::Annotated)),
        Technique::FailureDirected => Box::new(BranchingWorker::new(*plan, Branching::FailureDirected)),
        Technique::ObjectiveProbing => Box::new(ObjectiveWorker::new(*plan)),
        Technique::LowerBoundProbing { follows_cores } => {
            Box::new(LowerBoundWorker::new(*plan, follows_cores, problem))
        }
        Technique::Cores => Box::new(CoreWorker::new(*plan)),
        Technique::Lns => Box::new(LnsWorker::new(*plan)),
        Technique::Schedules => Box::new(ScheduleWorker::new(*plan)),
        Technique::Walk => Box::new(WalkWorker::new(*plan)),
        Technique::Subproblems => Box::new(SubproblemWorker::new(*plan)),
        Technique::LocalSearch => Box::new(ProposingWorker::<LocalSearch>::new(*plan)),
        Technique::Decomposition => Box::new(ProposingWorker::<BlockSearch>::new(*plan)),
        Technique::Routing => Box::new(RoutingWorker::new(*plan)),
        Technique::TourBound => Box::new(TourBoundWorker::new(*plan)),
        Technique::WarmStart => Box::new(WarmStartWorker::new(*plan, problem)),
    }
}
