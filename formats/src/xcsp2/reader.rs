//! The names that a document has declared so far, and the elements that declare them.

use std::borrow::Cow;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::definitions::{self, Definition};
use crate::Error;
use crate::input::Limits;
use crate::model::{Declaration, DomainId, Term, ValueKind};
use crate::xml::{Quoted, Scanner, Tag, Terms, Text, Xml};

/// The things of one kind that have a name.
pub(super) struct Named<'t, T> {
    kind: &'static str,
    pub(super) items: FxHashMap<Cow<'t, str>, T>,
}

impl<'t, T> Named<'t, T> {
    fn new(kind: &'static str) -> Self {
        Self { kind, items: FxHashMap::default() }
    }

    fn define(&mut self, name: &Text<'t>, item: T) -> Result<(), Error> {
        match self.items.entry(name.to_name()) {
            Entry::Occupied(_) => Err(name.malformed(format_args!("the name {} is repeated", Quoted(name.trimmed())))),
            Entry::Vacant(slot) => {
                slot.insert(item);
                Ok(())
            }
        }
    }

    pub(super) fn get(&self, name: &Text<'_>) -> Result<&T, Error> {
        let unknown = || name.malformed(format_args!("unknown {} {}", self.kind, Quoted(name.trimmed())));
        self.items.get(name.trimmed()).ok_or_else(unknown)
    }
}

pub(super) struct Reader<'t> {
    pub(super) terms: Terms<'t>,
    domains: Named<'t, DomainId>,
    pub(super) variables: Named<'t, Term>,
    pub(super) definitions: Named<'t, Definition<'t>>,
}

impl<'t> Reader<'t> {
    pub(super) fn new(terms: Terms<'t>) -> Self {
        Self {
            terms,
            domains: Named::new("domain"),
            variables: Named::new("variable"),
            definitions: Named::new("relation or predicate"),
        }
    }

    pub(super) fn domain(&mut self, xml: &mut Xml<'t>, tag: &Tag<'t>) -> Result<(), Error> {
        let runs = xml.text(tag)?.scanner().runs()?;
        self.domains.define(tag.required("name")?, self.terms.builder.domain(runs))
    }

    pub(super) fn variable(&mut self, xml: &mut Xml<'t>, tag: &Tag<'t>) -> Result<(), Error> {
        let name = tag.required("name")?;
        if !Scanner::is_name(name.trimmed()) {
            return Err(name.malformed(format_args!("{} is not a valid name", Quoted(name.trimmed()))));
        }
        if self.variables.items.len() == Limits::VARIABLES {
            return Err(tag.unsupported(format_args!("the instance has more than {} variables", Limits::VARIABLES)));
        }
        self.terms.builder.declare_at(xml.line_of(tag));
        let cell = self.terms.builder.var(*self.domains.get(tag.required("domain")?)?).into();
        self.variables.define(name, cell)?;
        let (name, kind) = (name.trimmed(), ValueKind::Integer);
        self.terms.builder.declare(Declaration { name, dimensions: &[], cells: &[cell], kind, output: true });
        xml.expect_empty(tag)
    }

    pub(super) fn relation(&mut self, xml: &mut Xml<'t>, tag: &Tag<'t>) -> Result<(), Error> {
        let relation = definitions::relation(xml, tag, &mut self.terms)?;
        self.definitions.define(tag.required("name")?, relation)
    }

    pub(super) fn predicate(&mut self, xml: &mut Xml<'t>, tag: &Tag<'t>) -> Result<(), Error> {
        let predicate = definitions::predicate(xml, tag)?;
        self.definitions.define(tag.required("name")?, Definition::Predicate(predicate))
    }
}
