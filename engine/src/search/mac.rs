//! Maintaining arc consistency, with binary branching, restarts, and nogoods from the last branch of each run.
//!
//! A decision opens a level. Its refutation holds at the level of its parent, so only decisions cost a level,
//! unless partial states are recorded.

use super::learner::{Learner, Moves};
use super::restarts::Cutoffs;
use super::{Configuration, Request, SearchContext, SearchResult, TreeSearch};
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
    config: Configuration,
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
    pub fn new(config: &Configuration) -> Self {
        Self {
            config: config.clone(),
            cutoffs: Cutoffs::new(config.restarts.unwrap_or(DEFAULT_RESTARTS)),
            branch: Branch::default(),
            learner: None,
            minimiser: Minimiser::default(),
            premises: Vec::new(),
            nogood: Vec::new(),
            clause: Vec::new(),
        }
    }

    /// Whether it must run on an engine that logs its changes.
    pub fn needs_log(config: &Configuration) -> bool {
        Reducer::needs_log(config.states)
    }

    /// Records what the last run refuted. It holds under the bounds of that run, and so under all later ones.
    ///
    /// What is left of the branch is the next increasing nogood. A shortened nogood no longer fits into one.
    fn record_nogoods<M: Mode>(&mut self, context: &mut SearchContext<M>) -> Result<(), Halt> {
        let Configuration { nogoods, minimise, memory, .. } = self.config;
        if nogoods == Nogoods::None {
            self.branch.steps.clear();
            return Ok(());
        }
        self.branch.retain_nogoods(&mut self.premises, |full| {
            let mut atoms = full;
            if minimise {
                context.engine.propagate()?;
                full.clone_into(&mut self.nogood);
                self.minimiser.shorten(&mut self.nogood, &mut context.engine)?;
                atoms = &self.nogood;
                context.statistics.minimised += (full.len() - atoms.len()) as u64;
            }
            context.statistics.nogoods += 1;
            let stays = nogoods == Nogoods::Incng && atoms.len() == full.len();
            let (clauses, state) = context.engine.clauses_mut();
            self.clause.clear();
            self.clause.extend(atoms.iter().map(|&atom| state.unpack(!atom)));
            if atoms.len() <= SHARED_LENGTH {
                context.outbox.push(&self.clause, atoms.len());
            }
            if !stays {
                clauses.add_learned(&self.clause, atoms.len(), state)?;
            }
            Ok::<_, Halt>(stays)
        })?;
        context.engine.propagate()?;
        if context.engine.clauses().bytes() + self.learner.as_ref().map_or(0, |learner| learner.bytes()) > memory {
            context.engine.clauses_mut().0.reduce(true);
        }
        Ok(())
    }

    /// One run, after the last one's branch has been recorded.
    fn search<M: Mode>(
        &mut self,
        context: &mut SearchContext<M>,
        assumptions: &[Fact],
        cutoff: u64,
    ) -> Result<SearchResult, Halt> {
        if !Learner::is_needed(&self.config) {
            return self.explore(context, &mut (), assumptions, cutoff);
        }
        let mut learner = self.learner.take().unwrap_or_else(|| Box::new(Learner::new(&self.config, &context.engine)));
        let verdict = learner
            .restart(&self.branch, context)
            .and_then(|()| self.explore(context, &mut *learner, assumptions, cutoff));
        self.learner.insert(learner).report(context);
        verdict
    }

    /// Searches below the current node for `cutoff` conflicts. `Halt::Conflict` says that it has no solution.
    pub fn explore<M: Mode>(
        &mut self,
        context: &mut SearchContext<M>,
        moves: &mut impl Moves<M>,
        assumptions: &[Fact],
        cutoff: u64,
    ) -> Result<SearchResult, Halt> {
        self.branch.steps.clear();
        let last_conflict = context.statistics.conflicts.saturating_add(cutoff);
        let mut assumptions = assumptions.iter();
        loop {
            let (decision, sign) = match assumptions.find(|&&fact| !context.engine.holds(fact)) {
                Some(&fact) => (fact, Sign::Assumed),
                None if context.statistics.conflicts >= last_conflict => return Ok(SearchResult::Paused),
                None => match context.choose() {
                    Some(fact) => (fact, Sign::Positive),
                    None => return Ok(SearchResult::Solution),
                },
            };
            self.branch.steps.push((context.engine.state_mut().pack(decision), sign));
            let mut is_consistent = moves.decide(context, decision)?;
            if !is_consistent {
                context.brancher.blame(decision.var);
            }
            while !is_consistent {
                let (atom, sign) = self.branch.pop_decision().ok_or(Halt::Conflict)?;
                self.branch.steps.push((!atom, Sign::Negative));
                moves.retract(context);
                if sign == Sign::Assumed {
                    return Ok(SearchResult::Refuted);
                }
                is_consistent = moves.refute(context, context.engine.unpack(!atom))?;
            }
        }
    }
}

impl<M: Mode> TreeSearch<M> for Mac {
    fn run(&mut self, context: &mut SearchContext<M>, request: Request<'_>) -> Result<SearchResult, Halt> {
        self.record_nogoods(context)?;
        context.brancher.begin_run(context.statistics.restarts % INSISTENT_PERIOD == 1);
        let cutoff = request.budget.unwrap_or_else(|| self.cutoffs.advance());
        let verdict = self.search(context, request.assumptions, cutoff)?;
        if request.budget.is_some() {
            // Nogoods that carry a side trip's assumptions would hardly ever apply again.
            self.branch.steps.clear();
        } else if verdict == SearchResult::Paused {
            context.statistics.restarts += 1;
            // Saved values lead back to where search was, which should not happen every time.
            match context.statistics.restarts % 3 {
                0 => context.brancher.forget_phases(&context.problem),
                _ => context.brancher.save_phases(&context.engine),
            }
        }
        Ok(verdict)
    }
}
