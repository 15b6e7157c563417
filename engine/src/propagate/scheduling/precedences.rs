//! The precedences of a schedule as one graph, whose arcs may be conditional and may have a variable lag.
//!
//! Each variable is two *nodes*, itself and its negation, so that only lower bounds are ever pushed. A node is expanded
//! at most once in a run, in the order of the bounds at the last fixpoint: those satisfied every arc then in force, so
//! that order is topological. A push that comes back to where it began is a cycle, and fails at once with only its
//! guards and lags for a reason, however wide the domains.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::precedence_graph::{Edge, Graph, Precedence};
use super::task::worth_citing;
use crate::propagate::{Context, Inequalities, On, Priority, Propagator, Reason, Subscriptions};
use crate::state::{CellRange, Domains, Fact, Layout, Mode, Payload, PropagationResult, Var};

/// The longest cycle that is looked for. The engine's guard against creeping bounds finds the others.
const MAX_CYCLE: usize = 128;

/// A payload is four times an edge, plus what that edge did. A cycle has none of these.
const PUSHED: Payload = 1;
const DENIED_GUARD: Payload = 2;
const SHORTENED_LAG: Payload = 3;

/// The last runs in which something happened to a node.
#[derive(Clone, Copy, Default)]
struct Visit {
    queued: u64,
    has_pushed: u64,
    was_pushed: u64,
    /// The edge that pushed it last.
    parent: u32,
}

#[derive(Clone)]
pub struct Precedences {
    graph: Arc<Graph>,
    /// The bound that each node had when it was last expanded.
    expanded: CellRange,
    visits: Box<[Visit]>,
    run: u64,
    queue: BinaryHeap<Reverse<(i64, u32)>>,
    /// The edges of the last cycle.
    cycle: Vec<u32>,
}

impl Precedences {
    pub fn new(precedences: &[Precedence], layout: &mut Layout) -> Self {
        let graph = Arc::new(Graph::new(precedences));
        let expanded = layout.cells(vec![i64::MIN; graph.node_count()]);
        let visits = vec![Visit::default(); graph.node_count()].into();
        Self { graph, expanded, visits, run: 0, queue: BinaryHeap::new(), cycle: Vec::new() }
    }
}

/// One run, with the graph borrowed apart from the scratch space.
struct Run<'a> {
    graph: &'a Graph,
    expanded: CellRange,
    visits: &'a mut [Visit],
    number: u64,
    queue: &'a mut BinaryHeap<Reverse<(i64, u32)>>,
    cycle: &'a mut Vec<u32>,
}

impl Run<'_> {
    /// A node that has had its turn waits for the next run, which its change brings about.
    #[inline]
    fn enqueue(&mut self, node: u32, domains: &Domains) {
        if std::mem::replace(&mut self.visits[node as usize].queued, self.number) != self.number {
            self.queue.push(Reverse((domains.get(self.expanded.at(node as usize)), node)));
        }
    }

    #[inline]
    fn is_stale(&self, node: u32, domains: &Domains) -> bool {
        self.graph.least(node, domains) > domains.get(self.expanded.at(node as usize))
    }

    fn expand(&mut self, node: u32, cx: &mut Context<impl Mode>) -> PropagationResult {
        let (least, edges) = (self.graph.least(node, cx), self.graph.edges_from(node));
        cx.set(self.expanded.at(node as usize), least);
        cx.add_ticks(4 + 3 * edges.len() as u64 / 4);
        edges.into_iter().try_for_each(|edge| self.relax(edge, least, cx))
    }

    /// Follows one edge from a tail that is at least `least`.
    #[inline(always)]
    fn relax(&mut self, index: usize, least: i64, cx: &mut Context<impl Mode>) -> PropagationResult {
        let edge = &self.graph.edges[index];
        let head = edge.head_bounds(cx);
        let (payload, mut earliest) = (4 * index as Payload, least + edge.delay);
        if let Some(lag) = self.graph.lag(edge) {
            let bounds = lag.bounds(cx);
            if earliest + bounds.max > head.max && earliest + bounds.min <= head.max && cx.holds(edge.guard) {
                cx.enforce(lag.at_most(head.max - earliest), payload + SHORTENED_LAG)?;
            }
            earliest += bounds.min;
        }
        if earliest <= head.min {
            Ok(())
        } else if cx.holds(edge.guard) {
            self.push(index, earliest, cx)
        } else if earliest > head.max && !cx.holds(!edge.guard) {
            cx.enforce(!edge.guard, payload + DENIED_GUARD)
        } else {
            Ok(())
        }
    }

    fn push(&mut self, index: usize, earliest: i64, cx: &mut Context<impl Mode>) -> PropagationResult {
        let Edge { tail, head, .. } = self.graph.edges[index];
        if self.visits[head as usize].has_pushed == self.number && self.closes_cycle(index, cx) {
            let payload = cx.because(|domains, facts| {
                for edge in self.cycle.iter().map(|&edge| &self.graph.edges[edge as usize]) {
                    facts.extend(worth_citing([edge.guard]));
                    facts.extend(self.graph.lag(edge).map(|lag| lag.at_least(lag.bounds(domains).min)));
                }
            });
            return cx.fail(payload);
        }
        cx.enforce(self.graph.view(head).at_least(earliest), 4 * index as Payload + PUSHED)?;
        self.visits[tail as usize].has_pushed = self.number;
        (self.visits[head as usize].was_pushed, self.visits[head as usize].parent) = (self.number, index as u32);
        self.enqueue(head, cx);
        Ok(())
    }

    /// Whether the pushes of this run lead from the head of an edge to its tail, in a cycle of positive length. A hole
    /// in a domain can make a bound go round one that is not.
    fn closes_cycle(&mut self, index: usize, cx: &mut Context<impl Mode>) -> bool {
        let (first, mut next, mut length) = (self.graph.edges[index].head, index as u32, 0_i128);
        self.cycle.clear();
        while self.cycle.len() < MAX_CYCLE {
            let edge = &self.graph.edges[next as usize];
            self.cycle.push(next);
            cx.add_ticks(1);
            length += i128::from(edge.delay + self.graph.lag(edge).map_or(0, |lag| lag.bounds(cx).min));
            let visit = self.visits[edge.tail as usize];
            if edge.tail == first || visit.was_pushed != self.number {
                return edge.tail == first && length > 0;
            }
            next = visit.parent;
        }
        false
    }
}

