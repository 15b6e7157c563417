//! The `<instantiation>` element, in which XCSP3 solvers give their solutions.

use std::fmt;

use quick_xml::escape::{escape, unescape};
use quick_xml::events::Event;

use super::claim::{Cell, Claim, Filler};
use super::spelling::spell;
use super::transcript::Transcript;
use crate::Error;
use crate::input::{Quoted, offset_in};
use crate::model::{Declaration, Model, Run, ValueKind};

/// The solution `values` as one line, without the leading `v`. It states its cost if that is an integer.
pub fn instantiation<'a>(model: &'a Model, values: &'a [i64]) -> impl fmt::Display + 'a {
    Instantiation { model, values }
}

struct Instantiation<'a> {
    model: &'a Model,
    values: &'a [i64],
}

impl fmt::Display for Instantiation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = || self.model.declarations().filter(|shown| shown.output && !shown.cells.is_empty());
        f.write_str("<instantiation type=\"solution\"")?;
        if let Some(cost) =
            self.model.cost(self.values).filter(|&cost| self.model.cost_number(cost).denominator.is_none())
        {
            write!(f, " cost=\"{cost}\"")?;
        }
        f.write_str("> <list>")?;
        for declaration in shown() {
            write!(f, " {}", escape(declaration.name))?;
            declaration.dimensions.iter().try_for_each(|_| f.write_str("[]"))?;
        }
        f.write_str(" </list> <values>")?;
        for declaration in shown() {
            for &cell in declaration.cells {
                match declaration.kind {
                    ValueKind::Symbolic => {
                        write!(f, " {}", escape(spell(self.model, declaration.kind, cell, self.values).to_string()))?
                    }
                    _ => write!(f, " {}", spell(self.model, ValueKind::Integer, cell, self.values))?,
                }
            }
        }
        f.write_str(" </values> </instantiation>")
    }
}

/// The parts of an instantiation, as slices of the text.
#[derive(Default)]
struct Parts<'t> {
    cost: Option<i64>,
    list: Vec<&'t str>,
    values: Vec<&'t str>,
}

/// An error, and the offset to blame for it.
type Failure = (Error, usize);

/// Reads the last instantiation of the transcript, if it has one.
pub(super) fn read(model: &Model, transcript: &Transcript<'_>) -> Result<Option<Claim>, Error> {
    let text = transcript.solutions.as_str();
    let Some(start) = text.rfind("<instantiation") else { return Ok(None) };
    let claim = split(text, start).and_then(|parts| fill(model, text, start, &parts));
    claim.map(Some).map_err(|(error, offset)| transcript.blame(error, offset))
}

fn split(text: &str, start: usize) -> Result<Parts<'_>, Failure> {
    let mut reader = quick_xml::Reader::from_str(&text[start..]);
    let (mut parts, mut open) = (Parts::default(), Vec::new());
    // An entity interrupts the reader's text, so words are cut from the stretch since the last piece of markup.
    let mut stretch = start;
    loop {
        let offset = start + reader.buffer_position() as usize;
        let failure = |cause: &dyn fmt::Display| (Error::malformed(cause), offset);
        let event = reader.read_event().map_err(|cause| failure(&cause))?;
        if matches!(event, Event::Text(_) | Event::GeneralRef(_)) {
            continue;
        }
        match open.last() {
            Some(&"list") => parts.list.extend(text[stretch..offset].split_whitespace()),
            Some(&"values") => parts.values.extend(text[stretch..offset].split_whitespace()),
            _ => {}
        }
        stretch = start + reader.buffer_position() as usize;
        match event {
            Event::Start(element) => {
                let name = &text[offset + 1..][..element.name().as_ref().len()];
                if !matches!((open.len(), name), (0, "instantiation") | (1, "list" | "values")) {
                    return Err(failure(&format_args!("`<{name}>` has no place in an instantiation")));
                }
                open.push(name);
                if let Some(cost) = element.try_get_attribute("cost").map_err(|cause| failure(&cause))? {
                    let cost = cost.value.trim();
                    parts.cost =
                        Some(cost.parse().map_err(|_| failure(&format_args!("{} is not a cost", Quoted(cost))))?);
                }
            }
            Event::End(_) if open.len() == 1 => return Ok(parts),
            Event::End(_) => drop(open.pop()),
            Event::Eof => return Err((Error::malformed("the instantiation is cut short"), start)),
            _ => {}
        }
    }
}

fn fill(model: &Model, text: &str, start: usize, parts: &Parts<'_>) -> Result<Claim, Failure> {
    let mut filler = Filler::new(model);
    let plain = |word| unescape(word).map_err(|cause| (Error::malformed(cause), offset_in(text, word)));
    let mut runs = Vec::with_capacity(parts.values.len());
    for &word in &parts.values {
        let (value, times) = match word.rsplit_once('x').map(|(value, times)| (value, times.parse::<usize>())) {
            Some((value, Ok(times))) if !filler.is_symbol(word) => (value, times),
            _ => (word, 1),
        };
        runs.push((plain(value)?, times, offset_in(text, word)));
    }
    let mut values = runs.iter().flat_map(|(value, times, offset)| std::iter::repeat_n((value, *offset), *times));
    for &word in &parts.list {
        let (declaration, positions) =
            select(&filler, &plain(word)?).map_err(|error| (error, offset_in(text, word)))?;
        for position in positions {
            let Some((value, offset)) = values.next() else {
                let cause = format!("the values run out before `{}`", declaration.cell_name(position));
                return Err((Error::malformed(cause), start));
            };
            filler.assign(Cell { declaration, position }, value).map_err(|error| (error, offset))?;
        }
    }
    match values.next() {
        Some((_, offset)) => Err((Error::malformed("there are more values than variables"), offset)),
        None => Ok(Claim { cost: parts.cost, ..filler.claim }),
    }
}

/// The declaration and the positions in it that a word such as `y`, `x[]` or `x[2..4][1]` stands for.
fn select<'m>(filler: &Filler<'m>, word: &str) -> Result<(Declaration<'m>, Vec<usize>), Error> {
    let (declaration, indices) = match (filler.declaration(word), word.find('[')) {
        (Err(_), Some(bracket)) => (filler.declaration(&word[..bracket])?, &word[bracket..]),
        (whole, _) => (whole?, ""),
    };
    let wrong =
        || Error::malformed(format_args!("{} does not match the dimensions of `{}`", Quoted(word), declaration.name));
    if indices.split_inclusive(']').count() != declaration.dimensions.len() {
        return Err(wrong());
    }
    let mut positions = if declaration.cells.is_empty() { Vec::new() } else { vec![0] };
    for (index, &dimension) in indices.split_inclusive(']').zip(declaration.dimensions) {
        let run = index_run(index, dimension).ok_or_else(wrong)?;
        let offset = |index: i64| index.abs_diff(dimension.min) as usize;
        let expand = |position| (run.min..=run.max).map(move |i| position * (offset(dimension.max) + 1) + offset(i));
        positions = positions.into_iter().flat_map(expand).collect();
    }
    Ok((declaration, positions))
}

fn index_run(index: &str, dimension: Run) -> Option<Run> {
    let index = index.strip_prefix('[')?.strip_suffix(']')?;
    if index.is_empty() {
        return Some(dimension);
    }
    let (min, max) = index.split_once("..").unwrap_or((index, index));
    let run = Run { min: min.parse().ok()?, max: max.parse().ok()? };
    (dimension.min <= run.min && run.min <= run.max && run.max <= dimension.max).then_some(run)
}
