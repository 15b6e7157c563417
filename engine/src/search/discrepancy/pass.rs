//! One depth-first pass under fixed rules, which can pause and resume.
//!
//! A decision opens a level, and its refutation holds at the level of its parent. Unlike in MAC a refutation need not
//! be proved, so the whole pass runs one level above the root.

use super::rules::{Omissions, Rules};
use crate::Search;
use crate::propagate::Halt;
use crate::search::branching::half_with;
use crate::search::context::SearchContext;
use crate::state::{Cmp, Domains, Fact, Mode};

pub(super) enum Ending {
    Solution { discrepancies: u32 },
    Exhausted(Omissions),
    Paused,
}

#[derive(Clone, Copy)]
enum Step {
    /// A decision, and how many branches the pass had left out before it.
    Decided(Fact, u64),
    /// The negation of a decision, and whether nothing was left out below that decision.
    Refuted(Fact, bool),
}

/// How many steps of each kind a branch has.
#[derive(Clone, Copy, Default)]
struct Counts {
    decisions: usize,
    discrepancies: u32,
    unproved: u32,
}

pub(super) struct Pass {
    rules: Rules,
    omissions: Omissions,
    branch: Vec<Step>,
    counts: Counts,
    /// The steps that a pause has undone, the last first.
    undone: Vec<Step>,
}

impl Pass {
    pub fn new(rules: Rules) -> Self {
        Self {
            rules,
            omissions: Omissions::default(),
            branch: Vec::new(),
            counts: Counts::default(),
            undone: Vec::new(),
        }
    }

    pub fn rules(&self) -> Rules {
        self.rules
    }

    pub fn restart(&mut self, rules: Rules) {
        (self.rules, self.omissions) = (rules, Omissions::default());
        self.branch.clear();
    }

    /// Searches from the root, which may have narrowed since a pause. It adds to `proved` what NG-YIELDS proves.
    pub fn explore<M: Mode>(
        &mut self,
        context: &mut SearchContext<M>,
        assumptions: &[Fact],
        last_conflict: u64,
        proved: &mut Vec<[Fact; 2]>,
    ) -> Result<Ending, Halt> {
        context.engine.push_level();
        for &fact in assumptions {
            if !context.engine.holds(fact) && !context.apply(fact, &mut ())? {
                return Ok(Ending::Exhausted(Omissions::default()));
            }
        }
        self.counts = Counts::default();
        self.undone.clear();
        self.undone.extend(self.branch.drain(..).rev());
        let ending = self.descend(context, last_conflict, assumptions.is_empty().then_some(proved));
        context.brancher.min_conflict.iter_mut().for_each(|heuristic| heuristic.assignments.clear());
        ending
    }

    fn descend<M: Mode>(
        &mut self,
        context: &mut SearchContext<M>,
        last_conflict: u64,
        mut proved: Option<&mut Vec<[Fact; 2]>>,
    ) -> Result<Ending, Halt> {
        loop {
            let mut step = match self.undone.pop() {
                Some(step) => Some(step),
                None if context.statistics.conflicts >= last_conflict => return Ok(Ending::Paused),
                None => match context.choose() {
                    Some(decision) => self.first_step(decision, context),
                    None => return Ok(Ending::Solution { discrepancies: self.counts.discrepancies }),
                },
            };
            while !step.map_or(Ok(false), |step| self.take(step, context))? {
                self.undone.clear();
                step = self.retreat(context, proved.as_deref_mut());
                if step.is_none() {
                    return Ok(Ending::Exhausted(self.omissions));
                }
            }
        }
    }

    /// The first branch to take at a node whose heuristic choice is `decision`, if the rules leave any.
    #[inline]
    fn first_step<M: Mode>(&mut self, decision: Fact, context: &SearchContext<M>) -> Option<Step> {
        let decision = self.bisected(decision, context);
        let (depth, spent) = (self.branch.len(), self.counts.discrepancies);
        if !self.rules.skips(depth, spent, context.brancher.variables.open(&context.engine), &context.engine) {
            return Some(Step::Decided(decision, self.omissions.count()));
        }
        self.omissions.skipped += 1;
        self.rules.allows_discrepancy(depth, spent, &mut self.omissions).then_some(Step::Refuted(!decision, false))
    }

