//! Constraints that compare terms: allDifferent, allEqual, ordered, lex, precedence, clause, instantiation and
//! refutation.

use rustc_hash::FxHashSet;

use super::element::{Element, Part};
use super::lists::{Matrix, check_length};
use super::reader::Reader;
use crate::Error;
use crate::model::{Constraint, Domain, Op, Run, Term, View};
use crate::xml::{List, Quoted};

/// The order in the element's `<operator>`, or in the `case` attribute of the short form.
fn order_of(element: &Element<'_>) -> Result<Op, Error> {
    let text = match element.optional("operator") {
        Some(part) => &part.text,
        None => element.tag().attribute("case").ok_or_else(|| element.lacks("operator"))?,
    };
    match text.trimmed() {
        "lt" | "strictlyIncreasing" | "strictly_increasing" => Ok(Op::Lt),
        "le" | "increasing" => Ok(Op::Le),
        "ge" | "decreasing" => Ok(Op::Ge),
        "gt" | "strictlyDecreasing" | "strictly_decreasing" => Ok(Op::Gt),
        other => Err(text.malformed(format_args!("expected lt, le, ge or gt, found {}", Quoted(other)))),
    }
}

fn has_several_lists(element: &Element<'_>) -> bool {
    element.all("list").nth(1).is_some()
}

