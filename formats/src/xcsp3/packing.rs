//! Constraints on resources: noOverlap, cumulative, binPacking and knapsack.

use super::element::{Element, Part};
use super::lists::{Matrix, check_length};
use super::reader::Reader;
use crate::Error;
use crate::model::{Condition, Constraint, Op, Run};
use crate::xml::List;

impl Reader<'_> {
    pub(super) fn no_overlap(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let zero_ignored = element.tag().flag("zeroIgnored")?.unwrap_or(true);
        let part = element.required("lengths")?;
        let (origins, lengths) = (self.boxes(element.required("origins")?)?, self.boxes(part)?);
        let dimensions = origins.width;
        if lengths.width != dimensions {
            let found = lengths.width;
            return Err(part
                .text
                .malformed(format_args!("<origins> has {dimensions} dimensions, but <lengths> has {found}")));
        }
        let (origins, lengths) = (origins.cells, check_length(part, lengths.cells, origins.cells.len())?);
        self.post(|stack| Constraint::NoOverlap {
            origins: &stack[origins],
            lengths: &stack[lengths],
            dimensions,
            zero_ignored,
        })
    }

    /// A tuple for each box, or a plain list in one dimension.
    fn boxes(&mut self, part: &Part<'_>) -> Result<Matrix, Error> {
        if part.text.scanner().peek() == Some(b'(') {
            self.matrix(part)
        } else {
            Ok(Matrix { cells: self.list(part)?, width: 1 })
        }
    }

    pub(super) fn cumulative(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let origins = self.list(element.required("origins")?)?;
        let lengths = self.list_of(element.required("lengths")?, origins.len())?;
        let ends = self.optional_list_of(element.optional("ends"), origins.len())?;
        let heights = self.list_of(element.required("heights")?, origins.len())?;
        let condition = self.condition(element)?;
        self.post(|stack| {
            let [origins, lengths, ends, heights] = [origins, lengths, ends, heights].map(|list| &stack[list]);
            Constraint::Cumulative { origins, lengths, ends, heights, condition }
        })
    }

    fn constants_of(&mut self, part: &Part<'_>, length: usize) -> Result<List, Error> {
        check_length(part, self.constants(part)?, length)
    }

    pub(super) fn bin_packing(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let list = self.list(element.required("list")?)?;
        let sizes = self.constants_of(element.required("sizes")?, list.len())?;
        if let Some(part) = element.optional("limits").or_else(|| element.optional("loads")) {
            let loads = self.non_empty_list(part)?;
            return self.post_loads([list, sizes, loads], part.start("startIndex")?, part.tag.name == "loads");
        }
        if let Some(part) = element.optional("conditions") {
            return self.bin_conditions(part, list, sizes);
        }
        let condition = self.condition(element)?;
        self.post(|stack| Constraint::BinPacking { list: &stack[list], sizes: &stack[sizes], condition })
    }

    fn post_loads(&mut self, [list, sizes, loads]: [List; 3], start: i32, exact: bool) -> Result<(), Error> {
        self.post(|stack| Constraint::BinLoads {
            list: &stack[list],
            sizes: &stack[sizes],
            start,
            loads: &stack[loads],
            exact,
        })
    }

    /// A condition for each bin. Unless all are limits or all are loads, each bin gets a sum of its own.
    fn bin_conditions(&mut self, part: &Part<'_>, list: List, sizes: List) -> Result<(), Error> {
        let (start, mut scanner, mut conditions) = (part.start("startIndex")?, part.text.scanner(), Vec::new());
        while conditions.is_empty() || !scanner.at_end() {
            conditions.push(self.next_condition(&mut scanner)?);
        }
        let (top, op) = (self.terms.stack.len(), conditions[0].op);
        if matches!(op, Op::Le | Op::Eq) && conditions.iter().all(|condition| condition.op == op) {
            self.terms.stack.extend(conditions.iter().map(|condition| condition.operand));
            return self.post_loads([list, sizes, self.terms.stack.since(top)], start, op == Op::Eq);
        }
        let (items, start) = (self.terms.stack[list].to_vec(), i64::from(start));
        let bins = self.terms.range(Run { min: start, max: start + conditions.len() as i64 - 1 });
        self.terms.stack.extend(items.iter().map(|&item| self.terms.builder.call(Op::In, &[item, bins])));
        let predicate = self.terms.builder.call(Op::And, &self.terms.stack.as_slice()[top..]);
        self.post(|_| Constraint::Intension { predicate })?;
        for (bin, condition) in (start..).zip(conditions) {
            let bin = self.terms.builder.int(bin);
            self.terms.stack.truncate(top);
            self.terms.stack.extend(items.iter().map(|&item| self.terms.builder.call(Op::Eq, &[item, bin])));
            self.post(|stack| Constraint::Sum {
                list: &stack[stack.since(top)],
                coefficients: &stack[sizes],
                condition,
            })?;
        }
        Ok(())
    }

    pub(super) fn knapsack(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let list = self.list(element.required("list")?)?;
        let weights = self.constants_of(element.required("weights")?, list.len())?;
        let profits = self.constants_of(element.required("profits")?, list.len())?;
        let mut conditions = element.all("condition");
        let (Some(weight), Some(profit)) = (element.optional("limit").or_else(|| conditions.next()), conditions.next())
        else {
            return Err(element
                .tag()
                .malformed("<knapsack> needs a <condition> on the weights and one on the profits"));
        };
        let weight = if weight.tag.name == "limit" && weight.text.scanner().peek() != Some(b'(') {
            Condition { op: Op::Le, operand: self.single(weight)? }
        } else {
            self.condition_in(weight)?
        };
        let profit = self.condition_in(profit)?;
        self.post(|stack| Constraint::Knapsack {
            list: &stack[list],
            weights: &stack[weights],
            weight,
            profits: &stack[profits],
            profit,
        })
    }
}
