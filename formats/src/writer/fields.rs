//! The fields of constraints: lists, matrices and conditions, each holding only what XCSP3 allows there.

use super::Writer;
use super::element::Element;
use super::expression::{LISTED_MEMBERS, listed};
use crate::Error;
use crate::model::{Condition, Domain, Op, Run, Term, View};

/// The most members of a set in a condition, which can only be written one by one.
const MOST_MEMBERS: u64 = 1 << 20;

/// Words in rows of `width`, as `(a,b)(c,d)`.
pub(super) fn tuples(words: &[String], width: usize) -> String {
    words.chunks(width).map(|row| format!("({})", row.join(","))).collect()
}

impl Writer<'_> {
    /// The name of a variable that equals `term`.
    pub(super) fn var(&mut self, term: Term) -> String {
        match self.model.view(term) {
            View::Int(value) => self.constant_var(value),
            View::Call(..) => self.stand_in(self.expression(term), self.bounds(term)),
            View::Var(_) | View::Any => self.expression(term),
        }
    }

    /// A variable or an integer.
    pub(super) fn operand(&mut self, term: Term) -> String {
        if self.model.int(term).is_some() { self.expression(term) } else { self.var(term) }
    }

    /// A variable, or an expression that holds one.
    pub(super) fn tree(&mut self, term: Term) -> String {
        if self.has_var(term) { self.expression(term) } else { self.var(term) }
    }

    pub(super) fn has_var(&self, term: Term) -> bool {
        let mut found = false;
        self.model.for_each_var(term, &mut |_| found = true);
        found
    }

    pub(super) fn each_var(&mut self, list: &[Term]) -> Vec<String> {
        list.iter().map(|&term| self.var(term)).collect()
    }

    /// Integers if all are, and variables otherwise.
    pub(super) fn each_alike(&mut self, list: &[Term]) -> Vec<String> {
        if self.are_constants(list) { self.each_constant(list) } else { self.each_var(list) }
    }

    pub(super) fn each_constant(&self, list: &[Term]) -> Vec<String> {
        list.iter().map(|&term| self.expression(term)).collect()
    }

    pub(super) fn are_constants(&self, list: &[Term]) -> bool {
        list.iter().all(|&term| self.model.int(term).is_some())
    }

    pub(super) fn vars(&mut self, tag: &'static str, list: &[Term]) -> Element {
        Element::leaf(tag, self.each_var(list).join(" "))
    }

    pub(super) fn alike(&mut self, tag: &'static str, list: &[Term]) -> Element {
        Element::leaf(tag, self.each_alike(list).join(" "))
    }

    pub(super) fn optional(&mut self, tag: &'static str, list: &[Term]) -> Option<Element> {
        (!list.is_empty()).then(|| self.alike(tag, list))
    }

    /// A matrix of variables. The parser of the C++ solvers takes an array's cells only in the compact form.
    pub(super) fn matrix(&mut self, cells: &[Term], width: usize) -> Element {
        let mut names = self.each_var(cells);
        let (stem, height) = (names[0].trim_end_matches("[0][0]").to_owned(), cells.len() / width);
        let is_in_place = |(i, name): (usize, &String)| *name == format!("{stem}[{}][{}]", i / width, i % width);
        if height > 1 && width > 1 && names.iter().enumerate().all(is_in_place) {
            return Element::leaf("matrix", format_args!("{stem}[0..{}][0..{}]", height - 1, width - 1));
        }
        for (name, &cell) in names.iter_mut().zip(cells).filter(|(name, _)| name.contains('[')) {
            *name = self.stand_in(name.clone(), self.bounds(cell));
        }
        Element::leaf("matrix", tuples(&names, width))
    }

    pub(super) fn trees(&mut self, list: &[Term]) -> String {
        list.iter().map(|&term| self.tree(term)).collect::<Vec<_>>().join(" ")
    }

    pub(super) fn weighted_list(&mut self, list: &[Term], coefficients: &[Term]) -> Vec<Element> {
        let list = if self.are_constants(coefficients) {
            Element::leaf("list", self.trees(list))
        } else {
            self.vars("list", list)
        };
        let all_one = coefficients.iter().all(|&coefficient| self.model.int(coefficient) == Some(1));
        [list].into_iter().chain(self.optional("coeffs", if all_one { &[] } else { coefficients })).collect()
    }

    /// Variables for positions that count from `start`, shifted to count from 0: few solvers take a `startIndex`.
    pub(super) fn positions(&mut self, list: &[Term], start: i32, length: usize) -> String {
        if start == 0 {
            return self.each_var(list).join(" ");
        }
        let shift = |&term: &Term| {
            let (name, text) = (self.new_var(Run { min: 0, max: length.max(1) as i64 - 1 }), self.expression(term));
            self.post(Element::leaf("intension", format_args!("eq(add({name},{start}),{text})")), "");
            name
        };
        list.iter().map(shift).collect::<Vec<_>>().join(" ")
    }

    pub(super) fn condition(&mut self, Condition { op, operand }: Condition) -> Result<Element, Error> {
        let operand = if matches!(op, Op::In | Op::NotIn) { self.set(operand)? } else { self.operand(operand) };
        Ok(Element::leaf("condition", format_args!("({},{operand})", op.name())))
    }

    /// The condition of an `element`. A small set is listed, since cosoco fails on a range there.
    pub(super) fn value(&mut self, condition: Condition) -> Result<Element, Error> {
        match (condition.op, self.set_members(condition.operand)) {
            (Op::Eq, _) => Ok(Element::leaf("value", self.operand(condition.operand))),
            (op @ (Op::In | Op::NotIn), (runs, others))
                if others.is_empty() && Domain(&runs).size() <= LISTED_MEMBERS =>
            {
                Ok(Element::leaf("condition", format_args!("({},{{{}}})", op.name(), listed(&runs))))
            }
            _ => self.condition(condition),
        }
    }

    fn set(&self, set: Term) -> Result<String, Error> {
        let (runs, others) = self.set_members(set);
        match runs[..] {
            _ if !others.is_empty() => Err(Error::unsupported("XCSP3 has no condition on a set of variables")),
            [Run { min, max }] => Ok(format!("{min}..{max}")),
            _ if Domain(&runs).size() > MOST_MEMBERS => {
                Err(Error::unsupported(format_args!("a condition has a set of more than {MOST_MEMBERS} values")))
            }
            _ => Ok(format!("{{{}}}", listed(&runs))),
        }
    }

    /// Integers and ranges if all are, and variables otherwise.
    pub(super) fn occurrences(&mut self, occurs: &[Term]) -> Element {
        let model = self.model;
        let range = |term| match model.view(term) {
            View::Call(Op::Range, &[min, max]) => model.int(min).zip(model.int(max)),
            _ => None,
        };
        let spans = occurs.iter().map(|&term| range(term).or(model.int(term).map(|count| (count, count))));
        let words: Vec<String> =
            match spans.map(|span| span.filter(|(min, max)| min <= max)).collect::<Option<Vec<_>>>() {
                Some(_) if self.are_constants(occurs) => self.each_constant(occurs),
                Some(spans) => spans.iter().map(|(min, max)| format!("{min}..{max}")).collect(),
                None => {
                    let var = |&term: &Term| match range(term) {
                        Some((min, max)) if min <= max => self.new_var(Run { min, max }),
                        Some(_) => self.constant_var(-1),
                        None => self.var(term),
                    };
                    occurs.iter().map(var).collect()
                }
            };
        Element::leaf("occurs", words.join(" "))
    }
}
