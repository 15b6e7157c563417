//! What the modeller says about how to search, beyond the stages: a warm start, restarts, neighbourhoods, priorities
//! and definitions.
//!
//! None of it changes which assignments are solutions, and none of it is checked against the constraints: a warm start
//! may be infeasible and definitions may be cyclic. A search may follow it, but must not rest a proof on it.

use std::ops::Range;

use super::builder::append;
use super::records::{BranchRecord, PriorityRecord, ReconstructionRecord, RestartRecord, Span, VarRecord};
use super::{Builder, Model, Pool, RestartSequence, Term, VarChoice, VarId};

/// When the requested search restarts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RestartPolicy {
    /// How the cutoffs grow.
    pub sequence: RestartSequence,
    /// The first cutoff, at least 1.
    pub scale: u64,
    /// The ratio of a geometric sequence: finite, and at least 1. It is 1 for the others.
    pub base: f64,
}

/// A random neighbourhood, from `relax_and_reconstruct`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reconstruction<'m> {
    /// Variables, and integers where the flattener fixed one.
    pub list: &'m [Term],
    /// The chance, from 0 to 100, that each variable *keeps* its value in the incumbent.
    pub percentage: u32,
    /// Integers that stand in for the incumbent until there is one: none, or one for each item of `list`.
    pub initial: &'m [Term],
}

/// A `priority_search`: of the branches that are not finished, take the one whose selector `var_choice` prefers, run
/// its stages to their end, and choose again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Priority {
    /// Which selector comes next.
    pub var_choice: VarChoice,
    /// At least one. Each one's stages start where those of the one before end.
    pub branches: Vec<Branch>,
}

/// One of the searches among which a [`Priority`] chooses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Branch {
    /// A variable or an integer.
    pub selector: Term,
    /// Positions in [`Model::stages`]; at least one.
    pub stages: Range<usize>,
}

impl Model {
    /// Values to try first, each after its variable. An integer stands where the flattener fixed the variable.
    pub fn warm_start(&self) -> impl ExactSizeIterator<Item = (Term, i64)> {
        let pairs = self.guidance.warm_start.iter();
        pairs.map(|&[term, value]| (term, self.int(value).expect("a warm start holds only integer values")))
    }

    /// The restarts that the modeller asks for, if any annotation says.
    pub fn restart_policy(&self) -> Option<RestartPolicy> {
        let &RestartRecord { sequence, scale, base } = self.guidance.restarts.first()?;
        Some(RestartPolicy { sequence: RestartSequence::ALL[sequence as usize], scale, base })
    }

    /// The neighbourhoods that the modeller asks for.
    pub fn reconstructions(&self) -> impl ExactSizeIterator<Item = Reconstruction<'_>> {
        self.guidance.reconstructions.iter().map(|record| Reconstruction {
            list: &self.cells[record.list.range()],
            percentage: record.percentage,
            initial: &self.cells[record.initial.range()],
        })
    }

    /// The stretches of [`Model::stages`] whose order is chosen during search. Two of them are apart, or else the
    /// earlier one lies within a branch of the later one.
    pub fn priorities(&self) -> impl ExactSizeIterator<Item = Priority> {
        let branch = |record: &BranchRecord| Branch { selector: record.selector, stages: record.stages.range() };
        self.guidance.priorities.iter().map(move |record| Priority {
            var_choice: VarChoice::ALL[record.var_choice as usize],
            branches: self.guidance.branches[record.branches.range()].iter().map(branch).collect(),
        })
    }

    /// Whether `var` is said to be a function of other variables, so that search need not branch on it.
    pub fn is_defined(&self, var: VarId) -> bool {
        self.vars[var.index()].flags & VarRecord::DEFINED != 0
    }

    /// The variable that the constraint at `index` is said to define.
    pub fn defined_var(&self, index: usize) -> Option<VarId> {
        self.guidance.defined_vars.get(index)?.as_var()
    }
}

impl Builder {
    /// Appends a value to the warm start.
    pub fn warm_start(&mut self, term: Term, value: i64) {
        let value = self.int(value);
        self.model.guidance.warm_start.to_mut().push([term, value]);
    }

    /// Sets the restarts of the requested search.
    pub fn set_restart_policy(&mut self, RestartPolicy { sequence, scale, base }: RestartPolicy) {
        self.model.guidance.restarts = Pool::Owned(vec![RestartRecord { sequence: sequence as u64, scale, base }]);
    }

    /// Adds a neighbourhood.
    pub fn reconstruction(&mut self, Reconstruction { list, percentage, initial }: Reconstruction<'_>) {
        let [list, initial] = [list, initial].map(|terms| append(self.model.cells.to_mut(), terms));
        self.model.guidance.reconstructions.to_mut().push(ReconstructionRecord { list, initial, percentage });
    }

    /// Groups stages that have been added. A priority that lies within another is added first.
    pub fn priority(&mut self, priority: &Priority) {
        let record = |Branch { selector, stages }: &Branch| BranchRecord {
            selector: *selector,
            stages: Span { start: stages.start as u32, length: stages.len() as u32 },
        };
        let records: Vec<BranchRecord> = priority.branches.iter().map(record).collect();
        let branches = append(self.model.guidance.branches.to_mut(), &records);
        let var_choice = priority.var_choice as u32;
        self.model.guidance.priorities.to_mut().push(PriorityRecord { branches, var_choice });
    }

    /// Says that `var` is a function of other variables.
    pub fn set_defined(&mut self, var: VarId) {
        self.model.vars.to_mut()[var.index()].flags |= VarRecord::DEFINED;
    }

    /// Says that the constraint at `index` defines `var`.
    pub fn set_defined_var(&mut self, index: usize, var: VarId) {
        let defined_vars = self.model.guidance.defined_vars.to_mut();
        defined_vars.resize(defined_vars.len().max(index + 1), Term::ANY);
        defined_vars[index] = var.into();
    }
}
