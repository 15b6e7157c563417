//! What a projected table can become, and the forms that have been made.

use std::sync::Arc;

use impasse_formats::model::Run;
use rustc_hash::FxHashMap;

use super::projection::Slot;
use crate::presolve::model::{Coding, Rows};
use crate::propagate::binary::RelationId;
use crate::propagate::table::{Conflicts, Tuples};

#[derive(Clone)]
pub(super) enum Form {
    Constant(bool),
    /// The codes that the only variable may take.
    Unary(Arc<[Run]>),
    Relation(RelationId),
    Supports(Arc<Tuples>),
    /// Forbidden tuples: some, back to back, that become clauses, and perhaps others for a propagator.
    Conflicts(Arc<[u32]>, Option<Arc<Conflicts>>),
}

impl Form {
    pub fn supports(tuples: Tuples) -> Self {
        if tuples.is_empty() { Form::Constant(false) } else { Form::Supports(Arc::new(tuples)) }
    }
}

#[derive(Default)]
pub struct Forms {
    pub(super) known: FxHashMap<(Rows, bool, Vec<Slot>), Form>,
    /// The coding of the values that a column names, with a code for all others if the flag is set.
    pub(super) named: FxHashMap<(Rows, usize, bool), Coding>,
}
