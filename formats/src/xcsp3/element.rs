//! A constraint's element with its children. Each notes that it was asked for, so that none is silently ignored.

use std::cell::Cell;

use crate::Error;
use crate::xml::{Quoted, Tag, Text, Xml};

/// The attributes that any element may have, and that never change its meaning.
pub(super) const REMARKS: &[&str] = &["id", "note", "class"];

/// An element that holds only text.
pub(super) struct Part<'t> {
    pub(super) tag: Tag<'t>,
    pub(super) text: Text<'t>,
    understood: Cell<bool>,
}

impl<'t> Part<'t> {
    #[inline]
    pub(super) fn read(xml: &mut Xml<'t>, tag: Tag<'t>) -> Result<Self, Error> {
        Ok(Self { text: xml.text(&tag)?, tag, understood: Cell::new(false) })
    }

    /// The index of its first term: the attribute `name`, or 0.
    pub(super) fn start(&self, name: &str) -> Result<i32, Error> {
        Ok(self.tag.integer(name)?.unwrap_or(0))
    }
}

/// An element that holds either text or parts.
pub(super) struct Element<'t> {
    /// Its own tag and text.
    pub(super) own: Part<'t>,
    parts: Vec<Part<'t>>,
}

impl<'t> Element<'t> {
    /// Reads the element that `tag` has just opened.
    #[inline]
    pub(super) fn read(xml: &mut Xml<'t>, tag: Tag<'t>) -> Result<Self, Error> {
        let (text, mut child) = xml.text_and_child()?;
        if child.is_some() && !text.is_blank() {
            return Err(text.malformed(format_args!("stray text {} in <{}>", Quoted(text.trimmed()), tag.name)));
        }
        let mut parts = Vec::new();
        while let Some(part) = child {
            if !is_core_part(part.name) {
                return Err(part.unknown_in(tag.name));
            }
            parts.push(Part::read(xml, part)?);
            child = xml.child(tag.name)?;
        }
        Ok(Self { own: Part { tag, text, understood: Cell::new(true) }, parts })
    }

    #[inline]
    pub(super) fn tag(&self) -> &Tag<'t> {
        &self.own.tag
    }

    /// The children called `name`, in order.
    #[inline]
    pub(super) fn all(&self, name: &'static str) -> impl Iterator<Item = &Part<'t>> {
        self.parts.iter().filter(move |part| part.tag.name == name).inspect(|part| part.understood.set(true))
    }

    #[inline]
    pub(super) fn optional(&self, name: &'static str) -> Option<&Part<'t>> {
        self.all(name).next()
    }

    #[inline]
    pub(super) fn required(&self, name: &'static str) -> Result<&Part<'t>, Error> {
        self.optional(name).ok_or_else(|| self.lacks(name))
    }

    #[cold]
    pub(super) fn lacks(&self, name: &str) -> Error {
        self.tag().malformed(format_args!("<{}> needs <{name}>", self.tag().name))
    }

    /// Its `<list>`, or the element itself in the short form that leaves those tags out.
    #[inline]
    pub(super) fn main_list(&self) -> Result<&Part<'t>, Error> {
        if self.parts.is_empty() { Ok(&self.own) } else { self.required("list") }
    }

    /// The element itself and its children.
    pub(super) fn with_parts(&self) -> impl Iterator<Item = &Part<'t>> {
        std::iter::once(&self.own).chain(&self.parts)
    }

    /// Refuses any child or attribute that nobody asked for.
    pub(super) fn refuse_leftovers(&self) -> Result<(), Error> {
        for part in self.with_parts() {
            if !part.understood.get() {
                let (name, parent) = (part.tag.name, self.tag().name);
                return Err(part.tag.malformed(format_args!("this <{name}> has no place in this <{parent}>")));
            }
            part.tag.refuse_other_attributes(REMARKS)?;
        }
        Ok(())
    }
}

#[rustfmt::skip]
fn is_core_part(name: &str) -> bool {
    matches!(
        name,
        "list" | "supports" | "conflicts" | "condition" | "coeffs" | "function" | "transitions" | "start" | "final"
            | "matrix" | "except" | "operator" | "lengths" | "values" | "occurs" | "index" | "value" | "origins"
            | "ends" | "heights" | "sizes" | "limits" | "loads" | "conditions" | "weights" | "profits" | "limit"
            | "size" | "balance" | "arcs"
    )
}
