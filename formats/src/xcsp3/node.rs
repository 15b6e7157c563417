//! A constraint as it was written. Meta-constraints, slides and templates hold one another, so it is a tree.

use super::element::{Element, Part, REMARKS};
use super::kinds::{Kind, kind_of};
use super::reader::Reader;
use super::stored::Stored;
use crate::Error;
use crate::input::Limits;
use crate::model::Op;
use crate::xml::{Tag, Text, Xml};

/// The attributes that tie the truth of a constraint to a variable: `op(variable, constraint)`, or the reverse.
pub(super) const REIFICATIONS: [(&str, Op, bool); 3] =
    [("reifiedBy", Op::Iff, false), ("hreifiedFrom", Op::Imp, false), ("hreifiedTo", Op::Imp, true)];

/// A constraint as it was written.
pub(super) enum Node<'t> {
    /// With the table or automaton that it has stored, if it is a template that has been posted before.
    Plain(Element<'t>, Kind<'t>, Option<Stored>),
    Logic(Tag<'t>, Op, Vec<Node<'t>>),
    Slide(Box<Slide<'t>>),
}

/// A template to be posted on each window of one or more lists.
pub(super) struct Slide<'t> {
    pub(super) tag: Tag<'t>,
    pub(super) parts: Vec<Part<'t>>,
    pub(super) template: Template<'t>,
}

/// A constraint with parameters.
pub(super) struct Template<'t> {
    pub(super) node: Node<'t>,
    /// One more than the highest `%i`.
    pub(super) arity: usize,
    /// Whether it has a `%...`.
    pub(super) variadic: bool,
    pub(super) checked: bool,
}

fn connective(name: &str) -> Option<Op> {
    Some(match name {
        "and" => Op::And,
        "or" => Op::Or,
        "not" => Op::Not,
        "xor" => Op::Xor,
        "iff" => Op::Iff,
        "ifThen" => Op::Imp,
        "ifThenElse" => Op::If,
        _ => return None,
    })
}

impl<'t> Node<'t> {
    pub(super) fn tag(&self) -> &Tag<'t> {
        match self {
            Node::Plain(element, ..) => element.tag(),
            Node::Logic(tag, ..) => tag,
            Node::Slide(slide) => &slide.tag,
        }
    }

    /// Calls `visit` on each text that may hold parameters.
    fn for_each_text(&self, visit: &mut impl FnMut(&Text<'t>)) {
        REIFICATIONS.iter().filter_map(|(name, ..)| self.tag().attribute(name)).for_each(&mut *visit);
        match self {
            Node::Plain(element, ..) => element.with_parts().for_each(|part: &Part<'t>| visit(&part.text)),
            Node::Logic(_, _, operands) => operands.iter().for_each(|operand| operand.for_each_text(visit)),
            Node::Slide(_) => {}
        }
    }

    /// Refuses any child or attribute that nobody asked for.
    pub(super) fn refuse_leftovers(&self) -> Result<(), Error> {
        match self {
            Node::Plain(element, ..) => element.refuse_leftovers(),
            Node::Logic(tag, _, operands) => {
                tag.refuse_other_attributes(REMARKS).and_then(|()| operands.iter().try_for_each(Node::refuse_leftovers))
            }
            Node::Slide(slide) => slide.tag.refuse_other_attributes(REMARKS),
        }
    }
}

/// Where a constraint stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Site {
    /// How many meta-constraints enclose it.
    depth: usize,
    in_template: bool,
}

impl<'t> Reader<'t> {
    /// Reads the constraint that `tag` has just opened.
    #[inline]
    pub(super) fn node(&mut self, xml: &mut Xml<'t>, tag: Tag<'t>, site: Site) -> Result<Node<'t>, Error> {
        match (connective(tag.name), tag.name) {
            (Some(op), _) => self.logic_node(xml, tag, op, site),
            (_, "block" | "group" | "slide") if site.in_template => {
                Err(tag.unsupported(format_args!("<{}> cannot be a template", tag.name)))
            }
            (_, "block" | "group") => Err(tag.unsupported(format_args!("<{}> cannot be an operand", tag.name))),
            (_, "slide") => Ok(Node::Slide(Box::new(self.read_slide(xml, tag, site)?))),
            _ => {
                let kind = kind_of(&tag)?;
                Ok(Node::Plain(Element::read(xml, tag)?, kind, None))
            }
        }
    }

    fn logic_node(&mut self, xml: &mut Xml<'t>, tag: Tag<'t>, op: Op, site: Site) -> Result<Node<'t>, Error> {
        // A level may add a call for itself and one for its reification.
        let most = Limits::LOGIC_NESTING / 2;
        if site.depth == most {
            return Err(tag.unsupported(format_args!("meta-constraints nest more than {most} deep")));
        }
        let mut operands = Vec::new();
        while let Some(child) = xml.child(tag.name)? {
            self.names.reserve_id(&child)?;
            operands.push(self.node(xml, child, Site { depth: site.depth + 1, ..site })?);
        }
        let (least, count) = (1.max(*op.arity().start()), operands.len());
        if count < least || count > *op.arity().end() {
            let at_least = if *op.arity().end() > least { "at least " } else { "" };
            let (name, plural) = (tag.name, if least == 1 { "" } else { "s" });
            return Err(tag.malformed(format_args!("<{name}> takes {at_least}{least} constraint{plural}, not {count}")));
        }
        Ok(Node::Logic(tag, op, operands))
    }

    fn read_slide(&mut self, xml: &mut Xml<'t>, slide: Tag<'t>, site: Site) -> Result<Slide<'t>, Error> {
        let mut parts = Vec::new();
        let template = loop {
            match xml.child("slide")? {
                Some(tag) if tag.name == "list" => parts.push(Part::read(xml, tag)?),
                Some(tag) if !parts.is_empty() => {
                    let label = self.label_of(&tag, self.label)?;
                    if site.depth == 0 {
                        self.label = label;
                    }
                    break self.template(xml, tag, site)?;
                }
                _ => return Err(slide.malformed("<slide> needs a <list>, then a constraint")),
            }
        };
        if let Some(extra) = xml.child("slide")? {
            return Err(extra.malformed("<slide> ends with its one constraint"));
        }
        Ok(Slide { tag: slide, parts, template })
    }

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
}
