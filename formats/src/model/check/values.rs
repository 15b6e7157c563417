//! Lists and conditions once they are evaluated, and how values compare.

use smallvec::SmallVec;

use crate::model::Op;

/// The values of a list. Most lists are short enough to stay off the heap.
pub(super) type Values = SmallVec<[i128; 16]>;

/// A condition whose operand has been evaluated.
pub(super) enum Test {
    Compare(Op, i128),
    Member { runs: SmallVec<[(i128, i128); 4]>, wanted: bool },
}

impl Test {
    pub(super) fn accepts(&self, value: i128) -> bool {
        match self {
            Test::Compare(op, operand) => compare(*op, &value, operand),
            Test::Member { runs, wanted } => runs.iter().any(|&(min, max)| min <= value && value <= max) == *wanted,
        }
    }
}

/// `op(left, right)`, which is false unless `op` is a comparison.
pub(super) fn compare<T: Ord + ?Sized>(op: Op, left: &T, right: &T) -> bool {
    match op {
        Op::Lt => left < right,
        Op::Le => left <= right,
        Op::Ge => left >= right,
        Op::Gt => left > right,
        Op::Eq => left == right,
        Op::Ne => left != right,
        _ => false,
    }
}
