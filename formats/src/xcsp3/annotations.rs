//! `<annotations>`: the decision variables.

use super::element::Element;
use super::reader::Reader;
use crate::Error;
use crate::model::{Stage, ValueChoice, VarChoice};
use crate::xml::Xml;

impl<'t> Reader<'t> {
    pub(super) fn annotations(&mut self, xml: &mut Xml<'t>) -> Result<(), Error> {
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
            self.terms.builder.stage(Stage { list, var_choice: VarChoice::Free, value_choice: ValueChoice::Free });
            element.refuse_leftovers()?;
        }
        Ok(())
    }
}
