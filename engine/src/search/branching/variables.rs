//! Which variable comes next, when nothing prescribes one.
//!
//! Under last-conflict reasoning, the variable of a decision that failed at once stays first until it is given a value
//! without failing. A wide variable does so in any case, to be split until it is narrow.

use super::candidates::Candidates;
use super::min_conflict::MinConflict;
use super::weights::Weights;
use crate::VarOrder;
use crate::load::Problem;
use crate::propagate::Engine;
use crate::state::{Domains, Mode, Var};

pub struct VarSelector {
    pub order: VarOrder,
    /// The objective, if it is one variable. It goes last: fixed first, it would have search refute each cost that is
    /// too good before finding any solution.
    pub postponed: Option<Var>,
    candidates: Candidates,
    last_conflict: Option<Var>,
    uses_last_conflict: bool,
    wide: u32,
}

impl VarSelector {
    pub fn new(problem: &Problem, order: VarOrder) -> Self {
        Self {
            order,
            postponed: problem.objective.as_ref().and_then(|objective| objective.sole_var),
            candidates: Candidates::new(&problem.branching, problem.branching_size, problem),
            last_conflict: None,
            uses_last_conflict: false,
            wide: problem.tuning().wide_domain,
        }
    }

    pub fn begin_run(&mut self, uses_last_conflict: bool) {
        (self.last_conflict, self.uses_last_conflict) = (None, uses_last_conflict);
    }

    /// An unfixed branching variable, if there is one.
    #[inline]
    pub fn choose<M: Mode>(
        &mut self,
        weights: &mut Weights,
        min_conflict: Option<&MinConflict>,
        engine: &mut Engine<M>,
    ) -> Option<Var> {
        if let Some(var) = self.postponed {
            weights.clear(var);
        }
        self.last_conflict = self.last_conflict.filter(|&var| !engine.is_fixed(var));
        let urgent = self.last_conflict.filter(|&var| self.uses_last_conflict || engine.size(var) > self.wide);
        urgent.or_else(|| best(self.order, &mut self.candidates, weights, min_conflict, engine))
    }

    /// The best of some other set of variables.
    pub fn best_of<M: Mode>(
        &self,
        candidates: &mut Candidates,
        weights: &Weights,
        min_conflict: Option<&MinConflict>,
        engine: &mut Engine<M>,
    ) -> Option<Var> {
        best(self.order, candidates, weights, min_conflict, engine)
    }

    /// The branching variables that are not fixed, and perhaps some that are.
    pub fn open(&self, domains: &Domains) -> &[Var] {
        self.candidates.open.members(domains)
    }

    #[inline]
    pub fn note_failure(&mut self, var: Var) {
        self.last_conflict = Some(var);
    }

    #[inline]
    pub fn has_just_failed(&self, var: Var) -> bool {
        self.last_conflict == Some(var)
    }
}

#[inline]
fn best<M: Mode>(
    order: VarOrder,
    candidates: &mut Candidates,
    weights: &Weights,
    min_conflict: Option<&MinConflict>,
    engine: &mut Engine<M>,
) -> Option<Var> {
    match min_conflict.filter(|heuristic| heuristic.orders_vars()) {
        Some(heuristic) => heuristic.best_var(candidates, engine),
        None => candidates.best(order, weights.as_slice(), engine.state_mut()),
    }
}
