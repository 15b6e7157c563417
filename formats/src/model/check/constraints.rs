//! The truth of each kind of constraint. Every term of a constraint that holds has been evaluated and is defined.

use super::expression::Assignment;
use super::values::Values;
use super::{graphs, lists, packing};
use crate::model::{Condition, Constraint, TableId, Term};

impl Assignment<'_> {
    pub(super) fn truth_of(self, constraint: Constraint<'_>) -> Option<bool> {
        Some(match constraint {
            Constraint::Intension { predicate } => self.truth(predicate)?,
            Constraint::Extension { list, table, supports } => {
                let tuple = self.list(list)?;
                self.model.table(table).rows().any(|row| self.row_matches(row, &tuple)) == supports
            }
            Constraint::Regular { list, transitions, start, finals } => {
                let states = self.states_after(&self.list(list)?, transitions, start)?;
                self.list(finals)?.iter().any(|state| states.binary_search(state).is_ok())
            }
            Constraint::AllDifferent { list, except } => lists::all_different(self.list(list)?, &self.list(except)?),
            Constraint::AllDifferentLists { cells, width, except } => {
                lists::rows_differ(&self.list(cells)?, width, &self.list(except)?)
            }
            Constraint::AllDifferentMatrix { cells, width, except } => {
                let (cells, except) = (self.list(cells)?, self.list(except)?);
                let mut lines = lists::rows(&cells, width).chain(lists::columns(&cells, width));
                lines.all(|line| lists::all_different(line, &except))
            }
            Constraint::AllEqual { list, except } => lists::distinct(self.list(list)?, &self.list(except)?).len() <= 1,
            Constraint::Ordered { list, lengths, op } => lists::ordered(&self.list(list)?, &self.list(lengths)?, op)?,
            Constraint::Lex { cells, width, op, matrix } => {
                let cells = self.list(cells)?;
                lists::in_lexicographic_order(lists::rows(&cells, width), op)
                    && (!matrix || lists::in_lexicographic_order(lists::columns(&cells, width), op))
            }
            Constraint::Precedence { list, values, covered } => {
                lists::precedence(&self.list(list)?, &self.list(values)?, covered)
            }
            Constraint::Sum { list, coefficients, condition } => {
                self.meets(self.sum(list, coefficients)?, condition)?
            }
            Constraint::Count { list, values, condition } => {
                let values = self.list(values)?;
                self.meets(self.list(list)?.iter().filter(|value| values.contains(value)).count() as i128, condition)?
            }
            Constraint::NValues { list, except, condition } => {
                self.meets(lists::distinct(self.list(list)?, &self.list(except)?).len() as i128, condition)?
            }
            Constraint::Cardinality { list, values, occurs, closed } => {
                let occurs: Vec<_> = occurs.iter().map(|&term| self.run(term)).collect::<Option<_>>()?;
                lists::cardinality(self.list(list)?, &self.list(values)?, &occurs, closed)
            }
            Constraint::Minimum { list, condition } => self.meets(*self.list(list)?.iter().min()?, condition)?,
            Constraint::Maximum { list, condition } => self.meets(*self.list(list)?.iter().max()?, condition)?,
            Constraint::MinimumArg { list, start, rank, condition } => {
                let list = self.list(list)?;
                lists::position_passes(&list, *list.iter().min()?, start, rank, &self.test(condition)?)
            }
            Constraint::MaximumArg { list, start, rank, condition } => {
                let list = self.list(list)?;
                lists::position_passes(&list, *list.iter().max()?, start, rank, &self.test(condition)?)
            }
            Constraint::Element { list, index: Term::ANY, condition, .. } => {
                let test = self.test(condition)?;
                self.list(list)?.iter().any(|&value| test.accepts(value))
            }
            Constraint::Element { list, start, index, rank, condition } => {
                let (list, test) = (self.list(list)?, self.test(condition)?);
                let chosen = lists::offset(self.value(index)?, start, list.len());
                lists::ranked(&list, |value| test.accepts(value), rank, |offset| Some(offset) == chosen)
            }
            Constraint::ElementMatrix { cells, width, row_start, row, column_start, column, condition } => {
                let row = lists::offset(self.value(row)?, row_start, cells.len() / width)?;
                let column = lists::offset(self.value(column)?, column_start, width)?;
                self.meets(self.list(cells)?[row * width + column], condition)?
            }
            Constraint::Channel { list, start } => {
                let list = self.list(list)?;
                lists::channel(&list, start, &list, start)
            }
            Constraint::ChannelPair { first, first_start, second, second_start } => {
                lists::channel(&self.list(first)?, first_start, &self.list(second)?, second_start)
            }
            Constraint::ChannelValue { list, start, value } => {
                let chosen = lists::offset(self.value(value)?, start, list.len())?;
                self.list(list)?.iter().enumerate().all(|(offset, &flag)| (flag == 1) == (offset == chosen))
            }
            Constraint::NoOverlap { origins, lengths, dimensions, zero_ignored } => {
                packing::no_overlap(&self.list(origins)?, &self.list(lengths)?, dimensions, zero_ignored)?
            }
            Constraint::Cumulative { origins, lengths, ends, heights, condition } => {
                let origins = self.list(origins)?;
                let real_ends = packing::ends(&origins, &self.list(lengths)?)?;
                (ends.is_empty() || self.list(ends)? == real_ends)
                    && packing::cumulative(&origins, &real_ends, &self.list(heights)?, &self.test(condition)?)?
            }
            Constraint::BinPacking { list, sizes, condition } => {
                packing::used_bins_pass(&self.list(list)?, &self.list(sizes)?, &self.test(condition)?)?
            }
            Constraint::BinLoads { list, sizes, start, loads, exact } => {
                packing::bin_loads(&self.list(list)?, &self.list(sizes)?, start, &self.list(loads)?, exact)?
            }
            Constraint::Knapsack { list, weights, weight, profits, profit } => {
                self.meets(self.sum(list, weights)?, weight)? && self.meets(self.sum(list, profits)?, profit)?
            }
            Constraint::Circuit { list, start, size } => {
                let nodes = lists::circuit_size(&self.list(list)?, start)?;
                size == Term::ANY || self.value(size)? == nodes as i128
            }
            Constraint::Clause { positive, negative } => {
                let (true_positives, true_negatives) = (self.count_true(positive)?, self.count_true(negative)?);
                true_positives > 0 || true_negatives < negative.len()
            }
            Constraint::Instantiation { list, values } => self.row_matches(values, &self.list(list)?),
            Constraint::Reachable { nodes, edges, graph, root, directed, tree } => {
                let root = lists::offset(self.value(root)?, graph.start, nodes.len())?;
                let truths = |list: &[Term]| list.iter().map(|&term| self.truth(term)).collect::<Option<Vec<bool>>>();
                let (nodes, mut ends, edges) = (truths(nodes)?, graph.ends(self.model), truths(edges)?);
                let mut is_chosen = edges.iter();
                ends.retain(|_| is_chosen.next() == Some(&true));
                graphs::spans(&nodes, &ends, root, directed)
                    && (!tree || ends.len() + 1 == nodes.iter().filter(|&&is_chosen| is_chosen).count())
            }
            Constraint::NetworkFlow { flows, graph, balances } => {
                graphs::is_balanced(&graph.ends(self.model), &self.list(flows)?, self.list(balances)?)?
            }
            Constraint::CostRegular { list, transitions, start, finals, cost } => {
                let (mut state, mut total) = (self.value(start)?, 0);
                for letter in self.list(list)? {
                    let mut rows = self.model.table(transitions).rows();
                    let step = rows.find(|row| self.row_matches(row, &[state, letter]))?;
                    (state, total) = (self.value(step[2])?, total + self.value(step[3])?);
                }
                self.list(finals)?.contains(&state) && self.value(cost)? == total
            }
        })
    }

    fn meets(self, value: i128, condition: Condition) -> Option<bool> {
        Some(self.test(condition)?.accepts(value))
    }

    #[inline]
    fn row_matches(self, row: &[Term], tuple: &[i128]) -> bool {
        row.iter().zip(tuple).all(|(&cell, &value)| cell == Term::ANY || self.value(cell) == Some(value))
    }

    fn sum(self, list: &[Term], coefficients: &[Term]) -> Option<i128> {
        list.iter().enumerate().try_fold(0i128, |sum, (i, &term)| {
            let coefficient = coefficients.get(i).map_or(Some(1), |&coefficient| self.value(coefficient))?;
            sum.checked_add(self.value(term)?.checked_mul(coefficient)?)
        })
    }

    /// The states, sorted, to which `word` can lead from `start`.
    fn states_after(self, word: &[i128], transitions: TableId, start: Term) -> Option<Values> {
        let mut states = self.list(&[start])?;
        for &letter in word {
            let mut next = Values::new();
            for row in self.model.table(transitions).rows() {
                if self.row_matches(&row[1..2], &[letter]) && states.binary_search(&self.value(row[0])?).is_ok() {
                    next.push(self.value(row[2])?);
                }
            }
            states = lists::distinct(next, &[]);
        }
        Some(states)
    }
}
