//! Constraints that add or count: sum, count, nValues and cardinality.

use super::Reader;
use super::element::Element;
use super::lists::check_length;
use crate::Error;
use crate::model::{Bounds, Condition, Constraint, Op, Term, View};

impl Reader<'_> {
    pub(super) fn sum(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let list = self.list(element.required("list")?)?;
        let coefficients = self.optional_list_of(element.optional("coeffs"), list.len())?;
        let condition = self.condition(element)?;
        self.post(|stack| Constraint::Sum { list: &stack[list], coefficients: &stack[coefficients], condition })
    }

    pub(super) fn count(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let (list, values) = (self.list(element.required("list")?)?, self.list(element.required("values")?)?);
        let condition = self.condition(element)?;
        self.post(|stack| Constraint::Count { list: &stack[list], values: &stack[values], condition })
    }

    pub(super) fn n_values(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let (list, except) = (self.list(element.required("list")?)?, self.exceptions(element)?);
        let condition = self.condition(element)?;
        self.post(|stack| Constraint::NValues { list: &stack[list], except: &stack[except], condition })
    }

    pub(super) fn cardinality(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let list = self.list(element.required("list")?)?;
        let (values, counts) = (element.required("values")?, element.required("occurs")?);
        let closed = values.tag.flag("closed")?.unwrap_or(false);
        let values = self.list(values)?;
        let occurs = check_length(counts, self.items(&counts.text)?.0, values.len())?;
        for (value, position) in (values.start..).zip(occurs.start..occurs.end) {
            let (operand, model) = (self.terms.stack.as_slice()[position], self.terms.builder.model());
            let is_set = matches!(model.view(operand), View::Call(Op::Set, _));
            if operand == Term::ANY || is_set && !self.terms.is_constant_set(operand) {
                return Err(counts.text.malformed("<occurs> cannot hold `*`, nor a set of variables"));
            }
            if is_set {
                // The whole constraint reasons on the hull of the set, and a count of this value on its holes.
                let hull = Bounds::of(model, operand, &|_| Bounds::ALL).saturated();
                self.terms.stack.as_mut_slice()[position] = self.terms.range(hull);
                self.post_as("cardinality", |stack| Constraint::Count {
                    list: &stack[list],
                    values: &stack.as_slice()[value..=value],
                    condition: Condition { op: Op::In, operand },
                })?;
            }
        }
        self.post(|stack| Constraint::Cardinality {
            list: &stack[list],
            values: &stack[values],
            occurs: &stack[occurs],
            closed,
        })
    }
}
