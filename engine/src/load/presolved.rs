//! The working model as presolve left it, kept for the workers that read structure from it or solve parts of it.
//!
//! Its variables are the first of the engine's. The loaders' decompositions, and their variables, are not in it.

use impasse_formats::model::Model;

use crate::presolve::model::{Constraint, Objective, Tables, Variables, WorkingModel};
use crate::propagate::binary::Relations;

pub struct Presolved {
    pub variables: Variables,
    pub constraints: Vec<Constraint>,
    pub objective: Option<Objective>,
    pub tables: Tables,
    pub relations: Relations,
}

impl Presolved {
    /// Notes all that loading will change. The constraints are moved in afterwards.
    pub(super) fn before_loading(model: &WorkingModel) -> Self {
        Self {
            variables: model.variables.clone(),
            constraints: Vec::new(),
            objective: model.objective.clone(),
            tables: model.tables.clone(),
            relations: model.relations.clone(),
        }
    }

    /// A copy to change, presolve and load. It knows nothing of the user's variables and constraints.
    pub fn reopen<'m>(&self, source: &'m Model) -> WorkingModel<'m> {
        let mut model = WorkingModel::new(source);
        (model.variables, model.objective) = (self.variables.clone(), self.objective.clone());
        (model.tables, model.relations) = (self.tables.clone(), self.relations.clone());
        self.constraints.iter().for_each(|constraint| model.push(constraint.clone()));
        model
    }
}
