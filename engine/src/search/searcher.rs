//! A tree search together with its state, behind an interface that hides which search and which mode it is.
//!
//! Several workers may use one searcher in turn, and each then profits from what the others made it learn.

use std::sync::Arc;

use super::branching::Branching;
use super::budget::ConflictBudget;
use super::config::Configuration;
use super::context::{SearchContext, least_values};
use super::pace::Pace;
use super::setup::Setup;
use super::sharing::{Message, Port};
use super::tree_search::{Request, SearchResult, TreeSearch};
use crate::Statistics;
use crate::load::Problem;
use crate::propagate::{Halt, Instantiate, Network, Watchdog};
use crate::state::{Domains, Fact, Source};

pub trait Searcher {
    fn problem(&self) -> &Arc<Problem>;
    fn domains(&self) -> &Domains;
    fn rng(&mut self) -> &mut fastrand::Rng;

    /// Returns to the root and makes one run, as [`TreeSearch::run`] does.
    fn solve(&mut self, request: Request<'_>, branching: Branching) -> Result<SearchResult, Halt>;
    /// See [`TreeSearch::core`].
    fn core(&self) -> Option<&[Fact]>;

    fn return_to_root(&mut self);
    /// Returns to the root and adds a clause that is never forgotten.
    fn add_clause(&mut self, facts: &[Fact]) -> Result<(), Halt>;
    /// Opens a level on which all `facts` hold, and says whether propagation accepts them. If not, it is left again.
    fn try_assuming_all(&mut self, facts: &[Fact]) -> Result<bool, Halt>;

    /// That of the problem, with whatever has been added to it.
    fn network(&self) -> &Network;
    /// Returns to the root and moves to a `network` that extends its own, in which `retired` need not run any more.
    ///
    /// Search never branches on the new variables. Their least values must satisfy the new constraints at a fixpoint.
    fn grow(&mut self, network: Network, retired: Option<Source>) -> Result<(), Halt>;

    /// The solution whose values are tried first.
    fn incumbent(&self) -> Option<&Arc<[i64]>>;
    fn set_incumbent(&mut self, solution: Arc<[i64]>);

    /// At the root, offers what it has found since the last call. `send` says whether anyone took the message.
    fn export(&mut self, send: &mut dyn FnMut(Message) -> bool);
    /// At the root, takes messages until `receive` has no more, and propagates.
    fn import(&mut self, receive: &mut dyn FnMut() -> Option<Message>) -> Result<(), Halt>;

    fn ticks(&self) -> u64;
    /// Counts work that was done on its behalf.
    fn add_ticks(&mut self, ticks: u64);
    fn statistics(&self) -> Statistics;
    fn statistics_mut(&mut self) -> &mut Statistics;
    /// That of its own runs on the whole problem.
    fn pace(&self) -> Pace;
    /// See [`TreeSearch::relaxation_strength`].
    fn relaxation_strength(&self, best_cost: Option<i64>) -> Option<f64>;
    /// See [`TreeSearch::take_relaxed_values`].
    fn take_relaxed_values(&mut self) -> Option<Arc<[f64]>>;

    fn try_assuming(&mut self, fact: Fact) -> Result<bool, Halt> {
        self.try_assuming_all(&[fact])
    }

    /// Returns to the root and makes `fact` hold there.
    fn narrow_root(&mut self, fact: Fact) -> Result<(), Halt> {
        self.add_clause(&[fact])
    }

    /// The least value of every variable of the problem: at a solution, the solution.
    fn values(&self) -> Arc<[i64]> {
        least_values(self.problem(), self.domains())
    }
}

/// The searcher that `config` describes, at the fixpoint of the root.
pub fn new_searcher(
    problem: &Arc<Problem>,
    config: &Configuration,
    watchdog: Watchdog,
    budget: ConflictBudget,
) -> Result<Box<dyn Searcher>, Halt> {
    match Setup::new(config, problem.tuning()) {
        Setup::Plain(search) => InMode::boxed(SearchContext::new(problem, config, watchdog, budget)?, search, config),
        Setup::Logged(search) => InMode::boxed(SearchContext::new(problem, config, watchdog, budget)?, search, config),
    }
}

struct InMode<M> {
    context: SearchContext<M>,
    search: Box<dyn TreeSearch<M>>,
    port: Port,
    pace: Pace,
}

impl<M: Instantiate> InMode<M> {
    fn boxed(
        mut context: SearchContext<M>,
        mut search: Box<dyn TreeSearch<M>>,
        config: &Configuration,
    ) -> Result<Box<dyn Searcher>, Halt> {
        let mut port = Port::new(config.learns_clauses());
        port.forget_changes(&mut context);
        search.begin(&mut context)?;
        let pace = Pace::new(context.problem.tuning().pace_memory);
        Ok(Box::new(Self { context, search, port, pace }))
    }
}

impl<M: Instantiate> Searcher for InMode<M> {
    fn problem(&self) -> &Arc<Problem> {
        &self.context.problem
    }

