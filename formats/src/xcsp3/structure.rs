//! `<constraints>`, with its blocks and groups.

use super::counting::with_braces;
use super::element::REMARKS;
use super::node::Site;
use super::reader::Reader;
use crate::Error;
use crate::model::Label;
use crate::xml::{Tag, Xml};

impl<'t> Reader<'t> {
    pub(super) fn constraints(&mut self, xml: &mut Xml<'t>) -> Result<(), Error> {
        let mut block_labels = vec![Label::default()];
        while let Some(&inherited) = block_labels.last() {
            let Some(tag) = xml.child(if block_labels.len() == 1 { "constraints" } else { "block" })? else {
                block_labels.pop();
                continue;
            };
            self.label = self.label_of(&tag, inherited)?;
            self.line = xml.line_of(&tag);
            self.terms.stack.clear();
            match tag.name {
                "block" => {
                    tag.refuse_other_attributes(REMARKS)?;
                    block_labels.push(self.label);
                }
                "group" => self.group(xml, &tag)?,
                _ => {
                    let mut node = self.node(xml, tag, Site::default())?;
                    self.post_node(&mut node)?;
                    node.refuse_leftovers()?;
                }
            }
        }
        Ok(())
    }

    fn group(&mut self, xml: &mut Xml<'t>, group: &Tag<'t>) -> Result<(), Error> {
        group.refuse_other_attributes(REMARKS)?;
        let tag = xml.child("group")?.ok_or_else(|| group.malformed("<group> needs a constraint and <args>"))?;
        let label = self.label_of(&tag, self.label)?;
        let takes_counts = tag.name == "cardinality";
        let mut template = self.template(xml, tag, Site::default())?;
        while let Some(args) = xml.child("group")? {
            if args.name != "args" {
                return Err(args.malformed(format_args!("expected <args>, found <{}>", args.name)));
            }
            args.refuse_other_attributes(REMARKS)?;
            self.label = self.label_of(&args, label)?;
            self.line = xml.line_of(&args);
            self.terms.stack.clear();
            let text = xml.text(&args)?;
            let respelt = if takes_counts { with_braces(&text) } else { None };
            let (_, depth) = self.items(respelt.as_ref().unwrap_or(&text))?;
            self.instantiate(&mut template, depth, &args)?;
        }
        Ok(())
    }
}
