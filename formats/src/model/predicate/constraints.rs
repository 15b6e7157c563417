//! The predicate of each kind of constraint, right wherever all of its terms are defined.

use super::lists::columns;
use super::{FALSE, Speller};
use crate::Error;
use crate::model::{Condition, Constraint, Op, Term, View};

impl Speller<'_> {
    pub(super) fn constraint(&mut self, constraint: Constraint<'_>) -> Result<Term, Error> {
        Ok(match constraint {
            Constraint::Intension { predicate } => predicate,
            Constraint::Extension { list, table, supports } => {
                self.afford(&[self.builder.model().table(table).cells.len(), 5])?;
                let cells = self.builder.model().table(table).cells.to_vec();
                let matches = self.any(cells.chunks(list.len()), |speller, row| speller.matches(list, row));
                if supports { matches } else { self.call(Op::Not, [matches]) }
            }
            Constraint::Regular { list, transitions, start, finals } => {
                self.accepts(list, transitions, start, finals)?
            }
            Constraint::AllDifferent { list, except } => self.rows_differ(list, 1, except)?,
            Constraint::AllDifferentLists { cells, width, except } => self.rows_differ(cells, width, except)?,
            Constraint::AllDifferentMatrix { cells, width, except } => {
                self.afford(&[cells.len(), width + cells.len() / width, 3 + except.len()])?;
                let lines = cells.chunks(width).map(<[Term]>::to_vec).chain(columns(cells, width));
                let parts: Result<Vec<Term>, Error> = lines.map(|line| self.rows_differ(&line, 1, except)).collect();
                self.and(parts?)
            }
            Constraint::AllEqual { list, except } => self.rows_agree(list, 1, except)?,
            Constraint::Ordered { list, lengths, op } => self.all(1..list.len(), |speller, i| {
                let end = lengths.get(i - 1).map_or(list[i - 1], |&gap| speller.call(Op::Add, [list[i - 1], gap]));
                speller.call(op, [end, list[i]])
            }),
            Constraint::Lex { cells, width, op, matrix } => {
                let rows: Vec<Vec<Term>> = cells.chunks(width).map(<[Term]>::to_vec).collect();
                let columns: Vec<Vec<Term>> = columns(cells, width).filter(|_| matrix).collect();
                self.all(rows.windows(2).chain(columns.windows(2)), |speller, pair| speller.lex(&pair[0], op, &pair[1]))
            }
            Constraint::Precedence { list, values, covered } => self.precedence(list, values, covered)?,
            Constraint::Sum { list, coefficients, condition } => self.weighs(list, coefficients, condition),
            Constraint::Count { list, values, condition } => {
                self.afford(&[list.len(), 5 + values.len()])?;
                let count = self.sum(list, |speller, &term| speller.is_among(term, values));
                self.meets(count, condition)
            }
            Constraint::NValues { list, except, condition } => {
                self.afford(&[list.len(), 5 + except.len()])?;
                let mut count = if list.is_empty() { FALSE } else { self.builder.call(Op::NValues, list) };
                let distinct = except.iter().enumerate().filter(|&(i, value)| !except[..i].contains(value));
                let excepted = self.sum(distinct, |speller, (_, &value)| speller.is_among(value, list));
                if excepted != FALSE {
                    count = self.call(Op::Sub, [count, excepted]);
                }
                self.meets(count, condition)
            }
            Constraint::Cardinality { list, values, occurs, closed } => {
                self.afford(&[list.len(), values.len(), 6])?;
                let counts = self.all(values.iter().zip(occurs), |speller, (&value, &occurs)| {
                    let count = speller.sum(list, |speller, &term| speller.call(Op::Eq, [term, value]));
                    let is_range = matches!(speller.builder.model().view(occurs), View::Call(Op::Range, _));
                    speller.call(if is_range { Op::In } else { Op::Eq }, [count, occurs])
                });
                let closure = self.all(list.iter().filter(|_| closed), |speller, &term| speller.is_among(term, values));
                self.and([counts, closure])
            }
            Constraint::Minimum { list, condition } | Constraint::Maximum { list, condition } => {
                let op = if matches!(constraint, Constraint::Minimum { .. }) { Op::Min } else { Op::Max };
                let extremum = self.builder.call(op, list);
                self.meets(extremum, condition)
            }
            Constraint::MinimumArg { list, start, rank, condition } => {
                self.extremum_at([Op::Lt, Op::Le], list, start, rank, condition)?
            }
            Constraint::MaximumArg { list, start, rank, condition } => {
                self.extremum_at([Op::Gt, Op::Ge], list, start, rank, condition)?
            }
            Constraint::Element { list, index: Term::ANY, condition, .. } => {
                self.any(list, |speller, &term| speller.meets(term, condition))
            }
            Constraint::Element { list, start, index, rank, condition } => {
                self.element(list, start, index, rank, condition)
            }
            Constraint::ElementMatrix { cells, width, row_start, row, column_start, column, condition } => {
                self.any(cells.iter().enumerate(), |speller, (i, &cell)| {
                    let place =
                        [speller.is_at(row, i / width, row_start), speller.is_at(column, i % width, column_start)];
                    let fits = speller.meets(cell, condition);
                    speller.and([place[0], place[1], fits])
                })
            }
            Constraint::Channel { list, start } => self.channel((list, start), (list, start))?,
            Constraint::ChannelPair { first, first_start, second, second_start } => {
                self.channel((first, first_start), (second, second_start))?
            }
            Constraint::ChannelValue { list, start, value } => {
                let flags = self.all(list.iter().enumerate(), |speller, (i, &flag)| {
                    let sides = [speller.is_at(flag, 1, 0), speller.is_at(value, i, start)];
                    speller.call(Op::Iff, sides)
                });
                let is_inside = self.is_position(value, start, list.len());
                self.and([is_inside, flags])
            }
            Constraint::NoOverlap { origins, lengths, dimensions, zero_ignored } => {
                self.no_overlap(origins, lengths, dimensions, zero_ignored)?
            }
            Constraint::Cumulative { origins, lengths, ends, heights, condition } => {
                self.cumulative([origins, lengths, ends, heights], condition)?
            }
            Constraint::BinPacking { list, sizes, condition } => {
                self.afford(&[list.len(), list.len(), 9])?;
                self.all(list, |speller, &bin| {
                    let load = speller.load(list, sizes, bin);
                    speller.meets(load, condition)
                })
            }
            Constraint::BinLoads { list, sizes, start, loads, exact } => {
                self.bin_loads(list, sizes, start, loads, if exact { Op::Eq } else { Op::Le })?
            }
            Constraint::Knapsack { list, weights, weight, profits, profit } => {
                let parts = [self.weighs(list, weights, weight), self.weighs(list, profits, profit)];
                self.and(parts)
            }
            Constraint::Circuit { list, start, size } => self.circuit(list, start, size)?,
            Constraint::Clause { positive, negative } => {
                let negations = self.each(negative, |speller, &term| speller.call(Op::Not, [term]));
                self.or(positive.iter().copied().chain(negations))
            }
            Constraint::Instantiation { list, values } => self.matches(list, values),
            Constraint::Reachable { nodes, edges, graph, root, directed, tree } => {
                let spans = self.spans(nodes, edges, graph, root, directed)?;
                let is_minimal = tree.then(|| self.has_one_edge_fewer(nodes, edges));
                self.and([spans].into_iter().chain(is_minimal))
            }
            Constraint::NetworkFlow { flows, graph, balances } => self.is_balanced(flows, graph, balances),
            Constraint::CostRegular { list, transitions, start, finals, cost } => {
                self.accepts_at_cost(list, transitions, (start, finals), cost)?
            }
        })
    }

    /// Whether the weighted sum of `list` meets `condition`. Empty `coefficients` are all 1.
    fn weighs(&mut self, list: &[Term], coefficients: &[Term], condition: Condition) -> Term {
        let sum = self.sum(list.iter().enumerate(), |speller, (i, &term)| match coefficients.get(i) {
            Some(&coefficient) => speller.call(Op::Mul, [coefficient, term]),
            None => term,
        });
        self.meets(sum, condition)
    }
}
