//! The state that all parts of the reader share, and how a constraint is labelled and posted.

use super::declared::Declared;
use super::names::Names;
use super::stored::Stored;
use crate::Error;
use crate::model::{Constraint, Label, Predicates, Term};
use crate::xml::{Stack, Tag, Terms};

pub(super) struct Reader<'t> {
    pub(super) terms: Terms<'t>,
    pub(super) names: Names<'t>,
    pub(super) declared: Declared,
    /// The line and the label of the constraint being read.
    pub(super) line: u32,
    pub(super) label: Label,
    /// The table or automaton of the current template.
    pub(super) stored: Option<Stored>,
    pub(super) predicates: Predicates,
    /// Within a meta-constraint, the predicates of the constraints that would have been posted.
    pub(super) caught: Option<Vec<Term>>,
}

impl<'t> Reader<'t> {
    pub(super) fn new(terms: Terms<'t>) -> Self {
        Self {
            terms,
            names: Names::default(),
            declared: Declared::default(),
            line: 0,
            label: Label::default(),
            stored: None,
            predicates: Predicates::default(),
            caught: None,
        }
    }

    /// The id of the element, else its note, else the label that it inherits.
    #[inline]
    pub(super) fn label_of(&mut self, tag: &Tag<'t>, inherited: Label) -> Result<Label, Error> {
        self.names.reserve_id(tag)?;
        let Some(text) = tag.attribute("id").or_else(|| tag.attribute("note")) else { return Ok(inherited) };
        Ok(match text.trimmed() {
            "" => inherited,
            label if label.contains(['\n', '\r', '\t']) => {
                self.terms.builder.label(&label.split_ascii_whitespace().collect::<Vec<_>>().join(" "))
            }
            label => self.terms.builder.label(label),
        })
    }

    /// Adds a constraint whose lists lie on the stack.
    #[inline]
    pub(super) fn post(&mut self, constraint: impl FnOnce(&Stack) -> Constraint<'_>) -> Result<(), Error> {
        let (constraint, builder) = (constraint(&self.terms.stack), &mut self.terms.builder);
        let before = builder.model().cells.len();
        match &mut self.caught {
            None => builder.post(constraint, self.line, self.label),
            Some(caught) => caught.push(self.predicates.of(constraint, builder)?),
        }
        let made = builder.model().cells.len() - before;
        self.terms.work(made)
    }

    /// As [`Reader::post`], for a constraint that the user wrote as another `kind`.
    pub(super) fn post_as(
        &mut self,
        kind: &str,
        constraint: impl FnOnce(&Stack) -> Constraint<'_>,
    ) -> Result<(), Error> {
        let label = self.label;
        if self.caught.is_none() {
            self.label = self.terms.builder.rewritten_label(kind, false, label);
        }
        self.post(constraint).map(|()| self.label = label)
    }
}