    /// Halves a wide variable that has just lost a value, as it could otherwise cost a discrepancy for each one.
    fn bisected<M: Mode>(&self, decision: Fact, context: &SearchContext<M>) -> Fact {
        let (var, domains): (_, &Domains) = (decision.var, &context.engine);
        match self.branch.last() {
            Some(Step::Refuted(last, _)) if last.var == var && context.brancher.splitter.is_wide(var, domains) => {
                let leaning = match decision.cmp {
                    Cmp::Eq => decision.value,
                    Cmp::Le => domains.min(var),
                    Cmp::Ge | Cmp::Ne => domains.max(var),
                };
                half_with(var, leaning, domains)
            }
            _ => decision,
        }
    }

    /// Extends the branch, and says whether it is still consistent.
    #[inline]
    fn take<M: Mode>(&mut self, step: Step, context: &mut SearchContext<M>) -> Result<bool, Halt> {
        self.branch.push(step);
        match step {
            Step::Decided(decision, _) => {
                self.counts.decisions += 1;
                if let Some(heuristic) = context.brancher.min_conflict.as_mut().filter(|_| self.is_remembered(decision))
                {
                    heuristic.assignments.push(decision);
                }
                let is_consistent = context.descend(decision, &mut ())?;
                if !is_consistent {
                    context.brancher.blame(decision.var);
                }
                Ok(is_consistent)
            }
            Step::Refuted(negation, is_proved) => {
                self.counts.discrepancies += 1;
                self.counts.unproved += u32::from(!is_proved);
                context.apply(negation, &mut ())
            }
        }
    }

    /// Whether NG-YIELDS counts `decision` among the assignments of its nogoods.
    fn is_remembered(&self, decision: Fact) -> bool {
        self.rules.search == Search::NgYields && decision.cmp == Cmp::Eq
    }

    /// Goes back to the last decision that may be refuted, and gives that refutation.
    #[inline]
    fn retreat<M: Mode>(
        &mut self,
        context: &mut SearchContext<M>,
        mut proved: Option<&mut Vec<[Fact; 2]>>,
    ) -> Option<Step> {
        loop {
            let (decision, is_proved) = match self.branch.pop()? {
                Step::Decided(decision, omitted) => (decision, omitted == self.omissions.count()),
                Step::Refuted(_, is_proved) => {
                    self.counts.discrepancies -= 1;
                    self.counts.unproved -= u32::from(!is_proved);
                    continue;
                }
            };
            if let Some(heuristic) = context.brancher.min_conflict.as_mut().filter(|_| self.is_remembered(decision)) {
                heuristic.assignments.pop();
                // Algorithm 4 does this only while a discrepancy is left, which was measured to take more nodes.
                heuristic.note_nogood(decision, self.counts.decisions);
            }
            self.counts.decisions -= 1;
            let is_short_proof = is_proved && self.counts.unproved == 0 && self.counts.decisions <= 1;
            if let Some(proved) = proved.as_mut().filter(|_| is_short_proof && self.rules.search == Search::NgYields) {
                proved.push([!self.first_decision().unwrap_or(Fact::TRUE), !decision]);
            }
            if self.rules.allows_discrepancy(self.branch.len(), self.counts.discrepancies, &mut self.omissions) {
                context.engine.backtrack(1 + self.counts.decisions);
                return Some(Step::Refuted(!decision, is_proved));
            }
            if matches!(self.rules.search, Search::Yields | Search::NgYields) {
                context.brancher.note_stop(decision.var);
            }
        }
    }

    fn first_decision(&self) -> Option<Fact> {
        self.branch.iter().find_map(|step| if let Step::Decided(decision, _) = *step { Some(decision) } else { None })
    }
}
