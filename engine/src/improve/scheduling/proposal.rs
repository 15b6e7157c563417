//! From a schedule of the project to a solution of the whole problem.

use super::reading::Reading;
use super::schedule::Schedule;
use crate::improve::assumptions::assume_most;
use crate::improve::complete;
use crate::propagate::Halt;
use crate::search::Searcher;
use crate::state::{Fact, Var};

/// Brings `searcher` from its root to a solution like `schedule`, and says whether it could.
///
/// If propagation refuses the schedule as it is, the problem has constraints that the project lacks. Then only its
/// modes and its order are kept, and each task in turn starts as early as propagation allows.
pub fn realise(schedule: &Schedule, reading: &Reading, searcher: &mut dyn Searcher) -> Result<bool, Halt> {
    let tuning = searcher.problem().tuning();
    let (budget, last_tick) = (tuning.schedule_completion_budget, searcher.ticks() + tuning.schedule_repair_ticks);
    let mut starts: Vec<(Var, i64)> = reading.starts_in(schedule).collect();
    let times = starts.iter().map(|&(var, start)| var.is(start));
    let facts: Vec<Fact> = reading.mode_facts(&schedule.modes).chain(times).collect();
    if complete(&facts, budget, searcher)? {
        return Ok(true);
    }
    searcher.return_to_root();
    assume_most(reading.mode_facts(&schedule.modes), usize::MAX, &mut Vec::new(), searcher)?;
    starts.sort_by_key(|&(_, start)| start);
    for (var, _) in starts {
        if searcher.ticks() > last_tick || !start_early(var, searcher)? {
            return Ok(false);
        }
    }
    complete(&[], 0, searcher)
}

/// Fixes `var` at or soon after its least value. The steps double, since a refusal does not say how long it lasts.
fn start_early(var: Var, searcher: &mut dyn Searcher) -> Result<bool, Halt> {
    let mut step = 1;
    loop {
        let bounds = searcher.domains().bounds(var);
        if bounds.min == bounds.max || searcher.try_assuming(var.at_most(bounds.min))? {
            return Ok(true);
        }
        if !searcher.try_assuming(var.at_least(bounds.min.saturating_add(step).min(bounds.max)))? {
            return Ok(false);
        }
        step = step.saturating_mul(2);
    }
}
