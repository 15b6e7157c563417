//! An automaton is unfolded into one layer of states for each position, and reduced.
//!
//! Each layer gets a variable, and each step a table on (state, value, next state). The tables form a chain, so
//! together they are arc consistent; layers that are alike share a table; and clause learning can speak of states.

use impasse_formats::model::TableId;
use rustc_hash::FxHashMap;

use super::Loader;
use crate::presolve::model::{Cells, Coded, STAR, Supported};
use crate::state::{Cmp, Fact, Var};

/// The transitions, sorted: state, value or wildcard, next state.
struct Automaton(Vec<[i64; 3]>);

impl Automaton {
    fn leaving(&self, state: i64) -> &[[i64; 3]] {
        let rest = &self.0[self.0.partition_point(|transition| transition[0] < state)..];
        &rest[..rest.partition_point(|transition| transition[0] == state)]
    }
}

/// The useful states of a layer, numbered so that those with the same future share a number.
#[derive(Default)]
struct Classes {
    of_state: FxHashMap<i64, i64>,
    count: i64,
}

impl Loader<'_> {
    pub(super) fn load_automaton(
        &mut self,
        letters: &[Coded],
        transitions: TableId,
        start: i64,
        finals: &[i64],
    ) -> Supported {
        let source = self.model.source;
        let rows = source.table(transitions).cells.as_chunks().0.iter();
        let mut automaton = Automaton(rows.map(|row| row.map(|cell| Cells::value_of(source, cell))).collect());
        automaton.0.sort_unstable();
        let mut layers = vec![vec![start]];
        for &letter in letters {
            if self.watchdog.has_expired() {
                return Ok(());
            }
            let leaving = layers[layers.len() - 1].iter().flat_map(|&state| automaton.leaving(state));
            let mut reached: Vec<i64> =
                leaving.filter(|step| self.can_read(letter, step[1])).map(|step| step[2]).collect();
            reached.sort_unstable();
            reached.dedup();
            layers.push(reached);
        }
        let mut next = Classes { of_state: finals.iter().map(|&state| (state, 0)).collect(), count: 1 };
        let mut next_var = Var::ZERO;
        for (&letter, states) in letters.iter().zip(&layers).rev() {
            if self.watchdog.has_expired() {
                return Ok(());
            }
            let (classes, cells) = self.reduce_layer(&automaton, states, letter, &next);
            let var = if classes.count == 1 { Var::ZERO } else { self.model.new_var(0, classes.count - 1)? };
            let rows = self.model.tables.rows(3, cells);
            self.model.table(&[var.into(), letter, next_var.into()], rows, true);
            (next, next_var) = (classes, var);
        }
        if !next.of_state.contains_key(&start) {
            self.model.contradict();
        }
        Ok(())
    }

    fn can_read(&self, letter: Coded, value: i64) -> bool {
        value == STAR || self.model.coded_fact(letter, Cmp::Eq, value) != Fact::FALSE
    }

    /// The classes of `states`, and the steps from them to the classes of the next layer.
    fn reduce_layer(
        &self,
        automaton: &Automaton,
        states: &[i64],
        letter: Coded,
        next: &Classes,
    ) -> (Classes, Vec<i64>) {
        let (mut classes, mut cells, mut by_future) = (Classes::default(), Vec::new(), FxHashMap::default());
        for &state in states {
            let readable = automaton.leaving(state).iter().filter(|step| self.can_read(letter, step[1]));
            let mut future: Vec<(i64, i64)> =
                readable.filter_map(|step| Some((step[1], *next.of_state.get(&step[2])?))).collect();
            future.sort_unstable();
            future.dedup();
            if !future.is_empty() {
                let class = *by_future.entry(future).or_insert_with_key(|future| {
                    cells.extend(future.iter().flat_map(|&(value, next)| [classes.count, value, next]));
                    classes.count += 1;
                    classes.count - 1
                });
                classes.of_state.insert(state, class);
            }
        }
        (classes, cells)
    }
}

#[cfg(test)]
mod tests {
    use impasse_formats::model::{Constraint, Term};

    use crate::testing::{Consistency, check_propagation};

    #[test]
    fn any_automaton_is_arc_consistent_on_distinct_variables() {
        check_propagation(400, |sample| {
            let (length, is_plain) = (sample.rng.usize(1..=5), sample.rng.bool());
            let list = if is_plain { sample.vars(length, -1, 1) } else { sample.terms(length, -1, 1) };
            let last_state = sample.rng.i64(1..=5);
            let transition =
                |_| [sample.ints(1, 0, last_state), sample.ints(1, -1, 2), sample.ints(1, 0, last_state)].concat();
            let cells: Vec<Term> = (0..4 * last_state + 2).flat_map(transition).collect();
            let (transitions, start, finals) =
                (sample.builder.table(3, &cells), sample.int(0), sample.ints(2, 0, last_state));
            sample.post(Constraint::Regular { list: &list, transitions, start, finals: &finals });
            if is_plain { Consistency::Domain } else { Consistency::Checking }
        });
    }
}