impl Propagator for Precedences {
    const PRIORITY: Priority = Priority::Fast;

    fn subscribe(&self, to: &mut Subscriptions) {
        for view in (0..self.graph.node_count() as u32).map(|node| self.graph.view(node)) {
            to.track(view.var, if view.scale > 0 { On::Min } else { On::Max });
        }
        self.graph.triggers.iter().for_each(|&(var, on)| to.track(var, on));
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        self.run += 1;
        self.queue.clear();
        let Self { graph, expanded, visits, run, queue, cycle } = self;
        let mut run = Run { graph, expanded: *expanded, visits, number: *run, queue, cycle };
        while let Some(slot) = cx.next_fired() {
            cx.add_ticks(1);
            match slot.checked_sub(graph.node_count()) {
                None if run.is_stale(slot as u32, cx) => run.enqueue(slot as u32, cx),
                None => {}
                Some(trigger) => {
                    for &edge in graph.triggered_by(trigger) {
                        run.relax(edge as usize, graph.least(graph.edges[edge as usize].tail, cx), cx)?;
                    }
                    cx.add_ticks(graph.triggered_by(trigger).len() as u64 / 2);
                }
            }
        }
        while let Some(Reverse((_, node))) = run.queue.pop() {
            run.expand(node, cx)?;
        }
        Ok(())
    }

    fn explain(&mut self, payload: Payload, pruned: Option<Fact>, why: &mut Reason) {
        let (edge, pruned) =
            (&self.graph.edges[payload as usize / 4], pruned.expect("a cycle gives its reason at once"));
        let (tail, head, lag) = (self.graph.view(edge.tail), self.graph.view(edge.head), self.graph.lag(edge));
        let reached = if payload % 4 == PUSHED {
            head.value_at(pruned.value)
        } else {
            let latest = head.within(why.bounds(head.var)).max;
            why.cite(head.at_most(latest));
            latest + 1
        };
        let lag = match lag {
            None => 0,
            Some(lag) if payload % 4 == SHORTENED_LAG => lag.value_at((!pruned).value),
            Some(lag) => {
                let least = lag.within(why.bounds(lag.var)).min;
                why.cite(lag.at_least(least));
                least
            }
        };
        if payload % 4 != DENIED_GUARD && edge.guard != Fact::TRUE {
            why.cite(edge.guard);
        }
        why.cite(tail.at_least(reached - edge.delay - lag));
    }

    fn part(&self, payload: Payload, visit: &mut dyn FnMut(Var)) -> bool {
        let edge =
            (payload as usize / 4 < self.graph.edges.len() && !payload.is_multiple_of(4)).then_some([payload / 4]);
        for edge in edge.as_ref().map_or(&self.cycle[..], |edge| edge).iter().map(|&at| &self.graph.edges[at as usize])
        {
            let lag = self.graph.lag(edge).map_or(Var::ZERO, |lag| lag.var);
            let vars = [self.graph.view(edge.tail).var, edge.head_var, edge.guard.var, lag];
            vars.into_iter().filter(|&var| var != Var::ZERO).for_each(&mut *visit);
        }
        true
    }

    fn inequalities(&self, domains: &Domains, found: &mut Inequalities) {
        for edge in self.graph.edges.iter().filter(|edge| domains.holds(edge.guard)) {
            let (tail, head, lag) = (self.graph.view(edge.tail), self.graph.view(edge.head), self.graph.lag(edge));
            // Each precedence has one edge between variables, and one between their negations.
            if tail.scale > 0 {
                let delay = edge.delay + lag.map_or(0, |lag| lag.bounds(domains).min);
                let premises = [edge.guard.var, lag.map_or(Var::ZERO, |lag| lag.var)];
                found.sum_at_most_given([(1, tail.var), (-1, head.var)], (-delay).into(), premises);
            }
        }
    }
}
