//! Lazy clause generation: each dead end gives a clause, and search jumps back to where that clause first applies.
//!
//! Assumption `i` has level `i + 1` to itself, even if it already holds there.

mod activity;
mod pacing;
mod rephasing;

use activity::Activity;
use pacing::Pacing;
use rephasing::Rephasing;

use super::relaxation::Relaxation;
use super::{Explorer, Request, Strategy, Verdict, Workbench};
use crate::Search;
use crate::learn::Analysis;
use crate::propagate::Halt;
use crate::propagate::clauses::Lit;
use crate::state::{Cmp, Fact, Logged};

/// The ticks after which a run pauses at its next restart. If that is long in coming, it pauses anyway.
const SLICE: u64 = 100_000;

/// How fast past conflicts fade, in the focused style and in the steady one.
const LITERAL_DECAY: f32 = 0.95;
const WEIGHT_AGEING: f32 = 1.02;

/// A clause is offered to other searches if it is no longer than this, and of low glue or very short.
const SHARED_LENGTH: usize = 12;

pub struct Cdcl {
    analysis: Analysis,
    activity: Activity,
    pacing: Pacing,
    /// The user's orderings replace activity.
    has_fixed_order: bool,
    memory: usize,
    reductions: u64,
    next_reduction: u64,
    core: Vec<Fact>,
    wants_relaxation: bool,
    rephasing: Rephasing,
    relaxation: Option<Box<Relaxation>>,
}

impl Cdcl {
    pub fn new(strategy: &Strategy) -> Self {
        Self {
            analysis: Analysis::default(),
            activity: Activity::new(),
            pacing: Pacing::new(strategy.restarts, strategy.seed.is_multiple_of(2)),
            has_fixed_order: strategy.var_order.is_some() || strategy.value_order.is_some(),
            memory: strategy.memory,
            reductions: 0,
            next_reduction: 0,
            core: Vec::new(),
            wants_relaxation: strategy.search == Search::Lp,
            relaxation: None,
            rephasing: Rephasing::new(),
        }
    }

    fn backtrack(&mut self, bench: &mut Workbench<Logged>, level: usize) {
        if level < bench.engine.level() {
            bench.engine.clauses().literals().settled_above(level).for_each(|lit| self.activity.restore(lit.pair()));
            bench.engine.backtrack(level);
        }
    }

    fn choose(&mut self, bench: &mut Workbench<Logged>) -> Option<Fact> {
        if self.has_fixed_order {
            return bench.choose();
        }
        if let Some(fact) = bench.brancher.staged(&bench.problem, &mut bench.engine) {
            return Some(fact);
        }
        if !self.pacing.is_focused {
            return self
                .relaxation
                .as_mut()
                .and_then(|relaxation| relaxation.decision(bench))
                .or_else(|| bench.choose());
        }
        let literals = bench.engine.clauses().literals();
        let Some(pair) = self.activity.best(|pair| literals.truth(Lit::of_pair(pair)) == 0) else {
            return bench.choose();
        };
        let fact = bench.engine.unpack(literals.atom(Lit::of_pair(pair)));
        let phase = bench.brancher.phase(fact.var);
        let has_no_leaning =
            fact.cmp == Cmp::Eq && bench.engine.size(fact.var) > 2 && !bench.engine.contains(fact.var, phase);
        let phase = phase.clamp(bench.engine.min(fact.var), bench.engine.max(fact.var));
        Some(if fact.admits(phase) || has_no_leaning { fact } else { !fact })
    }

    /// Lets the relaxation prune, if there is one. `false` is a dead end above the root.
    fn consult_relaxation(&mut self, bench: &mut Workbench<Logged>) -> Result<bool, Halt> {
        match self.relaxation.as_mut().map_or(Ok(()), |relaxation| relaxation.prune(bench)) {
            Err(Halt::Conflict) if bench.engine.level() > 0 => bench.note_conflict().map(|()| false),
            outcome => outcome.map(|()| true),
        }
    }

    /// Decides until there is a verdict, or else a dead end.
    fn dive(&mut self, bench: &mut Workbench<Logged>, request: Request<'_>) -> Result<Option<Verdict>, Halt> {
        loop {
            let decision = match request.assumptions.get(bench.engine.level()) {
                Some(&assumed) if bench.engine.holds(!assumed) => {
                    self.core.push(assumed);
                    self.analysis.decisions_behind(!assumed, &mut bench.engine, &mut self.core);
                    return Ok(Some(Verdict::Refuted));
                }
                Some(&assumed) => assumed,
                None if request.budget == Some(0) => return Ok(Some(Verdict::Paused)),
                None if !self.consult_relaxation(bench)? => return Ok(None),
                None => match self.choose(bench) {
                    Some(fact) => fact,
                    None => return Ok(Some(Verdict::Solution)),
                },
            };
            if !bench.descend(decision, &mut ())? {
                bench.brancher.blame(decision.var);
                return Ok(None);
            }
        }
    }

