//! `<constraints>`: blocks and groups, templates, and the choice of a reader for each kind of constraint.

use super::counting::with_braces;
use super::element::Element;
use super::logic::{Node, Site};
use super::names::Arguments;
use super::{REMARKS, Reader};
use crate::model::{Constraint, Label};
use crate::xml::{Tag, Xml};
use crate::{Error, ErrorKind};

/// Reads one kind of constraint from its element, and posts it.
pub(super) type Kind<'t> = fn(&mut Reader<'t>, &Element<'_>) -> Result<(), Error>;

pub(super) fn kind_of<'t>(tag: &Tag<'_>) -> Result<Kind<'t>, Error> {
    Ok(match tag.name {
        "intension" => Reader::intension,
        "extension" => Reader::extension,
        "regular" => Reader::regular,
        "mdd" => Reader::mdd,
        "allDifferent" => Reader::all_different,
        "allEqual" => Reader::all_equal,
        "ordered" => Reader::ordered,
        "lex" => Reader::lex,
        "precedence" => Reader::precedence,
        "sum" => Reader::sum,
        "count" => Reader::count,
        "nValues" => Reader::n_values,
        "cardinality" => Reader::cardinality,
        "minimum" | "maximum" | "minimumArg" | "maximumArg" => Reader::extremum,
        "element" => Reader::element,
        "channel" => Reader::channel,
        "circuit" => Reader::circuit,
        "noOverlap" => Reader::no_overlap,
        "cumulative" => Reader::cumulative,
        "binPacking" => Reader::bin_packing,
        "knapsack" => Reader::knapsack,
        "clause" => Reader::clause,
        "instantiation" => Reader::instantiation,
        "refutation" => Reader::refutation,
        "flow" => Reader::flow,
        "args" => return Err(tag.malformed("<args> must follow the template of a <group>")),
        name => return Err(tag.unsupported(format_args!("the constraint <{name}> is not supported"))),
    })
}

/// A constraint with parameters.
pub(super) struct Template<'t> {
    node: Node<'t>,
    /// One more than the highest `%i`.
    pub(super) arity: usize,
    /// Whether it has a `%...`.
    variadic: bool,
    checked: bool,
}

impl<'t> Reader<'t> {
    /// Reads the template that `tag` has just opened.
    pub(super) fn template(&mut self, xml: &mut Xml<'t>, tag: Tag<'t>, site: Site) -> Result<Template<'t>, Error> {
        let node = self.node(xml, tag, Site { in_template: true, ..site })?;
        let (mut arity, mut variadic) = (0, false);
        node.for_each_text(&mut |text| {
            let text = text.as_str();
            for after in memchr::memchr_iter(b'%', text.as_bytes()).map(|position| &text[position + 1..]) {
                variadic |= after.starts_with("...");
                if let Ok(index) = after[..after.bytes().take_while(u8::is_ascii_digit).count()].parse::<u32>() {
                    arity = arity.max(index as usize + 1);
                }
            }
        });
        Ok(Template { node, arity, variadic, checked: false })
    }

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

    /// Posts `template` for the arguments on the stack, which `source` gave.
    #[inline]
    pub(super) fn instantiate(
        &mut self,
        template: &mut Template<'t>,
        depth: usize,
        source: &Tag<'_>,
    ) -> Result<(), Error> {
        let (count, arity) = (self.terms.stack.len(), template.arity);
        if count < arity || (count > arity && !template.variadic) {
            let (at_least, plural) =
                (if template.variadic { "at least " } else { "" }, if arity == 1 { "" } else { "s" });
            return Err(
                source.malformed(format_args!("the template takes {at_least}{arity} argument{plural}, not {count}"))
            );
        }
        self.names.arguments = Some(Arguments { count, rest: arity, depth });
        let posted = self.post_node(&mut template.node);
        self.names.arguments = None;
        posted.map_err(|error| if source.name == "args" { with_arguments(error, self.line) } else { error })?;
        if !template.checked {
            template.checked = true;
            template.node.refuse_leftovers()?;
        }
        Ok(())
    }

    fn intension(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let predicate = self.single(element.optional("function").unwrap_or(element))?;
        self.post(|_| Constraint::Intension { predicate })
    }
}

/// A fault found in a template may lie in the arguments, so it names their line too.
#[cold]
fn with_arguments(error: Error, line: u32) -> Error {
    match (error.kind(), error.place()) {
        (ErrorKind::Malformed, Some(place)) => {
            Error::malformed(format_args!("{} (with the <args> of line {line})", error.cause()))
                .at(place.line, place.column)
        }
        _ => error,
    }
}
