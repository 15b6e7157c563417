//! Constraints that add or count: sum, count, nValues and cardinality.

use super::element::Element;
use super::lists::check_length;
use super::reader::Reader;
use crate::Error;
use crate::model::{Bounds, Condition, Constraint, Op, Term, View};
use crate::xml::Text;

/// `text` with braces around each set of counts, if it has one that PyCSP3 wrote as Python prints it: `[1, 3]`,
/// `(1, 3)` or `frozenset({1, 3})`.
pub(super) fn with_braces<'t>(text: &Text<'t>) -> Option<Text<'t>> {
    const FROZEN: &str = "frozenset(";
    let original = text.as_str();
    memchr::memchr(b',', original.as_bytes())?;
    let mut content = original.to_owned();
    for (start, _) in original.match_indices(['[', '(']) {
        let Some(end) = original[start..].find([']', ')']).map(|length| start + length) else { break };
        let (before, inside) = (&original[..start], &original[start + 1..end]);
        let are_counts = inside.contains(',') && inside.bytes().all(|byte| b"0123456789, ".contains(&byte));
        if original[..=start].ends_with(FROZEN) {
            content.replace_range(start + 1 - FROZEN.len()..=end, &format!("{:1$}{inside} ", "", FROZEN.len()));
        } else if are_counts && before.bytes().next_back().is_none_or(|byte| byte.is_ascii_whitespace()) {
            content.replace_range(start..=end, &format!("{{{:1$}}}", inside.trim_end_matches(','), inside.len()));
        }
    }
    Some(text.respelt(content))
}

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
        let occurs = check_length(
            counts,
            self.items(with_braces(&counts.text).as_ref().unwrap_or(&counts.text))?.0,
            values.len(),
        )?;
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
