//! `<slide>`: a template posted on each window of one or more lists.

use super::element::Part;
use super::logic::Site;
use super::structure::Template;
use super::{REMARKS, Reader};
use crate::Error;
use crate::model::Term;
use crate::xml::{Tag, Xml};

pub(super) struct Slide<'t> {
    pub(super) tag: Tag<'t>,
    parts: Vec<Part<'t>>,
    template: Template<'t>,
}

/// One list of a slide.
struct Lane {
    terms: Vec<Term>,
    offset: usize,
    collect: usize,
}

impl<'t> Reader<'t> {
    pub(super) fn read_slide(&mut self, xml: &mut Xml<'t>, slide: Tag<'t>, site: Site) -> Result<Slide<'t>, Error> {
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

    /// It takes the whole stack, which is free since no slide stands in a template.
    pub(super) fn post_slide(&mut self, Slide { tag: slide, parts, template }: &mut Slide<'t>) -> Result<(), Error> {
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
            let terms = self.terms.stack.to_vec();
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
}