impl Reader<'_> {
    pub(super) fn all_different(&mut self, element: &Element<'_>) -> Result<(), Error> {
        if let Some(part) = element.optional("matrix") {
            let (Matrix { cells, width }, except) = (self.matrix(part)?, self.exceptions(element)?);
            return self.post(|stack| Constraint::AllDifferentMatrix {
                cells: &stack[cells],
                width,
                except: &stack[except],
            });
        }
        if !has_several_lists(element) {
            let (list, except) = (self.list(element.main_list()?)?, self.exceptions(element)?);
            return self.post(|stack| Constraint::AllDifferent { list: &stack[list], except: &stack[except] });
        }
        let Matrix { cells, width } = self.lists(element)?;
        let except = element.optional("except").map_or(Ok(List::default()), |part| self.constant_rows(part, width))?;
        self.post(|stack| Constraint::AllDifferentLists { cells: &stack[cells], width, except: &stack[except] })
    }

    pub(super) fn constant_rows(&mut self, part: &Part<'_>, width: usize) -> Result<List, Error> {
        if part.text.scanner().peek() != Some(b'(') {
            return check_length(part, self.constants(part)?, width);
        }
        let rows = self.matrix(part)?;
        check_length(part, List { start: 0, end: rows.width }, width)?;
        self.check_constants(part, rows.cells)
    }

    pub(super) fn all_equal(&mut self, element: &Element<'_>) -> Result<(), Error> {
        if !has_several_lists(element) {
            let (list, except) = (self.list(element.main_list()?)?, self.exceptions(element)?);
            return self.post(|stack| Constraint::AllEqual { list: &stack[list], except: &stack[except] });
        }
        let Matrix { cells, width } = self.lists(element)?;
        let except = element.optional("except").map_or(Ok(List::default()), |part| self.constant_rows(part, width))?;
        let rows = (&self.terms.stack[cells], &self.terms.stack[except]);
        let predicate = self.predicates.rows_agree(rows, width, &mut self.terms.builder)?;
        self.post_as("allEqual", |_| Constraint::Intension { predicate })
    }

    pub(super) fn ordered(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let (op, list) = (order_of(element)?, self.list(element.main_list()?)?);
        let lengths = self.optional_list_of(element.optional("lengths"), list.len().saturating_sub(1))?;
        self.post(|stack| Constraint::Ordered { list: &stack[list], lengths: &stack[lengths], op })
    }

    pub(super) fn lex(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let (op, part) = (order_of(element)?, element.optional("matrix"));
        let Matrix { mut cells, width } = match part {
            Some(part) => self.matrix(part)?,
            None => self.lists(element)?,
        };
        if part.is_none()
            && let Some(limit) = element.optional("limit")
        {
            cells.end = self.constant_rows(limit, width)?.end;
        }
        self.post(|stack| Constraint::Lex { cells: &stack[cells], width, op, matrix: part.is_some() })
    }

    pub(super) fn precedence(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let list = self.list(element.main_list()?)?;
        let part = element.optional("values");
        let covered = part.map_or(element.tag(), |part| &part.tag).flag("covered")?.unwrap_or(false);
        let values = match part {
            Some(part) if !part.text.is_blank() => {
                let (values, mut seen) = (self.constants(part)?, FxHashSet::default());
                if !self.terms.stack[values].iter().all(|value| seen.insert(value)) {
                    return Err(part.text.malformed("the <values> of a <precedence> must differ"));
                }
                values
            }
            _ => self.all_values(element.main_list()?, list)?,
        };
        self.post(|stack| Constraint::Precedence { list: &stack[list], values: &stack[values], covered })
    }

    /// The union of the domains of `list`, in increasing order.
    fn all_values(&mut self, part: &Part<'_>, list: List) -> Result<List, Error> {
        let (model, mut runs) = (self.terms.builder.model(), Vec::new());
        let mut seen = FxHashSet::default();
        for &term in &self.terms.stack[list] {
            match model.view(term) {
                View::Int(value) => runs.push(Run { min: value, max: value }),
                View::Var(var) if seen.insert(model.domain(var).0.as_ptr()) => runs.extend(model.domain(var).0),
                View::Var(_) => {}
                _ => return Err(part.text.unsupported("a <precedence> on expressions needs <values>")),
            }
        }
        Run::normalise(&mut runs);
        let (start, mut scanner) = (self.terms.stack.len(), part.text.scanner());
        let at = scanner.skip_space();
        self.terms.make_room(Domain(&runs).size(), &scanner, at)?;
        for value in Domain(&runs).values() {
            self.terms.stack.push(self.terms.builder.int(value));
            self.terms.work(1)?;
        }
        Ok(self.terms.stack.since(start))
    }

    pub(super) fn clause(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let literals = self.list(element.main_list()?)?;
        let (model, stack) = (self.terms.builder.model(), &mut self.terms.stack);
        let [positive, negative] = [false, true].map(|negated| {
            let start = stack.len();
            for position in 0..literals.len() {
                let literal = stack[literals][position];
                match model.view(literal) {
                    View::Call(Op::Not, &[operand]) => stack.extend(negated.then_some(operand)),
                    _ => stack.extend((!negated).then_some(literal)),
                }
            }
            stack.since(start)
        });
        self.post(|stack| Constraint::Clause { positive: &stack[positive], negative: &stack[negative] })
    }

    /// Each term differs from its value. PyCSP3 writes this element only within a meta-constraint.
    pub(super) fn refutation(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let list = self.list(element.required("list")?)?;
        let values = self.list_of(element.required("values")?, list.len())?;
        let (stack, builder) = (&self.terms.stack, &mut self.terms.builder);
        let differs = |(&term, &value): (&Term, &Term)| builder.call(Op::Ne, &[term, value]);
        let parts: Vec<Term> = stack[list].iter().zip(&stack[values]).map(differs).collect();
        let predicate = builder.call(Op::And, &parts);
        self.post_as("refutation", |_| Constraint::Intension { predicate })
    }

    pub(super) fn instantiation(&mut self, element: &Element<'_>) -> Result<(), Error> {
        // A solution pasted in as a constraint says what it was.
        element.tag().attribute("type");
        element.tag().attribute("cost");
        let (scope, part) = (element.required("list")?, element.required("values")?);
        let (mut values, _) = self.items(&part.text)?;
        let is_constant = |&term: &Term| term == Term::ANY || self.terms.builder.model().int(term).is_some();
        if !self.terms.stack[values].iter().all(is_constant) {
            values = self.constants(part)?;
        }
        let list = self.list(scope)?;
        if list.len() < values.len() {
            // A solution has a `*` for each hole of an array.
            self.names.keep_holes = true;
            let cells = self.items(&scope.text);
            self.names.keep_holes = false;
            let (cells, stack) = (cells?.0, &mut self.terms.stack);
            let pairs = || stack[cells].iter().zip(&stack[values]);
            if cells.len() == values.len() && pairs().all(|(&cell, &value)| cell != Term::ANY || value == Term::ANY) {
                let kept: Vec<Term> =
                    pairs().filter(|(cell, _)| **cell != Term::ANY).map(|(_, &value)| value).collect();
                stack.extend(kept);
                values = stack.since(cells.end);
            }
        }
        check_length(part, values, list.len())?;
        self.post(|stack| Constraint::Instantiation { list: &stack[list], values: &stack[values] })
    }
}
