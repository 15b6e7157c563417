//! One file for each family of the user's constraints: what it says in the kinds of the working model.

mod counting;
mod difference;
mod element;
mod graphs;
mod order;
mod packing;
mod permutation;
mod scheduling;
mod simple;
mod tables;
mod weighted_automaton;

use impasse_formats::model::{Constraint, Op};

use super::Lowering;
use crate::presolve::model::Supported;

impl Lowering<'_> {
    pub fn post_constraint(&mut self, constraint: Constraint<'_>) -> Supported {
        match constraint {
            Constraint::Intension { predicate } => self.post_intension(predicate),
            Constraint::Sum { list, coefficients, condition } => self.post_sum(list, coefficients, condition),
            Constraint::Clause { positive, negative } => self.post_clause(positive, negative),
            Constraint::Instantiation { list, values } => self.post_instantiation(list, values),

            Constraint::Extension { list, table, supports } => self.post_extension(list, table, supports),
            Constraint::Regular { list, transitions, start, finals } => {
                self.post_regular(list, transitions, start, finals)
            }
            Constraint::Minimum { list, condition } => self.post_extreme(Op::Min, list, condition),
            Constraint::Maximum { list, condition } => self.post_extreme(Op::Max, list, condition),
            Constraint::MinimumArg { list, start, rank, condition } => {
                self.post_extreme_position(Op::Min, list, (start, rank), condition)
            }
            Constraint::MaximumArg { list, start, rank, condition } => {
                self.post_extreme_position(Op::Max, list, (start, rank), condition)
            }
            Constraint::Element { list, start, index, rank, condition } => {
                self.post_element(list, (index, start), rank, condition)
            }
            Constraint::ElementMatrix { cells, width, row_start, row, column_start, column, condition } => {
                self.post_matrix_element(cells, width, [(row, row_start), (column, column_start)], condition)
            }

            Constraint::AllDifferent { list, except } => self.post_all_different(list, except),
            Constraint::AllDifferentLists { cells, width, except } => {
                self.post_all_different_lists(cells, width, except)
            }
            Constraint::AllDifferentMatrix { cells, width, except } => {
                self.post_all_different_matrix(cells, width, except)
            }
            Constraint::AllEqual { list, except } => self.post_all_equal(list, except),
            Constraint::Ordered { list, lengths, op } => self.post_ordered(list, lengths, op),
            Constraint::Lex { cells, width, op, matrix } => self.post_lex(cells, width, op, matrix),
            Constraint::Precedence { list, values, covered } => self.post_precedence(list, values, covered),
            Constraint::Count { list, values, condition } => self.post_count(list, values, condition),
            Constraint::NValues { list, except, condition } => self.post_n_values(list, except, condition),
            Constraint::Cardinality { list, values, occurs, closed } => {
                self.post_cardinality(list, values, occurs, closed)
            }
            Constraint::Channel { list, start } => self.post_channel(list, start),
            Constraint::ChannelPair { first, first_start, second, second_start } => {
                self.post_channel_pair((first, first_start), (second, second_start))
            }
            Constraint::ChannelValue { list, start, value } => self.post_channel_value(list, start, value),

            Constraint::NoOverlap { origins, lengths, dimensions, zero_ignored } => {
                self.post_no_overlap(origins, lengths, dimensions, zero_ignored)
            }
            Constraint::Cumulative { origins, lengths, ends, heights, condition } => {
                self.post_cumulative([origins, lengths, ends, heights], condition)
            }
            Constraint::BinPacking { list, sizes, condition } => self.post_bin_packing(list, sizes, condition),
            Constraint::BinLoads { list, sizes, start, loads, exact } => {
                self.post_bin_loads(list, sizes, start, loads, exact)
            }
            Constraint::Knapsack { list, weights, weight, profits, profit } => {
                self.post_knapsack(list, (weights, weight), (profits, profit))
            }
            Constraint::Circuit { list, start, size } => self.post_circuit(list, start, size),

            Constraint::Reachable { nodes, edges, graph, root, directed, tree } => {
                self.post_reachable([nodes, edges], graph, root, [directed, tree])
            }
            Constraint::NetworkFlow { flows, graph, balances } => self.post_network_flow(flows, graph, balances),
            Constraint::CostRegular { list, transitions, start, finals, cost } => {
                self.post_cost_regular(list, transitions, (start, finals), cost)
            }
        }
    }
}

/// The columns of a row-major matrix.
fn columns<T: Copy>(cells: &[T], width: usize) -> impl Iterator<Item = Vec<T>> {
    (0..width.min(cells.len())).map(move |column| cells[column..].iter().step_by(width).copied().collect())
}
