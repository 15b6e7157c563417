//! Tables and automata, which a template reads once for all its arguments.

use super::hybrid::HybridTable;
use crate::model::{TableId, Term};

/// The part of a template that does not depend on its arguments.
pub(super) enum Stored {
    Table(TableId),
    /// The set of values of a unary table.
    Unary(Term),
    Hybrid(HybridTable),
    Automaton(Automaton),
}

pub(super) struct Automaton {
    pub(super) transitions: TableId,
    pub(super) start: Term,
    pub(super) finals: Vec<Term>,
}
