//! What words stand for: variables, cells and slices of arrays, symbols, and the parameters of a template.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::arrays::{Array, Cells, Slice};
use crate::Error;
use crate::model::{Term, VarId};
use crate::xml::{Leaves, Quoted, Scanner, Tag, Terms, Text, short_integer, short_natural};

/// How many items are read without a look at the stop callback.
const PLAIN_ITEMS_AT_ONCE: usize = 4096;

#[derive(Clone, Copy)]
pub(super) enum Named {
    Var(VarId),
    /// A position in [`Names::arrays`].
    Array(u32),
    /// A constraint, a block or an objective.
    Other,
}

/// The arguments of the template being instantiated. They lie at the bottom of the stack.
#[derive(Clone, Copy)]
pub(super) struct Arguments {
    pub(super) count: usize,
    /// The first of those that `%...` stands for.
    pub(super) rest: usize,
    /// How deeply the deepest nests.
    pub(super) depth: usize,
}

/// The bytes of a short `id` after a leading 1, which tells its length.
#[inline]
fn packed(id: &str) -> Option<(u64, u64)> {
    let key = (id.len() < 16).then(|| id.bytes().fold(1_u128, |key, byte| key << 8 | u128::from(byte)))?;
    Some(((key >> 64) as u64, key as u64))
}

#[derive(Default)]
pub(super) struct Names<'t> {
    /// Short ids lie in the table itself: among a million, fetching each from the document is a cache miss.
    short_ids: FxHashMap<(u64, u64), Named>,
    long_ids: FxHashMap<Cow<'t, str>, Named>,
    pub(super) arrays: Vec<Array>,
    /// The symbolic variables, as increasing ranges.
    pub(super) symbolic: Vec<Range<VarId>>,
    pub(super) arguments: Option<Arguments>,
    /// Whether a slice yields the wildcard for a hole, where it would otherwise pass over it.
    pub(super) keep_holes: bool,
}

impl<'t> Names<'t> {
    pub(super) fn define(&mut self, id: &Text<'t>, named: Named) -> Result<(), Error> {
        let earlier = match packed(id.trimmed()) {
            Some(key) => self.short_ids.insert(key, named),
            None => self.long_ids.insert(id.to_name(), named),
        };
        earlier.map_or(Ok(()), |_| Err(id.malformed(format_args!("the id {} is repeated", Quoted(id.trimmed())))))
    }

    /// Reserves the id of an element that nothing refers to, if it has one.
    #[inline]
    pub(super) fn reserve_id(&mut self, tag: &Tag<'t>) -> Result<(), Error> {
        tag.attribute("id").map_or(Ok(()), |id| self.define(id, Named::Other))
    }

    #[inline]
    pub(super) fn get(&self, id: &str) -> Option<Named> {
        packed(id).map_or_else(|| self.long_ids.get(id), |key| self.short_ids.get(&key)).copied()
    }

    pub(super) fn is_symbolic(&self, term: Term) -> bool {
        term.as_var().is_some_and(|var| {
            let candidate = self.symbolic.partition_point(|range| range.end <= var);
            self.symbolic.get(candidate).is_some_and(|range| range.start <= var)
        })
    }

    /// Pushes the items of a list for as long as they are short integers, variables, cells and parameters, written
    /// the usual way. The general parser, which can explain a fault, reads any other item.
    pub(super) fn push_plain_items(&self, scanner: &mut Scanner<'_>, terms: &mut Terms<'_>) -> Result<(), Error> {
        let (whole, start) = (scanner.rest(), terms.stack.len());
        // The depth of arguments is the general parser's business.
        let arguments = self.arguments.filter(|arguments| arguments.depth == 0).map_or(0, |arguments| arguments.count);
        let (mut rest, mut last_array) = (whole.trim_ascii_start(), None::<(&str, &Array)>);
        let mut item = |rest: &[u8], stack: &[Term]| -> Option<(Term, usize)> {
            let (term, after) = match *rest.first()? {
                b'0'..=b'9' | b'-' => short_integer(rest)?,
                b'%' => {
                    let (index, after) = short_natural(&rest[1..])?;
                    (*stack[..arguments].get(index as usize)?, after)
                }
                _ => {
                    let word = scanner.word_ahead(whole.len() - rest.len());
                    let after = &rest[word.len()..];
                    if after.starts_with(b"(") {
                        return None;
                    }
                    match last_array.filter(|(name, _)| name.bytes().eq(word.bytes())) {
                        Some((_, array)) => array.plain_cell(after)?,
                        None => match self.get(word)? {
                            Named::Var(var) => (var.into(), after),
                            Named::Array(index) => {
                                last_array.insert((word, &self.arrays[index as usize])).1.plain_cell(after)?
                            }
                            Named::Other => return None,
                        },
                    }
                }
            };
            match after.trim_ascii_start() {
                [b'.' | b'(' | b'[', ..] => None,
                next => (next.is_empty() || next.len() < after.len()).then_some((term, rest.len() - next.len())),
            }
        };
        while terms.stack.len() < start + PLAIN_ITEMS_AT_ONCE
            && let Some((term, length)) = item(rest, terms.stack.as_slice())
        {
            terms.stack.push(term);
            rest = &rest[length..];
        }
        scanner.advance(whole.len() - rest.len());
        terms.work(terms.stack.len() - start)
    }

