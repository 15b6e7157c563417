//! The predicates of automata and circuits, with an auxiliary variable for each step of a walk.

use std::collections::BTreeMap;

use super::{FALSE, Speller, TRUE};
use crate::Error;
use crate::model::{Op, TableId, Term};

impl Speller<'_> {
    /// Follows every run of the automaton at once: a flag for each state says whether the letters so far can reach it.
    pub(super) fn accepts(
        &mut self,
        word: &[Term],
        transitions: TableId,
        start: Term,
        finals: &[Term],
    ) -> Result<Term, Error> {
        // For each state, the letters that lead to each next one.
        let mut arcs: BTreeMap<u32, BTreeMap<u32, Vec<Term>>> = BTreeMap::new();
        for row in self.builder.model().table(transitions).rows() {
            arcs.entry(row[0].0).or_default().entry(row[2].0).or_default().push(row[1]);
        }
        let (mut reached, stored) = (BTreeMap::from([(start.0, TRUE)]), self.builder.model().cells.len());
        for &letter in word {
            let defined = self.defined(letter, 0)?.unwrap_or(TRUE);
            let mut ways: BTreeMap<u32, Vec<Term>> = BTreeMap::new();
            for (state, &is_reached) in &reached {
                for (&next, letters) in arcs.get(state).into_iter().flatten() {
                    let is_taken = self.is_among(letter, letters);
                    ways.entry(next).or_default().push(self.and([is_reached, defined, is_taken]));
                }
            }
            let flag = |(state, ways)| {
                let is_reached = self.or(ways);
                (state, self.name(is_reached, 1))
            };
            reached = ways.into_iter().map(flag).collect();
            self.afford(&[self.builder.model().cells.len() - stored])?;
        }
        Ok(self.or(finals.iter().filter_map(|state| reached.get(&state.0).copied())))
    }

    /// Follows the one run of a deterministic automaton: a flag for each transition says whether a letter takes it.
    pub(super) fn accepts_at_cost(
        &mut self,
        word: &[Term],
        transitions: TableId,
        (start, finals): (Term, &[Term]),
        cost: Term,
    ) -> Result<Term, Error> {
        let cells = self.builder.model().table(transitions).cells.to_vec();
        self.afford(&[word.len(), cells.len(), 4])?;
        let (mut reached, mut weights) = (BTreeMap::from([(start.0, TRUE)]), Vec::new());
        for &letter in word {
            let defined = self.defined(letter, 0)?.unwrap_or(TRUE);
            let mut ways: BTreeMap<u32, Vec<Term>> = BTreeMap::new();
            for &[state, value, next, weight] in cells.as_chunks().0 {
                let Some(&is_reached) = reached.get(&state.0) else { continue };
                let is_read = self.call(Op::Eq, [letter, value]);
                let is_taken = self.and([is_reached, defined, is_read]);
                ways.entry(next.0).or_default().push(is_taken);
                weights.push(self.call(Op::Mul, [weight, is_taken]));
            }
            let flag = |(state, ways)| {
                let is_reached = self.or(ways);
                (state, self.name(is_reached, 1))
            };
            reached = ways.into_iter().map(flag).collect();
        }
        let total = self.join(Op::Add, FALSE, weights);
        let is_final = self.or(finals.iter().filter_map(|state| reached.get(&state.0).copied()));
        let is_priced = self.call(Op::Eq, [total, cost]);
        Ok(self.and([is_final, is_priced]))
    }

    /// Walks from the first node that is no self-loop. A permutation is one cycle if that walk does not come home
    /// before it has met all such nodes.
    pub(super) fn circuit(&mut self, list: &[Term], start: i32, size: Term) -> Result<Term, Error> {
        let Some(last) = list.len().checked_sub(1) else { return Ok(FALSE) };
        self.afford(&[list.len(), list.len(), 16])?;
        let nodes = self.each(0..list.len(), |speller, node| speller.position(node, 0));
        let (mut parts, mut successors) = (Vec::new(), Vec::new());
        for (&term, &node) in list.iter().zip(&nodes) {
            let checks = [self.defined(term, 0)?.unwrap_or(TRUE), self.is_position(term, start, list.len())];
            let (is_node, start) = (self.and(checks), self.position(0, start));
            let offset = self.call(Op::Sub, [term, start]);
            let successor = self.call(Op::If, [is_node, offset, node]);
            successors.push(self.name(successor, last));
            parts.push(is_node);
        }
        parts.push(self.rows_differ(&successors, 1, &[])?);

        let members =
            self.each(successors.iter().zip(&nodes), |speller, (&to, &from)| speller.call(Op::Ne, [to, from]));
        let count = self.builder.call(Op::Add, &members);
        let count = self.name(count, list.len());
        parts.push(self.call(Op::Gt, [count, FALSE]));
        parts.extend((size != Term::ANY).then(|| self.call(Op::Eq, [count, size])));

        let candidates = self.each(members.iter().zip(&nodes), |speller, (&is_member, &node)| {
            speller.call(Op::If, [is_member, node, nodes[last]])
        });
        let first = self.builder.call(Op::Min, &candidates);
        let first = self.name(first, last);
        let mut here = first;
        for &steps in &nodes[1..] {
            let next = self.sum(nodes.iter().zip(&successors), |speller, (&node, &successor)| {
                let is_here = speller.call(Op::Eq, [here, node]);
                speller.call(Op::If, [is_here, successor, FALSE])
            });
            here = self.name(next, last);
            let sides = [self.call(Op::Lt, [steps, count]), self.call(Op::Ne, [here, first])];
            parts.push(self.call(Op::Imp, sides));
        }
        Ok(self.and(parts))
    }
}
