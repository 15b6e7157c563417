//! The stored records of a model, and the borrowed views that readers of a model get in their place.
//!
//! Images store these layouts and the discriminants of these enums, so new variants go at the end.

use std::fmt::Write;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::{Run, Term};

/// A stretch of a pool.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) length: u32,
}

impl Span {
    #[inline]
    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.length as usize
    }
}

macro_rules! records {
    ($($name:ident { $($field:ident: $type:ty),* })*) => {$(
        #[derive(Clone, Copy, Debug, Pod, Zeroable)]
        #[repr(C)]
        pub(crate) struct $name { $(pub(crate) $field: $type),* }
    )*};
}

records! {
    Header { dialect: u32, sense: u32, objective: Term }
    VarRecord { runs: Span, flags: u32 }
    TableRecord { cells: Span, arity: u32 }
    ConstraintRecord { start: u32, line: u32, label: Span }
    DeclarationRecord { name: Span, dimensions: Span, cells: Span, kind: u32, output: u32 }
    StageRecord { list: Span, var_choice: u32, value_choice: u32 }
    RestartRecord { sequence: u64, scale: u64, base: f64 }
    ReconstructionRecord { list: Span, initial: Span, percentage: u32 }
    PriorityRecord { branches: Span, var_choice: u32 }
    BranchRecord { selector: Term, stages: Span }
    ScaleRecord { var: u64, denominator: i64 }
    WarningRecord { message: Span, line: u32 }
}

impl VarRecord {
    pub(crate) const COUNTS: u32 = 1;
    pub(crate) const UNBOUNDED: u32 = 2;
    pub(crate) const DEFINED: u32 = 4;

    pub(crate) fn set_counts(&mut self, counts: bool) {
        self.flags = self.flags & !Self::COUNTS | if counts { Self::COUNTS } else { 0 };
    }
}

impl Default for Header {
    /// XCSP3, and no objective: a `sense` is stored as its discriminant plus one.
    fn default() -> Self {
        Zeroable::zeroed()
    }
}

macro_rules! stored_enums {
    ($($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($(#[$variant_doc])* $variant,)* }

        impl $name {
            pub(crate) const ALL: &[$name] = &[$($name::$variant,)*];
        }
    )*};
}

stored_enums! {
    /// The format that a model came from.
    Dialect {
        /// XCSP3, or a model built in code.
        Xcsp3,
        /// XCSP 2.0 or 2.1.
        Xcsp2,
        /// FlatZinc.
        FlatZinc,
        /// MPS, LP or OPB.
        Linear,
    }
    /// The direction of an objective.
    Sense {
        /// Lower is better.
        Minimise,
        /// Higher is better.
        Maximise,
    }
    /// How the values of a declaration are written.
    ValueKind {
        /// As numbers.
        Integer,
        /// As `false` and `true`.
        Boolean,
        /// As the model's symbols.
        Symbolic,
    }
    /// Which unfixed variable of a stage comes next.
    VarChoice {
        /// The solver's own heuristic.
        Free,
        /// The first in the list.
        InputOrder,
        /// The one with the fewest values.
        SmallestDomain,
        /// The one with the most values.
        LargestDomain,
        /// The one with the least lower bound.
        SmallestValue,
        /// The one with the greatest upper bound.
        LargestValue,
        /// The one in the most constraints.
        Occurrence,
        /// The one with the fewest values, then in the most constraints.
        MostConstrained,
        /// The one with the widest gap between its two least values.
        MaxRegret,
        /// The one with the least ratio of values to weighted degree.
        DomWdeg,
    }
    /// How a stage branches on its variable.
    ValueChoice {
        /// The solver's own heuristic.
        Free,
        /// The least value.
        Min,
        /// The greatest value.
        Max,
        /// The value closest to the mean of the bounds.
        Middle,
        /// The median value.
        Median,
        /// A random value.
        Random,
        /// The lower half first.
        Split,
        /// The upper half first.
        ReverseSplit,
    }
    /// How the cutoff of each run follows from the scale.
    RestartSequence {
        /// There is no cutoff.
        Never,
        /// The scale.
        Constant,
        /// The scale, times 1, 2, 3 and so on.
        Linear,
        /// The scale, times the powers of the base.
        Geometric,
        /// The scale, times Luby's sequence.
        Luby,
    }
}

/// What to optimise. An assignment that leaves `term` undefined is no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Objective {
    /// The direction.
    pub sense: Sense,
    /// The cost.
    pub term: Term,
}

/// Where the user wrote a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin<'m> {
    /// The line, from 1; 0 for a model built in code.
    pub line: u32,
    /// The id or note of the constraint or of its group; empty without one.
    pub label: &'m str,
}

/// Rows of integers and wildcards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Table<'m> {
    /// The length of a row, at least 1.
    pub arity: usize,
    /// The rows, one after the other.
    pub cells: &'m [Term],
}

impl<'m> Table<'m> {
    /// The rows.
    pub fn rows(self) -> std::slice::ChunksExact<'m, Term> {
        self.cells.chunks_exact(self.arity)
    }

    /// Whether no two rows, as transitions, agree on their state and their value.
    pub(crate) fn is_deterministic(self) -> bool {
        let mut seen = rustc_hash::FxHashSet::default();
        self.rows().all(|row| seen.insert(&row[..2]))
    }
}

/// A named variable or array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Declaration<'m> {
    /// The name, without brackets.
    pub name: &'m str,
    /// The index range of each dimension; none for a single variable.
    pub dimensions: &'m [Run],
    /// Variables, integers, and the wildcard for holes, in row-major order.
    pub cells: &'m [Term],
    /// How its values are written.
    pub kind: ValueKind,
    /// Whether a solution shows it.
    pub output: bool,
}

impl Declaration<'_> {
    /// The name of the cell at `position`, such as `x[2][0]`.
    pub(crate) fn cell_name(&self, position: usize) -> String {
        let mut name = self.name.to_owned();
        let mut stride = self.cells.len() as u64;
        for dimension in self.dimensions {
            let length = dimension.max.abs_diff(dimension.min) + 1;
            stride /= length;
            let index = dimension.min + (position as u64 / stride % length) as i64;
            write!(name, "[{index}]").expect("a string accepts any text");
        }
        name
    }
}

/// One stage of the search that the modeller asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stage<'m> {
    /// The variables to branch on; integers among them are skipped.
    pub list: &'m [Term],
    /// Which one comes next.
    pub var_choice: VarChoice,
    /// How to branch on it.
    pub value_choice: ValueChoice,
}
