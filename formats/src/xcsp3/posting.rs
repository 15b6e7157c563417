//! Posting a [`Node`], down to its plain constraints.
//!
//! Whatever stands inside a meta-constraint or a reification is read as usual, but caught as a predicate instead of
//! being posted, and the whole becomes one constraint.

use super::element::REMARKS;
use super::names::Arguments;
use super::node::{Node, REIFICATIONS, Slide, Template};
use super::reader::Reader;
use crate::model::{Constraint, Op, Term};
use crate::xml::Tag;
use crate::{Error, ErrorKind};

/// One list of a slide.
struct Lane {
    terms: Vec<Term>,
    offset: usize,
    collect: usize,
}

impl<'t> Reader<'t> {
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
                kind(self, element).map_err(|error| element.tag().locate(error))?;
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

    /// It takes the whole stack, which is free since no slide stands in a template.
    fn post_slide(&mut self, Slide { tag: slide, parts, template }: &mut Slide<'t>) -> Result<(), Error> {
        let circular = slide.flag("circular")?.unwrap_or(false);
        let (mut lanes, mut depth) = (Vec::new(), 0);
        for part in parts.iter() {
            let positive = |name: &str| match part.tag.integer::<u32>(name)? {
                Some(0) => Err(part.tag.malformed(format_args!("`{name}` cannot be 0"))),
                value => Ok(value.map(|value| value as usize)),
            };
            let offset = positive("offset")?.unwrap_or(1);
            let collect = positive("collect")?.unwrap_or(if parts.len() == 1 { template.arity.max(1) } else { 1 });
            part.tag.refuse_other_attributes(REMARKS)?;
            self.terms.stack.clear();
            depth = depth.max(self.items(&part.text)?.1);
            let terms = self.terms.stack.as_slice().to_vec();
            if circular && terms.len() < collect {
                return Err(part.text.malformed(format_args!("the list is shorter than its window of {collect}")));
            }
            lanes.push(Lane { terms, offset, collect });
        }

        let Lane { terms, offset, collect } = &lanes[0];
        let starts = if circular { terms.len() } else { (terms.len() + 1).saturating_sub(*collect) };
        for window in 0..starts.div_ceil(*offset) {
            self.terms.stack.clear();
            for (Lane { terms, offset, collect }, part) in lanes.iter().zip(parts.iter()) {
                let positions = window * offset..window * offset + collect;
                if !circular && positions.end > terms.len() {
                    return Err(part.text.malformed("this list runs out before the first list of the <slide> does"));
                }
                self.terms.stack.extend(positions.map(|position| terms[position % terms.len()]));
            }
            self.instantiate(template, depth, slide)?;
        }
        self.terms.stack.clear();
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
