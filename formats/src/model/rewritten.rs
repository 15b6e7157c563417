//! Constraints that a reader stores as another kind, and how reports still speak of what the user wrote.
//!
//! The label of such a constraint starts with the name of its own kind, between two marks. A sign after that name says
//! that its predicate is a conjunction of which all parts but the last define auxiliary variables.

use rustc_hash::FxHashSet;

use super::{Builder, Constraint, Label, Model, Op, Origin, Term, VarId, View};

/// No text of XML holds this character.
const MARK: char = '\0';

const HAS_DEFINITIONS: char = '+';

const KINDS: &str = "and or not xor iff ifThen ifThenElse slide flow refutation intension extension regular mdd \
    allDifferent allEqual ordered lex precedence sum count nValues cardinality minimum maximum minimumArg maximumArg \
    element channel circuit noOverlap cumulative binPacking knapsack clause instantiation";

/// What a stored label holds between its marks, and the user's own label.
fn split(label: &str) -> (&str, &str) {
    label.strip_prefix(MARK).and_then(|rest| rest.split_once(MARK)).unwrap_or(("", label))
}

impl Builder {
    /// The label of a constraint that the user wrote as a `kind` and gave `label`.
    pub(crate) fn rewritten_label(&mut self, kind: &str, has_definitions: bool, label: Label) -> Label {
        let sign = String::from_iter(has_definitions.then_some(HAS_DEFINITIONS));
        let text = format!("{MARK}{kind}{sign}{MARK}{}", split(self.model().text(label.0)).1);
        self.label(&text)
    }
}

impl Model {
    /// Where the user wrote the constraint at `index`.
    pub fn origin(&self, index: usize) -> Origin<'_> {
        let record = &self.constraints[index];
        Origin { line: record.line, label: split(self.text(record.label)).1 }
    }

    fn marked_kind(&self, index: usize) -> &str {
        split(self.text(self.constraints[index].label)).0
    }

    /// The XCSP3 name of the constraint at `index`, as the user wrote it.
    pub fn written_kind(&self, index: usize) -> &'static str {
        let kind = self.marked_kind(index).trim_end_matches(HAS_DEFINITIONS);
        KINDS.split(' ').find(|&known| known == kind).unwrap_or_else(|| self.constraint(index).name())
    }

    /// As [`Model::scope`], without the auxiliary variables.
    pub fn written_scope(&self, index: usize) -> Vec<VarId> {
        let mut scope = self.scope(index);
        let auxiliaries: FxHashSet<VarId> = self.definitions(index).map(|(var, _)| var).collect();
        scope.retain(|var| !auxiliaries.contains(var));
        scope
    }

    /// Each auxiliary variable, with the term that gives its value from the variables before it.
    pub(crate) fn auxiliaries(&self) -> impl Iterator<Item = (VarId, Term)> {
        (0..self.constraint_count()).flat_map(|index| self.definitions(index))
    }

    fn definitions(&self, index: usize) -> impl Iterator<Item = (VarId, Term)> {
        let mut parts: &[Term] = &[];
        if self.marked_kind(index).ends_with(HAS_DEFINITIONS)
            && let Constraint::Intension { predicate } = self.constraint(index)
            && let View::Call(Op::And, [definitions @ .., _]) = self.view(predicate)
        {
            parts = definitions;
        }
        parts.iter().filter_map(|&part| match self.view(part) {
            View::Call(Op::Eq, &[var, term]) => Some((var.as_var()?, term)),
            _ => None,
        })
    }
}
