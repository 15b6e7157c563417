//! A constraint that the model has twice is kept once. Two reifications of one equality share their literal.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Pass;
use crate::presolve::model::{Constraint, Supported, WorkingModel};

pub fn apply(model: &mut WorkingModel, pass: &mut Pass) -> Supported<usize> {
    let key = |constraint: &Constraint| match constraint {
        // Rows have a rule of their own, and the loader merges what is posted on one pair.
        Constraint::Linear(_) | Constraint::Relation { .. } => None,
        Constraint::Equal { x, y, offset, .. } => Some(FxBuildHasher.hash_one((x, y, offset))),
        _ => Some(FxBuildHasher.hash_one(constraint)),
    };
    let mut keyed: Vec<(u64, usize)> =
        model.live().filter_map(|(index, constraint)| Some((key(constraint)?, index))).collect();
    keyed.sort_unstable();
    pass.spend(pass.size + 8 * keyed.len());
    let mut changes = 0;
    for group in keyed.chunk_by(|a, b| a.0 == b.0) {
        for &(_, index) in &group[1..] {
            match (&model.constraints[group[0].1], &model.constraints[index]) {
                (first, second) if first == second => _ = model.take(index),
                (
                    &Some(Constraint::Equal { holds: kept, x, y, offset }),
                    &Some(Constraint::Equal { holds, x: other_x, y: other_y, offset: other_offset }),
                ) if (x, y, offset) == (other_x, other_y, other_offset) => {
                    model.take(index);
                    model.equivalent(kept, holds);
                }
                _ => continue,
            }
            changes += 1;
        }
    }
    Ok(changes)
}
