//! The reader of XCSP 2.0 and 2.1, in their abridged notation.
//!
//! The counts that the format repeats in attributes (`nbValues`, `nbTuples` and the like) are not checked: published
//! instances get them wrong, and they carry no meaning.

mod constraints;
mod definitions;
mod globals;
mod parameters;
mod reader;
mod survey;
#[cfg(test)]
mod tests;

use definitions::weighted;
use reader::Reader;

use crate::Error;
use crate::input::Limits;
use crate::model::{Dialect, Model};
use crate::xml::{Quoted, Tag, Terms, Xml};

/// The attributes that never change the meaning of their element.
#[rustfmt::skip]
const REMARKS: &[&str] = &[
    "name", "arity", "nbValues", "nbTuples", "nbDomains", "nbVariables", "nbRelations", "nbPredicates", "nbConstraints",
];

/// Whether an `<instance>` that starts with this child is in XCSP 2.
pub(crate) fn starts_with(first: &Tag<'_>) -> bool {
    matches!(first.name, "presentation" | "domains")
}

/// Reads the rest of an `<instance>`, whose `first` child has just been opened.
pub(crate) fn read<'t>(xml: &mut Xml<'t>, root: &Tag<'t>, first: Tag<'t>, limits: Limits<'t>) -> Result<Model, Error> {
    root.refuse_other_attributes(&["name", "format"])?;
    let mut reader =
        Reader::new(Terms::new(Dialect::Xcsp2, xml.size(), limits).surveyed_by(survey::check, xml.document()));
    let (mut next, mut has_variables) = (Some(first), false);
    while let Some(section) = next {
        has_variables |= section.name == "variables";
        match section.name {
            "presentation" => presentation(xml, &section)?,
            "domains" => reader.section(xml, &section, "domain", Reader::domain)?,
            "variables" => reader.section(xml, &section, "variable", Reader::variable)?,
            "relations" => reader.section(xml, &section, "relation", Reader::relation)?,
            "predicates" => reader.section(xml, &section, "predicate", Reader::predicate)?,
            "constraints" if section.attribute("maximalCost").is_some() => return Err(weighted(&section)),
            "constraints" => reader.section(xml, &section, "constraint", Reader::constraint)?,
            "functions" => return Err(weighted(&section)),
            "quantification" => return Err(quantified(&section)),
            _ => return Err(section.unknown_in(root.name)),
        }
        next = xml.child(root.name)?;
    }
    if !has_variables {
        return Err(root.malformed("the <instance> has no <variables>"));
    }
    reader.terms.finish()
}

fn quantified(tag: &Tag<'_>) -> Error {
    tag.unsupported("quantified instances (QCSP) are not supported")
}

/// Only the type matters: the other attributes and the text describe the instance.
fn presentation(xml: &mut Xml<'_>, tag: &Tag<'_>) -> Result<(), Error> {
    match tag.attribute("type").map(|kind| kind.trimmed().to_ascii_uppercase()).as_deref() {
        None | Some("CSP" | "?" | "") => xml.skip(),
        Some("WCSP") => Err(weighted(tag)),
        Some("QCSP" | "QCSP+") => Err(quantified(tag)),
        Some(other) => Err(tag.unsupported(format_args!("instances of type {} are not supported", Quoted(other)))),
    }
}

impl<'t> Reader<'t> {
    /// Reads the children of `section`, which are all called `name`.
    fn section(
        &mut self,
        xml: &mut Xml<'t>,
        section: &Tag<'t>,
        name: &str,
        read: impl Fn(&mut Self, &mut Xml<'t>, &Tag<'t>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        section.refuse_other_attributes(REMARKS)?;
        while let Some(tag) = xml.child(section.name)? {
            if tag.name != name {
                return Err(tag.unknown_in(section.name));
            }
            self.terms.stack.clear();
            read(self, xml, &tag)?;
            tag.refuse_other_attributes(REMARKS)?;
        }
        Ok(())
    }
}
