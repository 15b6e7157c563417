//! The XCSP3 element of each kind of constraint.

use super::element::Element;
use super::expression::joined;
use super::fields::tuples;
use super::variables::runs_text;
use super::{Writer, aggregate_name};
use crate::Error;
use crate::model::{Condition, Constraint, Op, Rank, Run, Table, Term, View};

/// A comparison of a sum, minimum or maximum of this many operands is written as that global constraint.
const GLOBAL_FROM: usize = 4;

fn rank_name(rank: Rank) -> &'static str {
    match rank {
        Rank::Any => "any",
        Rank::First => "first",
        Rank::Last => "last",
    }
}

impl Writer<'_> {
    /// Nothing for a constraint that has no variable and holds.
    pub(super) fn constraint(&mut self, constraint: Constraint<'_>) -> Result<Option<Element>, Error> {
        let mut has_var = false;
        constraint.for_each_term(|term| has_var |= self.has_var(term));
        if !has_var {
            return Ok((!self.model.satisfies(constraint, &[])).then(|| self.falsity()));
        }
        self.element(constraint).map(Some)
    }

    fn element(&mut self, constraint: Constraint<'_>) -> Result<Element, Error> {
        let mut children = Vec::new();
        match constraint {
            Constraint::Intension { predicate } => return self.intension(predicate),
            Constraint::Extension { list, table, supports } => {
                children.extend([self.vars("list", list), self.rows(list, self.model.table(table), supports)]);
            }
            Constraint::Regular { list, transitions, start, finals } => {
                let rows = self.model.table(transitions).rows();
                if finals.is_empty() || rows.len() == 0 {
                    return Ok(self.falsity());
                }
                let state = |&state: &Term| format!("q{}", self.expression(state));
                let row = |row: &[Term]| format!("({},{},{})", state(&row[0]), self.expression(row[1]), state(&row[2]));
                children.push(Element::leaf("transitions", rows.map(row).collect::<String>()));
                children.push(Element::leaf("start", state(&start)));
                children.push(Element::leaf("final", finals.iter().map(state).collect::<Vec<_>>().join(" ")));
                children.insert(0, self.vars("list", list));
            }
            Constraint::AllDifferent { list, except: [] } | Constraint::AllEqual { list, except: [] } => {
                return Ok(Element::leaf(constraint.name(), self.trees(list)));
            }
            Constraint::AllDifferent { list, except } | Constraint::AllEqual { list, except } => {
                children.extend([self.vars("list", list), self.alike("except", except)]);
            }
            Constraint::AllDifferentLists { cells, width, .. }
            | Constraint::Lex { cells, width, matrix: false, .. }
                if cells.len() == width =>
            {
                return Ok(self.always(cells));
            }
            Constraint::AllDifferentLists { cells, width, except } => {
                children.extend(cells.chunks(width).map(|row| self.vars("list", row)));
                let except = tuples(&self.each_constant(except), width);
                children.extend((!except.is_empty()).then(|| Element::leaf("except", except)));
            }
            Constraint::AllDifferentMatrix { cells, width, except } => {
                children.push(self.matrix(cells, width));
                children.extend(self.optional("except", except));
            }
            Constraint::Ordered { list, lengths, op } => {
                children.push(self.vars("list", list));
                children.extend(self.optional("lengths", lengths));
                children.push(Element::leaf("operator", op.name()));
            }
            Constraint::Lex { cells, width, op, matrix } => {
                if matrix {
                    children.push(self.matrix(cells, width));
                } else {
                    children.extend(cells.chunks(width).map(|row| self.vars("list", row)));
                }
                children.push(Element::leaf("operator", op.name()));
            }
            Constraint::Precedence { list, values: [], .. } => return Ok(self.always(list)),
            Constraint::Precedence { list, values, covered } => {
                children.extend([self.vars("list", list), self.alike("values", values).with(covered, "covered", true)]);
            }
            Constraint::Sum { list: [], condition, .. }
            | Constraint::Count { list: [], condition, .. }
            | Constraint::Count { values: [], condition, .. }
            | Constraint::NValues { list: [], condition, .. } => {
                let zero = Element::leaf("list", self.constant_var(0));
                return Ok(Element::parent("sum", [zero, self.condition(condition)?]));
            }
            Constraint::Sum { list, coefficients, condition } => {
                children = self.weighted_list(list, coefficients);
                children.push(self.condition(condition)?);
            }
            Constraint::Count { list, values, condition } => {
                children.extend([self.vars("list", list), self.alike("values", values), self.condition(condition)?]);
            }
            Constraint::NValues { list, except, condition } => {
                children.push(self.vars("list", list));
                children.extend(self.optional("except", except));
                children.push(self.condition(condition)?);
            }
            Constraint::Cardinality { list, values, occurs, closed } => {
                children.extend([self.vars("list", list), self.alike("values", values).with(closed, "closed", true)]);
                children.push(self.occurrences(occurs));
            }
            Constraint::Minimum { list, condition } | Constraint::Maximum { list, condition } => {
                children.extend([Element::leaf("list", self.trees(list)), self.condition(condition)?]);
            }
            Constraint::MinimumArg { list, start, rank, condition }
            | Constraint::MaximumArg { list, start, rank, condition } => {
                children.extend([
                    self.vars("list", list).with(start != 0, "startIndex", start),
                    self.condition(condition)?,
                ]);
                return Ok(Element::parent(constraint.name(), children).with(
                    rank != Rank::Any,
                    "rank",
                    rank_name(rank),
                ));
            }
            Constraint::Element { list: [], .. } | Constraint::ElementMatrix { cells: [], .. } => {
                return Ok(self.falsity());
            }
            Constraint::Element { list, index: Term::ANY, condition, .. } => {
                children.extend([self.vars("list", list), self.value(condition)?]);
            }
            Constraint::Element { list, start, index, rank, condition } => {
                let index = Element::leaf("index", self.positions(&[index], start, list.len()));
                children.extend([self.alike("list", list), index.with(rank != Rank::Any, "rank", rank_name(rank))]);
                children.push(self.value(condition)?);
            }
            Constraint::ElementMatrix { cells, width, row_start, row, column_start, column, condition } => {
                let row = self.positions(&[row], row_start, cells.len() / width);
                let column = self.positions(&[column], column_start, width);
                children.push(match self.are_constants(cells) {
                    true => Element::leaf("matrix", tuples(&self.each_constant(cells), width)),
                    false => self.matrix(cells, width),
                });
                children.extend([Element::leaf("index", format_args!("{row} {column}")), self.value(condition)?]);
            }
            Constraint::Channel { list, start } => {
                children.push(Element::leaf("list", self.positions(list, start, list.len())));
            }
            Constraint::ChannelPair { first, first_start, second, second_start } if first.len() == second.len() => {
                children.push(Element::leaf("list", self.positions(first, second_start, second.len())));
                children.push(Element::leaf("list", self.positions(second, first_start, first.len())));
            }
            Constraint::ChannelPair { first, first_start, second, second_start } => {
                children.push(self.vars("list", first).with(first_start != 0, "startIndex", first_start));
                children.push(self.vars("list", second).with(second_start != 0, "startIndex", second_start));
            }
            Constraint::ChannelValue { list, start, value } => {
                let value = self.positions(&[value], start, list.len());
                children.extend([self.vars("list", list), Element::leaf("value", value)]);
            }
            Constraint::NoOverlap { origins, lengths, dimensions, zero_ignored } => {
                let boxes =
                    |words: Vec<String>| if dimensions == 1 { words.join(" ") } else { tuples(&words, dimensions) };
                children.push(Element::leaf("origins", boxes(self.each_var(origins))));
                children.push(Element::leaf("lengths", boxes(self.each_alike(lengths))));
                return Ok(Element::parent("noOverlap", children).with(!zero_ignored, "zeroIgnored", false));
            }
            Constraint::Cumulative { origins, lengths, ends, heights, condition } => {
                children.extend([self.vars("origins", origins), self.alike("lengths", lengths)]);
                children.extend((!ends.is_empty()).then(|| self.vars("ends", ends)));
                children.extend([self.alike("heights", heights), self.condition(condition)?]);
            }
            Constraint::BinPacking { list, sizes, condition } => {
                children.extend([self.vars("list", list), self.alike("sizes", sizes), self.condition(condition)?]);
            }
            Constraint::BinLoads { loads: [], .. } | Constraint::Circuit { list: [], .. } => {
                return Ok(self.falsity());
            }
            Constraint::BinLoads { list, sizes, start, loads, exact } => {
                children.push(Element::leaf("list", self.positions(list, start, loads.len())));
                children
                    .extend([self.alike("sizes", sizes), self.alike(if exact { "loads" } else { "limits" }, loads)]);
            }
            Constraint::Knapsack { list, weights, weight, profits, profit } => {
                children.extend([self.vars("list", list), self.alike("weights", weights), self.condition(weight)?]);
                children.extend([self.alike("profits", profits), self.condition(profit)?]);
            }
            Constraint::Circuit { list, start, size } => {
                children.push(Element::leaf("list", self.positions(list, start, list.len())));
                children.extend((size != Term::ANY).then(|| Element::leaf("size", self.operand(size))));
            }
            Constraint::Clause { positive, negative } => {
                let literals =
                    positive.iter().map(|&term| (term, "ne")).chain(negative.iter().map(|&term| (term, "eq")));
                let literals = literals.map(|(term, op)| format!("{op}({},0)", self.operand(term)));
                return Ok(Element::leaf("intension", joined(Op::Or, 0, literals)));
            }
            Constraint::Instantiation { list, values } if values.contains(&Term::ANY) => {
                let rows = self.rows(list, Table { arity: list.len(), cells: values }, true);
                return Ok(Element::parent("extension", [self.vars("list", list), rows]));
            }
            Constraint::Instantiation { list, values } => {
                children.extend([self.vars("list", list), self.alike("values", values)]);
            }
            Constraint::Reachable { .. } | Constraint::NetworkFlow { .. } | Constraint::CostRegular { .. } => {
                unreachable!("its predicate has taken its place")
            }
        }
        Ok(Element::parent(constraint.name(), children))
    }

    fn intension(&mut self, predicate: Term) -> Result<Element, Error> {
        let model = self.model;
        let text = match model.view(predicate) {
            View::Call(op @ (Op::Lt | Op::Le | Op::Ge | Op::Gt | Op::Eq | Op::Ne), &[left, operand]) => {
                let condition = Condition { op, operand };
                match model.view(left) {
                    View::Call(Op::Add, operands) if operands.len() >= GLOBAL_FROM => {
                        let (list, coefficients) = self.weighted(operands);
                        return self.element(Constraint::Sum { list: &list, coefficients: &coefficients, condition });
                    }
                    View::Call(op @ (Op::Min | Op::Max | Op::NValues), list) if list.len() >= GLOBAL_FROM => {
                        let list = Element::leaf("list", self.trees(list));
                        return Ok(Element::parent(aggregate_name(op), [list, self.condition(condition)?]));
                    }
                    _ => self.expression(predicate),
                }
            }
            _ => self.truth(predicate),
        };
        Ok(Element::leaf("intension", if text.ends_with(')') { text } else { format!("ne({text},0)") }))
    }

    /// A constraint on `list` that asks only that its terms be defined.
    fn always(&mut self, list: &[Term]) -> Element {
        let equalities = self.each_var(list).into_iter().map(|name| format!("eq({name},{name})"));
        Element::leaf("intension", joined(Op::And, 1, equalities))
    }

    fn rows(&self, list: &[Term], table: Table<'_>, supports: bool) -> Element {
        let text = if let [only] = list {
            let run = |&cell: &Term| self.bounds(if cell == Term::ANY { *only } else { cell });
            let mut runs: Vec<Run> = table.cells.iter().map(run).collect();
            Run::normalise(&mut runs);
            runs_text(&runs)
        } else {
            table.rows().map(|row| tuples(&self.each_constant(row), table.arity)).collect()
        };
        Element::leaf(if supports { "supports" } else { "conflicts" }, text)
    }
}
