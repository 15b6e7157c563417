//! `cost_regular` and `cost_mdd`. The automaton is unfolded into a layer of states for each letter, and reduced.
//!
//! Each step is a table on (state, letter, next state, weight), and a row adds the weights up: so clause learning can
//! speak of states, and cores of weights. The same layers make the diagram in which paths are measured.

use std::collections::BTreeMap;
use std::sync::Arc;

use impasse_formats::model::{Op, Run, TableId, Term};
use rustc_hash::FxHashMap;

use crate::presolve::lower::Lowering;
use crate::presolve::model::{Coded, Global, Linear, Supported, runs_of, too_large};
use crate::propagate::costs::{Diagram, MAX_COST, Step};
use crate::state::{Cmp, Fact, VALUE_LIMIT, Var};

/// A state, a value, the next state and a weight.
type Transition = [i64; 4];

impl Lowering<'_> {
    pub(super) fn post_cost_regular(
        &mut self,
        list: &[Term],
        transitions: TableId,
        (start, finals): (Term, &[Term]),
        cost: Term,
    ) -> Supported {
        let letters = list.iter().map(|&term| self.coded(term)).collect::<Supported<Vec<Coded>>>()?;
        let (start, cost) = (self.constants(&[start])[0], self.var(cost)?);
        let mut transitions: Vec<Transition> =
            self.constants(self.model.table(transitions).cells).as_chunks().0.to_vec();
        transitions.sort_unstable();
        let layers = self.reachable_steps(&letters, &transitions, start);

        // The diagram is built as the layers are reduced, from the end of the word. Its direction does not matter.
        let (mut diagram, mut labels) = (Diagram { node_count: 1, labels: Vec::new() }, Vec::new());
        let mut classes: FxHashMap<i64, i64> = self.constants(finals).into_iter().map(|state| (state, 0)).collect();
        let (mut next_state, mut first_node, mut total) = (Var::ZERO, 0, Linear::default());
        for (layer, (&letter, steps)) in letters.iter().zip(layers).rev().enumerate() {
            let steps = reduce(&steps, &mut classes);
            let Some(&[last_class, ..]) = steps.last().filter(|_| !self.watchdog.has_expired()) else { break };
            if steps.iter().any(|step| step[3].unsigned_abs() > VALUE_LIMIT as u64) {
                return Err(too_large("a weight"));
            }
            let state = self.working.new_var(0, last_class)?;
            let weight = self.working.new_var_in(&runs_of(steps.iter().map(|step| step[3])));
            let rows = self.working.tables.rows(4, steps.concat());
            self.working.table(&[state.into(), letter, next_state.into(), weight.into()], rows, true);

            let mut by_value: BTreeMap<i64, Vec<Step>> = BTreeMap::new();
            for &[class, value, next, weight] in &steps {
                let step =
                    Step { from: first_node + next as u32, to: diagram.node_count as u32 + class as u32, weight };
                by_value.entry(value).or_default().push(step);
            }
            labels.extend(by_value.keys().map(|&value| self.working.coded_fact(letter, Cmp::Eq, value)));
            diagram.labels.extend(by_value.into_values().map(|steps| (layer, steps.into())));
            (next_state, first_node, total) = (state, diagram.node_count as u32, total.plus(1, weight));
            diagram.node_count += last_class as usize + 1;
        }
        // Layers may be missing, but then the model is thrown away.
        if self.watchdog.has_expired() {
            return Ok(());
        }
        if !classes.contains_key(&start) {
            self.working.contradict();
            return Ok(());
        }
        let magnitude: i128 = total.terms.iter().map(|term| i128::from(self.working.variables.magnitude(term.1))).sum();
        self.working.linear(total.minus(cost), Op::Eq)?;
        if magnitude < MAX_COST && letters.len() > 1 {
            self.working.restrict(cost, &[Run { min: -magnitude as i64, max: magnitude as i64 }]);
            self.working.global(Global::WeightedPath { labels, diagram: Arc::new(diagram), cost });
        }
        Ok(())
    }

    /// For each letter, those of the sorted `transitions` that can read it after the letters before.
    fn reachable_steps(&self, letters: &[Coded], transitions: &[Transition], start: i64) -> Vec<Vec<Transition>> {
        let leaving = |&state: &i64| {
            let rest = &transitions[transitions.partition_point(|step| step[0] < state)..];
            &rest[..rest.partition_point(|step| step[0] == state)]
        };
        let mut states = vec![start];
        let layer = |&letter: &Coded| {
            let can_read = |step: &Transition| self.working.coded_fact(letter, Cmp::Eq, step[1]) != Fact::FALSE;
            let steps: Vec<Transition> = states.iter().flat_map(leaving).copied().filter(can_read).collect();
            states = steps.iter().map(|step| step[2]).collect();
            states.sort_unstable();
            states.dedup();
            steps
        };
        letters.iter().take_while(|_| !self.watchdog.has_expired()).map(layer).collect()
    }
}

/// The steps between classes of states that have the same future. `classes` are those of the next layer, and become
/// those of this one.
fn reduce(steps: &[Transition], classes: &mut FxHashMap<i64, i64>) -> Vec<Transition> {
    let (next_classes, mut by_future, mut reduced) = (std::mem::take(classes), FxHashMap::default(), Vec::new());
    for leaving in steps.chunk_by(|a, b| a[0] == b[0]) {
        let onwards = |&[_, value, next, weight]: &Transition| Some([value, *next_classes.get(&next)?, weight]);
        let (future, count) = (leaving.iter().filter_map(onwards).collect::<Vec<_>>(), by_future.len() as i64);
        if !future.is_empty() {
            let class = *by_future.entry(future).or_insert_with_key(|future| {
                reduced.extend(future.iter().map(|&[value, next, weight]| [count, value, next, weight]));
                count
            });
            classes.insert(leaving[0][0], class);
        }
    }
    reduced
}
