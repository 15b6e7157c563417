//! Lazy clause generation: each dead end gives a clause, and search jumps back to where that clause first applies.
//!
//! Assumption `i` has level `i + 1` to itself, even if it already holds there.

mod activity;
mod glue;
mod inprocessing;
mod rephasing;
mod restarter;

use activity::Activity;
pub use glue::{Average, glue_advantage};
use inprocessing::Inprocessing;
use rephasing::Rephasing;
use restarter::Restarter;

use super::config::Configuration;
use super::context::SearchContext;
use super::tree_search::{Request, SearchResult, TreeSearch};
use crate::Search;
use crate::learn::Analysis;
use crate::lp::Relaxation;
use crate::propagate::Halt;
use crate::propagate::clauses::Lit;
use crate::state::{Cmp, Fact, Logged};
use crate::tuning::Tuning;

pub struct Cdcl {
    analysis: Analysis,
    activity: Activity,
    restarter: Restarter,
    /// The user's orderings replace activity.
    has_fixed_order: bool,
    /// Whether this run is on the whole problem, and follows no annotation.
    is_free: bool,
    memory: usize,
    reductions: u64,
    /// Whether the store has been reduced since it was last compacted.
    is_untidy: bool,
    next_reduction: u64,
    core: Vec<Fact>,
    wants_relaxation: bool,
    rephasing: Rephasing,
    inprocessing: Inprocessing,
    relaxation: Option<Box<Relaxation>>,
}

impl Cdcl {
    pub fn new(config: &Configuration, tuning: &Tuning) -> Self {
        Self {
            analysis: Analysis::default(),
            activity: Activity::new(),
            restarter: Restarter::new(config.cutoffs(), config.seed.is_multiple_of(2), tuning),
            has_fixed_order: config.has_fixed_order(),
            is_free: false,
            memory: config.memory,
            reductions: 0,
            is_untidy: false,
            next_reduction: tuning.first_reduction,
            core: Vec::new(),
            wants_relaxation: config.search == Search::Lp,
            relaxation: None,
            rephasing: Rephasing::new(tuning),
            inprocessing: Inprocessing::default(),
        }
    }

    fn backtrack(&mut self, context: &mut SearchContext<Logged>, level: usize) {
        if level < context.engine.level() {
            context.engine.clauses().literals().settled_above(level).for_each(|lit| self.activity.restore(lit.pair()));
            context.brancher.phases.hold(level, &context.engine);
            context.engine.backtrack(level);
        }
    }

    fn choose(&mut self, context: &mut SearchContext<Logged>) -> Option<Fact> {
        if self.has_fixed_order {
            return context.choose();
        }
        if let Some(fact) = context.brancher.prescribed(&context.problem, &mut context.engine) {
            return Some(fact);
        }
        if !self.restarter.is_focused {
            return self
                .relaxation
                .as_mut()
                .and_then(|relaxation| relaxation.decision(&mut context.engine))
                .or_else(|| context.choose());
        }
        let literals = context.engine.clauses().literals();
        let Some(pair) = self.activity.best(|pair| literals.truth(Lit::of_pair(pair)) == 0) else {
            return context.choose();
        };
        let fact = context.engine.unpack(literals.atom(Lit::of_pair(pair)));
        let phase = context.brancher.phases.of(fact.var);
        let has_no_leaning =
            fact.cmp == Cmp::Eq && context.engine.size(fact.var) > 2 && !context.engine.contains(fact.var, phase);
        let phase = phase.clamp(context.engine.min(fact.var), context.engine.max(fact.var));
        Some(if fact.admits(phase) || has_no_leaning { fact } else { !fact })
    }

    /// Lets the relaxation prune, if there is one. `false` is a dead end above the root.
    fn consult_relaxation(&mut self, context: &mut SearchContext<Logged>) -> Result<bool, Halt> {
        match self.relaxation.as_mut().map_or(Ok(()), |relaxation| relaxation.prune(&mut context.engine)) {
            Err(Halt::Conflict) if context.engine.level() > 0 => context.note_conflict().map(|()| false),
            outcome => outcome.map(|()| true),
        }
    }

