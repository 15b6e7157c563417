//! Every solution once, in memory that grows only with the depth of the tree.
//!
//! A *path* of facts on the counting variables marks what is done: everything to its left. Plain depth-first search
//! moves it along, which is fastest where solutions are dense. Where they are not, or where auxiliary variables are
//! left open, an explorer is asked for any solution under the path. It learns only what follows from the problem, so
//! nothing that it keeps or forgets can change the count.

use super::candidates::Candidates;
use super::{Request, SearchContext, SearchResult, TreeSearch};
use crate::propagate::Halt;
use crate::state::{Fact, Mode};

/// What another search has to say of the solutions under some assumptions.
pub enum Opinion {
    /// The value of each variable.
    Solution(Vec<i64>),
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

    /// Looks for a solution under `assumptions` by other means, for as long as the `ticks` of the explorer's last run.
    fn second_opinion(&mut self, assumptions: &[Fact], ticks: u64) -> Result<Opinion, Halt>;
}

pub struct Enumerator {
    /// Each fact has a level of its own.
    path: Vec<Fact>,
    /// Whether the negation of each fact of the path is still to be explored.
    is_open: Vec<bool>,
    /// Under this much of the path no solution has been given and nothing has been donated.
    anchor: usize,
    /// The conflicts without a solution after which the explorer takes over.
    patience: u64,
    /// A solution under the path, to be walked to.
    target: Option<Vec<i64>>,
    candidates: Candidates,
    /// For each variable, whether it counts.
    counts: Vec<bool>,
}

impl Enumerator {
    pub fn new<M>(context: &SearchContext<M>, patience: u64) -> Self {
        let candidates = Candidates::new(
            &context.problem.counting,
            context.problem.counting_size,
            context.problem.network.layout.var_count(),
        );
        let mut counts = vec![false; context.problem.network.layout.var_count()];
        context.problem.counting.iter().for_each(|var| counts[var.index()] = true);
        Self { path: Vec::new(), is_open: Vec::new(), anchor: 0, patience, target: None, candidates, counts }
    }

    /// Gives each solution under `cube`, and says whether that was all of them.
    pub fn run<M: Mode>(
        &mut self,
        cube: Vec<Fact>,
        context: &mut SearchContext<M>,
        explorer: &mut dyn TreeSearch<M>,
        visit: &mut impl Visit<M>,
    ) -> Result<bool, Halt> {
        context.engine.backtrack(0);
        (self.anchor, self.is_open, self.target) = (cube.len(), vec![false; cube.len()], None);
        self.path = cube;
        let mut barren_since = context.statistics.conflicts;
        loop {
            let mut is_done = !self.establish(context)?;
            if !is_done {
                self.share(visit);
                let var = context.brancher.choose_among(&mut self.candidates, &mut context.engine);
                let is_stuck = self.target.is_none() && context.statistics.conflicts - barren_since >= self.patience;
                if let Some(var) = var.filter(|_| !is_stuck) {
                    let fact = match &self.target {
                        Some(target) => Some(var.is(target[var.index()])),
                        None => {
                            let staged = context.brancher.staged(&context.problem, &mut context.engine);
                            staged.filter(|fact| self.counts[fact.var.index()])
                        }
                    };
                    self.path.push(fact.unwrap_or_else(|| context.brancher.decision(var, &context.engine)));
                    self.is_open.push(true);
                    continue;
                }
                if var.is_some() {
                    self.path.truncate(self.anchor);
                    self.is_open.truncate(self.anchor);
                }
                let verdict = if var.is_none() && self.complete(context)? {
                    SearchResult::Solution
                } else {
                    self.consult(context, explorer, visit)?
                };
                match verdict {
                    SearchResult::GaveUp => return Ok(false),
                    SearchResult::Solution if self.target.is_none() => {
                        visit.solution(context)?;
                        (self.anchor, is_done) = (self.path.len(), true);
                    }
                    SearchResult::Solution => {}
                    SearchResult::Refuted | SearchResult::Paused => is_done = true,
                }
                if var.is_some() || verdict == SearchResult::Solution {
                    barren_since = context.statistics.conflicts;
                }
            }
            if is_done && !self.advance(context) {
                return Ok(true);
            }
        }
    }

    /// Opens the levels of the path that are not open yet. On a dead end the path is cut there.
    fn establish<M: Mode>(&mut self, context: &mut SearchContext<M>) -> Result<bool, Halt> {
        while let Some(&fact) = self.path.get(context.engine.level()) {
            if !context.descend(fact, &mut ())? {
                self.path.truncate(context.engine.level());
                self.is_open.truncate(context.engine.level());
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Tries to fix the variables that do not count without ever backtracking, as usually works.
    fn complete<M: Mode>(&mut self, context: &mut SearchContext<M>) -> Result<bool, Halt> {
        let target = self.target.take();
        while let Some(fact) = context.choose() {
            let fact =
                target.as_ref().map_or(fact, |target| if fact.admits(target[fact.var.index()]) { fact } else { !fact });
            if !context.descend(fact, &mut ())? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Asks for any solution under the path, makes it the target, and returns to the root.
    fn consult<M: Mode>(
        &mut self,
        context: &mut SearchContext<M>,
        explorer: &mut dyn TreeSearch<M>,
        visit: &mut impl Visit<M>,
    ) -> Result<SearchResult, Halt> {
        let verdict = loop {
            context.engine.backtrack(0);
            let ticks = context.engine.ticks;
            match explorer.run(context, Request { assumptions: &self.path, budget: None })? {
                SearchResult::Solution => {
                    self.target = Some(context.values());
                    break SearchResult::Solution;
                }
                SearchResult::Paused => {}
                verdict => break verdict,
            }
            match visit.second_opinion(&self.path, context.engine.ticks - ticks)? {
                Opinion::Solution(values) => {
                    self.target = Some(values);
                    break SearchResult::Solution;
                }
                Opinion::Refuted => break SearchResult::Refuted,
                Opinion::Undecided => {}
            }
        };
        context.engine.backtrack(0);
        Ok(verdict)
    }

    /// Moves past everything under the path, and says whether anything is left.
    fn advance<M: Mode>(&mut self, context: &mut SearchContext<M>) -> bool {
        let Some(last) = self.is_open.iter().rposition(|&is_open| is_open) else { return false };
        self.path.truncate(last + 1);
        self.is_open.truncate(last + 1);
        (self.path[last], self.is_open[last]) = (!self.path[last], false);
        self.anchor = self.anchor.min(last + 1);
        context.engine.backtrack(last);
        true
    }

    /// Gives away the largest part that is still to be explored, if a thread is waiting.
    fn share<M>(&mut self, visit: &mut impl Visit<M>) {
        if visit.wants_work()
            && let Some(first) = self.is_open.iter().position(|&is_open| is_open)
        {
            visit.donate(self.path[..first].iter().copied().chain([!self.path[first]]).collect());
            self.is_open[first] = false;
            self.anchor = self.anchor.max(first + 1);
        }
    }
}
