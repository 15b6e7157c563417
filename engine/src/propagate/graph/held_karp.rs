//! The cost of a circuit is at least that of the lightest one-tree, and no arc is taken that would make it too heavy.
//!
//! One explanation serves a failure and all the removals of a run: the limit, the arcs of the tree that are fixed, and
//! the edges that are gone and would have made a lighter tree. Other propagators enforce the circuit and its cost.

use std::sync::Arc;

use super::one_tree::{Edge, Effort, OneTree};
use super::tour_graph::TourGraph;
use crate::propagate::{Context, On, Priority, Propagator, Subscriptions, Throttle};
use crate::state::{Domains, Fact, Mode, PropagationResult, Var};

/// The edges that all the steps of the first ascent may read, and the most steps that it takes.
const FIRST_ASCENT_EDGES: usize = 4_000_000;
const FIRST_ASCENT_STEPS: usize = 200;

const ROOT_EFFORT: Effort = Effort { steps: 12, patience: 3 };
const EFFORT: Effort = Effort { steps: 5, patience: 1 };

/// Above the root it waits until there are at most this many edges for each vertex.
const MAX_DENSITY: usize = 10;

/// More than any tour costs.
const NO_LIMIT: i64 = 1 << 45;

/// A tour costs at most `scale · var + offset`, where `scale` is positive.
#[derive(Clone, Copy)]
pub struct TourCost {
    pub var: Var,
    pub scale: i128,
    pub offset: i128,
}

impl TourCost {
    /// The least value of the variable at which a tour may cost `cost`.
    pub fn least_for(self, cost: i64) -> i64 {
        (-(self.offset - i128::from(cost)).div_euclid(self.scale)).clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    fn limit(self, domains: &Domains) -> i64 {
        (self.scale * i128::from(domains.max(self.var)) + self.offset).clamp((-NO_LIMIT).into(), NO_LIMIT.into()) as i64
    }
}

/// Arc `(from, to)` is taken if `successors[from] = names[to]`.
pub struct WeightedCircuit {
    pub successors: Vec<Var>,
    pub names: Vec<i64>,
    pub graph: TourGraph,
    pub cost: TourCost,
}

impl WeightedCircuit {
    fn arcs(&self, edge: &Edge) -> impl Iterator<Item = Fact> + Clone {
        self.graph.arcs(edge).map(|(from, to)| self.successors[from].is(self.names[to]))
    }

    /// `edge` as the domains leave it.
    #[inline]
    fn current(&self, edge: &Edge, domains: &Domains) -> Option<Edge> {
        let mut left = self.arcs(edge).filter(|arc| domains.contains(arc.var, arc.value));
        let is_left = edge.is_forced || left.clone().next().is_some();
        is_left.then(|| Edge { is_forced: edge.is_forced || left.any(|arc| domains.is_fixed(arc.var)), ..*edge })
    }
}

#[derive(Clone)]
pub struct HeldKarp {
    circuit: Arc<WeightedCircuit>,
    tree: OneTree,
    throttle: Throttle,
    /// The edges as the root of the search last had them, and as this run found them.
    given: Vec<Edge>,
    edges: Vec<Edge>,
    margins: Vec<(bool, i64)>,
    /// The limit and the number of edges of the last run at the root.
    last_root: Option<(i64, usize)>,
}

impl HeldKarp {
    /// Makes the first ascent, from whose multipliers every search starts.
    pub fn new(circuit: Arc<WeightedCircuit>) -> Self {
        let (edges, vertices) = (&circuit.graph.edges, circuit.graph.vertices());
        let (mut tree, steps) =
            (OneTree::new(vertices), (FIRST_ASCENT_EDGES / (edges.len() + 1)).min(FIRST_ASCENT_STEPS));
        tree.ascend(edges, NO_LIMIT, Effort { steps, patience: 1 + steps / 40 });
        let mut start = OneTree::new(vertices);
        start.multipliers = tree.multipliers;
        let (throttle, given) = (Throttle::new(vertices / 4), edges.clone());
        Self { circuit, tree: start, throttle, given, edges: Vec::new(), margins: Vec::new(), last_root: None }
    }

    /// Whether the graph or the limit has changed enough for a run, and if so how hard to try.
    fn effort(&mut self, limit: i64, level: usize) -> Option<Effort> {
        if level > 0 {
            return (self.edges.len() <= MAX_DENSITY * self.circuit.graph.vertices()).then_some(EFFORT);
        }
        self.given.clone_from(&self.edges);
        let is_stale = |(last_limit, edges): (i64, usize)| limit < last_limit || 10 * self.edges.len() < 9 * edges;
        self.last_root.is_none_or(is_stale).then(|| {
            self.last_root = Some((limit, self.edges.len()));
            ROOT_EFFORT
        })
    }

    fn cite(&self, domains: &Domains, facts: &mut Vec<Fact>) {
        let circuit = &*self.circuit;
        facts.push(circuit.cost.var.at_most(domains.max(circuit.cost.var)));
        for edge in self.tree.edges().map(|edge| &self.edges[edge]).filter(|edge| edge.is_forced) {
            facts.extend(circuit.arcs(edge).find(|&arc| domains.holds(arc)));
        }
        for edge in self.given.iter().filter(|edge| circuit.current(edge, domains).is_none()) {
            if self.tree.surcharge(edge, &self.edges) < 0 {
                facts.extend(circuit.arcs(edge).map(|arc| !arc));
            }
        }
    }

    fn filter(&mut self, limit: i64, cx: &mut Context<impl Mode>) -> PropagationResult {
        if self.tree.bound() > limit {
            let payload = cx.because(|domains, facts| self.cite(domains, facts));
            return cx.fail(payload);
        }
        // Above the root, a higher bound would prune nothing that the limit does not.
        if cx.level() == 0 {
            cx.raise(self.circuit.cost.var, self.circuit.cost.least_for(self.tree.bound()), 0)?;
        }
        self.tree.margins(&self.edges, &mut self.margins);
        let (slack, mut shared_payload) = (self.tree.slack(limit), None);
        for (edge, _) in self.edges.iter().zip(&self.margins).filter(|&(_, &(is_in, margin))| !is_in && margin > slack)
        {
            let payload = *shared_payload.get_or_insert_with(|| cx.because(|domains, facts| self.cite(domains, facts)));
            self.circuit.arcs(edge).try_for_each(|arc| cx.enforce(!arc, payload))?;
        }
        Ok(())
    }
}

impl Propagator for HeldKarp {
    const PRIORITY: Priority = Priority::Slow;

    fn subscribe(&self, to: &mut Subscriptions) {
        to.vars(&self.circuit.successors, On::Domain);
        to.vars(&[self.circuit.cost.var], On::Max);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        if !self.throttle.admits(cx.level()) {
            return Ok(());
        }
        self.edges.clear();
        self.edges.extend(self.given.iter().filter_map(|edge| self.circuit.current(edge, cx)));
        cx.add_ticks(self.given.len() as u64);
        let limit = self.circuit.cost.limit(cx);
        let has_tree =
            self.effort(limit, cx.level()).is_some_and(|effort| self.tree.ascend(&self.edges, limit, effort));
        let outcome = if has_tree { self.filter(limit, cx) } else { Ok(()) };
        cx.add_ticks(std::mem::take(&mut self.tree.ticks));
        self.throttle.conclude(outcome, cx)
    }
}