    /// Decides until there is a result, or else a dead end.
    fn dive(
        &mut self,
        context: &mut SearchContext<Logged>,
        request: Request<'_>,
    ) -> Result<Option<SearchResult>, Halt> {
        loop {
            let decision = match request.assumptions.get(context.engine.level()) {
                Some(&assumed) if context.engine.holds(!assumed) => {
                    self.core.push(assumed);
                    self.analysis.decisions_behind(!assumed, &mut context.engine, &mut self.core);
                    return Ok(Some(SearchResult::Refuted));
                }
                Some(&assumed) => assumed,
                None if request.budget == Some(0)
                    || self.relaxation.as_ref().is_some_and(|it| it.wants_pause(&context.engine)) =>
                {
                    return Ok(Some(SearchResult::Paused));
                }
                None if !self.consult_relaxation(context)? => return Ok(None),
                None => match self.choose(context) {
                    Some(fact) => fact,
                    None => return Ok(Some(SearchResult::Solution)),
                },
            };
            if !context.descend(decision, &mut ())? {
                context.brancher.blame(decision.var);
                return Ok(None);
            }
        }
    }

    /// Learns from the last dead end and jumps back, until propagation succeeds again.
    fn recover(&mut self, context: &mut SearchContext<Logged>) -> Result<(), Halt> {
        loop {
            let learned = self.analysis.learn(&mut context.engine).ok_or(Halt::Conflict)?;
            self.restarter.note_conflict(learned.glue, self.is_free);
            self.backtrack(context, learned.level);
            context.statistics.clauses += 1;
            context.statistics.glue += learned.glue as u64;
            let (clause, (clauses, state)) = (&self.analysis.clause, context.engine.clauses_mut());
            let asserted = match clause[..] {
                [_] => clauses.add_learned(clause, 1, state),
                _ => clauses.add_asserting(clause, learned.glue, state),
            };
            let tuning = context.problem.tuning();
            if clause.len() > 1 && (learned.glue <= tuning.shared_glue || clause.len() <= tuning.shared_length) {
                context.outbox.push(clause, learned.glue);
            }
            self.credit(context);
            match asserted.map_err(Halt::from).and_then(|()| context.engine.propagate()) {
                Ok(()) => return Ok(()),
                Err(Halt::Conflict) if context.engine.level() > 0 => context.note_conflict()?,
                Err(halt) => return Err(halt),
            }
        }
    }

    /// Raises the rank of what took part in the last conflict.
    fn credit(&mut self, context: &mut SearchContext<Logged>) {
        let postponed = context.brancher.variables.postponed;
        let facts =
            self.analysis.clause.iter().chain(&self.analysis.resolved).filter(move |fact| Some(fact.var) != postponed);
        if self.restarter.is_focused && !self.has_fixed_order {
            // Facts that clauses never keep are worth branching on too, unless a wide domain has too many of them.
            let (clauses, state) = context.engine.clauses_mut();
            for &fact in self.analysis.resolved.iter().filter(|_| self.analysis.clause.len() > 1) {
                if state.words(fact.var).len() == 1 {
                    clauses.literal(fact, state);
                }
            }
            let literals = context.engine.clauses().literals();
            facts
                .filter_map(|&fact| literals.find(fact, &context.engine))
                .for_each(|lit| self.activity.bump(lit.pair()));
            self.activity.decay(context.problem.tuning().activity_decay);
        } else {
            context.brancher.weights.reward_each_once(facts.map(|fact| fact.var));
            context.brancher.weights.age(context.problem.tuning().stable_ageing);
        }
    }

    fn reduce(&mut self, context: &mut SearchContext<Logged>) {
        let (clauses, state) = context.engine.clauses_mut();
        state.ticks += clauses.bytes() as u64 / 256;
        clauses.reduce(clauses.bytes() > self.memory);
        (self.reductions, self.is_untidy) = (self.reductions + 1, true);
        let Tuning { first_reduction, reduction_growth, .. } = *context.problem.tuning();
        self.next_reduction = context.statistics.clauses + first_reduction + reduction_growth * self.reductions.isqrt();
    }

    /// Goes back to `floor`, or only as far as the first decision that search would not make again at once.
    fn restart(&mut self, context: &mut SearchContext<Logged>, floor: usize) {
        let (engine, mut level) = (&context.engine, floor);
        let literals = engine.clauses().literals();
        if context.brancher.phases.follows_held
            && self.restarter.is_focused
            && let Some(next) = self.activity.best(|pair| literals.truth(Lit::of_pair(pair)) == 0)
        {
            let comes_first = |level: &usize| {
                let decision = literals.find(engine.log().event(engine.log().start_of(*level)).stated(), engine);
                decision.is_some_and(|lit| self.activity.score(lit.pair()) > self.activity.score(next))
            };
            level += (floor + 1..=engine.level()).take_while(comes_first).count();
        }
        self.backtrack(context, level);
    }

