//! `<variables>`: single variables and arrays, of integers or of symbols.

use super::arrays::{Array, Cells, Shape};
use super::element::REMARKS;
use super::names::Named;
use super::reader::Reader;
use super::tokens::symbol;
use crate::Error;
use crate::input::Limits;
use crate::model::{Declaration, DomainId, Run, Term, ValueKind, VarId};
use crate::xml::{Quoted, Scanner, Tag, Text, Xml};

/// The domains of the cells of a declaration.
enum Domains {
    Shared(DomainId),
    /// None for a hole.
    PerCell(Vec<Option<DomainId>>),
}

impl<'t> Reader<'t> {
    pub(super) fn variables(&mut self, xml: &mut Xml<'t>) -> Result<(), Error> {
        while let Some(tag) = xml.child("variables")? {
            let shape = match tag.name {
                "var" => Shape(Vec::new()),
                "array" => shape_of(&tag)?,
                _ => return Err(tag.unknown_in("variables")),
            };
            self.declared.cells += shape.cell_count();
            if self.declared.cells > Limits::VARIABLES {
                return Err(too_many_cells(&tag));
            }
            self.terms.work(shape.cell_count())?;
            self.declaration(xml, &tag, shape)?;
            tag.refuse_other_attributes(REMARKS)?;
        }
        Ok(())
    }

    fn declaration(&mut self, xml: &mut Xml<'t>, tag: &Tag<'t>, shape: Shape) -> Result<(), Error> {
        let id = tag.required("id")?;
        if !Scanner::is_name(id.trimmed()) {
            return Err(id.malformed(format_args!("{} is not a valid id", Quoted(id.trimmed()))));
        }
        let mut kind = kind_of(tag)?;
        let (text, child) = xml.text_and_child()?;
        let domains = match (tag.attribute("as"), child) {
            (Some(source), None) if text.is_blank() => self.copied_domains(source, &shape, &mut kind)?,
            (None, None) => Domains::Shared(self.domain(tag, &text, kind)?),
            (None, Some(child)) if shape.0.is_empty() => return Err(child.unknown_in(tag.name)),
            (None, Some(child)) if text.is_blank() => self.cell_domains(xml, child, (id.trimmed(), &shape), kind)?,
            _ => return Err(tag.malformed(format_args!("{} is given its domain in two ways", Quoted(id.trimmed())))),
        };

        self.terms.builder.declare_at(xml.line_of(tag));
        let first = VarId(self.terms.builder.model().var_count() as u32);
        self.terms.stack.clear();
        for position in 0..shape.cell_count() {
            let domain = match &domains {
                Domains::Shared(domain) => Some(*domain),
                Domains::PerCell(domains) => domains[position],
            };
            self.terms.stack.push(domain.map_or(Term::ANY, |domain| self.terms.builder.var(domain).into()));
            self.terms.work(1)?;
        }
        let cells = self.terms.stack.as_slice();
        self.terms.builder.declare(Declaration { name: id.trimmed(), dimensions: &shape.0, cells, kind, output: true });
        if kind == ValueKind::Symbolic {
            self.names.symbolic.push(first..VarId(self.terms.builder.model().var_count() as u32));
        }
        if shape.0.is_empty() {
            return self.names.define(id, Named::Var(first));
        }
        let cells = if cells.contains(&Term::ANY) { Cells::WithHoles(cells.to_vec()) } else { Cells::Dense(first) };
        self.names.arrays.push(Array { shape, cells });
        self.names.define(id, Named::Array(self.names.arrays.len() as u32 - 1))
    }

    fn domain(&mut self, tag: &Tag<'_>, text: &Text<'_>, kind: ValueKind) -> Result<DomainId, Error> {
        if text.is_blank() {
            return Err(tag.malformed(format_args!("this <{}> has no values", tag.name)));
        }
        let runs = self.values(text, kind == ValueKind::Symbolic)?;
        Ok(self.declared.domain(runs, &mut self.terms.builder))
    }

    /// The set that `text` lists: integers and ranges, or symbols.
    pub(super) fn values(&mut self, text: &Text<'_>, symbolic: bool) -> Result<Vec<Run>, Error> {
        let mut scanner = text.scanner();
        if !symbolic {
            return scanner.runs();
        }
        let mut runs = Vec::new();
        while !scanner.at_end() {
            let value = self.terms.builder.symbol(symbol(&mut scanner)?);
            runs.push(Run { min: value, max: value });
        }
        Run::normalise(&mut runs);
        Ok(runs)
    }

