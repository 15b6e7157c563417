//! Constraints that tie values to positions: minimum, maximum and their arguments, element, channel and circuit.

use super::element::{Element, Part};
use super::lists::Matrix;
use super::reader::Reader;
use crate::Error;
use crate::model::{Condition, Constraint, Op, Rank, Term};
use crate::xml::Quoted;

/// The `rank` of the first of `parts` that has one.
fn rank_of(parts: &[&Part<'_>]) -> Result<Rank, Error> {
    let Some(rank) = parts.iter().find_map(|part| part.tag.attribute("rank")) else { return Ok(Rank::Any) };
    match rank.trimmed() {
        "any" => Ok(Rank::Any),
        "first" => Ok(Rank::First),
        "last" => Ok(Rank::Last),
        other => Err(rank.malformed(format_args!("expected any, first or last, found {}", Quoted(other)))),
    }
}

/// The `startIndex` of the list of `element`. PyCSP3 puts it on the element itself.
fn start_of(element: &Element<'_>, list: &Part<'_>) -> Result<i32, Error> {
    list.tag.integer("startIndex")?.map_or_else(|| element.own.start("startIndex"), Ok)
}

impl Reader<'_> {
    /// Any of minimum, maximum, minimumArg and maximumArg.
    pub(super) fn extremum(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let part = element.required("list")?;
        let (list, start) = (self.non_empty_list(part)?, start_of(element, part)?);
        let is_minimum = element.tag().name.starts_with("min");
        let post_position = |reader: &mut Self, rank, condition| {
            reader.post(|stack| match &stack[list] {
                list if is_minimum => Constraint::MinimumArg { list, start, rank, condition },
                list => Constraint::MaximumArg { list, start, rank, condition },
            })
        };
        if element.tag().name.ends_with("Arg") {
            let condition = self.condition(element)?;
            return post_position(self, rank_of(&[&element.own, part])?, condition);
        }
        // The older spelling of the argument constraints.
        if let Some(index) = element.optional("index") {
            let condition = Condition { op: Op::Eq, operand: self.single(index)? };
            post_position(self, rank_of(&[index])?, condition)?;
            if element.optional("condition").is_none() {
                return Ok(());
            }
        }
        let condition = self.condition(element)?;
        self.post(|stack| match &stack[list] {
            list if is_minimum => Constraint::Minimum { list, condition },
            list => Constraint::Maximum { list, condition },
        })
    }

    pub(super) fn element(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let condition = match element.optional("value") {
            Some(value) => Condition { op: Op::Eq, operand: self.single(value)? },
            None => self.condition_in(element.optional("condition").ok_or_else(|| element.lacks("value"))?)?,
        };
        if let Some(part) = element.optional("matrix") {
            let Matrix { cells, width } = self.matrix(part)?;
            let (row_start, column_start) = (part.start("startRowIndex")?, part.start("startColIndex")?);
            let indices = self.list_of(element.required("index")?, 2)?;
            return self.post(|stack| {
                let (row, column) = (stack[indices][0], stack[indices][1]);
                Constraint::ElementMatrix {
                    cells: &stack[cells],
                    width,
                    row_start,
                    row,
                    column_start,
                    column,
                    condition,
                }
            });
        }
        let part = element.required("list")?;
        let (list, start) = (self.list(part)?, start_of(element, part)?);
        let (index, rank) = match element.optional("index") {
            Some(index) => (self.single(index)?, rank_of(&[index])?),
            None => (Term::ANY, Rank::Any),
        };
        self.post(|stack| Constraint::Element { list: &stack[list], start, index, rank, condition })
    }

    pub(super) fn channel(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let part = element.main_list()?;
        let (list, start) = (self.list(part)?, start_of(element, part)?);
        if let Some(other) = element.all("list").nth(1) {
            let (second, second_start) = (self.list(other)?, other.start("startIndex")?);
            if second.len() < list.len() {
                return Err(other.text.malformed("the second list of a <channel> cannot be shorter than the first"));
            }
            return self.post(|stack| Constraint::ChannelPair {
                first: &stack[list],
                first_start: start,
                second: &stack[second],
                second_start,
            });
        }
        match element.optional("value").map(|value| self.single(value)).transpose()? {
            Some(value) => self.post(|stack| Constraint::ChannelValue { list: &stack[list], start, value }),
            None => self.post(|stack| Constraint::Channel { list: &stack[list], start }),
        }
    }

    pub(super) fn circuit(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let part = element.main_list()?;
        let (list, start) = (self.non_empty_list(part)?, start_of(element, part)?);
        let size = element.optional("size").map_or(Ok(Term::ANY), |size| self.single(size))?;
        self.post(|stack| Constraint::Circuit { list: &stack[list], start, size })
    }
}
