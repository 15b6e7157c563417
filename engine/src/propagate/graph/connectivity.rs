//! The cycle lies within one strongly connected component, and visits the subtrees of a depth-first search from last
//! to first (Schulte and Tack, 2009; explained, and with optional nodes, by Francis and Stuckey, 2014).
//!
//! Nodes go by their rank in preorder from a required root, so every set in an explanation is a range of ranks. Each
//! rule rests on a cut: the arcs from one range to the nodes outside another are all gone.

use std::ops::Range;

use super::successors::Successors;
use crate::propagate::{Context, On, Priority, Propagator, Subscriptions, Throttle};
use crate::state::{Domains, Fact, Mode, PropagationResult, bits};

const UNREACHED: usize = usize::MAX;

/// A node of the search tree.
#[derive(Clone, Copy)]
struct Visit {
    node: usize,
    parent: usize,
    /// The rank after those of its subtree.
    end: usize,
    /// The least rank that an arc from its subtree leads to, or its own.
    low: usize,
    /// The node from which the search goes on through its arcs.
    cursor: usize,
}

#[derive(Clone)]
pub struct Connectivity {
    successors: Successors,
    throttle: Throttle,
    /// A row of `width` words for each node, as the run found them; and as they were at the root of the search.
    arcs: Vec<u64>,
    given_arcs: Vec<u64>,
    width: usize,
    ranks: Box<[usize]>,
    visits: Vec<Visit>,
}

impl Connectivity {
    pub fn new(successors: Successors) -> Self {
        let count = successors.vars.len();
        Self {
            successors,
            throttle: Throttle::new(1 + count / 16),
            arcs: Vec::new(),
            given_arcs: Vec::new(),
            width: count.div_ceil(64),
            ranks: vec![UNREACHED; count].into(),
            visits: Vec::new(),
        }
    }

    fn row(&self, node: usize) -> &[u64] {
        &self.arcs[node * self.width..][..self.width]
    }

    /// The arcs that start in `ranks`, as pairs of nodes.
    fn arcs_from(&self, ranks: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
        self.visits[ranks].iter().flat_map(|visit| bits::all_ones(self.row(visit.node)).map(|to| (visit.node, to)))
    }

    fn required_in(&self, ranks: Range<usize>) -> Option<usize> {
        self.visits[ranks].iter().map(|visit| visit.node).find(|&node| !bits::contains(self.row(node), node))
    }

    /// Searches depth first from `root`, and gives the number of arcs seen.
    fn search(&mut self, root: usize) -> u64 {
        self.ranks.fill(UNREACHED);
        self.ranks[root] = 0;
        self.visits.clear();
        self.visits.push(Visit { node: root, parent: UNREACHED, end: 0, low: 0, cursor: 0 });
        let (mut at, mut seen) = (0, 0);
        while let Some(&Visit { node, parent, mut low, mut cursor, .. }) = self.visits.get(at) {
            let (rank, mut child) = (self.visits.len(), None);
            while let Some(to) = bits::next(self.row(node), cursor).filter(|_| child.is_none()) {
                (cursor, low, seen) = (to + 1, low.min(self.ranks[to]), seen + 1);
                child = (self.ranks[to] == UNREACHED).then_some(to);
            }
            self.visits[at] = Visit { node, parent, end: rank, low, cursor };
            if let Some(child) = child {
                self.ranks[child] = rank;
                self.visits.push(Visit { node: child, parent: at, end: 0, low: rank, cursor: 0 });
            } else if let Some(above) = self.visits.get_mut(parent) {
                above.low = above.low.min(low);
            }
            at = if child.is_some() { rank } else { parent };
        }
        seen
    }

    /// Cites the arcs that are gone from the nodes of `from` to those whose rank is not `allowed`.
    fn cite_cut(&self, from: Range<usize>, allowed: impl Fn(usize) -> bool, domains: &Domains, facts: &mut Vec<Fact>) {
        for node in self.visits[from].iter().map(|visit| visit.node) {
            let (var, cited) = (self.successors.vars[node], facts.len());
            let given = bits::all_ones(&self.given_arcs[node * self.width..][..self.width]);
            let gone = given.filter(|&to| !allowed(self.ranks[to]) && !bits::contains(self.row(node), to));
            facts.extend(gone.map(|to| !self.successors.arc(node, to)));
            if let Some(value) = domains.value(var).filter(|_| facts.len() > cited + 2) {
                facts.truncate(cited);
                facts.push(var.is(value));
            }
        }
    }

