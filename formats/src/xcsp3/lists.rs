//! The text of a constraint's children: lists, matrices and conditions. Their terms go on the stack.

use super::element::{Element, Part};
use super::names::Named;
use super::reader::Reader;
use crate::Error;
use crate::model::{Condition, Op, Term, View};
use crate::xml::{List, Quoted, Scanner, Text, operator_named};

/// Rows of equal length, one after the other.
#[derive(Clone, Copy)]
pub(super) struct Matrix {
    pub(super) cells: List,
    pub(super) width: usize,
}

/// Checks that `list`, read from `part`, has the length that another list asks of it.
#[inline]
pub(super) fn check_length(part: &Part<'_>, list: List, expected: usize) -> Result<List, Error> {
    if list.len() == expected {
        return Ok(list);
    }
    let (name, found) = (part.tag.name, list.len());
    Err(part.text.malformed(format_args!("<{name}> has the length {found}, but needs the length {expected}")))
}

impl Reader<'_> {
    /// Pushes one item, with its repeats if it is written like `5x3`. Returns how deeply it nests.
    #[inline]
    fn item(&mut self, scanner: &mut Scanner<'_>) -> Result<usize, Error> {
        let is_number = scanner.at_integer();
        let depth = self.terms.expression(scanner, &self.names)?;
        if is_number && !scanner.at_gap() && scanner.eat_adjacent(b'x') {
            let at = scanner.skip_space();
            let count =
                u64::try_from(scanner.integer()?).map_err(|_| scanner.malformed_at(at, "a count is negative"))?;
            self.terms.make_room(count, scanner, at)?;
            let value = self.terms.stack.pop().expect("an item was pushed");
            self.terms.stack.extend(std::iter::repeat_n(value, count as usize));
        }
        Ok(depth)
    }

    /// The items of `text`, which may be sets, ranges and wildcards too, and how deeply the deepest nests.
    pub(super) fn items(&mut self, text: &Text<'_>) -> Result<(List, usize), Error> {
        let (start, mut scanner, mut depth) = (self.terms.stack.len(), text.scanner(), 0);
        loop {
            self.names.push_plain_items(&mut scanner, &mut self.terms)?;
            if !scanner.at_end() {
                depth = depth.max(self.item(&mut scanner)?);
                scanner.expect_gap()?;
            }
            if scanner.at_end() {
                return Ok((self.terms.stack.since(start), depth));
            }
        }
    }

    /// A list of variables, integers and expressions. A range stands for its members.
    #[inline]
    pub(super) fn list(&mut self, part: &Part<'_>) -> Result<List, Error> {
        let (list, _) = self.items(&part.text)?;
        if self.are_values(list) { Ok(list) } else { self.expand_ranges(part, list) }
    }

    #[inline]
    fn are_values(&self, list: List) -> bool {
        self.terms.stack[list].iter().all(|&term| self.terms.is_value(term))
    }

    fn expand_ranges(&mut self, part: &Part<'_>, list: List) -> Result<List, Error> {
        let mut scanner = part.text.scanner();
        let at = scanner.skip_space();
        for item in self.terms.stack.split_off(list.start) {
            let model = self.terms.builder.model();
            match model.view(item) {
                View::Call(Op::Range, &[min, max]) => {
                    let (min, max) = model.int(min).zip(model.int(max)).expect("a range has constant ends");
                    self.terms.make_room(max.abs_diff(min), &scanner, at)?;
                    for value in min..=max {
                        self.terms.stack.push(self.terms.builder.int(value));
                        self.terms.work(1)?;
                    }
                }
                _ if self.terms.is_value(item) => self.terms.stack.push(item),
                _ => return Err(part.text.malformed(format_args!("<{}> cannot hold a set or `*`", part.tag.name))),
            }
        }
        Ok(self.terms.stack.since(list.start))
    }

    #[inline]
    pub(super) fn non_empty_list(&mut self, part: &Part<'_>) -> Result<List, Error> {
        let list = self.list(part)?;
        if list.is_empty() { Err(part.tag.malformed(format_args!("<{}> is empty", part.tag.name))) } else { Ok(list) }
    }

    /// A list of exactly `length` terms.
    #[inline]
    pub(super) fn list_of(&mut self, part: &Part<'_>, length: usize) -> Result<List, Error> {
        check_length(part, self.list(part)?, length)
    }

    /// As [`Reader::list_of`], but empty if the part is absent.
    #[inline]
    pub(super) fn optional_list_of(&mut self, part: Option<&Part<'_>>, length: usize) -> Result<List, Error> {
        part.map_or(Ok(List::default()), |part| self.list_of(part, length))
    }

    /// The one term of `part`.
    #[inline]
    pub(super) fn single(&mut self, part: &Part<'_>) -> Result<Term, Error> {
        match self.list(part)? {
            list if list.len() == 1 => Ok(self.terms.stack[list][0]),
            list => Err(part.text.malformed(format_args!("<{}> needs one term, not {}", part.tag.name, list.len()))),
        }
    }

    pub(super) fn constants(&mut self, part: &Part<'_>) -> Result<List, Error> {
        let list = self.list(part)?;
        self.check_constants(part, list)
    }

    pub(super) fn check_constants(&self, part: &Part<'_>, list: List) -> Result<List, Error> {
        if self.terms.stack[list].iter().any(|&term| self.terms.builder.model().int(term).is_none()) {
            return Err(part.text.malformed(format_args!("<{}> holds only constants", part.tag.name)));
        }
        Ok(list)
    }

    /// The constants of the element's `<except>`, if it has one.
    pub(super) fn exceptions(&mut self, element: &Element<'_>) -> Result<List, Error> {
        element.optional("except").map_or(Ok(List::default()), |part| self.constants(part))
    }

    /// The element's `<list>` children as the rows of a matrix.
    pub(super) fn lists(&mut self, element: &Element<'_>) -> Result<Matrix, Error> {
        let mut parts = element.all("list");
        let first = self.non_empty_list(parts.next().ok_or_else(|| element.lacks("list"))?)?;
        for part in parts {
            self.list_of(part, first.len())?;
        }
        Ok(Matrix { cells: self.terms.stack.since(first.start), width: first.len() })
    }

    /// A matrix, written as rows in parentheses or as a slice of an array.
    pub(super) fn matrix(&mut self, part: &Part<'_>) -> Result<Matrix, Error> {
        let (start, mut scanner) = (self.terms.stack.len(), part.text.scanner());
        self.names.keep_holes = true;
        let width = if scanner.peek() == Some(b'(') { self.rows(&mut scanner) } else { self.sliced_rows(&mut scanner) };
        self.names.keep_holes = false;
        let matrix = Matrix { width: width?, cells: self.terms.stack.since(start) };
        if matrix.cells.is_empty() || !self.are_values(matrix.cells) {
            return Err(part.text.malformed("a matrix needs a value or a variable in every cell"));
        }
        Ok(matrix)
    }

    fn rows(&mut self, scanner: &mut Scanner<'_>) -> Result<usize, Error> {
        let mut width = None;
        while !scanner.at_end() {
            let (at, start) = (scanner.skip_space(), self.terms.stack.len());
            scanner.expect(b'(')?;
            self.item(scanner)?;
            while scanner.eat(b',') {
                self.item(scanner)?;
            }
            scanner.expect(b')')?;
            let length = self.terms.stack.len() - start;
            let expected = *width.get_or_insert(length);
            if length != expected {
                let cause = format_args!("this row has the length {length}, but the first has the length {expected}");
                return Err(scanner.malformed_at(at, cause));
            }
        }
        Ok(width.unwrap_or(0))
    }

    fn sliced_rows(&mut self, scanner: &mut Scanner<'_>) -> Result<usize, Error> {
        let (at, name) = (scanner.skip_space(), scanner.word("a matrix")?);
        let Some(Named::Array(index)) = self.names.get(name) else {
            return Err(scanner.malformed_at(at, format_args!("expected a matrix, but {} is no array", Quoted(name))));
        };
        let array = &self.names.arrays[index as usize];
        let mut slices = self.names.push_slices(array, (name, at), scanner, &mut self.terms)?;
        scanner.expect_end()?;
        if slices.len() > 2 {
            slices.retain(|slice| slice.spans);
        }
        match &slices[..] {
            [_, columns] => Ok(columns.len()),
            _ => Err(scanner.malformed_at(at, "a matrix spans two dimensions of an array")),
        }
    }

    /// The element's `<condition>`.
    #[inline]
    pub(super) fn condition(&mut self, element: &Element<'_>) -> Result<Condition, Error> {
        self.condition_in(element.required("condition")?)
    }

    #[inline]
    pub(super) fn condition_in(&mut self, part: &Part<'_>) -> Result<Condition, Error> {
        let mut scanner = part.text.scanner();
        let condition = self.next_condition(&mut scanner)?;
        scanner.expect_end().map(|()| condition)
    }

    /// Reads `(operator,operand)`.
    pub(super) fn next_condition(&mut self, scanner: &mut Scanner<'_>) -> Result<Condition, Error> {
        scanner.expect(b'(')?;
        let (at, name) = (scanner.skip_space(), scanner.word("a comparison")?);
        let Some(op @ (Op::Lt | Op::Le | Op::Ge | Op::Gt | Op::Eq | Op::Ne | Op::In | Op::NotIn)) =
            operator_named(name)
        else {
            let cause = format_args!("expected lt, le, ge, gt, eq, ne, in or notin, found {}", Quoted(name));
            return Err(scanner.malformed_at(at, cause));
        };
        scanner.expect(b',')?;
        let (at, start) = (scanner.skip_space(), self.terms.stack.len());
        self.terms.expression(scanner, &self.names)?;
        scanner.expect(b')')?;
        let takes_set = matches!(op, Op::In | Op::NotIn);
        match self.terms.stack.as_slice()[start..] {
            [operand] if takes_set && self.terms.is_constant_set(operand) => Ok(Condition { op, operand }),
            [operand] if !takes_set && self.terms.is_value(operand) => Ok(Condition { op, operand }),
            _ if takes_set => {
                Err(scanner.malformed_at(at, format_args!("`{name}` needs a range or a set of constants")))
            }
            _ => Err(scanner.malformed_at(at, format_args!("`{name}` needs one value"))),
        }
    }
}
