//! Validating what the modeller says about search.

use std::ops::Range;

use super::stretch;
use super::terms::{Flaw, Walker, ensure};
use crate::model::records::{BranchRecord, RestartRecord};
use crate::model::{Model, RestartSequence, VarChoice};

impl Model {
    pub(super) fn validate_guidance(&self, walker: &mut Walker<'_>) -> Result<(), Flaw> {
        let guidance = &self.guidance;
        for &[term, value] in guidance.warm_start.iter() {
            walker.leaves(&[term], false)?;
            walker.constants(&[value])?;
        }
        let is_policy = |&RestartRecord { sequence, scale, base }: &RestartRecord| {
            sequence < RestartSequence::ALL.len() as u64 && scale >= 1 && base.is_finite() && base >= 1.0
        };
        ensure(guidance.restarts.iter().all(is_policy), "its restarts are unknown")?;
        for record in guidance.reconstructions.iter() {
            let (list, initial) = (stretch(walker.cells, record.list)?, stretch(walker.cells, record.initial)?);
            ensure(record.percentage <= 100, "a percentage is above 100")?;
            ensure(initial.is_empty() || initial.len() == list.len(), "its lists differ in length")?;
            walker.leaves(list, false)?;
            walker.constants(initial)?;
        }
        ensure(guidance.defined_vars.len() <= self.constraints.len(), "a definition has no constraint")?;
        walker.leaves(&guidance.defined_vars, true)?;
        self.validate_priorities(walker)
    }

    fn validate_priorities(&self, walker: &mut Walker<'_>) -> Result<(), Flaw> {
        // The stages of each priority that no later one has enclosed yet, in order.
        let mut outermost: Vec<Range<usize>> = Vec::new();
        for record in self.guidance.priorities.iter() {
            ensure((record.var_choice as usize) < VarChoice::ALL.len(), "its heuristic is unknown")?;
            let branches = stretch(&self.guidance.branches, record.branches)?;
            let (Some(first), Some(last)) = (branches.first(), branches.last()) else {
                return Err(Flaw::Shape("a priority has no branch"));
            };
            let adjoin = |pair: &[BranchRecord]| pair[0].stages.range().end == pair[1].stages.range().start;
            ensure(branches.windows(2).all(adjoin), "the branches of a priority do not adjoin")?;
            for branch in branches.iter().rev() {
                walker.leaves(&[branch.selector], false)?;
                ensure(!stretch(&self.stages, branch.stages)?.is_empty(), "a branch has no stage")?;
                let stages = branch.stages.range();
                while outermost.pop_if(|inner| stages.start <= inner.start && inner.end <= stages.end).is_some() {}
            }
            let stages = first.stages.range().start..last.stages.range().end;
            ensure(outermost.last().is_none_or(|before| before.end <= stages.start), "two priorities overlap")?;
            outermost.push(stages);
        }
        Ok(())
    }
}
