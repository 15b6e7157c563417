//! What every search works with: an engine, a brancher, and the counts of what it has done.

use std::sync::Arc;

use super::branching::Brancher;
use super::budget::ConflictBudget;
use super::config::Configuration;
use super::outbox::Outbox;
use crate::Statistics;
use crate::load::Problem;
use crate::propagate::{Engine, Halt, Instantiate, Listener, Origins, Watchdog};
use crate::state::{Domains, Fact, Mode, Var};

pub struct SearchContext<M> {
    pub problem: Arc<Problem>,
    pub engine: Engine<M>,
    pub brancher: Brancher,
    pub statistics: Statistics,
    pub outbox: Outbox,
    /// The levels of all dead ends, added up.
    conflict_levels: u64,
    budget: ConflictBudget,
}

impl<M: Instantiate> SearchContext<M> {
    /// A context at the fixpoint of the root.
    pub fn new(
        problem: &Arc<Problem>,
        config: &Configuration,
        watchdog: Watchdog,
        budget: ConflictBudget,
    ) -> Result<Self, Halt> {
        Ok(Self {
            engine: Engine::new(&problem.network, watchdog)?,
            brancher: Brancher::new(problem, config),
            problem: Arc::clone(problem),
            statistics: Statistics::default(),
            outbox: Outbox::default(),
            conflict_levels: 0,
            budget,
        })
    }
}

impl<M: Mode> SearchContext<M> {
    /// The next decision, or `None` at a solution.
    #[inline]
    pub fn choose(&mut self) -> Option<Fact> {
        let decision = self.brancher.choose(&self.problem, &mut self.engine);
        debug_assert!(
            decision.is_none_or(|fact| !self.engine.holds(fact) && !self.engine.holds(!fact)),
            "{decision:?} does not split its domain"
        );
        decision
    }

    /// Makes `fact` hold at the current level and propagates. `false` is a dead end, counted and weighed.
    #[inline]
    pub fn apply(&mut self, fact: Fact, listener: &mut impl Listener<M>) -> Result<bool, Halt> {
        self.statistics.nodes += 1;
        match self.engine.decide(fact).map_err(Halt::from).and_then(|()| self.engine.propagate_with(listener)) {
            Ok(()) => Ok(true),
            Err(Halt::Conflict) => self.note_conflict().map(|()| false),
            Err(Halt::Stopped) => Err(Halt::Stopped),
        }
    }

    /// Opens a level on which `fact` holds.
    #[inline]
    pub fn descend(&mut self, fact: Fact, listener: &mut impl Listener<M>) -> Result<bool, Halt> {
        self.engine.push_level();
        self.apply(fact, listener)
    }

    /// Counts the engine's last dead end, and lets the brancher learn from it.
    #[inline]
    pub fn note_conflict(&mut self) -> Result<(), Halt> {
        self.count_conflict()?;
        self.brancher.weights.weigh_failure(&self.engine);
        Ok(())
    }

    /// Counts a dead end, whether the engine has met it or not.
    #[inline]
    pub fn count_conflict(&mut self) -> Result<(), Halt> {
        if !self.budget.spend() {
            return Err(Halt::Stopped);
        }
        self.statistics.conflicts += 1;
        self.conflict_levels += self.engine.level() as u64;
        Ok(())
    }

    pub fn conflict_levels(&self) -> u64 {
        self.conflict_levels
    }

    /// Returns to the root and adds a clause that is never forgotten.
    pub fn add_clause(&mut self, facts: &[Fact]) -> Result<(), Halt> {
        self.engine.backtrack(0);
        let (clauses, state) = self.engine.clauses_mut();
        clauses.add_given(facts, Origins::default(), state)?;
        self.engine.propagate()
    }

    /// The statistics as they stand.
    pub fn snapshot(&self) -> Statistics {
        let used = self.statistics.used + self.engine.clauses().imports_used();
        Statistics { ticks: self.engine.ticks(), used, ..self.statistics.clone() }
    }
}

/// The least value of every variable of the problem: at a solution, the solution.
pub fn least_values(problem: &Problem, domains: &Domains) -> Arc<[i64]> {
    (0..problem.network.layout.var_count() as u32).map(|var| domains.min(Var(var))).collect()
}
