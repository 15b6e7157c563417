//! Simplifying at the root between restarts, on a budget of ticks that search has earned.
//!
//! Each step only derives what the problem and the root imply, and changes no clause but a learned one. So it keeps
//! every solution, and the origins of the problem's clauses.

mod probing;
#[cfg(test)]
mod tests;
mod vivification;

use self::probing::probe;
use self::vivification::vivify;
use crate::learn::Analysis;
use crate::propagate::Halt;
use crate::search::context::SearchContext;
use crate::state::Logged;

#[derive(Default)]
pub struct Inprocessing {
    /// The tick at which the last round ended.
    rested_since: u64,
    /// The pair of literals at which probing goes on.
    next_probe: usize,
}

impl Inprocessing {
    /// One round, from the fixpoint of the root to that of a root with a compact store.
    pub fn run(&mut self, context: &mut SearchContext<Logged>, analysis: &mut Analysis) -> Result<(), Halt> {
        let SearchContext { problem, engine, statistics, .. } = context;
        let (tuning, earned) = (problem.tuning(), engine.ticks() - self.rested_since);
        let deadline = |now: u64, part: f64| now + (earned as f64 * part) as u64;
        let (clauses, state) = engine.clauses_mut();
        statistics.subsumed += clauses.subsume(deadline(state.ticks, tuning.subsumption_part), state)?;
        engine.propagate()?;
        statistics.vivified += vivify(deadline(engine.ticks(), tuning.vivification_part), engine, analysis)?;
        let last_tick = deadline(engine.ticks(), tuning.failed_literal_part);
        statistics.failed_literals += probe(&mut self.next_probe, last_tick, engine, analysis)?;
        let (clauses, state) = engine.clauses_mut();
        clauses.compact(state);
        self.rested_since = engine.ticks();
        Ok(())
    }
}
