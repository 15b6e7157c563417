//! `<extension>`: ordinary, starred and unary tables.

use super::element::Element;
use super::hybrid::HybridTable;
use super::lists::check_length;
use super::reader::Reader;
use super::stored::Stored;
use super::tokens::{symbol, tuple};
use crate::Error;
use crate::model::{Constraint, Op, Term};
use crate::xml::{List, Quoted, TableWriter, Text};

impl Reader<'_> {
    pub(super) fn extension(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let scope = element.required("list")?;
        let list = self.non_empty_list(scope)?;
        let Some(tuples) = element.optional("supports").or_else(|| element.optional("conflicts")) else {
            return Err(element.tag().malformed("<extension> needs <supports> or <conflicts>"));
        };
        let supports = tuples.tag.name == "supports";
        let stored = match self.stored.take() {
            Some(stored) => stored,
            None => self.tuples(element, &tuples.text, list)?,
        };
        let arity = match &stored {
            Stored::Table(table) => self.terms.builder.model().table(*table).arity,
            Stored::Hybrid(table) => table.arity(),
            _ => 1,
        };
        check_length(scope, list, arity)?;
        match &stored {
            &Stored::Table(table) => {
                self.post(|stack| Constraint::Extension { list: &stack[list], table, supports })?
            }
            &Stored::Unary(set) => {
                let op = if supports { Op::In } else { Op::NotIn };
                let predicate = self.terms.builder.call(op, &[self.terms.stack[list][0], set]);
                self.post(|_| Constraint::Intension { predicate })?;
            }
            Stored::Hybrid(table) => {
                let predicate = table.predicate(list, supports, &mut self.terms)?;
                self.post(|_| Constraint::Intension { predicate })?;
            }
            Stored::Automaton(_) => unreachable!("a template has one kind"),
        }
        self.stored = Some(stored);
        Ok(())
    }

    fn tuples(&mut self, element: &Element<'_>, text: &Text<'_>, list: List) -> Result<Stored, Error> {
        let symbolic: Vec<bool> = self.terms.stack[list].iter().map(|&term| self.names.is_symbolic(term)).collect();
        let mut scanner = text.scanner();
        if let Some(kind) = element.tag().attribute("type") {
            if !matches!(kind.trimmed(), "hybrid-1" | "hybrid-2" | "hybrid" | "smart") {
                return Err(
                    kind.unsupported(format_args!("tables of type {} are not supported", Quoted(kind.trimmed())))
                );
            }
            return HybridTable::read(&mut scanner, &symbolic, &mut self.terms).map(Stored::Hybrid);
        }
        if list.len() == 1 && scanner.peek() != Some(b'(') {
            let values = self.values(text, symbolic[0])?;
            return Ok(Stored::Unary(self.terms.set(&values)));
        }

        let numeric = !symbolic.contains(&true);
        let mut writer = TableWriter::new(&mut self.terms, list.len(), &scanner);
        let mut row = Vec::with_capacity(list.len());
        loop {
            if numeric {
                writer.plain_rows::<b'(', b',', b')'>(&mut scanner, &mut self.terms)?;
            }
            if scanner.at_end() {
                return writer.finish(&mut self.terms).map(Stored::Table);
            }
            row.clear();
            tuple(&mut scanner, list.len(), |scanner, column| {
                row.push(if scanner.eat(b'*') {
                    Term::ANY
                } else {
                    let builder = &mut self.terms.builder;
                    let value = if symbolic[column] { builder.symbol(symbol(scanner)?) } else { scanner.integer()? };
                    builder.int(value)
                });
                Ok(())
            })?;
            writer.push_row(&row, &mut self.terms)?;
        }
    }
}
