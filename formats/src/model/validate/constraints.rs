//! The shape of each kind of constraint.

use super::terms::{Flaw, Walker, ensure};
use crate::model::{Constraint, Graph, Op, Table, TableId, Term};

fn same_length(first: &[Term], second: &[Term]) -> Result<(), Flaw> {
    ensure(first.len() == second.len(), "its lists differ in length")
}

fn order(op: Op) -> Result<(), Flaw> {
    ensure(matches!(op, Op::Lt | Op::Le | Op::Ge | Op::Gt), "its operator is no order")
}

impl<'m> Walker<'m> {
    /// Every table must have been validated before.
    #[inline]
    pub(super) fn constraint(&mut self, constraint: Constraint<'_>) -> Result<(), Flaw> {
        match constraint {
            Constraint::Intension { predicate } => self.value(predicate),
            Constraint::Extension { list, table, .. } => self.rows(table, list.len()).and(self.values(list)),
            Constraint::Regular { list, transitions, start, finals } => {
                self.automaton(transitions)?;
                self.constants(&[start]).and(self.constants(finals))?;
                self.states(&[start]).and(self.states(finals)).and(self.values(list))
            }
            Constraint::AllDifferent { list, except } | Constraint::AllEqual { list, except } => {
                self.values(list).and(self.constants(except))
            }
            Constraint::AllDifferentLists { cells, width, except } => {
                self.matrix(cells, width)?;
                ensure(except.len().is_multiple_of(width), "an exception is no whole row").and(self.constants(except))
            }
            Constraint::AllDifferentMatrix { cells, width, except } => {
                self.matrix(cells, width).and(self.constants(except))
            }
            Constraint::Ordered { list, lengths, op } => {
                ensure(lengths.is_empty() || lengths.len() + 1 == list.len(), "it needs a length for each gap")?;
                order(op).and(self.values(list)).and(self.values(lengths))
            }
            Constraint::Lex { cells, width, op, .. } => order(op).and(self.matrix(cells, width)),
            Constraint::Precedence { list, values, .. } => {
                self.values(list).and(self.constants(values))?;
                let mut sorted: Vec<u32> = values.iter().map(|value| value.0).collect();
                sorted.sort_unstable();
                ensure(sorted.windows(2).all(|pair| pair[0] != pair[1]), "it repeats a value")
            }
            Constraint::Sum { list, coefficients, condition } => {
                self.optional_list(coefficients, list).and(self.values(list)).and(self.condition(condition))
            }
            Constraint::Count { list, values, condition } => {
                self.values(list).and(self.values(values)).and(self.condition(condition))
            }
            Constraint::NValues { list, except, condition } => {
                self.values(list).and(self.constants(except)).and(self.condition(condition))
            }
            Constraint::Cardinality { list, values, occurs, .. } => {
                same_length(values, occurs).and(self.values(list)).and(self.values(values)).and(self.members(occurs))
            }
            Constraint::Minimum { list, condition }
            | Constraint::Maximum { list, condition }
            | Constraint::MinimumArg { list, condition, .. }
            | Constraint::MaximumArg { list, condition, .. } => {
                ensure(!list.is_empty(), "its list is empty").and(self.values(list)).and(self.condition(condition))
            }
            Constraint::Element { list, index, condition, .. } => {
                self.values(list).and(self.optional(index)).and(self.condition(condition))
            }
            Constraint::ElementMatrix { cells, width, row, column, condition, .. } => {
                self.matrix(cells, width).and(self.values(&[row, column])).and(self.condition(condition))
            }
            Constraint::Channel { list, .. } => self.values(list),
            Constraint::ChannelPair { first, second, .. } => {
                ensure(first.len() <= second.len(), "its first list is the longer")?;
                self.values(first).and(self.values(second))
            }
            Constraint::ChannelValue { list, value, .. } => self.values(list).and(self.value(value)),
            Constraint::NoOverlap { origins, lengths, dimensions, .. } => {
                same_length(origins, lengths).and(self.matrix(origins, dimensions)).and(self.values(lengths))
            }
            Constraint::Cumulative { origins, lengths, ends, heights, condition } => {
                same_length(origins, lengths).and(same_length(origins, heights))?;
                self.values(origins).and(self.values(lengths)).and(self.values(heights))?;
                self.optional_list(ends, origins).and(self.condition(condition))
            }
            Constraint::BinPacking { list, sizes, condition } => {
                self.values(list).and(self.weights(sizes, list)).and(self.condition(condition))
            }
            Constraint::BinLoads { list, sizes, loads, .. } => {
                self.values(list).and(self.weights(sizes, list)).and(self.values(loads))
            }
            Constraint::Knapsack { list, weights, weight, profits, profit } => {
                self.values(list).and(self.weights(weights, list)).and(self.weights(profits, list))?;
                self.condition(weight).and(self.condition(profit))
            }
            Constraint::Circuit { list, size, .. } => self.values(list).and(self.optional(size)),
            Constraint::Clause { positive, negative } => self.values(positive).and(self.values(negative)),
            Constraint::Instantiation { list, values } => {
                same_length(list, values).and(self.values(list)).and(self.table(values, 1))
            }
            Constraint::Reachable { nodes, edges, graph, root, .. } => {
                self.graph(graph, nodes, edges).and(self.values(nodes)).and(self.value(root))
            }
            Constraint::NetworkFlow { flows, graph, balances } => {
                self.graph(graph, balances, flows).and(self.constants(balances))
            }
            Constraint::CostRegular { list, transitions, start, finals, cost } => {
                let table = self.rows(transitions, 4)?;
                self.constants(table.cells).and(self.constants(&[start])).and(self.constants(finals))?;
                ensure(table.is_deterministic(), "two of its transitions have the same state and value")?;
                self.values(list).and(self.value(cost))
            }
        }
    }

