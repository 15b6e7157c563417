//! The relations that wait to be posted, and the simple meaning that a matrix may have.

use rustc_hash::FxHashMap;

use crate::presolve::model::Origin;
use crate::propagate::binary::{Matrix, RelationId};
use crate::state::{Bounds, Var, bits};

/// A relation that depends on the difference of the two bits' positions alone.
#[derive(Clone, Copy)]
pub(super) enum Spelling {
    /// The difference avoids this range.
    Avoids(Bounds),
    AtMost(i64),
    AtLeast(i64),
}

#[derive(Default)]
pub(super) struct PendingPairs {
    pub related: Vec<(Var, Var, RelationId, Origin)>,
    pub different: Vec<(Var, Var, Origin)>,
    pub spellings: FxHashMap<RelationId, Option<Spelling>>,
    /// The relations `a − b = k` and `a − b ≠ k`, by height, width, `k` and truth.
    pub diagonals: FxHashMap<(u64, u64, i64, bool), RelationId>,
}

pub(super) fn spell(matrix: &Matrix) -> Option<Spelling> {
    let (height, width) = (matrix.height() as i64, matrix.width() as i64);
    let allows = |difference: i64| matrix.get(difference.max(0) as usize, (-difference).max(0) as usize);
    let mut forbidden = (1 - width..height).filter(|&difference| !allows(difference));
    let min = forbidden.next()?;
    let max = forbidden.next_back().unwrap_or(min);
    let matches = |a: i64| {
        let forbidden = |first: i64| bits::between(a - max - first, a - min - first);
        let expected = (0..width).step_by(64).map(|first| bits::between(0, width - 1 - first) & !forbidden(first));
        expected.eq(matrix.row(a as usize).iter().copied())
    };
    (0..height).all(matches).then_some(match (min == 1 - width, max == height - 1) {
        _ if min == max => Spelling::Avoids(Bounds { min, max }),
        (true, _) => Spelling::AtLeast(max + 1),
        (_, true) => Spelling::AtMost(min - 1),
        _ => Spelling::Avoids(Bounds { min, max }),
    })
}
