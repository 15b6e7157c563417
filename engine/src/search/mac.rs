//! Maintaining arc consistency, with binary branching, restarts, and nogoods from the last branch of each run.
//!
//! A decision opens a level. Its refutation holds at the level of its parent, so only decisions cost a level,
//! unless partial states are recorded.

use super::learner::{Learner, Moves};
use super::restarts::Cutoffs;
use super::{Explorer, Request, Strategy, Verdict, Workbench};
use crate::learn::{Branch, Minimiser, Reducer, Sign};
use crate::propagate::Halt;
use crate::state::{Atom, Fact, Mode};
use crate::{Nogoods, Restarts};

const DEFAULT_RESTARTS: Restarts = Restarts::Geometric(10, 1.1);

/// One run in this many uses last-conflict reasoning. It finds a small hard core at once, but where there is none it
/// makes the tree several times larger.
const INSISTENT_PERIOD: u64 = 8;

/// Nogoods up to this long are offered to other searches.
const SHARED_LENGTH: usize = 12;

pub struct Mac {
    strategy: Strategy,
    cutoffs: Cutoffs,
    branch: Branch,
    /// Made at the first run, if the strategy needs more than the engine's own clauses.
    learner: Option<Box<Learner>>,
    minimiser: Minimiser,
    premises: Vec<Atom>,
    nogood: Vec<Atom>,
    clause: Vec<Fact>,
}

impl Mac {
    pub fn new(strategy: &Strategy) -> Self {
        Self {
            strategy: strategy.clone(),
            cutoffs: Cutoffs::new(strategy.restarts.unwrap_or(DEFAULT_RESTARTS)),
            branch: Branch::default(),
            learner: None,
            minimiser: Minimiser::default(),
            premises: Vec::new(),
            nogood: Vec::new(),
            clause: Vec::new(),
        }
    }

    /// Whether it must run on an engine that logs its changes.
    pub fn needs_log(strategy: &Strategy) -> bool {
        Reducer::needs_log(strategy.states)
    }

    /// Records what the last run refuted. It holds under the bounds of that run, and so under all later ones.
    ///
    /// What is left of the branch is the next increasing nogood. A shortened nogood no longer fits into one.
    fn record_nogoods<M: Mode>(&mut self, bench: &mut Workbench<M>) -> Result<(), Halt> {
        let Strategy { nogoods, minimise, memory, .. } = self.strategy;
        if nogoods == Nogoods::None {
            self.branch.steps.clear();
            return Ok(());
        }
        self.branch.retain_nogoods(&mut self.premises, |full| {
            let mut atoms = full;
            if minimise {
                bench.engine.propagate()?;
                full.clone_into(&mut self.nogood);
                self.minimiser.shorten(&mut self.nogood, &mut bench.engine)?;
                atoms = &self.nogood;
                bench.statistics.minimised += (full.len() - atoms.len()) as u64;
            }
            bench.statistics.nogoods += 1;
            let stays = nogoods == Nogoods::Incng && atoms.len() == full.len();
            let (clauses, state) = bench.engine.clauses_mut();
            self.clause.clear();
            self.clause.extend(atoms.iter().map(|&atom| state.unpack(!atom)));
            if atoms.len() <= SHARED_LENGTH {
                bench.outbox.push(&self.clause, atoms.len());
            }
            if !stays {
                clauses.add_learned(&self.clause, atoms.len(), state)?;
            }
            Ok::<_, Halt>(stays)
        })?;
        bench.engine.propagate()?;
        if bench.engine.clauses().bytes() + self.learner.as_ref().map_or(0, |learner| learner.bytes()) > memory {
            bench.engine.clauses_mut().0.reduce(true);
        }
        Ok(())
    }

    /// One run, after the last one's branch has been recorded.
    fn search<M: Mode>(
        &mut self,
        bench: &mut Workbench<M>,
        assumptions: &[Fact],
        cutoff: u64,
    ) -> Result<Verdict, Halt> {
        if !Learner::is_needed(&self.strategy) {
            return self.explore(bench, &mut (), assumptions, cutoff);
        }
        let mut learner = self.learner.take().unwrap_or_else(|| Box::new(Learner::new(&self.strategy, &bench.engine)));
        let verdict =
            learner.restart(&self.branch, bench).and_then(|()| self.explore(bench, &mut *learner, assumptions, cutoff));
        self.learner.insert(learner).report(bench);
        verdict
    }

    /// Searches below the current node for `cutoff` conflicts. `Halt::Conflict` says that it has no solution.
    pub fn explore<M: Mode>(
        &mut self,
        bench: &mut Workbench<M>,
        moves: &mut impl Moves<M>,
        assumptions: &[Fact],
        cutoff: u64,
    ) -> Result<Verdict, Halt> {
        self.branch.steps.clear();
        let last_conflict = bench.statistics.conflicts.saturating_add(cutoff);
        let mut assumptions = assumptions.iter();
        loop {
            let (decision, sign) = match assumptions.find(|&&fact| !bench.engine.holds(fact)) {
                Some(&fact) => (fact, Sign::Assumed),
                None if bench.statistics.conflicts >= last_conflict => return Ok(Verdict::Paused),
                None => match bench.choose() {
                    Some(fact) => (fact, Sign::Positive),
                    None => return Ok(Verdict::Solution),
                },
            };
            self.branch.steps.push((bench.engine.state_mut().pack(decision), sign));
            let mut is_consistent = moves.decide(bench, decision)?;
            if !is_consistent {
                bench.brancher.blame(decision.var);
            }
            while !is_consistent {
                let (atom, sign) = self.branch.pop_decision().ok_or(Halt::Conflict)?;
                self.branch.steps.push((!atom, Sign::Negative));
                moves.retract(bench);
                if sign == Sign::Assumed {
                    return Ok(Verdict::Refuted);
                }
                is_consistent = moves.refute(bench, bench.engine.unpack(!atom))?;
            }
        }
    }
}

impl<M: Mode> Explorer<M> for Mac {
    fn run(&mut self, bench: &mut Workbench<M>, request: Request<'_>) -> Result<Verdict, Halt> {
        self.record_nogoods(bench)?;
        bench.brancher.begin_run(bench.statistics.restarts % INSISTENT_PERIOD == 1);
        let cutoff = request.budget.unwrap_or_else(|| self.cutoffs.advance());
        let verdict = self.search(bench, request.assumptions, cutoff)?;
        if request.budget.is_some() {
            // Nogoods that carry a side trip's assumptions would hardly ever apply again.
            self.branch.steps.clear();
        } else if verdict == Verdict::Paused {
            bench.statistics.restarts += 1;
            // Saved values lead back to where search was, which should not happen every time.
            match bench.statistics.restarts % 3 {
                0 => bench.brancher.forget_phases(&bench.problem),
                _ => bench.brancher.save_phases(&bench.engine),
            }
        }
        Ok(verdict)
    }
}
