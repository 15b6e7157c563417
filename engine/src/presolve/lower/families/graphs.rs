//! Reachability, trees and flows. What is local in them becomes clauses and rows, which the rules and the relaxation see.

use impasse_formats::model::{Graph, Op, Term};

use crate::presolve::lower::Lowering;
use crate::presolve::model::{Global, Linear, Supported};
use crate::propagate::subgraph::Edge;
use crate::state::{Fact, View};

impl Lowering<'_> {
    pub(super) fn post_reachable(
        &mut self,
        [nodes, edges]: [&[Term]; 2],
        graph: Graph,
        root: Term,
        [is_directed, is_tree]: [bool; 2],
    ) -> Supported {
        let (nodes, chosen, root) = (self.flags(nodes)?, self.flags(edges)?, self.var(root)?);
        self.keep_to_positions(&[root], graph.start.into(), nodes.len());
        self.working.variables.enumerate(root);
        let root = View::shifted(root, -i64::from(graph.start));
        (0..).zip(&nodes).for_each(|(position, &node)| self.working.clause([!root.is(position), node]));

        let (mut edges, mut ways_in) = (Vec::new(), vec![Vec::new(); nodes.len()]);
        for ([from, to], chosen) in graph.ends(self.model).into_iter().zip(chosen) {
            [from, to].into_iter().for_each(|end| self.working.clause([!chosen, nodes[end]]));
            if from != to {
                edges.push(Edge { from: from as u32, to: to as u32, chosen });
                ways_in[to].push(chosen);
                ways_in[from].extend((!is_directed).then_some(chosen));
            } else if is_tree {
                self.working.enforce(!chosen);
            }
        }
        // An undirected graph is reached from any chosen node, and a known one says more than the root does.
        let anchor = nodes.iter().position(|&node| !is_directed && self.working.simplify(node) == Fact::TRUE);
        for (position, (&node, mut ways)) in nodes.iter().zip(ways_in).enumerate() {
            ways.extend(anchor.map_or(Some(root.is(position as i64)), |at| (at == position).then_some(Fact::TRUE)));
            if is_directed && is_tree {
                let in_degree = self.number_of(ways).minus(self.working.indicator(node));
                self.working.linear(in_degree, Op::Eq)?;
            } else {
                self.working.clause(ways.into_iter().chain([!node]));
            }
        }
        if is_tree && !is_directed {
            let surplus = self.number_of(nodes.clone()).minus(self.number_of(edges.iter().map(|edge| edge.chosen)));
            self.working.linear(surplus.shifted(-1), Op::Eq)?;
        }
        self.working.global(Global::Reachable { nodes, edges, root, is_directed, is_tree });
        Ok(())
    }

    pub(super) fn post_network_flow(&mut self, flows: &[Term], graph: Graph, balances: &[Term]) -> Supported {
        let (flows, ends, balances) = (self.vars(flows)?, graph.ends(self.model), self.constants(balances));
        let mut sums: Vec<Linear> = balances.iter().map(|&balance| Linear::constant(balance)).collect();
        for (&[from, to], &flow) in ends.iter().zip(&flows) {
            sums[from].add_term(1, -1, flow);
            sums[to].add_term(1, 1, flow);
        }
        sums.into_iter().try_for_each(|sum| self.working.linear(sum, Op::Eq))?;
        self.working.global(Global::NetworkFlow { flows, ends, balances });
        Ok(())
    }

    fn flags(&mut self, terms: &[Term]) -> Supported<Vec<Fact>> {
        terms.iter().map(|&term| self.var(term).map(|var| self.working.simplify(var.is_not(0)))).collect()
    }

    fn number_of(&mut self, facts: impl IntoIterator<Item = Fact>) -> Linear {
        facts.into_iter().fold(Linear::default(), |sum, fact| sum.plus(1, self.working.indicator(fact)))
    }
}
