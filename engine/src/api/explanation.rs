//! Why a model has no solution, or no better one.

use crate::explain::Finding;
use crate::{Error, Model, Status};

/// What [`Solver::explain`](crate::Solver::explain) has found: the answer, and a set of constraints that force it.
#[derive(Clone)]
pub struct Explanation(pub(crate) Finding);

/// One constraint of an [`Explanation`], as the user wrote it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Culprit {
    /// Its position among the constraints of the model, from 0. Each `<args>` of a group is one constraint.
    pub index: usize,
    /// The XCSP3 name of its family, such as `intension` or `allDifferent`.
    pub kind: &'static str,
    /// Its id or note, or that of its group.
    pub label: Option<String>,
    /// Its line, from 1, if the model was read from text.
    pub line: Option<u64>,
    /// The names of its variables, in the order in which they were declared.
    pub variables: Vec<String>,
}

impl Explanation {
    /// The answer. Only [`Status::Unsatisfiable`] and [`Status::Optimum`] have constraints to blame.
    pub fn status(&self) -> Status {
        self.0.status
    }

    /// The objective of the best solution, if there is one.
    pub fn objective(&self) -> Option<i64> {
        self.0.objective
    }

    /// Constraints that leave no solution, or none that beats the optimum, in the order of the model. There are none
    /// if the domains alone do that, or if there is nothing to explain.
    pub fn constraints(&self) -> Vec<Culprit> {
        let Some((question, core)) = &self.0.core else { return Vec::new() };
        let (model, names) = (&question.model, question.model.var_names());
        let culprit = |index: usize| Culprit {
            index,
            kind: model.written_kind(index),
            label: Some(model.origin(index).label).filter(|label| !label.is_empty()).map(str::to_owned),
            line: Some(model.origin(index).line.into()).filter(|&line| line > 0),
            variables: model.written_scope(index).iter().map(|var| names[var.index()].clone()).collect(),
        };
        core.iter().map(|&index| culprit(index as usize)).collect()
    }

    /// Whether each of the constraints is proved to be needed. If not, a limit came first, or the model without one of
    /// them is beyond what Impasse supports.
    pub fn is_minimal(&self) -> bool {
        self.0.is_minimal
    }

    /// The constraints as a model that has no solution, if there is something to explain. In place of an objective it
    /// has one last constraint, which asks to beat the optimum.
    pub fn core(&self) -> Result<Option<Model>, Error> {
        let model = self.0.core.as_ref().map(|(question, core)| {
            let mut builder = question.part(core);
            builder.count_constrained_vars_only();
            builder.finish().map(Model::from_flat)
        });
        Ok(model.transpose()?)
    }
}

impl std::fmt::Debug for Explanation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Explanation")
            .field("status", &self.status())
            .field("objective", &self.objective())
            .field("constraints", &self.constraints())
            .field("is_minimal", &self.is_minimal())
            .finish()
    }
}
