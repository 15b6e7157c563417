//! Where an equation defines `z = a·x + b·y + c` with unlike factors, `z` takes the place of that sum in other rows.
//!
//! MiniZinc copies a linear definition into each row that uses its variable. A cell number such as `width·y + x` is then
//! compared by way of its parts, whose bounds say far less than its own.

use impasse_formats::model::Op;
use rustc_hash::FxHashMap;

use super::Pass;
use crate::presolve::model::{Constraint, Linear, Origin, Row, Supported, WorkingModel};
use crate::propagate::linear::Scaled;
use crate::state::Var;

/// A longer row gains little, and has many pairs of terms.
const MAX_TERMS: usize = 6;

/// Larger rows are left alone, so that none overflows.
const MAX_MAGNITUDE: i128 = 1 << 30;

/// `Σ parts + result = bound`.
struct Definition {
    origin: Origin,
    parts: [Scaled; 2],
    result: Scaled,
    bound: i64,
}

impl Definition {
    /// The result is the widest variable of the equation.
    fn of(model: &WorkingModel, index: usize, row: &Row) -> Option<Self> {
        let mut terms: [Scaled; 3] = row.terms[..].try_into().ok().filter(|_| row.is_equation())?;
        terms.sort_by_key(|term| model.bounds(term.var).span());
        let [first, second, result] = terms;
        let parts = if first.var < second.var { [first, second] } else { [second, first] };
        let is_unlike = first.coefficient.abs() != second.coefficient.abs();
        (is_unlike && model.variables.total_magnitude(&terms) <= MAX_MAGNITUDE && result.coefficient.abs() == 1)
            .then_some(Self { origin: model.provenance.of(index), parts, result, bound: row.max })
    }

    /// How many times its parts the terms `x` and `y` are.
    fn multiple(&self, x: Scaled, y: Scaled) -> Option<i64> {
        let factor = x.coefficient / self.parts[0].coefficient;
        (self.parts.map(|part| part.coefficient.checked_mul(factor)) == [Some(x.coefficient), Some(y.coefficient)])
            .then_some(factor)
    }
}

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let mut definitions: FxHashMap<[Var; 2], Definition> = FxHashMap::default();
    for definition in model.live().filter_map(|(index, constraint)| Definition::of(model, index, constraint.as_row()?))
    {
        definitions.entry(definition.parts.map(|part| part.var)).or_insert(definition);
    }
    let mut changes = 0;
    for index in (0..model.constraints.len()).take_while(|_| !definitions.is_empty()) {
        let terms = match &model.constraints[index] {
            // Definitions stay as they are, or two could each rest on the other.
            Some(Constraint::Linear(row)) if row.is_equation() && row.terms.len() == 3 => continue,
            Some(Constraint::Linear(Row { terms, .. }) | Constraint::NotEqual { terms, .. }) => terms,
            _ => continue,
        };
        if terms.len() > MAX_TERMS || model.variables.total_magnitude(terms) > MAX_MAGNITUDE {
            continue;
        }
        pass.spend(terms.len() * terms.len());
        let (mut sum, mut is_replaced, mut origins) = (Linear::from(&terms[..]), [false; MAX_TERMS], Vec::new());
        for (first, second) in (0..terms.len()).flat_map(|second| (0..second).map(move |first| (first, second))) {
            if let Some(definition) = definitions.get(&[terms[first].var, terms[second].var])
                && let Some(factor) = definition.multiple(terms[first], terms[second])
                && !(is_replaced[first] || is_replaced[second])
            {
                let Definition { parts: [x, y], result, bound, origin } = *definition;
                sum = sum.plus(-factor, Linear::from(&[x, y, result][..]).shifted(-bound));
                (is_replaced[first], is_replaced[second]) = (true, true);
                origins.push(origin);
            }
        }
        if !origins.is_empty() {
            changes += 1;
            model.revise(index, |model, constraint| {
                model.origin = model.provenance.union(origins.into_iter().chain([model.origin]));
                match constraint {
                    Constraint::Linear(row) => model.between_if(row.guard, sum, row.sides()),
                    Constraint::NotEqual { guard, excluded, .. } => {
                        model.linear_if(guard, sum.shifted(-excluded), Op::Ne)
                    }
                    _ => unreachable!("it has terms"),
                }
            })?;
        }
    }
    Ok(changes)
}
