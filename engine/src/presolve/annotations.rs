//! What the modeller says about search, on the variables of the working model. No proof may rest on any of it.
//!
//! Each variable that is named here is frozen.

use std::ops::Range;

use impasse_formats::model::{RestartPolicy, ValueChoice, VarChoice};

use crate::state::Var;

#[derive(Default)]
pub struct Annotations {
    pub stages: Vec<Stage>,
    pub guidance: Guidance,
}

/// A stage of the search that the modeller asks for.
pub struct Stage {
    pub vars: Vec<Var>,
    pub var_choice: VarChoice,
    pub value_choice: ValueChoice,
}

/// All that is no stage.
#[derive(Default)]
pub struct Guidance {
    /// Values to try first. They may be infeasible.
    pub warm_start: Vec<(Var, i64)>,
    pub restarts: Option<RestartPolicy>,
    pub reconstructions: Vec<Reconstruction>,
    /// One that lies within another comes before it.
    pub priorities: Vec<Priority>,
    /// The variables that stand only for functions of others, each once.
    pub defined: Vec<Var>,
}

/// A random neighbourhood, in which `percentage` of `vars` keep their values.
pub struct Reconstruction {
    pub vars: Vec<Var>,
    pub percentage: u32,
}

/// Consecutive stages whose order is chosen during search, by `var_choice` among the selectors.
pub struct Priority {
    pub var_choice: VarChoice,
    pub branches: Vec<PriorityBranch>,
}

pub struct PriorityBranch {
    pub selector: Var,
    /// Positions among the stages of the problem.
    pub stages: Range<usize>,
}

impl Annotations {
    /// Visits each variable that search will name. Those that are merely defined are listed only by the loader.
    pub fn for_each_var(&mut self, visit: impl FnMut(&mut Var)) {
        let Guidance { warm_start, reconstructions, priorities, .. } = &mut self.guidance;
        let staged = self.stages.iter_mut().flat_map(|stage| &mut stage.vars);
        let relaxed = reconstructions.iter_mut().flat_map(|reconstruction| &mut reconstruction.vars);
        let selectors =
            priorities.iter_mut().flat_map(|priority| &mut priority.branches).map(|branch| &mut branch.selector);
        staged.chain(warm_start.iter_mut().map(|(var, _)| var)).chain(relaxed).chain(selectors).for_each(visit);
    }
}