    fn domains(&self) -> &Domains {
        &self.context.engine
    }

    fn rng(&mut self) -> &mut fastrand::Rng {
        &mut self.context.brancher.rng
    }

    fn solve(&mut self, request: Request<'_>, branching: Branching) -> Result<SearchResult, Halt> {
        let Self { context, search, pace, .. } = self;
        let counts = |context: &SearchContext<M>| {
            [context.statistics.conflicts, context.engine.ticks(), context.conflict_levels()]
        };
        context.engine.backtrack(0);
        context.brancher.branching = branching;
        let before = counts(context);
        let result = search.run(context, request)?;
        if request.budget.is_none() && branching == Branching::Configured {
            let after = counts(context);
            pace.add(after[0] - before[0], after[1] - before[1], after[2] - before[2]);
        }
        if result == SearchResult::Solution {
            debug_assert!(context.problem.branching.iter().all(|&var| context.engine.is_fixed(var)));
            debug_assert!(request.assumptions.iter().all(|&fact| context.engine.holds(fact)));
        }
        Ok(result)
    }

    fn core(&self) -> Option<&[Fact]> {
        self.search.core()
    }

    fn return_to_root(&mut self) {
        self.context.engine.backtrack(0);
    }

    fn add_clause(&mut self, facts: &[Fact]) -> Result<(), Halt> {
        self.context.add_clause(facts)
    }

    fn try_assuming_all(&mut self, facts: &[Fact]) -> Result<bool, Halt> {
        self.context.engine.try_assuming_all(facts)
    }

    fn network(&self) -> &Network {
        self.context.engine.network()
    }

    fn grow(&mut self, network: Network, retired: Option<Source>) -> Result<(), Halt> {
        let SearchContext { engine, brancher, .. } = &mut self.context;
        engine.backtrack(0);
        engine.state_mut().ticks += 4 * network.size() as u64;
        brancher.grow(network.layout.var_count());
        retired.into_iter().for_each(|propagator| engine.retire(propagator));
        engine.grow(&Arc::new(network))
    }

    fn incumbent(&self) -> Option<&Arc<[i64]>> {
        self.context.brancher.phases.incumbent.as_ref()
    }

    fn set_incumbent(&mut self, solution: Arc<[i64]>) {
        debug_assert_eq!(solution.len(), self.context.problem.network.layout.var_count());
        self.context.brancher.phases.set_incumbent(solution);
    }

    fn export(&mut self, send: &mut dyn FnMut(Message) -> bool) {
        self.port.export(&mut self.context, send);
    }

    fn import(&mut self, receive: &mut dyn FnMut() -> Option<Message>) -> Result<(), Halt> {
        self.port.import(&mut self.context, receive)
    }

    fn ticks(&self) -> u64 {
        self.context.engine.ticks()
    }

    fn add_ticks(&mut self, ticks: u64) {
        self.context.engine.state_mut().ticks += ticks;
    }

    fn statistics(&self) -> Statistics {
        self.context.snapshot()
    }

    fn statistics_mut(&mut self) -> &mut Statistics {
        &mut self.context.statistics
    }

    fn pace(&self) -> Pace {
        self.pace
    }

    fn relaxation_strength(&self, best_cost: Option<i64>) -> Option<f64> {
        self.search.relaxation_strength(best_cost)
    }

    fn take_relaxed_values(&mut self) -> Option<Arc<[f64]>> {
        self.search.take_relaxed_values()
    }
}
