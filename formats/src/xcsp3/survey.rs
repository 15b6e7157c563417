//! A count of what a document expands to, made without building it, so that one past the limits is refused at once.
//!
//! It runs only when a model has far outgrown its text. Every count is a lower bound, so nothing is refused here that
//! the reader would accept. It gives up at any other fault, which the reader will meet and explain.

use rustc_hash::FxHashMap;

use super::arrays::{Shape, Slice};
use super::variables::{shape_of, too_many_cells};
use crate::input::Limits;
use crate::model::{Term, past_capacity};
use crate::xml::{Scanner, Tag, Text, Xml, too_many_terms};
use crate::{Error, ErrorKind};

/// Refuses `document` if it surely passes a limit on its size.
pub(super) fn check(document: &str, limits: Limits<'_>) -> Result<(), Error> {
    let mut survey = Survey::default();
    match Xml::open(document, limits).and_then(|(mut xml, root)| survey.entries(&mut xml, &root)) {
        Err(error) if survey.is_refused || error.kind() == ErrorKind::Stopped => Err(error),
        _ => Ok(()),
    }
}

/// The terms of a text or of a constraint.
#[derive(Clone, Copy, Default)]
struct Size {
    terms: u64,
    /// How many `%...` it has.
    variadics: u64,
    /// One more than its highest `%i`.
    arity: u64,
    /// The terms of its longest text.
    longest: u64,
}

impl Size {
    fn absorb(&mut self, part: Size) {
        self.terms = self.terms.saturating_add(part.terms);
        self.variadics += part.variadics;
        (self.arity, self.longest) = (self.arity.max(part.arity), self.longest.max(part.longest));
    }
}

#[derive(Default)]
struct Survey {
    /// The shape of each array, and the most holes that it may have.
    arrays: FxHashMap<String, (Shape, u64)>,
    cells: usize,
    terms: u64,
    is_refused: bool,
}

fn volume(slices: &[Slice]) -> u64 {
    slices.iter().map(|slice| slice.len() as u64).product()
}

impl Survey {
    fn refuse<T>(&mut self, error: Error) -> Result<T, Error> {
        self.is_refused = true;
        Err(error)
    }

    /// Adds the `terms` that `tag` stores, for which the reader holds `at_once` terms.
    fn add(&mut self, tag: &Tag<'_>, terms: u64, at_once: u64) -> Result<(), Error> {
        self.terms = self.terms.saturating_add(terms);
        if at_once > Limits::TERMS as u64 {
            return self.refuse(tag.locate(too_many_terms()));
        }
        if self.terms >= Term::CAPACITY as u64 {
            return self.refuse(tag.locate(past_capacity()));
        }
        Ok(())
    }

