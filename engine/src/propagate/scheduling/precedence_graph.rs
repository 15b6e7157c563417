//! The arcs of [`Precedences`](super::Precedences), laid out for scanning.
//!
//! With `n` variables in a topological order of the unconditional arcs, node `i < n` is variable `i` and node
//! `2n − 1 − i` its negation. So a lesser number comes first in both directions.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::propagate::On;
use crate::state::{Bounds, Domains, Fact, Var, View};

/// `guard ⇒ earlier + lag + delay ≤ later`, on distinct variables whose sum cannot overflow.
#[derive(Clone, Copy, Debug)]
pub struct Precedence {
    pub guard: Fact,
    pub earlier: Var,
    pub lag: Option<View>,
    pub delay: i64,
    pub later: Var,
}

/// One direction of a precedence: `guard ⇒ tail + lag + delay ≤ head`, between nodes.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub guard: Fact,
    pub delay: i64,
    pub tail: u32,
    pub head: u32,
    pub head_var: Var,
    /// Twice a place among the lags, counted from 1; plus 1 if the nodes are negations.
    details: u32,
}

impl Edge {
    #[inline(always)]
    pub fn head_bounds(&self, domains: &Domains) -> Bounds {
        let bounds = domains.bounds(self.head_var);
        if self.details & 1 == 0 { bounds } else { Bounds { min: -bounds.max, max: -bounds.min } }
    }
}

pub(super) struct Graph {
    vars: Vec<Var>,
    /// By tail.
    pub edges: Vec<Edge>,
    first_edges: Vec<u32>,
    lags: Vec<View>,
    /// The changes that make a guard hold or a lag grow.
    pub triggers: Vec<(Var, On)>,
    triggered: Vec<u32>,
    first_triggered: Vec<u32>,
}

/// Where each of `count` keys begins among the sorted `keys`, and where the last ends.
fn starts(keys: impl Iterator<Item = usize>, count: usize) -> Vec<u32> {
    let mut starts = vec![0; count + 1];
    keys.for_each(|key| starts[key + 1] += 1);
    (0..count).for_each(|key| starts[key + 1] += starts[key]);
    starts
}

/// The variables in the reverse of the order in which a depth-first search along unconditional arcs leaves them.
fn topological_order(precedences: &[Precedence]) -> Vec<Var> {
    let mut vars: Vec<Var> = precedences.iter().flat_map(|arc| [arc.earlier, arc.later]).collect();
    vars.sort_unstable();
    vars.dedup();
    let place = |var: Var| vars.binary_search(&var).expect("it is listed");
    let fixed = precedences.iter().filter(|arc| arc.guard == Fact::TRUE);
    let mut arcs: Vec<(usize, usize)> = fixed.map(|arc| (place(arc.earlier), place(arc.later))).collect();
    arcs.sort_unstable();
    let first_arcs = starts(arcs.iter().map(|arc| arc.0), vars.len());
    let (mut next_arcs, mut is_seen) = (first_arcs.clone(), vec![false; vars.len()]);
    let (mut order, mut path) = (Vec::with_capacity(vars.len()), Vec::new());
    for root in 0..vars.len() {
        path.extend((!std::mem::replace(&mut is_seen[root], true)).then_some(root));
        while let Some(&node) = path.last() {
            if next_arcs[node] == first_arcs[node + 1] {
                order.extend(path.pop().map(|node| vars[node]));
                continue;
            }
            let successor = arcs[next_arcs[node] as usize].1;
            next_arcs[node] += 1;
            path.extend((!std::mem::replace(&mut is_seen[successor], true)).then_some(successor));
        }
    }
    order.reverse();
    order
}

impl Graph {
    pub fn new(precedences: &[Precedence]) -> Self {
        let vars = topological_order(precedences);
        let nodes: FxHashMap<Var, u32> = vars.iter().copied().zip(0..).collect();
        let negated = |node: u32| 2 * vars.len() as u32 - 1 - node;
        let (mut edges, mut lags) = (Vec::with_capacity(2 * precedences.len()), Vec::new());
        for &Precedence { guard, earlier, lag, delay, later } in precedences {
            lags.extend(lag);
            let (tail, head, details) = (nodes[&earlier], nodes[&later], lag.map_or(0, |_| 2 * lags.len() as u32));
            let forward = Edge { guard, delay, tail, head, head_var: later, details };
            let (tail, head) = (negated(head), negated(tail));
            edges.extend([forward, Edge { tail, head, head_var: earlier, details: details + 1, ..forward }]);
        }
        edges.sort_by_key(|edge| edge.tail);
        let first_edges = starts(edges.iter().map(|edge| edge.tail as usize), 2 * vars.len());
        let (triggers, triggered, first_triggered) = Default::default();
        let mut graph = Self { vars, edges, first_edges, lags, triggers, triggered, first_triggered };
        graph.list_triggers();
        graph
    }

    fn list_triggers(&mut self) {
        let mut entries: Vec<(Var, On, u32)> = Vec::new();
        for (index, edge) in (0..).zip(&self.edges) {
            let guard = Some(edge.guard).filter(|&guard| guard != Fact::TRUE);
            let facts = guard.into_iter().chain(self.lag(edge).map(|lag| lag.at_least(0)));
            entries.extend(facts.map(|fact| (fact.var, On::making(fact), index)));
        }
        entries.sort_unstable_by_key(|&(var, on, edge)| (var, on as u8, edge));
        self.first_triggered.push(0);
        for group in entries.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            self.triggers.push((group[0].0, group[0].1));
            self.triggered.extend(group.iter().map(|entry| entry.2));
            self.first_triggered.push(self.triggered.len() as u32);
        }
    }

    #[inline(always)]
    pub fn node_count(&self) -> usize {
        2 * self.vars.len()
    }

    #[inline(always)]
    pub fn view(&self, node: u32) -> View {
        match self.vars.get(node as usize) {
            Some(&var) => var.into(),
            None => View::from(self.vars[self.node_count() - 1 - node as usize]).negated(),
        }
    }

    #[inline(always)]
    pub fn least(&self, node: u32, domains: &Domains) -> i64 {
        self.view(node).bounds(domains).min
    }

    #[inline(always)]
    pub fn lag(&self, edge: &Edge) -> Option<View> {
        (edge.details > 1).then(|| self.lags[edge.details as usize / 2 - 1])
    }

    #[inline(always)]
    pub fn edges_from(&self, node: u32) -> Range<usize> {
        self.first_edges[node as usize] as usize..self.first_edges[node as usize + 1] as usize
    }

    #[inline(always)]
    pub fn triggered_by(&self, trigger: usize) -> &[u32] {
        &self.triggered[self.first_triggered[trigger] as usize..self.first_triggered[trigger + 1] as usize]
    }
}
