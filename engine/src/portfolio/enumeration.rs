//! One thread of an enumeration. Where solutions are sparse, its two searches share it as workers of equal gain.

use super::cubes::Cubes;
use super::scheduler::{Prospect, Report, Scheduler};
use super::shared::Shared;
use super::team::{SearcherPlan, Team};
use crate::outcome::WorkerName;
use crate::propagate::{Halt, Instantiate};
use crate::search::{
    Branching, Enumerator, Opinion, Request, SearchContext, SearchResult, Searcher, Setup, TreeSearch, Visit,
};
use crate::state::{Fact, Mode};
use crate::{Search, States};

/// The places in a team of the search that enumerates, and of the one that it may ask for a second opinion.
const MAIN: usize = 0;
const ADVISER: usize = 1;

struct Visitor<'t, 'a> {
    searchers: &'t [SearcherPlan],
    name: WorkerName,
    shared: &'t Shared<'a>,
    cubes: &'t Cubes,
    scheduler: Scheduler,
    /// Made only when the main search is slow to answer.
    adviser: Option<Box<dyn Searcher>>,
    values: Vec<i64>,
    next_report: u64,
}

pub fn enumerate(team: &Team, cubes: &Cubes, shared: &Shared<'_>) {
    let (tuning, main, name) = (shared.problem.tuning(), &team.searchers[MAIN], team.name_of(&team.workers[MAIN]));
    let mut visitor = Visitor {
        searchers: &team.searchers,
        name,
        shared,
        cubes,
        scheduler: Scheduler::new(team.workers.len(), tuning),
        adviser: None,
        values: Vec::new(),
        next_report: tuning.report_ticks,
    };
    let ending = match Setup::new(&main.config, tuning) {
        Setup::Plain(search) => visitor.drain_cubes(search),
        Setup::Logged(search) => visitor.drain_cubes(search),
    };
    shared.end(main.number, name, ending.err().unwrap_or(Halt::Conflict));
}

impl Visitor<'_, '_> {
    fn drain_cubes<M: Instantiate>(&mut self, mut search: Box<dyn TreeSearch<M>>) -> Result<(), Halt> {
        let (shared, cubes, SearcherPlan { number, config, .. }) = (self.shared, self.cubes, &self.searchers[MAIN]);
        let mut context = shared.new_context::<M>(config)?;
        // A search that was asked for by name does the work itself, as far as it can.
        let patience = match config.cutoffs() {
            _ if config.learns_clauses() => shared.problem.tuning().learning_enumeration_patience,
            _ if config.search != Search::Mac || config.states != States::None => 0,
            Some(mut cutoffs) if config.restarts.is_some() => cutoffs.advance(),
            _ => shared.problem.tuning().enumeration_patience,
        };
        let mut enumerator = Enumerator::new(&shared.problem, patience);
        let mut drain = || {
            while let Some(cube) = cubes.take(|| shared.is_over())? {
                if !enumerator.run(cube, &mut context, &mut *search, self)? {
                    return Err(Halt::Stopped);
                }
                cubes.finish();
            }
            Ok(())
        };
        let ending = drain();
        shared.update(*number, context.snapshot());
        ending
    }
}

impl<M: Mode> Visit<M> for Visitor<'_, '_> {
    fn solution(&mut self, context: &SearchContext<M>) -> Result<(), Halt> {
        if context.engine.ticks() >= self.next_report {
            self.next_report = context.engine.ticks() + context.problem.tuning().report_ticks;
            self.shared.update(self.searchers[MAIN].number, context.snapshot());
        }
        self.shared.submit(&context.engine, self.name, &mut self.values)?;
        if self.shared.is_over() { Err(Halt::Stopped) } else { Ok(()) }
    }

    fn wants_work(&self) -> bool {
        self.cubes.is_wanted()
    }

    fn donate(&mut self, cube: Vec<Fact>) {
        self.cubes.donate(cube);
    }

    fn second_opinion(&mut self, assumptions: &[Fact], ticks: u64) -> Result<Opinion, Halt> {
        self.scheduler.record(MAIN, Report { ticks, has_result: false });
        while self.scheduler.next(|_| Some(Prospect::steady(1.0))) == Some(ADVISER) {
            let plan = &self.searchers[ADVISER];
            let adviser = match &mut self.adviser {
                Some(adviser) => adviser,
                empty => empty.insert(self.shared.new_searcher(&plan.config)?),
            };
            let start = adviser.ticks();
            let result = adviser.solve(Request { assumptions, budget: None }, Branching::Configured);
            self.scheduler.record(ADVISER, Report { ticks: adviser.ticks() - start, has_result: false });
            self.shared.update(plan.number, adviser.statistics());
            match result? {
                SearchResult::Solution => return Ok(Opinion::Solution(adviser.values())),
                SearchResult::Refuted => return Ok(Opinion::Refuted),
                SearchResult::Paused | SearchResult::GaveUp => {}
            }
        }
        Ok(Opinion::Undecided)
    }
}
