//! The predicates of reachability and of flows.

use super::{FALSE, Speller, TRUE};
use crate::Error;
use crate::model::{Graph, Op, Term};

impl Speller<'_> {
    /// A flag for each node and each number of steps says whether that many can lead to it from the root.
    pub(super) fn spans(
        &mut self,
        nodes: &[Term],
        edges: &[Term],
        graph: Graph,
        root: Term,
        directed: bool,
    ) -> Result<Term, Error> {
        self.afford(&[nodes.len(), nodes.len() + edges.len(), 8])?;
        let (mut parts, mut entering) = (Vec::new(), vec![Vec::new(); nodes.len()]);
        for ([from, to], &edge) in graph.ends(self.builder.model()).into_iter().zip(edges) {
            let (is_chosen, has_ends) =
                (self.call(Op::Ne, [edge, FALSE]), self.call(Op::And, [nodes[from], nodes[to]]));
            let checks = [self.defined(edge, 0)?.unwrap_or(TRUE), is_chosen];
            let is_chosen = self.and(checks);
            parts.push(self.call(Op::Imp, [is_chosen, has_ends]));
            entering[to].push((from, is_chosen));
            entering[from].extend((!directed).then_some((to, is_chosen)));
        }
        let has_root = self.defined(root, 0)?.unwrap_or(TRUE);
        let mut reached = self.each(0..nodes.len(), |speller, node| {
            let is_root = speller.is_at(root, node, graph.start);
            speller.and([has_root, is_root])
        });
        for _ in 1..nodes.len() {
            reached = self.each(entering.iter().zip(&reached), |speller, (arcs, &before)| {
                let by_arc = speller.any(arcs, |speller, &(from, is_chosen)| speller.and([reached[from], is_chosen]));
                let is_reached = speller.or([before, by_arc]);
                speller.name(is_reached, 1)
            });
        }
        parts.push(self.is_position(root, graph.start, nodes.len()));
        parts.extend(nodes.iter().zip(reached).map(|(&node, is_reached)| self.call(Op::Iff, [node, is_reached])));
        Ok(self.and(parts))
    }

    pub(super) fn has_one_edge_fewer(&mut self, nodes: &[Term], edges: &[Term]) -> Term {
        let [nodes, edges] =
            [nodes, edges].map(|list| self.sum(list, |speller, &term| speller.call(Op::Ne, [term, FALSE])));
        let surplus = self.call(Op::Sub, [nodes, edges]);
        self.call(Op::Eq, [surplus, TRUE])
    }

    pub(super) fn is_balanced(&mut self, flows: &[Term], graph: Graph, balances: &[Term]) -> Term {
        let mut sides: Vec<[Vec<Term>; 2]> = balances.iter().map(|&balance| [Vec::new(), vec![balance]]).collect();
        for ([from, to], &flow) in graph.ends(self.builder.model()).into_iter().zip(flows) {
            sides[from][0].push(flow);
            sides[to][1].push(flow);
        }
        self.all(sides, |speller, sides| {
            let sums = sides.map(|terms| speller.join(Op::Add, FALSE, terms));
            speller.call(Op::Eq, sums)
        })
    }
}