    /// Pushes the cells that the brackets after `name` select.
    pub(super) fn push_slices(
        &self,
        array: &Array,
        (name, at): (&str, usize),
        scanner: &mut Scanner<'_>,
        terms: &mut Terms<'_>,
    ) -> Result<Vec<Slice>, Error> {
        let slices = array.shape.slices(name, at, scanner)?;
        terms.make_room(slices.iter().map(|slice| slice.len() as u64).product(), scanner, at)?;
        let start = terms.stack.len();
        array.shape.for_each_stretch(&slices, &mut |positions| {
            let cells = positions.map(|position| array.cell(position));
            match array.cells {
                Cells::WithHoles(_) if !self.keep_holes => terms.stack.extend(cells.filter(|&cell| cell != Term::ANY)),
                _ => terms.stack.extend(cells),
            }
        });
        if terms.stack.len() == start && !slices.iter().any(|slice| slice.spans) {
            return Err(scanner.malformed_at(at, format_args!("this cell of {} has no domain", Quoted(name))));
        }
        Ok(slices)
    }

    #[inline]
    fn push_arguments(
        &self,
        word: &str,
        at: usize,
        scanner: &Scanner<'_>,
        terms: &mut Terms<'_>,
    ) -> Result<usize, Error> {
        let Some(Arguments { count, rest, depth }) = self.arguments else {
            return Err(scanner.malformed_at(at, format_args!("{} stands outside a template", Quoted(word))));
        };
        match short_natural(&word.as_bytes()[1..]) {
            Some((index, [])) if (index as usize) < count => {
                let argument = terms.stack.as_slice()[index as usize];
                terms.stack.push(argument);
            }
            _ if word == "%..." => {
                terms.make_room((count - rest) as u64, scanner, at)?;
                terms.stack.extend_from_within(rest..count);
            }
            _ => return Err(scanner.malformed_at(at, format_args!("{} is not a parameter", Quoted(word)))),
        }
        Ok(depth)
    }

    fn push_value(word: &str, at: usize, scanner: &mut Scanner<'_>, terms: &mut Terms<'_>) -> Result<(), Error> {
        let wildcards =
            if word == "*" { Some(1) } else { word.strip_prefix("*x").and_then(|count| count.parse().ok()) };
        if let Some(count) = wildcards {
            terms.make_room(count, scanner, at)?;
            terms.stack.extend(std::iter::repeat_n(Term::ANY, count as usize));
            return Ok(());
        }
        let value = terms.builder.find_symbol(word).or(match word {
            "false" => Some(0),
            "true" => Some(1),
            _ => None,
        });
        let value = value.ok_or_else(|| scanner.malformed_at(at, format_args!("unknown variable {}", Quoted(word))))?;
        terms.stack.push(terms.builder.int(value));
        Ok(())
    }
}

impl Leaves for Names<'_> {
    #[inline]
    fn push(&self, word: &str, at: usize, scanner: &mut Scanner<'_>, terms: &mut Terms<'_>) -> Result<usize, Error> {
        if word.starts_with('%') {
            return self.push_arguments(word, at, scanner, terms);
        }
        match self.get(word) {
            Some(Named::Var(_)) if scanner.peek() == Some(b'[') => {
                return Err(scanner.malformed_at(at, format_args!("{} is not an array", Quoted(word))));
            }
            Some(Named::Var(var)) => terms.stack.push(var.into()),
            // A symbol may share the name of an array.
            Some(Named::Array(_)) if scanner.peek() != Some(b'[') && terms.builder.find_symbol(word).is_some() => {
                Self::push_value(word, at, scanner, terms)?;
            }
            Some(Named::Array(index)) => {
                let array = &self.arrays[index as usize];
                if let Some((cell, rest)) = array.plain_cell(scanner.rest()) {
                    scanner.advance(scanner.rest().len() - rest.len());
                    terms.stack.push(cell);
                } else {
                    self.push_slices(array, (word, at), scanner, terms)?;
                }
            }
            Some(Named::Other) | None => Self::push_value(word, at, scanner, terms)?,
        }
        Ok(0)
    }
}
