//! Meta-constraints and reification. Whatever stands inside them is read as usual, but caught as a predicate instead of
//! being posted, and the whole becomes one constraint.

use super::element::{Element, Part};
use super::slides::Slide;
use super::structure::{Kind, kind_of};
use super::tables::Stored;
use super::{REMARKS, Reader};
use crate::Error;
use crate::input::Limits;
use crate::model::{Constraint, Op, Term};
use crate::xml::{Tag, Text, Xml};

/// The attributes that tie the truth of a constraint to a variable: `op(variable, constraint)`, or the reverse.
const REIFICATIONS: [(&str, Op, bool); 3] =
    [("reifiedBy", Op::Iff, false), ("hreifiedFrom", Op::Imp, false), ("hreifiedTo", Op::Imp, true)];

/// A constraint as it was written.
pub(super) enum Node<'t> {
    /// With the table or automaton that it has stored, if it is a template that has been posted before.
    Plain(Element<'t>, Kind<'t>, Option<Stored>),
    Logic(Tag<'t>, Op, Vec<Node<'t>>),
    Slide(Box<Slide<'t>>),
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
            Node::Plain(element, ..) => &element.tag,
            Node::Logic(tag, ..) => tag,
            Node::Slide(slide) => &slide.tag,
        }
    }

    /// Calls `visit` on each text that may hold parameters.
    pub(super) fn for_each_text(&self, visit: &mut impl FnMut(&Text<'t>)) {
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
    pub(super) depth: usize,
    pub(super) in_template: bool,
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

    /// Posts `node`, or adds it to the predicates that are being caught.
    #[inline]
    pub(super) fn post_node(&mut self, node: &mut Node<'t>) -> Result<(), Error> {
        let is_reified = REIFICATIONS.iter().any(|(name, ..)| node.tag().attribute(name).is_some());
        if !is_reified && !matches!(node, Node::Logic(_, op, _) if *op != Op::And) {
            return self.post_parts(node);
        }
        let predicate = self.predicate_of(node)?;
        if let Some(caught) = &mut self.caught {
            caught.push(predicate);
            return Ok(());
        }
        let builder = &mut self.terms.builder;
        let whole = self.predicates.with_definitions(predicate, builder);
        let label = builder.rewritten_label(node.tag().name, whole != predicate, self.label);
        builder.post(Constraint::Intension { predicate: whole }, self.line, label);
        Ok(())
    }

    /// Posts the constraints of which `node` is the conjunction, reification aside.
    #[inline]
    fn post_parts(&mut self, node: &mut Node<'t>) -> Result<(), Error> {
        match node {
            Node::Plain(element, kind, stored) => {
                let top = self.terms.stack.len();
                self.stored = stored.take();
                kind(self, element).map_err(|error| element.tag.locate(error))?;
                *stored = self.stored.take();
                self.terms.stack.truncate(top);
                Ok(())
            }
            Node::Logic(_, _, operands) => operands.iter_mut().try_for_each(|operand| self.post_node(operand)),
            Node::Slide(slide) => self.post_slide(slide),
        }
    }

    /// The truth of `node`, reification included.
    fn predicate_of(&mut self, node: &mut Node<'t>) -> Result<Term, Error> {
        let mut predicate = if let Node::Logic(_, op, operands) = node {
            let operands: Result<Vec<Term>, Error> = operands.iter_mut().map(|it| self.predicate_of(it)).collect();
            self.terms.builder.call(*op, &operands?)
        } else {
            let outer = self.caught.replace(Vec::new());
            self.post_parts(node)?;
            match &std::mem::replace(&mut self.caught, outer).expect("predicates were being caught")[..] {
                &[only] => only,
                parts => self.terms.builder.call(Op::And, parts),
            }
        };
        let mut reifications = REIFICATIONS.iter().filter_map(|it| Some((node.tag().attribute(it.0)?, it.1, it.2)));
        if let Some((text, op, is_reversed)) = reifications.next() {
            let (list, _) = self.items(text)?;
            let flag = match self.terms.stack[list] {
                [flag] if flag.is_leaf() => flag,
                _ => return Err(text.malformed("a constraint is reified by one variable")),
            };
            self.terms.stack.truncate(list.start);
            predicate = self.terms.builder.call(op, &if is_reversed { [predicate, flag] } else { [flag, predicate] });
        }
        reifications.next().map_or(Ok(predicate), |(text, ..)| Err(text.malformed("the constraint is reified twice")))
    }
}
