//! The `<parameters>` of a constraint: values, lists in brackets, dictionaries in braces, and atoms such as `<eq/>`.

use super::definitions::truth;
use super::reader::Reader;
use crate::Error;
use crate::model::{Op, Term};
use crate::xml::{Quoted, Scanner, Tag, Xml, operator_named};

/// No global constraint nests deeper than a dictionary in a list.
const DEEPEST: usize = 2;

pub(super) enum Parameter {
    Term(Term),
    Nil,
    Operator(Op),
    /// The key that comes before a value in a dictionary, such as `/coef`.
    Key(String),
    List(Vec<Parameter>),
    Dictionary(Vec<Parameter>),
}

impl Parameter {
    pub(super) fn term(&self) -> Option<Term> {
        if let Self::Term(term) = *self { Some(term) } else { None }
    }
}

impl<'t> Reader<'t> {
    /// The variable or the constant that comes next.
    pub(super) fn value(&mut self, scanner: &mut Scanner<'_>) -> Result<Term, Error> {
        if scanner.at_integer() {
            let value = scanner.integer()?;
            if !matches!(scanner.rest(), [b']' | b'}', ..]) {
                scanner.expect_gap()?;
            }
            return Ok(self.terms.builder.int(value));
        }
        let (at, word) = (scanner.skip_space(), scanner.word("a variable or an integer")?);
        let term = self.variables.items.get(word).copied().or_else(|| truth(word));
        term.ok_or_else(|| scanner.malformed_at(at, format_args!("unknown variable {}", Quoted(word))))
    }

    /// Reads the content of the `<parameters>` that `tag` has just opened.
    pub(super) fn parameters(&mut self, xml: &mut Xml<'t>, tag: &Tag<'t>) -> Result<Vec<Parameter>, Error> {
        let mut items = Vec::new();
        // For each open list or dictionary, its closing bracket and the position of its first item.
        let mut open: Vec<(u8, usize)> = Vec::new();
        loop {
            let (text, atom) = xml.text_and_child()?;
            let mut scanner = text.scanner();
            while let Some(byte) = scanner.peek() {
                match (byte, open.last()) {
                    (b'[' | b'{', _) if open.len() < DEEPEST => {
                        scanner.advance(1);
                        open.push((if byte == b'[' { b']' } else { b'}' }, items.len()));
                    }
                    (_, Some(&(closer, start))) if byte == closer => {
                        scanner.advance(1);
                        open.pop();
                        let members = items.split_off(start);
                        items.push(if closer == b']' {
                            Parameter::List(members)
                        } else {
                            Parameter::Dictionary(members)
                        });
                    }
                    (b'/', Some((b'}', _))) => items.push(Parameter::Key(scanner.word("a key")?[1..].to_owned())),
                    _ => items.push(Parameter::Term(self.value(&mut scanner)?)),
                }
                self.terms.work(1)?;
            }
            let Some(atom) = atom else {
                return open
                    .last()
                    .map_or(Ok(items), |&(closer, _)| Err(scanner.expected(format_args!("`{}`", closer as char))));
            };
            items.push(match (atom.name, operator_named(atom.name)) {
                ("nil", _) => Parameter::Nil,
                (_, Some(op @ (Op::Lt | Op::Le | Op::Ge | Op::Gt | Op::Eq | Op::Ne))) => Parameter::Operator(op),
                (name, _) => Parameter::Term(truth(name).ok_or_else(|| atom.unknown_in(tag.name))?),
            });
            atom.refuse_other_attributes(&[])?;
            xml.expect_empty(&atom)?;
        }
    }
}