    /// Returns to the root, to simplify what the last reduction has left and to take back its room.
    fn tidy(&mut self, context: &mut SearchContext<Logged>) -> Result<(), Halt> {
        self.backtrack(context, 0);
        self.is_untidy = false;
        self.inprocessing.run(context, &mut self.analysis)
    }

    fn explore(&mut self, context: &mut SearchContext<Logged>, request: Request<'_>) -> Result<SearchResult, Halt> {
        let Request { assumptions, budget } = request;
        let (is_whole, incumbent) = (assumptions.is_empty() && budget.is_none(), &context.brancher.phases.incumbent);
        if let Some(relaxation) = &mut self.relaxation
            && relaxation.prepare(&mut context.engine, is_whole, incumbent.as_ref())?
        {
            return Ok(SearchResult::Paused);
        }
        if self.is_untidy {
            self.tidy(context)?;
        }
        let last_conflict = budget.map_or(u64::MAX, |budget| context.statistics.conflicts.saturating_add(budget));
        // A run pauses at the first restart after its ticks are spent, or without one if that is long in coming.
        let run_ticks = context.problem.tuning().cdcl_run_ticks.max(context.engine.ticks() / 128);
        let last_tick = budget.map_or(context.engine.ticks() + run_ticks, |_| u64::MAX);
        let overdue_tick =
            if self.restarter.is_dynamic() { last_tick.saturating_add(context.engine.ticks() / 4) } else { u64::MAX };
        loop {
            context.brancher.phases.follows_held = self.is_free && self.restarter.is_focused && !self.has_fixed_order;
            if let Some(result) = self.dive(context, request)? {
                return Ok(result);
            }
            self.rephasing.note_dead_end(context);
            self.recover(context)?;
            if self.rephasing.is_due(context) {
                self.backtrack(context, 0);
                self.rephasing.change(context);
            }
            let is_crowded = context.statistics.clauses >= self.next_reduction
                || (context.statistics.clauses.is_multiple_of(256) && context.engine.clauses().bytes() > self.memory);
            if is_crowded {
                self.reduce(context);
                // Restarts may be rare or forbidden, and forgotten clauses must not pile up for ever.
                let clauses = context.engine.clauses();
                if clauses.bytes() > self.memory || clauses.garbage_bytes() > context.problem.tuning().most_garbage {
                    self.tidy(context)?;
                }
            }
            let restarts = self.restarter.wants_restart(context.engine.ticks(), context.problem.tuning());
            context.statistics.restarts += u64::from(restarts);
            let may_pause = restarts || (is_crowded && !self.restarter.is_dynamic());
            if context.statistics.conflicts >= last_conflict
                || context.engine.ticks() >= if may_pause { last_tick } else { overdue_tick }
            {
                return Ok(SearchResult::Paused);
            } else if restarts && self.is_untidy {
                self.tidy(context)?;
            } else if restarts {
                self.restart(context, assumptions.len());
            }
        }
    }
}

impl TreeSearch<Logged> for Cdcl {
    fn begin(&mut self, context: &mut SearchContext<Logged>) -> Result<(), Halt> {
        if self.wants_relaxation {
            let seed = context.brancher.rng.u64(..);
            self.relaxation = Relaxation::new(&context.problem, &mut context.engine, self.memory, seed)?;
        }
        if self.relaxation.is_some() {
            self.restarter.stay_stable();
        }
        Ok(())
    }

    fn run(&mut self, context: &mut SearchContext<Logged>, request: Request<'_>) -> Result<SearchResult, Halt> {
        self.core.clear();
        self.is_free = request.budget.is_none() && !context.brancher.follows_annotation();
        context.brancher.begin_run(false);
        let result = self.explore(context, request);
        if let Some(relaxation) = &mut self.relaxation {
            relaxation.finish(context.engine.ticks());
            context.statistics.pivots = relaxation.pivots();
        }
        let result = result?;
        // The caller returns to the root without telling, so the heap is made whole now.
        if context.engine.level() > 0 {
            context.engine.clauses().literals().settled_above(0).for_each(|lit| self.activity.restore(lit.pair()));
            context.brancher.phases.hold(0, &context.engine);
        }
        context.brancher.phases.follows_held = false;
        Ok(result)
    }

    fn core(&self) -> Option<&[Fact]> {
        Some(&self.core)
    }

    fn relaxation_strength(&self, best_cost: Option<i64>) -> Option<f64> {
        self.relaxation.as_ref().map_or(Some(0.0), |relaxation| relaxation.strength(best_cost))
    }

    fn take_relaxed_values(&mut self) -> Option<std::sync::Arc<[f64]>> {
        self.relaxation.as_mut()?.take_values()
    }
}
