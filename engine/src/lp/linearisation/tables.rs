//! Relations, tables and automata. A function of one variable is a lookup; otherwise each tuple has an auxiliary, and
//! the tuples of an automaton form a unit of flow through its layers.

use std::sync::Arc;

use impasse_formats::model::TableId;
use rustc_hash::FxHashSet;

use super::statements::{Linearisation, Lookup, times, truth};
use crate::lp::quantity::Quantity;
use crate::presolve::model::{Coded, Rows, STAR};
use crate::propagate::binary::RelationId;
use crate::state::{Fact, Var, bits};

/// The value that a tuple or a transition gives a variable, or [`STAR`], and the auxiliary of that tuple.
type Choice = (i64, Quantity);

impl Linearisation<'_> {
    /// The value of the variable of `coded` that stands for the user's `cell`, if the root has it.
    fn value_for(&self, coded: Coded, cell: i64) -> Option<i64> {
        if cell == STAR {
            return Some(STAR);
        }
        let value = self.model.tables.encode(coded.coding, cell)?.checked_sub(coded.code.offset)?;
        self.root.contains(coded.code.var, value).then_some(value)
    }

    pub(super) fn add_ranks(&mut self, rank: Var, value: Var, list: u32) {
        if self.is_narrow(rank) {
            let values = &self.model.tables.ranks[list as usize];
            self.add_pairs([rank, value], self.root.values(rank).map(|at| (at, values[at as usize])).collect());
        }
    }

    pub(super) fn add_relation(&mut self, [x, y]: [Var; 2], relation: RelationId) {
        let (matrix, root) = (self.model.relations.matrix(relation), self.root);
        if matrix.count() <= self.tuning.most_lp_tuples.max(matrix.height()).max(matrix.width()) {
            let [first, second] = [x, y].map(|var| self.model.variables.frame(var).min);
            let row =
                |a: i64| bits::all_ones(matrix.row((a - first) as usize)).map(move |bit| (a, second + bit as i64));
            self.add_pairs([x, y], root.values(x).flat_map(row).filter(|pair| root.contains(y, pair.1)).collect());
        }
    }

    /// States that the two variables take one of these distinct pairs of values.
    pub(super) fn add_pairs(&mut self, [x, y]: [Var; 2], mut pairs: Vec<(i64, i64)>) {
        self.size += pairs.len();
        let mut mirrored: Vec<_> = pairs.iter().map(|&(a, b)| (b, a)).collect();
        pairs.sort_unstable();
        mirrored.sort_unstable();
        let mut directions = [(x, y, pairs), (y, x, mirrored)];
        // A price is looked up by a dense index, not the other way.
        directions.sort_by_key(|direction| self.root.bounds(direction.0).span());
        let is_function = |(index, _, pairs): &(Var, Var, Vec<(i64, i64)>)| {
            self.is_narrow(*index) && pairs.iter().map(|pair| pair.0).eq(self.root.values(*index))
        };
        if let Some(place) = directions.iter().position(is_function) {
            let (index, result, pairs) = &mut directions[place];
            return self.lookups.push(Lookup { index: *index, result: *result, pairs: std::mem::take(pairs) });
        }
        for (var, other, pairs) in directions {
            if self.is_narrow(var) {
                self.add_supports(var, other, &pairs);
            }
        }
    }

    /// Each value of `var` needs one of its supports, and so bounds the other variable.
    fn add_supports(&mut self, var: Var, other: Var, pairs: &[(i64, i64)]) {
        let by_value = pairs.chunk_by(|a, b| a.0 == b.0);
        let case = |supports: &[(i64, i64)]| Quantity::Truth(var.is(supports[0].0));
        let least = by_value.clone().map(|supports| (supports[0].1, case(supports)));
        self.at_most(least.chain([times(-1, other)]), 0);
        let most = by_value.clone().map(|supports| (supports[supports.len() - 1].1, case(supports)));
        self.at_least(most.chain([times(-1, other)]), 0);
        let size = self.root.size(other);
        for supports in by_value.filter(|supports| size <= self.tuning.most_lp_cases && supports.len() < size as usize)
        {
            self.at_least(supports.iter().map(|pair| truth(other.is(pair.1))).chain([(-1, case(supports))]), 0);
        }
    }

    pub(super) fn add_table(&mut self, columns: &[Coded], rows: Rows) {
        let cells = match rows {
            Rows::Made(index) => self.model.tables.made(index),
            Rows::Given(table) if self.given_tables.contains_key(&table) => &self.given_tables[&table],
            Rows::Given(_) => return,
        };
        let (arity, mut tuples) = (columns.len(), Vec::new());
        let most = self.tuning.most_lp_tuples.max(if arity == 2 { self.tuning.most_lp_cases as usize } else { 0 });
        for row in cells.chunks_exact(arity) {
            let start = tuples.len();
            tuples.extend(columns.iter().zip(row).map_while(|(&coded, &cell)| self.value_for(coded, cell)));
            tuples.truncate(if tuples.len() < start + arity { start } else { start + arity });
            self.size += 1;
            if tuples.len() > most * arity {
                return;
            }
        }
        if let [x, y] = columns
            && x.code.var != y.code.var
            && !tuples.contains(&STAR)
        {
            let pairs: FxHashSet<_> = tuples.chunks(2).map(|pair| (pair[0], pair[1])).collect();
            return self.add_pairs([x.code.var, y.code.var], pairs.into_iter().collect());
        }
        let auxiliaries: Vec<Quantity> = (0..tuples.len() / arity).map(|_| self.new_auxiliary()).collect();
        self.equal(auxiliaries.iter().map(|&auxiliary| (1, auxiliary)), 1);
        for (place, coded) in columns.iter().enumerate() {
            let values = tuples.iter().copied().skip(place).step_by(arity);
            self.link(coded.code.var, values.zip(auxiliaries.iter().copied()).collect());
        }
    }

    /// States that `var` has the value of the one of `choices` that is made.
    fn link(&mut self, var: Var, mut choices: Vec<Choice>) {
        choices.sort_by_key(|choice| choice.0);
        let (wild, named) = choices.split_at(choices.partition_point(|choice| choice.0 == STAR));
        let (bounds, size) = (self.root.bounds(var), self.root.size(var));
        let is_amount =
            !self.is_narrow(var) || bounds.span() > 2 * u64::from(size) || size as usize * 2 > choices.len();
        if is_amount && size > self.tuning.most_lp_order_values {
            let total = |end| named.iter().copied().chain(wild.iter().map(move |choice| (end, choice.1)));
            self.at_most(total(bounds.min).chain([times(-1, var)]), 0);
            return self.at_least(total(bounds.max).chain([times(-1, var)]), 0);
        }
        for same in named.chunk_by(|a, b| a.0 == b.0).filter(|_| size > 1) {
            let terms = same.iter().map(|choice| (1, choice.1)).chain([(-1, Quantity::Truth(var.is(same[0].0)))]);
            self.state(Fact::TRUE, terms, [wild.is_empty().then_some(0), Some(0)]);
        }
    }

    pub(super) fn add_automaton(&mut self, letters: &[Coded], transitions: TableId, start: i64, finals: &[i64]) {
        let Some(transitions) = self.given_tables.get(&transitions).map(Arc::clone) else { return };
        let Some(layers) = self.unfold(letters, transitions.as_chunks().0, start, finals) else { return };
        // What enters each state of the last layer that was linked, and what leaves it.
        let mut balances: Vec<(i64, (i64, Quantity))> = Vec::new();
        for (place, (letter, steps)) in letters.iter().zip(layers).enumerate() {
            let arcs: Vec<_> = steps.into_iter().map(|step| (step, self.new_auxiliary())).collect();
            balances.extend(arcs.iter().map(|&([from, ..], arc)| (from, (1, arc))));
            balances.sort_by_key(|balance| balance.0);
            for state in balances.chunk_by(|a, b| a.0 == b.0) {
                self.equal(state.iter().map(|balance| balance.1), i64::from(place == 0));
            }
            balances = arcs.iter().map(|&([.., to], arc)| (to, (-1, arc))).collect();
            self.link(letter.code.var, arcs.iter().map(|&([_, value, _], arc)| (value, arc)).collect());
        }
    }

    /// For each letter, the steps (state, value, state) that lie on an accepted word, unless they are too many.
    fn unfold(
        &mut self,
        letters: &[Coded],
        all: &[[i64; 3]],
        start: i64,
        finals: &[i64],
    ) -> Option<Vec<Vec<[i64; 3]>>> {
        (all.len() <= self.tuning.most_lp_tuples).then_some(())?;
        self.size += letters.len() * all.len() / 4;
        let (mut layers, mut states) = (Vec::new(), FxHashSet::from_iter([start]));
        for &letter in letters {
            let leaving = all.iter().filter(|step| states.contains(&step[0]));
            let steps = leaving.filter_map(|&[from, cell, to]| Some([from, self.value_for(letter, cell)?, to]));
            let steps: Vec<[i64; 3]> = steps.collect();
            states = steps.iter().map(|step| step[2]).collect();
            layers.push(steps);
        }
        states = finals.iter().copied().collect();
        for steps in layers.iter_mut().rev() {
            steps.retain(|step| states.contains(&step[2]));
            states = steps.iter().map(|step| step[0]).collect();
        }
        (layers.iter().map(Vec::len).sum::<usize>() <= self.tuning.most_lp_literals).then_some(layers)
    }
}
