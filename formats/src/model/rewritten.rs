//! Constraints that a reader stores as another kind, and how reports still speak of what the user wrote.
//!
//! The label of such a constraint starts with the name of its own kind, between two marks. Its predicate may start with
//! the definitions of auxiliary variables, which are exactly those of its variables that do not count.

use super::{Builder, Constraint, Label, Model, Op, Term, VarId, View};

/// No text of XML holds this character.
const MARK: char = '\0';

const KINDS: &str = "and or not xor iff ifThen ifThenElse slide flow refutation intension extension regular mdd \
    allDifferent allEqual ordered lex precedence sum count nValues cardinality minimum maximum minimumArg maximumArg \
    element channel circuit noOverlap cumulative binPacking knapsack clause instantiation";

/// The kind that a stored label names, if it names one, and the user's own label.
pub(super) fn split(label: &str) -> (Option<&'static str>, &str) {
    match label.strip_prefix(MARK).and_then(|rest| rest.split_once(MARK)) {
        Some((kind, label)) => (KINDS.split(' ').find(|&known| known == kind), label),
        None => (None, label),
    }
}

impl Builder {
    /// The label of a constraint that the user wrote as a `kind` and gave `label`.
    pub(crate) fn rewritten_label(&mut self, kind: &str, label: Label) -> Label {
        let text = format!("{MARK}{kind}{MARK}{}", split(self.model().text(label.0)).1);
        self.label(&text)
    }
}

impl Model {
    fn rewritten_kind(&self, index: usize) -> Option<&'static str> {
        split(self.text(self.constraints[index].label)).0
    }

    /// The XCSP3 name of the constraint at `index`, as the user wrote it.
    pub fn written_kind(&self, index: usize) -> &'static str {
        self.rewritten_kind(index).unwrap_or_else(|| self.constraint(index).name())
    }

    /// As [`Model::scope`], without the auxiliary variables.
    pub fn written_scope(&self, index: usize) -> Vec<VarId> {
        let (mut scope, is_rewritten) = (self.scope(index), self.rewritten_kind(index).is_some());
        scope.retain(|&var| !is_rewritten || self.counts(var));
        scope
    }

    /// Each auxiliary variable, with the term that gives its value from the variables before it.
    pub(crate) fn auxiliaries(&self) -> impl Iterator<Item = (VarId, Term)> {
        let parts = |index| match self.constraint(index) {
            Constraint::Intension { predicate } if self.rewritten_kind(index).is_some() => match self.view(predicate) {
                View::Call(Op::And, parts) => parts,
                _ => &[],
            },
            _ => &[],
        };
        (0..self.constraint_count()).flat_map(parts).filter_map(|&part| match self.view(part) {
            View::Call(Op::Eq, &[var, term]) => Some((var.as_var().filter(|&var| !self.counts(var))?, term)),
            _ => None,
        })
    }
}