    /// Leaves out `nodes`, which are all on the far side from the root of a set that no arc leaves.
    fn leave_out(
        &self,
        nodes: impl Iterator<Item = usize> + Clone,
        closed: Range<usize>,
        cx: &mut Context<impl Mode>,
    ) -> PropagationResult {
        let mut loops = nodes.map(|node| self.successors.arc(node, node));
        if loops.clone().all(|fact| cx.holds(fact)) {
            return Ok(());
        }
        let payload = cx.because(|domains, facts| {
            facts.push(self.successors.required(self.visits[0].node));
            self.cite_cut(closed.clone(), |rank| closed.contains(&rank), domains, facts);
        });
        loops.try_for_each(|fact| cx.enforce(fact, payload))
    }

    /// A subtree with no way out is left out. One whose only way out is its parent cannot be entered from there.
    fn filter_traps(&self, cx: &mut Context<impl Mode>) -> PropagationResult {
        for (rank, &Visit { node, parent, end, low, .. }) in self.visits.iter().enumerate().skip(1) {
            if low == rank {
                self.leave_out(self.visits[rank..end].iter().map(|visit| visit.node), rank..end, cx)?;
            } else if low == parent && parent == rank - 1 && parent > 0 {
                let payload = cx.because(|domains, facts| {
                    facts.push(self.successors.required(self.visits[0].node));
                    self.cite_cut(rank..end, |to| (parent..end).contains(&to), domains, facts);
                });
                cx.enforce(!self.successors.arc(self.visits[parent].node, node), payload)?;
            }
        }
        Ok(())
    }

    /// No arc may pass over `subtree`, a child of the root that holds the required `witness`; a lone exit is taken.
    fn filter_subtree(&self, subtree: Range<usize>, witness: usize, cx: &mut Context<impl Mode>) -> PropagationResult {
        let later = self.arcs_from(subtree.end..self.visits.len()).chain(self.arcs_from(0..1));
        let mut shared_payload = None;
        for (from, to) in later.filter(|&(_, to)| self.ranks[to] < subtree.start) {
            let arc = self.successors.arc(from, to);
            if !cx.holds(!arc) {
                let payload = *shared_payload.get_or_insert_with(|| {
                    cx.because(|domains, facts| {
                        facts.push(self.successors.required(witness));
                        self.cite_cut(1..subtree.start, |rank| rank < subtree.start, domains, facts);
                        self.cite_cut(subtree.clone(), |rank| rank < subtree.end, domains, facts);
                    })
                });
                cx.enforce(!arc, payload)?;
            }
        }
        let mut exits = self.arcs_from(subtree.clone()).filter(|&(_, to)| self.ranks[to] < subtree.start);
        if let (Some((from, to)), None) = (exits.next(), exits.next())
            && !cx.holds(self.successors.arc(from, to))
        {
            let payload = cx.because(|domains, facts| {
                facts.extend([witness, self.visits[0].node].map(|node| self.successors.required(node)));
                self.cite_cut(subtree.clone(), |rank| subtree.contains(&rank), domains, facts);
            });
            cx.enforce(self.successors.arc(from, to), payload)?;
        }
        Ok(())
    }

    fn filter(&self, cx: &mut Context<impl Mode>) -> PropagationResult {
        let unreached = (0..self.ranks.len()).filter(|&node| self.ranks[node] == UNREACHED);
        self.leave_out(unreached, 0..self.visits.len(), cx)?;
        self.filter_traps(cx)?;
        let mut first = 1;
        while let Some(&Visit { end, .. }) = self.visits.get(first) {
            if let Some(witness) = self.required_in(first..end) {
                cx.add_ticks((self.visits.len() - first) as u64);
                self.filter_subtree(first..end, witness, cx)?;
            }
            first = end;
        }
        Ok(())
    }
}

impl Propagator for Connectivity {
    const PRIORITY: Priority = Priority::Slow;

    fn subscribe(&self, to: &mut Subscriptions) {
        to.vars(&self.successors.vars, On::Domain);
    }

    fn propagate(&mut self, cx: &mut Context<impl Mode>) -> PropagationResult {
        if !self.throttle.admits(cx.level()) {
            return Ok(());
        }
        let Successors { vars, first_node } = &self.successors;
        self.arcs.clear();
        for &var in &**vars {
            self.arcs.extend((0..self.width as i64).map(|word| cx.window(var, first_node + word * 64)));
        }
        if cx.level() == 0 {
            self.given_arcs.clone_from(&self.arcs);
        }
        // A root with a choice of successors may have several subtrees.
        let required = (0..vars.len()).filter(|&node| !bits::contains(self.row(node), node));
        let Some(root) = required.min_by_key(|&node| cx.is_fixed(vars[node])) else { return Ok(()) };
        cx.add_ticks(2 * self.arcs.len() as u64 + self.search(root) / 3);
        let outcome = self.filter(cx);
        self.throttle.conclude(outcome, cx)
    }
}
