//! A path may not close while a node outside it is required, and a closed cycle leaves every other node out.

use super::successors::Successors;
use crate::propagate::{Context, On, Propagator, Reason, Subscriptions};
use crate::state::{Fact, Mode, Payload, PropagationResult};

/// The low bit of a payload. The rest are the last node of the path, or any node of the cycle.
const KEPT_OPEN: Payload = 0;
const LEFT_OUT: Payload = 1;

#[derive(Clone, Copy, Default)]
struct Node {
    /// Its successor, if that is known and is another node.
    next: Option<u32>,
    is_required: bool,
    is_entered: bool,
    is_seen: bool,
}

#[derive(Clone)]
pub struct Subtours {
    successors: Successors,
    /// Whether some node may be left out.
    has_options: bool,
    nodes: Box<[Node]>,
}

impl Subtours {
    pub fn new(successors: Successors, has_options: bool) -> Self {
        Self { nodes: vec![Node::default(); successors.vars.len()].into(), successors, has_options }
    }

    /// Marks the path from `first`. Its last node and how many it requires, unless it runs into a node already seen.
    fn follow(&mut self, first: usize) -> Option<(usize, usize)> {
        let (mut at, mut required) = (first, 0);
        while !std::mem::replace(&mut self.nodes[at].is_seen, true) {
            required += usize::from(self.nodes[at].is_required);
            match self.nodes[at].next {
                Some(next) => at = next as usize,
                None => return Some((at, required)),
            }
        }
        None
    }

    fn forget_marks(&mut self) {
        self.nodes.iter_mut().for_each(|node| node.is_seen = false);
    }

    fn leave_out_others(&mut self, member: usize, cx: &mut Context<impl Mode>) -> PropagationResult {
        self.forget_marks();
        self.follow(member);
        let others = (0..self.nodes.len()).filter(|&node| !self.nodes[node].is_seen);
        let mut required_first = others.clone().filter(|&node| self.nodes[node].is_required).chain(others);
        let payload = (member as Payload) << 1 | LEFT_OUT;
        required_first.try_for_each(|node| cx.enforce(self.successors.arc(node, node), payload))?;
        cx.mark_entailed()
    }
}

impl Propagator for Subtours {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.vars(&self.successors.vars, if self.has_options { On::Domain } else { On::Fixed });
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let (count, mut required) = (self.nodes.len(), 0);
        cx.add_ticks(count as u64 / 2);
        self.nodes.fill(Node::default());
        for at in 0..count {
            self.nodes[at].is_required = !self.has_options || cx.holds(self.successors.required(at));
            required += usize::from(self.nodes[at].is_required);
            let next = cx.value(self.successors.vars[at]).map(|value| self.successors.node_of(value));
            if let Some(next) = next.filter(|&next| next != at) {
                self.nodes[at].next = Some(next as u32);
                self.nodes[next].is_entered = true;
            }
        }
        for first in 0..count {
            if self.nodes[first].next.is_some()
                && !self.nodes[first].is_entered
                && let Some((last, within)) = self.follow(first)
                && within < required
            {
                cx.enforce(!self.successors.arc(last, first), (last as Payload) << 1 | KEPT_OPEN)?;
            }
        }
        // What no path has reached lies on a cycle.
        match self.nodes.iter().position(|node| node.next.is_some() && !node.is_seen) {
            Some(member) => self.leave_out_others(member, cx),
            None => Ok(()),
        }
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let (last, is_path) = (payload as usize >> 1, payload & 1 == KEPT_OPEN);
        let mut at =
            if is_path { self.successors.node_of(pruned.expect("it fails only by pruning").value) } else { last };
        self.forget_marks();
        loop {
            self.nodes[at].is_seen = true;
            why.cite_value(self.successors.vars[at]);
            at = self.successors.node_of(why.min(self.successors.vars[at]));
            if at == last {
                break;
            }
        }
        if is_path && self.has_options {
            let outside = (0..self.nodes.len()).filter(|&node| node != last && !self.nodes[node].is_seen);
            let required = outside.map(|node| self.successors.required(node)).filter(|&fact| why.holds(fact));
            why.cite(required.min_by_key(|&fact| why.position(fact)).expect("a node outside the path was required"));
        }
    }
}