    fn entries<'t>(&mut self, xml: &mut Xml<'t>, root: &Tag<'t>) -> Result<(), Error> {
        let mut depth = 1;
        while depth > 0 {
            let Some(tag) = xml.child(root.name)? else {
                depth -= 1;
                continue;
            };
            match tag.name {
                "variables" | "constraints" | "block" | "objectives" => depth += 1,
                "var" | "array" => self.declaration(xml, &tag)?,
                "annotations" => xml.skip()?,
                "group" => self.group(xml)?,
                "slide" => self.slide(xml, &tag)?,
                _ => {
                    let size = self.constraint(xml, &tag)?;
                    self.add(&tag, size.terms, size.longest)?;
                }
            }
        }
        Ok(())
    }

    fn declaration(&mut self, xml: &mut Xml<'_>, tag: &Tag<'_>) -> Result<(), Error> {
        let shape = if tag.name == "var" { Shape(Vec::new()) } else { shape_of(tag)? };
        let (name, cells) = (tag.required("id")?.trimmed(), shape.cell_count() as u64);
        self.cells += shape.cell_count();
        if self.cells > Limits::VARIABLES {
            return self.refuse(too_many_cells(tag));
        }
        let mut holes = tag.attribute("as").and_then(|source| self.arrays.get(source.trimmed())).map(|array| array.1);
        while let (_, Some(domain)) = xml.text_and_child()? {
            let (mut scanner, left) = (domain.required("for")?.scanner(), holes.get_or_insert(cells));
            while !scanner.at_end() {
                let is_others = scanner.word("a cell")? == "others" && scanner.peek() != Some(b'[');
                let given = if is_others { cells } else { volume(&shape.slices(name, 0, &mut scanner)?) };
                *left = left.saturating_sub(given);
            }
            xml.skip()?;
        }
        if tag.name == "array" {
            self.arrays.insert(name.to_owned(), (shape, holes.unwrap_or(0)));
        }
        self.add(tag, cells, 0)
    }

    fn group(&mut self, xml: &mut Xml<'_>) -> Result<(), Error> {
        let Some(tag) = xml.child("group")? else { return Ok(()) };
        let template = self.constraint(xml, &tag)?;
        while let Some(args) = xml.child("group")? {
            let count = self.text(&xml.text(&args)?, false)?.terms;
            let rest = count.saturating_sub(template.arity);
            let terms = template.terms.saturating_add(template.variadics.saturating_mul(rest));
            let longest = template.longest.max(if template.variadics > 0 { rest } else { 0 });
            self.add(&args, terms, count.saturating_add(longest))?;
        }
        Ok(())
    }

    fn slide(&mut self, xml: &mut Xml<'_>, slide: &Tag<'_>) -> Result<(), Error> {
        let (mut lanes, mut template) = (Vec::new(), Size::default());
        while let Some(tag) = xml.child("slide")? {
            if tag.name == "list" {
                let (offset, collect) = (tag.integer::<u64>("offset")?, tag.integer::<u64>("collect")?);
                lanes.push((self.text(&xml.text(&tag)?, false)?.terms, offset.unwrap_or(1).max(1), collect));
            } else {
                template = self.constraint(xml, &tag)?;
            }
        }
        let Some(&(length, offset, collect)) = lanes.first() else { return Ok(()) };
        let window = collect.unwrap_or(if lanes.len() == 1 { template.arity.max(1) } else { 1 });
        let is_circular = slide.flag("circular")? == Some(true);
        let windows =
            if is_circular { length } else { length.saturating_add(1).saturating_sub(window) }.div_ceil(offset);
        let each =
            template.terms.saturating_add(template.variadics.saturating_mul(window.saturating_sub(template.arity)));
        self.add(slide, windows.saturating_mul(each), length)
    }

    /// The size of the element that `tag` has just opened, with all that it holds but its shared table.
    fn constraint<'t>(&mut self, xml: &mut Xml<'t>, tag: &Tag<'t>) -> Result<Size, Error> {
        let (mut size, mut open) = (Size::default(), vec![tag.name]);
        let is_hybrid = tag.name == "extension" && tag.attribute("type").is_some();
        while let Some(&name) = open.last() {
            let (text, child) = xml.text_and_child()?;
            match name {
                // Each use of a hybrid table spells out its rows again.
                "supports" | "conflicts" if is_hybrid => size.terms += text.as_str().matches('(').count() as u64,
                "supports" | "conflicts" | "transitions" | "start" | "final" | "operator" => {}
                _ => size.absorb(self.text(&text, !matches!(name, "occurs" | "condition" | "conditions"))?),
            }
            match child {
                Some(child) => open.push(child.name),
                None => drop(open.pop()),
            }
        }
        Ok(size)
    }

    /// The size of `text`. Outside any parentheses, a range stands for its members if `spreads_ranges`.
    fn text(&self, text: &Text<'_>, spreads_ranges: bool) -> Result<Size, Error> {
        let (mut size, mut scanner, mut depth) = (Size::default(), text.scanner(), 0_i64);
        while let Some(byte) = scanner.peek() {
            let terms = match byte {
                b'(' | b'{' | b')' | b'}' | b',' => {
                    depth += i64::from(matches!(byte, b'(' | b'{')) - i64::from(matches!(byte, b')' | b'}'));
                    scanner.advance(1);
                    0
                }
                b'0'..=b'9' | b'-' | b'+' => match scanner.run()? {
                    _ if !scanner.at_gap() && scanner.eat_adjacent(b'x') => scanner.integer()?.max(0) as u64,
                    run if spreads_ranges && depth == 0 => run.max.abs_diff(run.min).saturating_add(1),
                    _ => 1,
                },
                _ => self.word(&mut scanner, &mut size)?,
            };
            size.terms = size.terms.saturating_add(terms);
            size.longest = size.longest.saturating_add(if depth == 0 { terms } else { 0 });
        }
        Ok(size)
    }

    /// The terms of the next word, with its indices. A parameter is also noted in `size`.
    fn word(&self, scanner: &mut Scanner<'_>, size: &mut Size) -> Result<u64, Error> {
        let word = scanner.word("a term")?;
        if let Some(index) = word.strip_prefix('%') {
            size.variadics += u64::from(index == "...");
            size.arity = size.arity.max(index.parse::<u32>().map_or(0, |index| u64::from(index) + 1));
            return Ok(u64::from(index != "..."));
        }
        Ok(match (scanner.peek(), self.arrays.get(word)) {
            (Some(b'['), Some((shape, holes))) => volume(&shape.slices(word, 0, scanner)?).saturating_sub(*holes),
            (Some(b'('), _) => 0,
            _ => word.strip_prefix("*x").and_then(|count| count.parse().ok()).unwrap_or(1),
        })
    }
}
