//! `<flow>`: at each node of a network, what leaves less what enters is the node's balance.

use super::element::Element;
use super::lists::check_length;
use super::reader::Reader;
use crate::Error;
use crate::model::{Constraint, Op, Term};
use crate::xml::List;

impl Reader<'_> {
    pub(super) fn flow(&mut self, element: &Element<'_>) -> Result<(), Error> {
        let list = self.non_empty_list(element.required("list")?)?;
        let balance = self.non_empty_list(element.required("balance")?)?;
        let part = element.required("arcs")?;
        let arcs = self.constant_rows(part, 2)?;
        check_length(part, List { start: 0, end: arcs.len() / 2 }, list.len())?;
        let cost = match element.optional("weights") {
            Some(weights) => Some((self.list_of(weights, list.len())?, self.condition(element)?)),
            None => None,
        };

        let (stack, builder) = (&self.terms.stack, &mut self.terms.builder);
        let nodes: Vec<i64> = stack[arcs].iter().filter_map(|&node| builder.model().int(node)).collect();
        // Nodes count from 0, or else from the least of them, as PyCSP3 allows.
        let fits = |first: i64| nodes.iter().all(|&node| node >= first && node.abs_diff(first) < balance.len() as u64);
        let Some(first) = [Some(0), nodes.iter().copied().min()].into_iter().flatten().find(|&first| fits(first))
        else {
            let cause = format_args!("the arcs join more nodes than the {} that have a balance", balance.len());
            return Err(part.text.malformed(cause));
        };
        // For each node, the flows that leave it and those that enter it.
        let mut flows = vec![[Vec::new(), Vec::new()]; balance.len()];
        for (position, &node) in nodes.iter().enumerate() {
            flows[(node - first) as usize][position % 2].push(stack[list][position / 2]);
        }
        let conserve = |(flows, &balance): (&[Vec<Term>; 2], &Term)| {
            let sums = flows.each_ref().map(|flows| builder.call(Op::Add, flows));
            let surplus = builder.call(Op::Sub, &sums);
            builder.call(Op::Eq, &[surplus, balance])
        };
        let mut parts: Vec<Term> = flows.iter().zip(&stack[balance]).map(conserve).collect();
        if let Some((weights, condition)) = cost {
            let weigh = |(&weight, &flow): (&Term, &Term)| builder.call(Op::Mul, &[weight, flow]);
            let costs: Vec<Term> = stack[weights].iter().zip(&stack[list]).map(weigh).collect();
            let total = builder.call(Op::Add, &costs);
            parts.push(builder.call(condition.op, &[total, condition.operand]));
        }
        let predicate = builder.call(Op::And, &parts);
        self.post_as("flow", |_| Constraint::Intension { predicate })
    }
}