    fn graph(&mut self, Graph { from, to, start }: Graph, nodes: &[Term], edges: &[Term]) -> Result<(), Flaw> {
        self.weights(from, edges).and(self.weights(to, edges)).and(self.values(edges))?;
        let numbers = i64::from(start)..i64::from(start) + nodes.len() as i64;
        let is_node = |&end: &Term| self.model.int(end).is_some_and(|end| numbers.contains(&end));
        ensure(from.iter().chain(to).all(is_node), "an edge ends at no node")
    }

    fn optional(&mut self, term: Term) -> Result<(), Flaw> {
        if term == Term::ANY { Ok(()) } else { self.value(term) }
    }

    fn optional_list(&mut self, list: &[Term], partner: &[Term]) -> Result<(), Flaw> {
        if list.is_empty() { Ok(()) } else { same_length(list, partner).and(self.values(list)) }
    }

    fn weights(&mut self, weights: &[Term], list: &[Term]) -> Result<(), Flaw> {
        same_length(weights, list).and(self.constants(weights))
    }

    fn matrix(&mut self, cells: &[Term], width: usize) -> Result<(), Flaw> {
        ensure(width > 0 && cells.len().is_multiple_of(width), "its cells do not fill its rows")?;
        // A matrix without rows still has columns to walk through.
        self.spend(width).and(self.values(cells))
    }

    fn rows(&self, table: TableId, arity: usize) -> Result<Table<'m>, Flaw> {
        ensure((table.0 as usize) < self.automata.len(), "its table belongs to another model")?;
        let table = self.model.table(table);
        ensure(table.arity == arity, "its table has rows of the wrong length").map(|()| table)
    }

    fn automaton(&mut self, transitions: TableId) -> Result<(), Flaw> {
        let table = self.rows(transitions, 3)?;
        if !std::mem::replace(&mut self.automata[transitions.0 as usize], true) {
            self.constants(table.cells)?;
            table.rows().try_for_each(|row| self.states(&[row[0], row[2]]))?;
        }
        Ok(())
    }

    /// States index arrays, so they are numbered from 0 and no higher than the model is long.
    fn states(&self, states: &[Term]) -> Result<(), Flaw> {
        let most = self.cells.len().max(u16::MAX.into()) as i64;
        let fits = |&state: &Term| self.model.int(state).is_some_and(|state| (0..=most).contains(&state));
        ensure(states.iter().all(fits), "its states are not numbered from 0")
    }
}
