//! Maintaining arc consistency, with binary branching, restarts, and nogoods from the last branch of each run.
//!
//! A decision opens a level. Its refutation holds at the level of its parent, so only decisions cost a level,
//! unless partial states are recorded. A search that never restarts may still have to pause for others; it then takes
//! the steps of its branch again, which hold all the more on a narrower root.

use super::config::Configuration;
use super::context::SearchContext;
use super::moves::{Moves, Recorder};
use super::restarts::Cutoffs;
use super::tree_search::{Request, SearchResult, TreeSearch};
use crate::learn::{Branch, Minimiser, Reducer, Sign};
use crate::propagate::Halt;
use crate::state::{Atom, Fact, Mode};
use crate::tuning::Tuning;
use crate::{Nogoods, Restarts};

pub struct Mac {
    config: Configuration,
    /// Until the first run, `None` if they are left to the search.
    cutoffs: Option<Cutoffs>,
    branch: Branch,
    /// The branch of a run that paused without restarting.
    suspended: Vec<(Atom, Sign)>,
    /// The steps of such a branch that the current run has yet to take, the last first.
    replay: Vec<(Atom, Sign)>,
    /// Made at the first run, if the configuration needs more than the engine's own clauses.
    recorder: Option<Box<Recorder>>,
    minimiser: Minimiser,
    premises: Vec<Atom>,
    nogood: Vec<Atom>,
    clause: Vec<Fact>,
}

impl Mac {
    pub fn new(config: &Configuration) -> Self {
        Self {
            config: config.clone(),
            cutoffs: config.cutoffs(),
            suspended: Vec::new(),
            replay: Vec::new(),
            branch: Branch::default(),
            recorder: None,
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
            context.outbox.push(&self.clause, atoms.len());
            if !stays {
                clauses.add_learned(&self.clause, atoms.len(), state)?;
            }
            Ok::<_, Halt>(stays)
        })?;
        context.engine.propagate()?;
        if context.engine.clauses().bytes() + self.recorder.as_ref().map_or(0, |recorder| recorder.bytes()) > memory {
            let (clauses, state) = context.engine.clauses_mut();
            clauses.reduce(true);
            clauses.compact(state);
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
        if !Recorder::is_needed(&self.config) {
            return self.explore(context, &mut (), assumptions, cutoff);
        }
        let mut recorder =
            self.recorder.take().unwrap_or_else(|| Box::new(Recorder::new(&self.config, &context.engine)));
        let result = recorder
            .restart(&self.branch, context)
            .and_then(|()| self.explore(context, &mut *recorder, assumptions, cutoff));
        self.recorder.insert(recorder).report(context);
        result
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
            let (fact, sign) = if let Some(&fact) = assumptions.find(|&&fact| !context.engine.holds(fact)) {
                (fact, Sign::Assumed)
            } else if let Some((atom, sign)) = self.replay.pop() {
                (context.engine.unpack(atom), sign)
            } else if context.statistics.conflicts >= last_conflict {
                return Ok(SearchResult::Paused);
            } else if let Some(fact) = context.choose() {
                (fact, Sign::Positive)
            } else {
                return Ok(SearchResult::Solution);
            };
            self.branch.steps.push((context.engine.state_mut().pack(fact), sign));
            let mut is_consistent = match sign {
                Sign::Negative => moves.refute(context, fact)?,
                Sign::Assumed | Sign::Positive => moves.decide(context, fact)?,
            };
            if !is_consistent {
                self.replay.clear();
                context.brancher.blame(fact.var);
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

    /// The conflicts until the next restart.
    fn next_cutoff(&mut self, tuning: &Tuning) -> u64 {
        let own = || Cutoffs::new(Restarts::Geometric(tuning.mac_first_cutoff, tuning.mac_cutoff_growth));
        self.cutoffs.get_or_insert_with(own).advance()
    }

    /// Whether a run on the whole problem would never end, and can be taken up again by its branch alone.
    fn must_suspend(&self) -> bool {
        matches!(self.cutoffs, Some(Cutoffs::Never)) && self.config.shares_thread && !Recorder::is_needed(&self.config)
    }

    /// Goes on from where the last such run paused.
    fn resume<M: Mode>(&mut self, context: &mut SearchContext<M>) -> Result<SearchResult, Halt> {
        self.replay.extend(self.suspended.drain(..).rev());
        let result = self.search(context, &[], context.problem.tuning().pause_conflicts)?;
        debug_assert!(self.replay.is_empty());
        if result == SearchResult::Paused {
            std::mem::swap(&mut self.suspended, &mut self.branch.steps);
        }
        Ok(result)
    }
}

impl<M: Mode> TreeSearch<M> for Mac {
    fn run(&mut self, context: &mut SearchContext<M>, request: Request<'_>) -> Result<SearchResult, Halt> {
        self.record_nogoods(context)?;
        let Tuning { last_conflict_period, phase_reset_period, .. } = *context.problem.tuning();
        context.brancher.begin_run(context.statistics.restarts % last_conflict_period == 1);
        if request.budget.is_none() && request.assumptions.is_empty() && self.must_suspend() {
            return self.resume(context);
        }
        let cutoff = request.budget.unwrap_or_else(|| self.next_cutoff(context.problem.tuning()));
        let result = self.search(context, request.assumptions, cutoff)?;
        if request.budget.is_some() {
            // Nogoods that carry the assumptions of one short run would hardly ever apply again.
            self.branch.steps.clear();
        } else if result == SearchResult::Paused {
            context.statistics.restarts += 1;
            match context.statistics.restarts % phase_reset_period {
                0 => context.brancher.phases.reset(&context.problem),
                _ => context.brancher.phases.save(&context.engine),
            }
        }
        Ok(result)
    }
}
