//! The reader of XCSP3-core, and of what PyCSP3 writes beyond it.
//!
//! It streams: one constraint element at a time is held, as slices of the document. The template of a group or a
//! slide is scanned again for each set of arguments, except for its table or automaton, which is stored once.

mod arrays;
mod automata;
mod comparison;
mod connection;
mod counting;
mod element;
mod flow;
mod hybrid;
mod labels;
mod lists;
mod logic;
mod names;
mod objective;
mod packing;
mod slides;
mod structure;
mod survey;
mod tables;
#[cfg(test)]
pub(crate) mod tests;
mod variables;

use element::Element;
use names::Names;
use tables::Stored;
use variables::Declared;

use crate::Error;
use crate::input::Limits;
use crate::model::{Builder, Constraint, Dialect, Label, Model, Phase, Predicates, Term, ValueChoice, VarChoice};
use crate::xml::{Quoted, Stack, Tag, Terms, Xml};

/// The attributes that any element may have, and that never change its meaning.
const REMARKS: &[&str] = &["id", "note", "class"];

struct Reader<'t> {
    terms: Terms<'t>,
    names: Names<'t>,
    declared: Declared,
    /// The line and the label of the constraint being read.
    line: u32,
    label: Label,
    /// The table or automaton of the current template.
    stored: Option<Stored>,
    predicates: Predicates,
    /// Within a meta-constraint, the predicates of the constraints that would have been posted.
    caught: Option<Vec<Term>>,
}

/// Reads the rest of an `<instance>`, whose `first` child has just been opened.
pub(crate) fn read<'t>(
    xml: &mut Xml<'t>,
    root: &Tag<'t>,
    first: Option<Tag<'t>>,
    limits: Limits<'t>,
) -> Result<Model, Error> {
    check_root(root)?;
    let mut reader = Reader {
        terms: Terms::new(Dialect::Xcsp3, xml.size(), limits).surveyed_by(survey::check, xml.document()),
        names: Names::default(),
        declared: Declared::default(),
        line: 0,
        label: Label::default(),
        stored: None,
        predicates: Predicates::default(),
        caught: None,
    };
    if first.as_ref().is_none_or(|first| first.name != "variables") {
        return Err(first.as_ref().unwrap_or(root).malformed("an <instance> starts with <variables>"));
    }
    let mut section = first;
    while let Some(tag) = section {
        match tag.name {
            "variables" => reader.variables(xml)?,
            "constraints" => reader.constraints(xml)?,
            "objectives" => reader.objectives(xml, &tag)?,
            "annotations" => reader.annotations(xml)?,
            _ => return Err(tag.unknown_in(root.name)),
        }
        tag.refuse_other_attributes(REMARKS)?;
        section = xml.child(root.name)?;
    }
    let model = reader.terms.finish()?;
    if reader.predicates.auxiliaries().is_empty() {
        return Ok(model);
    }
    let mut builder = Builder::resume(model);
    reader.predicates.auxiliaries().iter().for_each(|&var| builder.set_counts(var, false));
    builder.finish()
}

fn check_root(root: &Tag<'_>) -> Result<(), Error> {
    if let Some(format) = root.attribute("format")
        && !format.trimmed().to_ascii_uppercase().replace(' ', "").starts_with("XCSP3")
    {
        return Err(format.unsupported(format_args!("the format {} is not supported", Quoted(format.trimmed()))));
    }
    if let Some(kind) = root.attribute("type")
        && !["CSP", "COP"].iter().any(|known| kind.trimmed().eq_ignore_ascii_case(known))
    {
        return Err(kind.unsupported(format_args!("instances of type {} are not supported", Quoted(kind.trimmed()))));
    }
    root.attribute("name");
    root.refuse_other_attributes(REMARKS)
}

impl<'t> Reader<'t> {
    /// Adds a constraint whose lists lie on the stack.
    #[inline]
    fn post(&mut self, constraint: impl FnOnce(&Stack) -> Constraint<'_>) -> Result<(), Error> {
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
    fn post_as(&mut self, kind: &str, constraint: impl FnOnce(&Stack) -> Constraint<'_>) -> Result<(), Error> {
        let label = self.label;
        if self.caught.is_none() {
            self.label = self.terms.builder.rewritten_label(kind, false, label);
        }
        self.post(constraint).map(|()| self.label = label)
    }

    fn annotations(&mut self, xml: &mut Xml<'t>) -> Result<(), Error> {
        while let Some(tag) = xml.child("annotations")? {
            if tag.name != "decision" {
                // The others advise on heuristics and filtering, and cannot change an answer.
                xml.skip()?;
                continue;
            }
            let element = Element::read(xml, tag)?;
            let part = element.main_list()?;
            self.terms.stack.clear();
            let list = self.list(part)?;
            let list = &self.terms.stack[list];
            if list.iter().any(|term| term.as_var().is_none()) {
                return Err(part.text.malformed("<decision> holds only variables"));
            }
            self.terms.builder.phase(Phase { list, var_choice: VarChoice::Free, value_choice: ValueChoice::Free });
            element.refuse_leftovers()?;
        }
        Ok(())
    }
}
