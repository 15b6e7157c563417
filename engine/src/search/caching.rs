//! Depth-first search in a fixed order, which looks each node up among the subproblems that it has refuted.
//!
//! A decision opens a level, and its refutation holds at the level of its parent. A node gets a key once the variable of
//! its last step is fixed, and that key is stored when its level fails. A run pauses by returning to the root, and the
//! next takes the steps of the branch again, which hold all the more under a better bound.

use std::sync::Arc;

use super::context::SearchContext;
use super::tree_search::{Request, SearchResult, TreeSearch};
use crate::learn::{Cache, Key, Projection, Projector};
use crate::propagate::Halt;
use crate::state::{Cmp, Domains, Fact, Mode, Var};

/// A run searches for this many times the ticks that it took to get back to its branch.
const WORK_PER_REPLAY: u64 = 8;

#[derive(Clone, Copy)]
struct Step {
    fact: Fact,
    is_decision: bool,
    /// Whether its variable is one of the projection's. Those come first on any branch.
    is_projected: bool,
    /// The number of branches of its node that were left, its own included.
    width: u32,
}

/// A node of the branch that has a key.
#[derive(Default)]
struct Open {
    key: Key,
    level: usize,
    /// The ticks that search had spent or saved before it.
    effort: u64,
}

pub struct Caching {
    projection: Arc<Projection>,
    projector: Projector,
    memory: usize,
    /// Made at the first run, in the engine's arena.
    cache: Option<Cache>,
    branch: Vec<Step>,
    /// The steps that a pause has undone, the last first.
    undone: Vec<Step>,
    /// The first `open_count` are in use. The others keep their buffers.
    open: Vec<Open>,
    open_count: usize,
    /// The greatest cost that is still of interest.
    ceiling: i64,
}

impl Caching {
    pub fn new(projection: &Arc<Projection>, memory: usize) -> Self {
        Self {
            projector: Projector::new(projection),
            projection: Arc::clone(projection),
            memory,
            cache: None,
            branch: Vec::new(),
            undone: Vec::new(),
            open: Vec::new(),
            open_count: 0,
            ceiling: 0,
        }
    }

    fn next_var(&self, domains: &Domains) -> Option<Var> {
        let (times, others) = self.projection.order.split_at(self.projection.time_count);
        let is_open = |var: &Var| !domains.is_fixed(*var);
        let earliest = times.iter().copied().filter(is_open).min_by_key(|&var| domains.min(var));
        earliest.or_else(|| others.iter().copied().find(is_open))
    }

    fn choose<M: Mode>(&self, context: &mut SearchContext<M>) -> Option<Step> {
        let var = self.next_var(&context.engine);
        let fact = var.map(|var| context.brancher.decision(var, &context.engine)).or_else(|| context.choose())?;
        let width = if fact.cmp == Cmp::Eq { context.engine.size(fact.var) } else { 2 };
        Some(Step { fact, is_decision: true, is_projected: var.is_some(), width })
    }

    /// Knuth's estimate of the tree, against the part of it that the first refutation of the branch has closed.
    fn unexplored_bits(&self) -> u64 {
        let count = self.branch.iter().position(|step| !step.is_decision).map_or(self.branch.len(), |first| first + 1);
        self.branch[..count].iter().map(|step| f64::from(step.width).log2()).sum::<f64>() as u64
    }

    /// Extends the branch, and says whether it may still hold a solution.
    fn take<M: Mode>(&mut self, step: Step, context: &mut SearchContext<M>) -> Result<bool, Halt> {
        self.branch.push(step);
        if step.is_decision {
            context.engine.push_level();
        }
        if !context.apply(step.fact, &mut ())? {
            return Ok(false);
        }
        if step.is_projected && context.engine.is_fixed(step.fact.var) && self.is_known_dead(context) {
            context.statistics.state_failures += 1;
            return context.count_conflict().map(|()| false);
        }
        Ok(true)
    }

    /// Looks the node up. If it is new, its key stays open.
    fn is_known_dead<M: Mode>(
        &mut self,
        SearchContext { problem, engine, statistics, .. }: &mut SearchContext<M>,
    ) -> bool {
        self.open.resize_with(self.open.len().max(self.open_count + 1), Open::default);
        let node = &mut self.open[self.open_count];
        let mut ticks = self.projector.write(&mut node.key, problem, engine, self.ceiling);
        let cost = self.cache.as_ref().and_then(|cache| cache.find(&node.key, &mut ticks));
        engine.state_mut().ticks += ticks;
        statistics.saved_ticks = statistics.saved_ticks.saturating_add(cost.unwrap_or(0));
        (node.level, node.effort) = (engine.level(), statistics.saved_ticks.saturating_add(engine.ticks()));
        self.open_count += usize::from(cost.is_none());
        cost.is_some()
    }

    /// From a dead end, leaves the level of the last decision, and gives the refutation of that.
    fn retreat<M: Mode>(&mut self, SearchContext { engine, statistics, .. }: &mut SearchContext<M>) -> Option<Step> {
        let decision = std::iter::from_fn(|| self.branch.pop()).find(|step| step.is_decision)?;
        let (level, effort) = (engine.level(), statistics.saved_ticks.saturating_add(engine.ticks()));
        let cache = self.cache.get_or_insert_with(|| Cache::new(self.memory, engine.arena()));
        while let Some(node) = self.open[..self.open_count].last().filter(|node| node.level == level) {
            statistics.forgotten_states += cache.insert(&node.key, effort - node.effort) as u64;
            statistics.states += 1;
            self.open_count -= 1;
        }
        self.projector.leave(level);
        engine.backtrack(level - 1);
        Some(Step { fact: !decision.fact, is_decision: false, ..decision })
    }
}

impl<M: Mode> TreeSearch<M> for Caching {
    /// It takes no assumptions, and pauses by ticks.
    fn run(&mut self, context: &mut SearchContext<M>, request: Request<'_>) -> Result<SearchResult, Halt> {
        assert!(request.assumptions.is_empty());
        context.brancher.begin_run(false);
        self.ceiling = context.problem.objective.as_ref().map_or(0, |objective| context.engine.max(objective.var));
        self.projector.leave(0);
        self.open_count = 0;
        self.undone.extend(self.branch.drain(..).rev());
        let (start, mut pause) = (context.engine.ticks(), None);
        loop {
            let mut step = match self.undone.pop() {
                Some(step) => step,
                None => {
                    let (now, slice) = (context.engine.ticks(), context.problem.tuning().slice_ticks);
                    if now > *pause.get_or_insert(now + slice.max(WORK_PER_REPLAY * (now - start))) {
                        context.statistics.unexplored_bits = self.unexplored_bits();
                        return Ok(SearchResult::Paused);
                    }
                    let Some(step) = self.choose(context) else { return Ok(SearchResult::Solution) };
                    step
                }
            };
            while !self.take(step, context)? {
                self.undone.clear();
                step = self.retreat(context).ok_or(Halt::Conflict)?;
            }
        }
    }
}
