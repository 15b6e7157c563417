//! The pools of a model that say nothing about its solutions: guidance for search, and a reader's remarks.

use super::records::{BranchRecord, PriorityRecord, ReconstructionRecord, RestartRecord, WarningRecord};
use super::{Pool, Term};

/// What the modeller says about how to search, beyond the stages.
#[derive(Clone, Default)]
pub(crate) struct Guidance {
    /// A variable or an integer, then an integer.
    pub(crate) warm_start: Pool<[Term; 2]>,
    /// At most one.
    pub(crate) restarts: Pool<RestartRecord>,
    pub(crate) reconstructions: Pool<ReconstructionRecord>,
    pub(crate) priorities: Pool<PriorityRecord>,
    pub(crate) branches: Pool<BranchRecord>,
    /// The variable that each constraint defines, or the wildcard. It may end before the constraints do.
    pub(crate) defined_vars: Pool<Term>,
}

/// Where variables and the objective stand in the text, and the warnings about it.
#[derive(Clone, Default)]
pub(crate) struct Remarks {
    /// A variable, then the line that declares it and those up to the next entry's. The variables increase.
    pub(crate) var_lines: Pool<[u32; 2]>,
    /// At most one.
    pub(crate) objective_line: Pool<u32>,
    pub(crate) warnings: Pool<WarningRecord>,
}
