//! Every solution once, in memory that grows only with the depth of the tree.
//!
//! A path of facts on the counting variables marks what is done. Plain depth-first search moves it along, which is
//! fastest where solutions are dense. Where they are not, or where auxiliary variables are left open, a tree search is
//! asked for any solution under the path. It learns only what follows from the problem, so nothing that it keeps or
//! forgets can change the count. Wide domains are halved, which keeps the path short.

mod path;

use std::sync::Arc;

use path::Path;

use super::branching::{Candidates, half_with};
use super::context::{SearchContext, least_values};
use super::tree_search::{Request, SearchResult, TreeSearch};
use crate::load::Problem;
use crate::propagate::Halt;
use crate::state::{Fact, Mode, Var};

/// What another search has to say of the solutions under some assumptions.
pub enum Opinion {
    /// The value of each variable.
    Solution(Arc<[i64]>),
    Refuted,
    Undecided,
}

/// What the caller of an enumeration does along the way.
pub trait Visit<M> {
    /// Takes the solution at which the engine stands. `Halt::Stopped` ends the enumeration.
    fn solution(&mut self, context: &SearchContext<M>) -> Result<(), Halt>;

    /// Whether another thread is waiting for work.
    fn wants_work(&self) -> bool;

    /// Hands the solutions under `cube` to another thread.
    fn donate(&mut self, cube: Vec<Fact>);

    /// Looks for a solution under `assumptions` by other means, now that the tree search has spent `ticks` in vain.
    fn second_opinion(&mut self, assumptions: &[Fact], ticks: u64) -> Result<Opinion, Halt>;
}

pub struct Enumerator {
    /// Each of its facts has a level of its own.
    path: Path,
    /// The conflicts without a solution after which the tree search takes over.
    patience: u64,
    /// A solution under the path, to be walked to.
    target: Option<Arc<[i64]>>,
    candidates: Candidates,
    /// For each variable, whether it counts.
    counts: Vec<bool>,
}

impl Enumerator {
    pub fn new(problem: &Problem, patience: u64) -> Self {
        let candidates = Candidates::new(&problem.counting, problem.counting_size, problem);
        let mut counts = vec![false; problem.network.layout.var_count()];
        problem.counting.iter().for_each(|var| counts[var.index()] = true);
        Self { path: Path::default(), patience, target: None, candidates, counts }
    }

    /// Gives each solution under `cube`, and says whether that was all of them.
    pub fn run<M: Mode>(
        &mut self,
        cube: Vec<Fact>,
        context: &mut SearchContext<M>,
        search: &mut dyn TreeSearch<M>,
        visit: &mut impl Visit<M>,
    ) -> Result<bool, Halt> {
        context.engine.backtrack(0);
        (self.path, self.target) = (Path::new(cube), None);
        let mut stagnant_since = context.statistics.conflicts;
        loop {
            let mut is_done = !self.establish(context)?;
            if !is_done {
                if let Some(cube) = visit.wants_work().then(|| self.path.split_off()).flatten() {
                    visit.donate(cube);
                }
                let var = context.brancher.choose_among(&mut self.candidates, &mut context.engine);
                let is_stuck = self.target.is_none() && context.statistics.conflicts - stagnant_since >= self.patience;
                match var {
                    Some(var) if !is_stuck => {
                        self.path.push(self.decision(var, context));
                        continue;
                    }
                    Some(_) => self.path.return_to_anchor(),
                    None => {}
                }
                let is_complete = var.is_none() && self.complete(context)?;
                let result = if is_complete { SearchResult::Solution } else { self.consult(context, search, visit)? };
                match result {
                    SearchResult::GaveUp => return Ok(false),
                    SearchResult::Solution if is_complete => {
                        visit.solution(context)?;
                        self.path.note_solution();
                        is_done = true;
                    }
                    SearchResult::Solution => {}
                    SearchResult::Refuted | SearchResult::Paused => is_done = true,
                }
                if var.is_some() || result == SearchResult::Solution {
                    stagnant_since = context.statistics.conflicts;
                }
            }
            if is_done {
                debug_assert!(self.target.is_none(), "a part that holds a solution is skipped");
                let Some(level) = self.path.advance() else { return Ok(true) };
                context.engine.backtrack(level);
            }
        }
    }

    /// The next fact of the path: the one that the model asks for, or else one on `var`. It agrees with the target.
    #[inline]
    fn decision<M: Mode>(&self, var: Var, context: &mut SearchContext<M>) -> Fact {
        let SearchContext { problem, engine, brancher, .. } = context;
        let prescribed = brancher.prescribed(problem, engine).filter(|fact| self.counts[fact.var.index()]);
        let var = prescribed.map_or(var, |fact| fact.var);
        let target = self.target.as_ref().map(|target| target[var.index()]);
        prescribed.filter(|fact| target.is_none_or(|value| fact.admits(value))).unwrap_or_else(|| {
            let value = target.unwrap_or_else(|| brancher.choose_value(var, engine));
            if brancher.splitter.is_wide(var, engine) { half_with(var, value, engine) } else { var.is(value) }
        })
    }

    /// Opens the levels of the path that are not open yet. On a dead end the path is cut there.
    fn establish<M: Mode>(&mut self, context: &mut SearchContext<M>) -> Result<bool, Halt> {
        while let Some(&fact) = self.path.facts().get(context.engine.level()) {
            if !context.descend(fact, &mut ())? {
                self.path.truncate(context.engine.level());
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Tries to fix the variables that do not count without ever backtracking, as usually works.
    fn complete<M: Mode>(&mut self, context: &mut SearchContext<M>) -> Result<bool, Halt> {
        let target = self.target.take();
        while let Some(fact) = context.choose() {
            let value = target.as_ref().map(|target| target[fact.var.index()]);
            let fact = value.filter(|&value| !fact.admits(value)).map_or(fact, |value| fact.var.is(value));
            if !context.descend(fact, &mut ())? {
                debug_assert!(target.is_none(), "propagation rejects a solution");
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Asks for any solution under the path, makes it the target, and returns to the root.
    fn consult<M: Mode>(
        &mut self,
        context: &mut SearchContext<M>,
        search: &mut dyn TreeSearch<M>,
        visit: &mut impl Visit<M>,
    ) -> Result<SearchResult, Halt> {
        let assumptions = self.path.facts();
        let result = loop {
            context.engine.backtrack(0);
            let ticks = context.engine.ticks();
            let opinion = match search.run(context, Request { assumptions, budget: None })? {
                SearchResult::Solution => Opinion::Solution(least_values(&context.problem, &context.engine)),
                SearchResult::Refuted => Opinion::Refuted,
                SearchResult::Paused => visit.second_opinion(assumptions, context.engine.ticks() - ticks)?,
                SearchResult::GaveUp => break SearchResult::GaveUp,
            };
            match opinion {
                Opinion::Solution(values) => {
                    self.target = Some(values);
                    break SearchResult::Solution;
                }
                Opinion::Refuted => break SearchResult::Refuted,
                Opinion::Undecided => {}
            }
        };
        context.engine.backtrack(0);
        Ok(result)
    }
}
