//! `<constraint>`: a scope, and a reference to a relation, a predicate or a global constraint.

use super::definitions::Definition;
use super::globals::Global;
use super::parameters::Parameter;
use super::reader::Reader;
use crate::Error;
use crate::model::{Constraint, Label, Op, Term, View};
use crate::xml::{Quoted, Tag, Xml};

impl<'t> Reader<'t> {
    pub(super) fn constraint(&mut self, xml: &mut Xml<'t>, tag: &Tag<'t>) -> Result<(), Error> {
        let line = xml.line_of(tag);
        let label = tag.attribute("name").map_or(Label::default(), |name| self.terms.builder.label(name.trimmed()));
        let (scope, reference) = (tag.required("scope")?, tag.required("reference")?);
        let global = Global::named(reference)?;
        let mut scanner = scope.scanner();
        while !scanner.at_end() {
            let (at, term) = (scanner.skip_space(), self.value(&mut scanner)?);
            if term.as_var().is_none() {
                return Err(scanner.malformed_at(at, "a scope holds only variables"));
            }
            self.terms.stack.push(term);
        }
        let mut parameters = None;
        while let Some(child) = xml.child(tag.name)? {
            if child.name != "parameters" || parameters.is_some() {
                return Err(child.unknown_in(tag.name));
            }
            child.refuse_other_attributes(&[])?;
            parameters = Some(self.parameters(xml, &child)?);
        }
        let parameters = parameters.unwrap_or_default();
        if let Some(global) = global {
            return global.post(&parameters, &mut self.terms, line, label).ok_or_else(|| global.misused(tag));
        }

        let (name, terms) = (Quoted(reference.trimmed()), &mut self.terms);
        let definition = self.definitions.get(reference)?;
        if !parameters.is_empty() {
            let arguments: Option<Vec<Term>> = parameters.iter().map(Parameter::term).collect();
            match (definition, arguments) {
                (Definition::Predicate(_), Some(arguments)) => terms.stack.replace(&arguments),
                (Definition::Predicate(_), None) => {
                    return Err(tag.malformed(format_args!("{name} takes only variables and integers")));
                }
                (_, arguments) if arguments.as_deref() == Some(terms.stack.as_slice()) => {}
                _ => return Err(tag.malformed(format_args!("the relation {name} takes no parameters"))),
            }
        }
        let arity = match definition {
            Definition::Table { table, .. } => terms.builder.model().table(*table).arity,
            Definition::Unary { .. } => 1,
            Definition::Predicate(predicate) => predicate.parameters.len(),
        };
        if terms.stack.len() != arity {
            let count = terms.stack.len();
            return Err(tag.malformed(format_args!("{name} has the arity {arity}, but is applied to {count}")));
        }
        let constraint = match *definition {
            Definition::Table { table, supports } => {
                Constraint::Extension { list: terms.stack.as_slice(), table, supports }
            }
            Definition::Unary { set, supports } => {
                terms.stack.push(set);
                Constraint::Intension {
                    predicate: terms.builder.call(if supports { Op::In } else { Op::NotIn }, terms.stack.as_slice()),
                }
            }
            Definition::Predicate(ref definition) => {
                let predicate = definition.apply(terms)?;
                match terms.builder.model().view(predicate) {
                    View::Call(Op::Ne, list) if list.len() > 2 => {
                        terms.stack.replace(list);
                        Constraint::AllDifferent { list: terms.stack.as_slice(), except: &[] }
                    }
                    _ => Constraint::Intension { predicate },
                }
            }
        };
        terms.builder.post(constraint, line, label);
        terms.work(arity)
    }
}