    /// The domains of the earlier declaration that `as` names.
    fn copied_domains(&self, source: &Text<'_>, shape: &Shape, kind: &mut ValueKind) -> Result<Domains, Error> {
        let name = Quoted(source.trimmed());
        let (cells, same_shape): (Vec<Term>, _) = match self.names.get(name.0) {
            Some(Named::Var(var)) => (vec![var.into()], false),
            Some(Named::Array(index)) => {
                let array = &self.names.arrays[index as usize];
                ((0..array.shape.cell_count()).map(|position| array.cell(position)).collect(), array.shape == *shape)
            }
            _ => return Err(source.malformed(format_args!("unknown variable {name}"))),
        };
        let symbolic = cells.iter().any(|&cell| self.names.is_symbolic(cell));
        *kind = if symbolic { ValueKind::Symbolic } else { ValueKind::Integer };

        let builder = &self.terms.builder;
        let runs_of = |cell: &Term| cell.as_var().map(|var| builder.model().domain(var).0.as_ptr_range());
        let domain_of = |cell: &Term| cell.as_var().map(|var| self.declared.domain_of(var, builder));
        match domain_of(&cells[0]) {
            Some(domain) if cells.iter().all(|cell| runs_of(cell) == runs_of(&cells[0])) => Ok(Domains::Shared(domain)),
            _ if same_shape => Ok(Domains::PerCell(cells.iter().map(domain_of).collect())),
            _ => Err(source.malformed(format_args!("{name} has several domains and another size"))),
        }
    }

    /// Reads the `<domain for=…>` children of an array, from the `first` on.
    fn cell_domains(
        &mut self,
        xml: &mut Xml<'t>,
        first: Tag<'t>,
        (name, shape): (&str, &Shape),
        kind: ValueKind,
    ) -> Result<Domains, Error> {
        let (mut cells, mut others) = (vec![None; shape.cell_count()], None);
        let mut child = Some(first);
        while let Some(tag) = child {
            if tag.name != "domain" {
                return Err(tag.unknown_in("array"));
            }
            let mut scanner = tag.required("for")?.scanner();
            tag.refuse_other_attributes(REMARKS)?;
            let domain = self.domain(&tag, &xml.text(&tag)?, kind)?;
            while !scanner.at_end() {
                let (at, word) = (scanner.skip_space(), scanner.word("a cell of the array")?);
                let mut repeated = false;
                if word == "others" && scanner.peek() != Some(b'[') {
                    repeated = others.replace(domain).is_some();
                } else if word == name {
                    shape.for_each_stretch(&shape.slices(name, at, &mut scanner)?, &mut |positions| {
                        cells[positions].iter_mut().for_each(|cell| repeated |= cell.replace(domain).is_some());
                    });
                } else {
                    let cause = format_args!("expected a cell of {}, found {}", Quoted(name), Quoted(word));
                    return Err(scanner.malformed_at(at, cause));
                }
                if repeated {
                    return Err(
                        scanner.malformed_at(at, format_args!("a cell of {} gets a second domain", Quoted(name)))
                    );
                }
                self.terms.work(1)?;
            }
            child = xml.child("array")?;
        }
        cells.iter_mut().for_each(|cell| *cell = cell.or(others));
        Ok(Domains::PerCell(cells))
    }
}

fn kind_of(tag: &Tag<'_>) -> Result<ValueKind, Error> {
    let Some(kind) = tag.attribute("type") else { return Ok(ValueKind::Integer) };
    match kind.trimmed() {
        "integer" => Ok(ValueKind::Integer),
        "symbolic" => Ok(ValueKind::Symbolic),
        other => Err(kind.unsupported(format_args!("variables of type {} are not supported", Quoted(other)))),
    }
}

pub(super) fn shape_of(tag: &Tag<'_>) -> Result<Shape, Error> {
    let min = i64::from(tag.integer::<i32>("startIndex")?.unwrap_or(0));
    let mut scanner = tag.required("size")?.scanner();
    let (mut dimensions, mut cells) = (Vec::new(), 1_i64);
    while dimensions.is_empty() || !scanner.at_end() {
        scanner.expect(b'[')?;
        let (at, length) = (scanner.skip_space(), scanner.integer()?);
        scanner.expect(b']')?;
        if length < 1 {
            return Err(scanner.malformed_at(at, format_args!("an array cannot have the size {length}")));
        }
        cells = cells.saturating_mul(length);
        if cells > Limits::VARIABLES as i64 {
            return Err(too_many_cells(tag));
        }
        if dimensions.len() == Limits::DIMENSIONS {
            return Err(tag.unsupported(format_args!("an array has more than {} dimensions", Limits::DIMENSIONS)));
        }
        dimensions.push(Run { min, max: min + length - 1 });
    }
    Ok(Shape(dimensions))
}

pub(super) fn too_many_cells(tag: &Tag<'_>) -> Error {
    tag.unsupported(format_args!("the instance has more than {} variables and array cells", Limits::VARIABLES))
}
