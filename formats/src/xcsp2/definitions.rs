//! Relations and predicates, which constraints refer to by name.

use rustc_hash::FxHashMap;

use crate::Error;
use crate::model::{Run, TableId, Term};
use crate::xml::{Leaves, Quoted, Scanner, TableWriter, Tag, Terms, Text, Xml};

pub(super) enum Definition<'t> {
    Table { table: TableId, supports: bool },
    Unary { set: Term, supports: bool },
    Predicate(Predicate<'t>),
}

/// An expression, scanned again for each constraint with the arguments at the bottom of the stack.
pub(super) struct Predicate<'t> {
    /// The position of each formal parameter.
    pub(super) parameters: FxHashMap<Box<str>, usize>,
    body: Text<'t>,
}

impl Predicate<'_> {
    /// The term of the expression for the arguments on the stack.
    #[inline]
    pub(super) fn apply(&self, terms: &mut Terms<'_>) -> Result<Term, Error> {
        let mut scanner = self.body.scanner();
        terms.expression(&mut scanner, self)?;
        scanner.expect_end()?;
        let predicate = terms.stack.pop().filter(|&term| terms.is_value(term));
        predicate.ok_or_else(|| self.body.malformed("a set is not a predicate"))
    }
}

impl Leaves for Predicate<'_> {
    #[inline]
    fn push(&self, word: &str, at: usize, scanner: &mut Scanner<'_>, terms: &mut Terms<'_>) -> Result<usize, Error> {
        let term = self.parameters.get(word).map(|&position| terms.stack.as_slice()[position]).or_else(|| truth(word));
        let term = term.ok_or_else(|| scanner.malformed_at(at, format_args!("unknown parameter {}", Quoted(word))))?;
        terms.stack.push(term);
        Ok(0)
    }
}

pub(super) fn weighted(tag: &Tag<'_>) -> Error {
    tag.unsupported("weighted instances (WCSP) are not supported")
}

/// The constant `false` or `true`.
pub(super) fn truth(word: &str) -> Option<Term> {
    word.parse::<bool>().ok().and_then(|value| Term::small(value.into()))
}

pub(super) fn relation<'t>(xml: &mut Xml<'t>, tag: &Tag<'t>, terms: &mut Terms<'_>) -> Result<Definition<'t>, Error> {
    let semantics = tag.required("semantics")?;
    let supports = match semantics.trimmed() {
        "supports" => true,
        "conflicts" => false,
        "soft" => return Err(weighted(tag)),
        other => {
            return Err(semantics.malformed(format_args!("expected supports or conflicts, found {}", Quoted(other))));
        }
    };
    let arity = tag.integer::<u32>("arity")?.filter(|&arity| arity > 0);
    let arity = arity.ok_or_else(|| tag.malformed("<relation> needs an `arity` of at least 1"))? as usize;
    let text = xml.text(tag)?;
    Ok(if arity == 1 {
        Definition::Unary { set: unary_relation(terms, text.scanner())?, supports }
    } else {
        Definition::Table { table: table(terms, text.scanner(), arity)?, supports }
    })
}

fn unary_relation(terms: &mut Terms<'_>, mut scanner: Scanner<'_>) -> Result<Term, Error> {
    let mut runs = Vec::new();
    while !scanner.at_end() {
        runs.push(scanner.run()?);
        if !scanner.at_end() {
            scanner.expect(b'|')?;
        }
    }
    Run::normalise(&mut runs);
    Ok(terms.set(&runs))
}

fn table(terms: &mut Terms<'_>, mut scanner: Scanner<'_>, arity: usize) -> Result<TableId, Error> {
    let (mut writer, mut row) = (TableWriter::new(terms, arity, &scanner), Vec::new());
    loop {
        writer.plain_rows::<0, b' ', b'|'>(&mut scanner, terms)?;
        if scanner.at_end() {
            return writer.finish(terms);
        }
        let at = scanner.skip_space();
        row.clear();
        while !scanner.at_end() && !scanner.eat(b'|') {
            if !row.is_empty() {
                scanner.expect_gap()?;
            }
            row.push(if scanner.eat(b'*') { Term::ANY } else { terms.builder.int(scanner.integer()?) });
        }
        if row.len() != arity {
            let cause = format_args!("this tuple has the length {}, but needs the length {arity}", row.len());
            return Err(scanner.malformed_at(at, cause));
        }
        writer.push_row(&row, terms)?;
    }
}

pub(super) fn predicate<'t>(xml: &mut Xml<'t>, tag: &Tag<'t>) -> Result<Predicate<'t>, Error> {
    let (mut parameters, mut body) = (None, None);
    while let Some(child) = xml.child(tag.name)? {
        child.refuse_other_attributes(&[])?;
        match child.name {
            "parameters" if parameters.is_none() => parameters = Some(formal_parameters(xml.text(&child)?.scanner())?),
            "expression" if body.is_none() => body = Some(functional_body(xml, &child)?),
            _ => return Err(child.unknown_in(tag.name)),
        }
    }
    let (parameters, body) =
        parameters.zip(body).ok_or_else(|| tag.malformed("<predicate> needs <parameters> and <expression>"))?;
    Ok(Predicate { parameters, body })
}

/// Reads `int X int Y`.
fn formal_parameters(mut scanner: Scanner<'_>) -> Result<FxHashMap<Box<str>, usize>, Error> {
    let mut parameters = FxHashMap::default();
    while !scanner.at_end() {
        let (at, kind) = (scanner.skip_space(), scanner.word("the type `int`")?);
        if kind != "int" {
            return Err(scanner.malformed_at(at, format_args!("expected the type `int`, found {}", Quoted(kind))));
        }
        let (at, name) = (scanner.skip_space(), scanner.word("the name of a parameter")?);
        if !Scanner::is_name(name) {
            return Err(scanner.malformed_at(at, format_args!("{} is not a valid name", Quoted(name))));
        }
        if parameters.insert(name.into(), parameters.len()).is_some() {
            return Err(scanner.malformed_at(at, format_args!("the parameter {} is repeated", Quoted(name))));
        }
    }
    Ok(parameters)
}

/// An `<expression>` may spell the same thing in several notations.
fn functional_body<'t>(xml: &mut Xml<'t>, expression: &Tag<'t>) -> Result<Text<'t>, Error> {
    let mut body = None;
    while let Some(notation) = xml.child(expression.name)? {
        match notation.name {
            "functional" if body.is_none() => {
                notation.refuse_other_attributes(&[])?;
                body = Some(xml.text(&notation)?);
            }
            "math" | "postfix" | "infix" => xml.skip()?,
            _ => return Err(notation.unknown_in(expression.name)),
        }
    }
    body.ok_or_else(|| expression.unsupported("only the <functional> notation of expressions is supported"))
}
