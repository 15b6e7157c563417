//! The parts of a model that no constraint joins. A fixed variable joins nothing.

use super::model::WorkingModel;
use crate::state::Var;

/// For each variable, the first variable of its component.
pub fn components(model: &WorkingModel) -> Vec<Var> {
    fn find(parents: &mut [Var], mut var: Var) -> Var {
        while parents[var.index()] != var {
            parents[var.index()] = parents[parents[var.index()].index()];
            var = parents[var.index()];
        }
        var
    }
    let mut parents: Vec<Var> = model.variables.all().collect();
    for (_, constraint) in model.live() {
        let mut first = None;
        constraint.for_each_var(|var, _| {
            if model.fixed_value(var).is_none() {
                let root = find(&mut parents, var);
                let other = *first.get_or_insert(root);
                parents[root.max(other).index()] = root.min(other);
                first = Some(root.min(other));
            }
        });
    }
    // A parent comes before its children, so one pass in order flattens every chain.
    (0..parents.len()).for_each(|var| parents[var] = parents[parents[var].index()]);
    parents
}
