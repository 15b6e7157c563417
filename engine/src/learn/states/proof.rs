//! The proof of the dead end being left: variables whose constraints are unsatisfiable by themselves.
//!
//! The paper's takes in every constraint that removed a value. This one walks each level's log backwards and takes only
//! the constraints that changed a variable already in it.
//!
//! The paper's constraints are all the problem's. A learned one stands for those that proved it, so a proof has two
//! parts: the variables whose *current* domains it relies on, and its *support*, which it needs only as at the root.

use super::index_set::IndexSet;
use crate::learn::Stores;
use crate::propagate::{Engine, Network};
use crate::state::{Cause, Fact, Mode, Position, Var, Violation};

/// The variables on which learned constraints were proved, besides their scopes.
pub struct Support {
    vars: IndexSet,
    /// Whether one of them kept no proof, so that any variable may have had a part.
    is_unknown: bool,
}

impl Support {
    pub fn new(var_count: usize) -> Self {
        Self { vars: IndexSet::new(var_count), is_unknown: false }
    }

    pub fn clear(&mut self) {
        self.vars.clear();
        self.is_unknown = false;
    }

    pub fn vars(&self) -> Option<&[u32]> {
        (!self.is_unknown).then(|| self.vars.members())
    }

    /// Adds `vars`, or without them every variable.
    pub fn extend(&mut self, vars: Option<impl IntoIterator<Item = u32>>) {
        match vars {
            Some(vars) if !self.is_unknown => vars.into_iter().for_each(|var| _ = self.vars.insert(var)),
            _ => self.is_unknown = true,
        }
    }

    #[inline]
    pub fn cite<M: Mode>(&mut self, cause: Cause, engine: &Engine<M>, stores: &Stores) {
        if !self.is_unknown {
            self.extend(stores.support_of(cause, engine).map(|vars| vars.iter().copied()));
        }
    }
}

/// Where a kept proof starts, and its support if that is known.
struct Kept {
    vars: usize,
    support: Option<usize>,
}

pub struct Proof {
    pub vars: IndexSet,
    pub support: Support,
    /// The propagators whose scopes are in `vars`.
    cited: IndexSet,
    /// The proofs of the refuted decisions on the branch, back to back.
    kept_vars: Vec<u32>,
    kept: Vec<Kept>,
}

impl Proof {
    pub fn new(network: &Network) -> Self {
        let var_count = network.layout.var_count();
        Self {
            vars: IndexSet::new(var_count),
            support: Support::new(var_count),
            cited: IndexSet::new(network.propagators().len()),
            kept_vars: Vec::new(),
            kept: Vec::new(),
        }
    }

    /// Forgets the last run's branch.
    pub fn restart(&mut self) {
        self.kept_vars.clear();
        self.kept.clear();
    }

    /// Whether `var` may be in one of the problem's constraints on which the proof rests.
    pub fn involves(&self, var: Var) -> bool {
        self.support.is_unknown || self.vars.contains(var.0) || self.support.vars.contains(var.0)
    }

    fn cite<M: Mode>(&mut self, cause: Cause, engine: &Engine<M>, stores: &Stores) {
        let is_propagator = (cause.source.0 as usize) < engine.network().propagators().len();
        if !is_propagator || self.cited.insert(cause.source.0) {
            stores.for_each_in_scope(cause, engine, |var| _ = self.vars.insert(var.0));
            self.support.cite(cause, engine, stores);
        }
    }

    /// Starts again from the engine's failure.
    pub fn note_failure<M: Mode>(&mut self, engine: &Engine<M>, stores: &Stores) {
        self.vars.clear();
        self.support.clear();
        self.cited.clear();
        self.cite(engine.failure().cause, engine, stores);
        if let Violation::Wipes(var) | Violation::Contradicts(Fact { var, .. }) = engine.failure().violation {
            self.vars.insert(var.0);
        }
    }

    /// Makes it hold from the start of the current level, which is about to be left.
    pub fn leave_level<M: Mode>(&mut self, engine: &Engine<M>, stores: &Stores) {
        let log = engine.log();
        for event in (log.start_of(engine.level()).0..log.end().0).rev().map(|at| log.event(Position(at))) {
            if self.vars.contains(event.var.0) {
                self.cite(event.cause, engine, stores);
            }
        }
    }

    /// Keeps it, as the proof against a decision, while the refutation is explored.
    pub fn keep(&mut self) {
        let (start, support) = (self.kept_vars.len(), self.support.vars());
        self.kept.push(Kept { vars: start, support: support.map(|_| start + self.vars.members().len()) });
        self.kept_vars.extend(self.vars.members().iter().chain(support.unwrap_or_default()));
    }

    /// Joins it, as the proof against a refutation on `var`, to the one that was kept. Without `var`, it stands alone.
    pub fn join(&mut self, var: Option<Var>) {
        let kept = self.kept.pop().expect("each refutation keeps a proof");
        if var.is_some_and(|var| self.vars.contains(var.0)) {
            let end = kept.support.unwrap_or(self.kept_vars.len());
            self.kept_vars[kept.vars..end].iter().for_each(|&var| _ = self.vars.insert(var));
            self.support.extend(kept.support.map(|start| self.kept_vars[start..].iter().copied()));
        }
        self.kept_vars.truncate(kept.vars);
    }
}
