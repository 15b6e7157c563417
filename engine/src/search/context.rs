//! What every search works with: an engine, a brancher, and the counts and limits of its thread.

use std::sync::Arc;

use super::brancher::Brancher;
use super::outbox::Outbox;
use super::{Configuration, Pace, Request, SearchResult, Tally, TreeSearch};
use crate::Statistics;
use crate::compile::Problem;
use crate::propagate::{Engine, Halt, Instantiate, Listener, Origins, Watchdog};
use crate::state::{Fact, Mode, Var};

pub struct SearchContext<M> {
    pub problem: Arc<Problem>,
    pub engine: Engine<M>,
    pub brancher: Brancher,
    pub statistics: Statistics,
    pub outbox: Outbox,
    pub pace: Pace,
    /// The levels of all dead ends, added up.
    conflict_levels: u64,
    tally: Arc<Tally>,
}

impl<M: Instantiate> SearchContext<M> {
    pub fn new(
        problem: &Arc<Problem>,
        config: &Configuration,
        watchdog: Watchdog,
        tally: Arc<Tally>,
    ) -> Result<Self, Halt> {
        Ok(Self {
            engine: Engine::new(&problem.network, watchdog)?,
            brancher: Brancher::new(problem, config),
            problem: Arc::clone(problem),
            statistics: Statistics::default(),
            outbox: Outbox::default(),
            pace: Pace::default(),
            conflict_levels: 0,
            tally,
        })
    }
}

impl<M: Mode> SearchContext<M> {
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
        if !self.tally.spend_conflict() {
            return Err(Halt::Stopped);
        }
        self.statistics.conflicts += 1;
        self.conflict_levels += self.engine.level() as u64;
        self.brancher.weigh_failure(&self.engine);
        Ok(())
    }

    /// One run of `explorer` on the whole problem.
    pub fn advance(&mut self, explorer: &mut dyn TreeSearch<M>) -> Result<SearchResult, Halt> {
        let (conflicts, ticks, levels) = (self.statistics.conflicts, self.engine.ticks, self.conflict_levels);
        let verdict = explorer.run(self, Request { assumptions: &[], budget: None });
        self.pace.add(self.statistics.conflicts - conflicts, self.engine.ticks - ticks, self.conflict_levels - levels);
        verdict
    }

    /// A side trip of `explorer` that takes the cheapest values first, if `is_greedy`.
    pub fn roam(
        &mut self,
        explorer: &mut dyn TreeSearch<M>,
        request: Request,
        is_greedy: bool,
    ) -> Result<SearchResult, Halt> {
        self.brancher.is_greedy = is_greedy;
        let verdict = explorer.run(self, request);
        self.brancher.is_greedy = false;
        verdict
    }

    /// Returns to the root and makes `fact` hold there.
    pub fn narrow_root(&mut self, fact: Fact) -> Result<(), Halt> {
        self.add_clause(&[fact])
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
        Statistics { ticks: self.engine.ticks, used, ..self.statistics.clone() }
    }

    /// The least value of every variable: at a solution, the solution.
    pub fn values(&self) -> Vec<i64> {
        (0..self.engine.var_count() as u32).map(|var| self.engine.min(Var(var))).collect()
    }

    /// The next decision, or `None` at a solution.
    #[inline]
    pub fn choose(&mut self) -> Option<Fact> {
        self.brancher.choose(&self.problem, &mut self.engine)
    }
}
