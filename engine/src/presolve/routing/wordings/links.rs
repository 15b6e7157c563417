//! Sequences of variables in which each two neighbours look up one entry of a matrix.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::presolve::model::{Constraint, Global, WorkingModel};
use crate::propagate::linear::Scaled;
use crate::state::Var;

/// The sequences among the variables that are `is_place`, in the order of the model, and whether they close into
/// rings. There are none if a variable has two neighbours on one side, as in a quadratic assignment.
pub fn sequences(model: &WorkingModel, is_place: impl Fn(Var) -> bool) -> Option<(Vec<Vec<Var>>, bool)> {
    let (mut next, mut previous) = (FxHashMap::default(), FxHashMap::default());
    for (from, to) in links(model).filter(|&(from, to)| from != to && is_place(from) && is_place(to)) {
        (*next.entry(from).or_insert(to) == to && *previous.entry(to).or_insert(from) == from).then_some(())?;
    }
    let mut firsts: Vec<Var> = next.keys().copied().filter(|var| !previous.contains_key(var)).collect();
    let is_ring = firsts.is_empty();
    if is_ring {
        firsts.push(next.keys().copied().min()?);
    }
    firsts.sort_unstable();
    let follow = |&first: &Var| {
        std::iter::successors(Some(first), |var| next.get(var).copied().filter(|&var| var != first)).collect()
    };
    Some((firsts.iter().map(follow).collect(), is_ring))
}

/// The pairs of a row and a column: the first two columns of a table, or what the index of a flat matrix is made of.
fn links<'a>(model: &'a WorkingModel) -> impl Iterator<Item = (Var, Var)> + 'a {
    let index_of = |constraint: &Constraint| match (constraint, constraint.as_global()) {
        (Constraint::Table { columns, supports: true, .. }, _) if columns.len() == 2 => Some(columns[0].code.var),
        (_, Some(Global::Element { index, .. })) => Some(index.var),
        _ => None,
    };
    let indices: FxHashSet<Var> = model.live().filter_map(|(_, constraint)| index_of(constraint)).collect();
    model.live().filter_map(move |(_, constraint)| match constraint {
        Constraint::Table { columns, supports: true, .. } if columns.len() == 3 => {
            Some((columns[0].code.var, columns[1].code.var))
        }
        Constraint::Linear(row) if row.is_equation() && row.terms.len() == 3 => {
            let major = *row.terms.iter().find(|term| term.coefficient.abs() > 1)?;
            let [minor, index] = [1, -1].map(|sign| {
                row.terms.iter().find(|term: &&Scaled| term.coefficient == sign * major.coefficient.signum())
            });
            indices.contains(&index?.var).then_some((major.var, minor?.var))
        }
        _ => None,
    })
}
