//! The reader of XCSP3-core, and of what PyCSP3 writes beyond it.
//!
//! It streams: one constraint element at a time is held, as slices of the document. The template of a group or a
//! slide is scanned again for each set of arguments, except for its table or automaton, which is stored once.

mod annotations;
mod arrays;
mod automata;
mod comparison;
mod connection;
mod counting;
mod declared;
mod element;
mod flow;
mod hybrid;
mod kinds;
mod labels;
mod lists;
mod names;
mod node;
mod objective;
mod packing;
mod posting;
mod reader;
mod stored;
mod structure;
mod survey;
mod tables;
#[cfg(test)]
pub(crate) mod tests;
mod tokens;
mod variables;

use element::REMARKS;
use reader::Reader;

use crate::Error;
use crate::input::Limits;
use crate::model::{Builder, Dialect, Model};
use crate::xml::{Quoted, Tag, Terms, Xml};

/// Reads the rest of an `<instance>`, whose `first` child has just been opened.
pub(crate) fn read<'t>(
    xml: &mut Xml<'t>,
    root: &Tag<'t>,
    first: Option<Tag<'t>>,
    limits: Limits<'t>,
) -> Result<Model, Error> {
    check_root(root)?;
    let mut reader =
        Reader::new(Terms::new(Dialect::Xcsp3, xml.size(), limits).surveyed_by(survey::check, xml.document()));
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
