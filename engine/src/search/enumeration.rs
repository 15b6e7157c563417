//! Every solution once, in memory that grows only with the depth of the tree.
//!
//! A *path* of facts on the counting variables marks what is done: everything to its left. Plain depth-first search
//! moves it along, which is fastest where solutions are dense. Where they are not, or where auxiliary variables are
//! left open, an explorer is asked for any solution under the path. It learns only what follows from the problem, so
//! nothing that it keeps or forgets can change the count.

use super::candidates::Candidates;
use super::{Explorer, Request, Verdict, Workbench};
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
    fn solution(&mut self, bench: &Workbench<M>) -> Result<(), Halt>;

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
    pub fn new<M>(bench: &Workbench<M>, patience: u64) -> Self {
        let candidates = Candidates::new(
            &bench.problem.counting,
            bench.problem.counting_size,
            bench.problem.network.layout.var_count(),
        );
        let mut counts = vec![false; bench.problem.network.layout.var_count()];
        bench.problem.counting.iter().for_each(|var| counts[var.index()] = true);
        Self { path: Vec::new(), is_open: Vec::new(), anchor: 0, patience, target: None, candidates, counts }
    }

    /// Gives each solution under `cube`, and says whether that was all of them.
    pub fn run<M: Mode>(
        &mut self,
        cube: Vec<Fact>,
        bench: &mut Workbench<M>,
        explorer: &mut dyn Explorer<M>,
        visit: &mut impl Visit<M>,
    ) -> Result<bool, Halt> {
        bench.engine.backtrack(0);
        (self.anchor, self.is_open, self.target) = (cube.len(), vec![false; cube.len()], None);
        self.path = cube;
        let mut barren_since = bench.statistics.conflicts;
        loop {
            let mut is_done = !self.establish(bench)?;
            if !is_done {
                self.share(visit);
                let var = bench.brancher.choose_among(&mut self.candidates, &mut bench.engine);
                let is_stuck = self.target.is_none() && bench.statistics.conflicts - barren_since >= self.patience;
                if let Some(var) = var.filter(|_| !is_stuck) {
                    let fact = match &self.target {
                        Some(target) => Some(var.is(target[var.index()])),
                        None => {
                            let staged = bench.brancher.staged(&bench.problem, &mut bench.engine);
                            staged.filter(|fact| self.counts[fact.var.index()])
                        }
                    };
                    self.path.push(fact.unwrap_or_else(|| bench.brancher.decision(var, &bench.engine)));
                    self.is_open.push(true);
                    continue;
                }
                if var.is_some() {
                    self.path.truncate(self.anchor);
                    self.is_open.truncate(self.anchor);
                }
                let verdict = if var.is_none() && self.complete(bench)? {
                    Verdict::Solution
                } else {
                    self.consult(bench, explorer, visit)?
                };
                match verdict {
                    Verdict::GaveUp => return Ok(false),
                    Verdict::Solution if self.target.is_none() => {
                        visit.solution(bench)?;
                        (self.anchor, is_done) = (self.path.len(), true);
                    }
                    Verdict::Solution => {}
                    Verdict::Refuted | Verdict::Paused => is_done = true,
                }
                if var.is_some() || verdict == Verdict::Solution {
                    barren_since = bench.statistics.conflicts;
                }
            }
            if is_done && !self.advance(bench) {
                return Ok(true);
            }
        }
    }

    /// Opens the levels of the path that are not open yet. On a dead end the path is cut there.
    fn establish<M: Mode>(&mut self, bench: &mut Workbench<M>) -> Result<bool, Halt> {
        while let Some(&fact) = self.path.get(bench.engine.level()) {
            if !bench.descend(fact, &mut ())? {
                self.path.truncate(bench.engine.level());
                self.is_open.truncate(bench.engine.level());
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Tries to fix the variables that do not count without ever backtracking, as usually works.
    fn complete<M: Mode>(&mut self, bench: &mut Workbench<M>) -> Result<bool, Halt> {
        let target = self.target.take();
        while let Some(fact) = bench.choose() {
            let fact =
                target.as_ref().map_or(fact, |target| if fact.admits(target[fact.var.index()]) { fact } else { !fact });
            if !bench.descend(fact, &mut ())? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Asks for any solution under the path, makes it the target, and returns to the root.
    fn consult<M: Mode>(
        &mut self,
        bench: &mut Workbench<M>,
        explorer: &mut dyn Explorer<M>,
        visit: &mut impl Visit<M>,
    ) -> Result<Verdict, Halt> {
        let verdict = loop {
            bench.engine.backtrack(0);
            let ticks = bench.engine.ticks;
            match explorer.run(bench, Request { assumptions: &self.path, budget: None })? {
                Verdict::Solution => {
                    self.target = Some(bench.values());
                    break Verdict::Solution;
                }
                Verdict::Paused => {}
                verdict => break verdict,
            }
            match visit.second_opinion(&self.path, bench.engine.ticks - ticks)? {
                Opinion::Solution(values) => {
                    self.target = Some(values);
                    break Verdict::Solution;
                }
                Opinion::Refuted => break Verdict::Refuted,
                Opinion::Undecided => {}
            }
        };
        bench.engine.backtrack(0);
        Ok(verdict)
    }

    /// Moves past everything under the path, and says whether anything is left.
    fn advance<M: Mode>(&mut self, bench: &mut Workbench<M>) -> bool {
        let Some(last) = self.is_open.iter().rposition(|&is_open| is_open) else { return false };
        self.path.truncate(last + 1);
        self.is_open.truncate(last + 1);
        (self.path[last], self.is_open[last]) = (!self.path[last], false);
        self.anchor = self.anchor.min(last + 1);
        bench.engine.backtrack(last);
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