    /// Learns from the last dead end and jumps back, until propagation succeeds again.
    fn recover(&mut self, bench: &mut Workbench<Logged>) -> Result<(), Halt> {
        loop {
            let lesson = self.analysis.learn(&mut bench.engine).ok_or(Halt::Conflict)?;
            self.pacing.note_conflict(lesson.glue);
            self.backtrack(bench, lesson.level);
            bench.statistics.clauses += 1;
            let (clause, (clauses, state)) = (&self.analysis.clause, bench.engine.clauses_mut());
            let asserted = match clause[..] {
                [_] => clauses.add_learned(clause, 1, state),
                _ => clauses.add_asserting(clause, lesson.glue, state),
            };
            if clause.len() > 1 && clause.len() <= SHARED_LENGTH && (lesson.glue <= 3 || clause.len() <= 4) {
                bench.outbox.push(clause, lesson.glue);
            }
            self.credit(bench);
            match asserted.map_err(Halt::from).and_then(|()| bench.engine.propagate()) {
                Ok(()) => return Ok(()),
                Err(Halt::Conflict) if bench.engine.level() > 0 => bench.note_conflict()?,
                Err(halt) => return Err(halt),
            }
        }
    }

    /// Raises the rank of what took part in the last conflict.
    fn credit(&mut self, bench: &mut Workbench<Logged>) {
        let postponed = bench.brancher.postponed;
        let facts =
            self.analysis.clause.iter().chain(&self.analysis.resolved).filter(move |fact| Some(fact.var) != postponed);
        if self.pacing.is_focused && !self.has_fixed_order {
            // Facts that clauses never keep are worth branching on too, unless a wide domain has too many of them.
            let (clauses, state) = bench.engine.clauses_mut();
            for &fact in self.analysis.resolved.iter().filter(|_| self.analysis.clause.len() > 1) {
                if state.words(fact.var).len() == 1 {
                    clauses.literal(fact, state);
                }
            }
            let literals = bench.engine.clauses().literals();
            facts.filter_map(|&fact| literals.find(fact, &bench.engine)).for_each(|lit| self.activity.bump(lit.pair()));
            self.activity.decay(LITERAL_DECAY);
        } else {
            bench.brancher.reward_each_once(facts.map(|fact| fact.var));
            bench.brancher.age_weights(WEIGHT_AGEING);
        }
    }

    fn reduce(&mut self, bench: &mut Workbench<Logged>) {
        let (clauses, state) = bench.engine.clauses_mut();
        state.ticks += clauses.bytes() as u64 / 64;
        clauses.reduce(clauses.bytes() > self.memory);
        self.reductions += 1;
        self.next_reduction = bench.statistics.clauses + 600 * self.reductions.isqrt();
    }

    fn explore(&mut self, bench: &mut Workbench<Logged>, request: Request<'_>) -> Result<Verdict, Halt> {
        let Request { assumptions, budget } = request;
        let last_conflict = budget.map_or(u64::MAX, |budget| bench.statistics.conflicts + budget);
        let last_tick = budget.map_or(bench.engine.ticks + SLICE, |_| u64::MAX);
        let overdue_tick =
            if self.pacing.is_dynamic() { last_tick.saturating_add(bench.engine.ticks / 4) } else { u64::MAX };
        loop {
            if let Some(verdict) = self.dive(bench, request)? {
                return Ok(verdict);
            }
            self.rephasing.note_dead_end(bench);
            self.recover(bench)?;
            if self.rephasing.is_due(bench) {
                self.backtrack(bench, 0);
                self.rephasing.change(bench);
            }
            let is_crowded = bench.statistics.clauses >= self.next_reduction + bench.problem.tuning().first_reduction
                || (bench.statistics.clauses.is_multiple_of(256) && bench.engine.clauses().bytes() > self.memory);
            if is_crowded {
                self.backtrack(bench, 0);
                self.reduce(bench);
            }
            let restarts = self.pacing.wants_restart(bench.engine.ticks);
            bench.statistics.restarts += u64::from(restarts);
            if bench.statistics.conflicts >= last_conflict
                || bench.engine.ticks >= if restarts || is_crowded { last_tick } else { overdue_tick }
            {
                return Ok(Verdict::Paused);
            } else if restarts {
                self.backtrack(bench, assumptions.len());
            }
        }
    }
}

impl Explorer<Logged> for Cdcl {
    fn begin(&mut self, bench: &mut Workbench<Logged>) -> Result<(), Halt> {
        if self.wants_relaxation {
            self.relaxation = Relaxation::new(bench, self.memory)?;
        }
        if self.relaxation.is_some() {
            self.pacing.stay_steady();
        }
        Ok(())
    }

    fn run(&mut self, bench: &mut Workbench<Logged>, request: Request<'_>) -> Result<Verdict, Halt> {
        self.core.clear();
        if self.relaxation.as_mut().map_or(Ok(false), |relaxation| relaxation.prepare(bench))? {
            return Ok(Verdict::Paused);
        }
        bench.brancher.begin_run(false);
        let verdict = self.explore(bench, request)?;
        // The caller returns to the root without telling, so the heap is made whole now.
        if bench.engine.level() > 0 {
            bench.engine.clauses().literals().settled_above(0).for_each(|lit| self.activity.restore(lit.pair()));
        }
        Ok(verdict)
    }

    fn core(&self) -> Option<&[Fact]> {
        Some(&self.core)
    }

    fn relaxation_strength(&self, best_cost: Option<i64>) -> Option<f64> {
        self.relaxation.as_ref().map_or(Some(0.0), |relaxation| relaxation.strength(best_cost))
    }
}
